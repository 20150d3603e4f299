// What a model declares of itself, apart from its equations.
#pragma once

#include <string>
#include <vector>

#include "core/inference/error_distribution.h"
#include "core/inference/restrictions.h"

namespace surplus {

// The engine works on the logarithm of a parameter, less `log_unit`.
struct Parameter {
  enum class Kind { kCurve, kCatchability, kSigma };

  std::string name;  // One without a name is held at 1 and is not reported.
  Kind kind = Kind::kCurve;
  double log_unit = 0.0;
};

// How far the search goes in an output. A side is a default until the user sets it.
struct Limit {
  std::string name;
  Range range;
  // A default side gives way to a bound on the other, to keep them at least this factor apart.
  double least_span = 1.5;
  bool is_lower_default = true;
  bool is_upper_default = true;
};

// Something that can be observed, such as log biomass in mid-1990. It may span several steps.
struct Measure {
  int first_step;
  int last_step;
  double time;  // When it becomes known, in steps.
};

// value = log q + the measure's signal + error, whose variance is sigma^2 + known_variance.
struct Observation {
  double value;
  int measure;
  int q;  // Positions among the parameters.
  int sigma;
  double known_variance = 0.0;
  double weight = 1.0;  // Multiplies its log-likelihood.
};

struct Declaration {
  std::vector<Parameter> parameters;
  std::vector<Limit> limits;
  Numbers times;  // Of each step.
  std::vector<Measure> measures;
  std::vector<Observation> observations;
  ErrorDistribution errors;
};

}  // namespace surplus
