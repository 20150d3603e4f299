// Hoffman and Gelman's No-U-Turn sampler, with Betancourt's multinomial choice along a trajectory.
#pragma once

#include <functional>

#include "core/numerics/matrix.h"
#include "core/numerics/parallel.h"
#include "core/numerics/random.h"

namespace surplus {

// What a model gives the sampler. Each chain needs its own.
class Target {
 public:
  virtual ~Target() = default;
  // Minus the log density, and its gradient. It is infinite where the density is 0, and NaN outside
  // a user's bounds, which ends a trajectory without counting as a divergence.
  virtual double energy(const Numbers& position, Numbers& gradient) = 0;
  // A point of high density.
  virtual Numbers start() const = 0;
  // The leading coordinates, which get a dense metric. The rest should be near standard normal.
  virtual int correlated() const = 0;
  virtual Numbers outputs(const Numbers& position, Random& random) = 0;
};

struct SamplerSettings {
  int warmup;
  int draws;
  double target_acceptance;
  int max_depth;
};

struct Draw {
  Numbers outputs;
  bool is_divergent;
  int depth;
  double step_size;
};

// Returns false if the target has no density at its start.
bool sample_chain(Target& target, const SamplerSettings& settings, Random random, Work& work,
                  const std::function<void(int, const Draw&)>& keep);

}  // namespace surplus
