// Functions of the standard normal distribution, with the derivatives that the engine needs.
#pragma once

#include <array>
#include <cmath>

#include "core/numerics/matrix.h"

namespace surplus {

// The density over the distribution function. Far below 0 both underflow, and its series takes
// over.
inline double inverse_mills_ratio(double x) {
  if (x < -30.0) {
    const double u = 1.0 / (x * x);
    return -x * (1.0 + u * (1.0 + u * (-2.0 + u * (10.0 - 74.0 * u))));
  }
  return 2.0 * std::exp(-0.5 * x * x - kHalfLogTwoPi) / std::erfc(-x * std::sqrt(0.5));
}

// The half-normal number g that has the same quantile as the normal number u, and its first three
// derivatives. It solves Phi(-g) = Phi(-u) / 2.
inline std::array<double, 4> half_normal_of(double u) {
  const auto log_tail = [](double x) {
    return x > 30.0 ? -0.5 * x * x - kHalfLogTwoPi - std::log(inverse_mills_ratio(-x))
                    : std::log(0.5 * std::erfc(x * std::sqrt(0.5)));
  };
  const double target = log_tail(u) - std::log(2.0);
  double g = u > 0.0 ? std::sqrt(u * u + 0.7 * u / (1.0 + 0.4 * u) + 0.455) : 0.67 * std::exp(u);
  for (int iteration = 0; iteration < 20; ++iteration) {
    const double step = (log_tail(g) - target) / inverse_mills_ratio(-g);
    g += step;
    if (std::abs(step) < 1e-7) break;
  }
  const double first = 0.5 * std::exp(0.5 * (g * g - u * u));
  const double bend = g * first - u;
  const double second = first * bend;
  return {g, first, second, second * bend + first * (first * first + g * second - 1.0)};
}

}  // namespace surplus
