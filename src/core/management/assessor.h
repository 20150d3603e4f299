// One replicate's assessments in the closed loop: a refit, and the stock that it says will be there
// when the next catch limit begins.
#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "core/inference/fitting/fit.h"
#include "core/inference/model/model_kind.h"
#include "core/management/policies.h"
#include "core/management/records.h"

namespace surplus {

// The model at one assessment.
struct Cycle {
  Ledger ledger;
  Restrictions restrictions;
  // The rows of the outputs that give a projection's columns: with their uncertainty, and without.
  Named<int> drawn;
  Named<int> estimated;
  int bmsy_row;
  double factor_power;  // The plan's factors fade as the data grow.
};

inline constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

struct Assessed {
  Status status = Status::kSound;
  double biomass = kUnknown;
  double b_bmsy = kUnknown;
  double bmsy = kUnknown;
  double fmsy = kUnknown;
  double catch_at_fmsy = kUnknown;
  double advice = kUnknown;  // Under the plan's rule, if it has one.
};

struct AssessmentPlan {
  ModelKind kind;
  std::vector<Cycle> cycles;
  Named<double> constants;  // A projection's other columns.
  bool always_searches;
  std::optional<HockeyStick> rule;
  // For a percentile, standard normal numbers with an element for each draw. There is a row for
  // each drawn column; and for each year of the lag, as Stocks::advance() takes them.
  Rows deviates;
  Rows shocks;
  // Each estimate is multiplied by its factor, which takes a refit to the assessment that it stands
  // in for.
  Assessed factors{Status::kSound, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0};
};

// Starts each refit from the last sound one.
class Assessor {
 public:
  // `waiting` has the catches expected between the end of the data and the next limit.
  Assessed assess(const AssessmentPlan& plan, const Cycle& cycle, const Inputs& inputs,
                  const Numbers& waiting);

 private:
  struct Refit {
    Fit fit;
    Rows covariance;  // Of the drawn outputs, if the rule needs it.
  };

  Refit refit(const AssessmentPlan& plan, const Cycle& cycle, Model& model);

  std::optional<WarmStart> start_;
  Curvature determinant_ = Curvature::kExact;
};

}  // namespace surplus
