// What a model gives the sampler. Each chain needs its own.
#pragma once

#include "core/numerics/matrix.h"
#include "core/numerics/random.h"

namespace surplus {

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
  // Whether the energy has no jumps, which no shortening of a step would smooth away.
  virtual bool is_smooth() const = 0;
  // Roughly what an energy takes on a common machine. Limits on work rest on this and not on a
  // clock, so that a seed gives the same draws everywhere.
  virtual double microseconds() const = 0;
  virtual Numbers outputs(const Numbers& position, Random& random) = 0;
};

}  // namespace surplus
