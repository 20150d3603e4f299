// A trust-region minimiser for a few bounded parameters on a logarithmic scale.
//
// The objective supplies its gradient and a Gauss-Newton curvature. Where residuals are large that
// curvature is incomplete, so the remainder is learned by symmetric rank-one updates and used
// whenever it predicted the last step better (as in Dennis, Gay and Welsch's NL2SOL).
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/numerics/trust_region.h"

namespace surplus {

// An infinite value marks a point where the objective is undefined.
template <int N>
struct Quadratic {
  double value = kInfinity;
  Vector<N> gradient;
  Matrix<N> curvature;

  bool is_defined() const {
    return std::isfinite(value + dot(gradient, product(curvature, gradient)));
  }
};

template <int N>
struct Minimum {
  Vector<N> x;
  Quadratic<N> at;
  bool converged = false;

  double gradient_size(const Box<N>& box) const {
    return scaled_gradient<N>(x, at.gradient, at.curvature, box);
  }
};

struct Stopping {
  double gain = 1e-18;  // Converged when a Newton step promises less than this.
  int iterations = 100;
  const bool* abandon = nullptr;  // The objective may set this to end the search.
};

template <int N>
using Objective = std::function<Quadratic<N>(const Vector<N>&)>;

template <int N>
Minimum<N> minimise(const Objective<N>& objective, const Vector<N>& start, const Box<N>& box,
                    const Stopping& stopping) {
  // Gains this small are lost in the rounding of the value, so such steps are taken on trust.
  constexpr double kNoise = 1e-11;
  constexpr DampingRule kDamping{1.4, 4.0, true};
  Minimum<N> best{box.clamp(start), objective(box.clamp(start))};
  if (!best.at.is_defined()) return {best.x, Quadratic<N>()};

  Matrix<N> remainder;
  bool use_remainder = false;
  double radius = 0.5;
  int steps_in_noise = 0;
  for (int iteration = 0; iteration < stopping.iterations && radius > 1e-13; ++iteration) {
    if (stopping.abandon != nullptr && *stopping.abandon) return best;
    const Quadratic<N> at = best.at;
    const Matrix<N> completed = at.curvature + remainder;
    const Matrix<N>& hessian = use_remainder ? completed : at.curvature;
    const Vector<N> full_step =
        bounded_step<N>(best.x, hessian, at.gradient, box, radius, kDamping).change;
    const double full_gain = promised_gain(at.gradient, hessian, full_step);
    // A small promise proves nothing when it is the radius that keeps the step short.
    const bool is_held_back = radius < 0.1 && norm(full_step) > 0.2 * radius;
    if (!is_held_back &&
        (full_gain < stopping.gain || (full_gain < kNoise && ++steps_in_noise > 2))) {
      best.converged = true;
      return best;
    }

    const Vector<N> next = end_of_step<N>(best.x, full_step, box);
    const Vector<N> step = next - best.x;
    const Quadratic<N> trial = objective(next);
    if (!trial.is_defined()) {
      radius = 0.25 * norm(step);
      continue;
    }
    const double gain = at.value - trial.value;
    const double promised = promised_gain(at.gradient, hessian, step);
    if (promised > kNoise) {
      use_remainder = std::abs(gain - promised_gain(at.gradient, completed, step)) <
                      std::abs(gain - promised_gain(at.gradient, at.curvature, step));
      if (gain < 0.25 * promised) radius = 0.35 * norm(step);
      if (gain > 0.7 * promised) radius = std::clamp(2.5 * norm(step), radius, 4.0);
    }
    if (gain > 0.0 || (promised <= kNoise && gain > -kNoise)) {
      const Vector<N> miss =
          trial.gradient - at.gradient - product(trial.curvature + remainder, step);
      update_by_rank_one(remainder, miss, step, 1e-4);
      best.x = next;
      best.at = trial;
    } else if (promised <= kNoise) {
      radius = 0.25 * norm(step);
    }
  }
  // Rounding can stall the last steps at a point that is an optimum for every practical purpose.
  best.converged = radius <= 1e-13 && best.gradient_size(box) < 1e-4;
  return best;
}

}  // namespace surplus
