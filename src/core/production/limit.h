// Reduced production at low biomass, as when recruitment fails.
#pragma once

#include <cmath>

#include "core/numerics/jet.h"

namespace surplus {

// min(x / limit, 1), from log x. The corner is rounded over 3% of the limit, as Laplace's
// approximation would jump at a sharp one.
template <class T>
T share_of_production(const T& log_x, double limit) {
  constexpr double kWidth = 0.03;
  const T below = (std::log(limit) - log_x) * (1.0 / kWidth);
  const double at = value_of(below);
  if (at < -35.0) return T(1.0);
  const double rise = 1.0 / (1.0 + std::exp(-at));
  const double softplus = std::max(at, 0.0) + std::log1p(std::exp(-std::abs(at)));
  const double bend = rise * (1.0 - rise);
  return exp(function_of(below, {softplus, rise, bend, bend * (1.0 - 2.0 * rise)}) * -kWidth);
}

}  // namespace surplus
