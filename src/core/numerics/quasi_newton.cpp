#include "core/numerics/quasi_newton.h"

namespace surplus {
namespace {

// By forward differences, or backward ones where the function is undefined ahead.
Rows hessian_by_differences(const Differentiated& function, const Bounds& bounds, const Numbers& x,
                            const Numbers& gradient, double difference) {
  Rows hessian(x.size(), Numbers(x.size()));
  Numbers moved_gradient(x.size());
  for (int i = 0; i < bounds.size(); ++i) {
    hessian[i][i] += 1e-8;
    if (!bounds.is_free(i)) continue;
    for (const double step : {difference, -difference}) {
      Numbers moved = x;
      moved[i] += step;
      if (!std::isfinite(function(moved, moved_gradient))) continue;
      for (int j = 0; j < bounds.size(); ++j) {
        const double half =
            bounds.is_free(j) ? 0.5 * (moved_gradient[j] - gradient[j]) / step : 0.0;
        hessian[i][j] += half;
        hessian[j][i] += half;
      }
      break;
    }
  }
  return hessian;
}

// The step between two points, in which a parameter fixed at minus infinity has not moved.
Numbers step_between(const Numbers& from, Numbers to) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] = to[i] == from[i] ? 0.0 : to[i] - from[i];
  return to;
}

// `ratio` is a step's gain over its promise. A poor one is blamed on the radius only if the Hessian
// is not about to be renewed.
double next_radius(double radius, double ratio, double length, bool is_blamed, bool is_thrifty) {
  if (ratio > 0.7) return std::clamp(2.0 * length, radius, 3.0);
  if (ratio > 0.25 || !(is_blamed || is_thrifty)) return radius;
  return (is_blamed ? 0.3 : 0.4) * length;
}

}  // namespace

void minimise(const Differentiated& function, const Bounds& bounds,
              const QuasiNewtonOptions& options, Iterate& at) {
  // The objective is good to about this, so a smaller gain is taken on trust.
  constexpr double kNoise = 1e-9;
  constexpr double kLeastRadius = 1e-9;
  constexpr DampingRule kDamping{1.3, 3.0, false};
  constexpr int kIterations = 150;
  at.x = bounds.clamp(at.x);
  at.converged = false;
  Numbers gradient(at.x.size());
  Numbers next_gradient(at.x.size());
  at.value = function(at.x, gradient);
  if (!std::isfinite(at.value) || options.is_done()) return;
  bool is_fresh = false;
  bool is_stale = at.hessian.size() != at.x.size();
  double radius = 1.0;
  int poor_steps = 0;
  bool has_been_checked = at.hessian.size() == at.x.size();
  for (int iteration = 0; iteration < kIterations && radius > kLeastRadius; ++iteration) {
    if (is_stale && !is_fresh) {
      at.hessian = hessian_by_differences(function, bounds, at.x, gradient, options.difference);
      is_fresh = true;
    }
    const auto [full_step, is_damped] =
        bounded_step(at.x, at.hessian, gradient, bounds, radius, kDamping);
    const Numbers next = end_of_step(at.x, full_step, bounds);
    const Numbers step = step_between(at.x, next);
    const double promised = promised_gain(gradient, at.hessian, step);
    // A small promise proves nothing when it is a bound or the radius that keeps the step short.
    const bool is_cut_short = next != at.x + full_step || (is_damped && radius < 0.1);
    at.converged = !is_cut_short && promised < options.least_gain;
    if (at.converged && options.is_thrifty && !is_fresh && !has_been_checked) {
      // Updates alone can overstate the curvature along a ridge, and so end a descent on its slope.
      at.converged = false;
      is_stale = has_been_checked = true;
      continue;
    }
    if (at.converged) break;

    const double next_value = function(next, next_gradient);
    const bool is_in_noise = promised < kNoise && next_value < at.value + kNoise;
    const double ratio = is_in_noise ? 1.0 : (at.value - next_value) / promised;
    poor_steps = ratio > 0.1 ? 0 : poor_steps % 3 + 1;
    is_stale = options.is_thrifty ? poor_steps == 3 : !(ratio > 0.4 && ratio < 1.9);
    radius = next_radius(radius, ratio, norm(step), is_fresh || !std::isfinite(next_value),
                         options.is_thrifty);
    if (ratio > 0.0 || (options.is_thrifty && next_value < at.value + 5.0)) {
      const Numbers miss = next_gradient - gradient - product(at.hessian, step);
      update_by_rank_one(at.hessian, miss, step, 1e-3);
      is_fresh = false;
    }
    if (!(ratio > 0.0)) continue;
    at.x = next;
    at.value = next_value;
    gradient = next_gradient;
    if (options.is_done()) break;
  }
  at.gradient_size = scaled_gradient(at.x, gradient, at.hessian, bounds);
  at.converged = at.converged || (radius <= kLeastRadius && at.gradient_size < 1e-3);
}

}  // namespace surplus
