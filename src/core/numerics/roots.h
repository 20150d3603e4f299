// Safeguarded root finding in one dimension.
#pragma once

#include <algorithm>
#include <cmath>

namespace surplus {

struct Tangent {
  double value;
  double slope;
};

// The root of an increasing function, or the end of [lower, upper] beyond which it lies.
// Newton's method, with bisection whenever that leaves the bracket or stops gaining.
template <class Function>
double increasing_root(const Function& function, double start, double lower, double upper,
                       double tolerance = 1e-12) {
  bool lower_tried = false;
  bool upper_tried = false;
  double x = std::clamp(start, lower, upper);
  double last_step = 2.0 * (upper - lower);
  for (int iteration = 0; iteration < 200 && lower < upper; ++iteration) {
    const Tangent at = function(x);
    if (at.value == 0.0) return x;
    const bool root_is_below = at.value > 0.0;
    (root_is_below ? upper : lower) = x;
    (root_is_below ? upper_tried : lower_tried) = true;

    const double newton = x - at.value / at.slope;
    const bool inside = at.slope > 0.0 && newton >= lower && newton <= upper;
    if (inside && std::abs(newton - x) < tolerance) return newton;
    double next = 0.5 * (lower + upper);
    if (inside && std::abs(newton - x) < 0.8 * last_step) {
      next = newton;
    } else if (!(root_is_below ? lower_tried : upper_tried)) {
      next = root_is_below ? std::max(lower, x - std::max(2.0 * last_step, 1.0))
                           : std::min(upper, x + std::max(2.0 * last_step, 1.0));
    }
    last_step = std::abs(next - x);
    x = next;
    if (upper - lower < tolerance) break;
  }
  return x;
}

}  // namespace surplus
