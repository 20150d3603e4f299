// A trust-region minimiser for a few bounded parameters on a logarithmic scale.
//
// The objective supplies its gradient and a Gauss-Newton curvature. Where residuals are large that
// curvature is incomplete, so the remainder is learned by symmetric rank-one updates and used
// whenever it predicted the last step better (as in Dennis, Gay and Welsch's NL2SOL).
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/numerics/small.h"

namespace surplus {

// A coordinate with equal bounds is fixed.
template <int N>
struct Box {
  Vector<N> lower;
  Vector<N> upper;

  bool is_free(int i) const { return lower[i] < upper[i]; }
  int free_count() const {
    int count = 0;
    for (int i = 0; i < N; ++i) count += static_cast<int>(is_free(i));
    return count;
  }
  Vector<N> clamp(Vector<N> x) const {
    for (int i = 0; i < N; ++i) x[i] = std::clamp(x[i], lower[i], upper[i]);
    return x;
  }
  bool blocks(const Vector<N>& x, int i, double direction) const {
    return !is_free(i) || (x[i] <= lower[i] && direction < 0.0) ||
           (x[i] >= upper[i] && direction > 0.0);
  }
  Box pinned(int i, double value) const {
    Box face = *this;
    face.lower[i] = face.upper[i] = value;
    return face;
  }
};

// An infinite value marks a point where the objective is undefined.
template <int N>
struct Quadratic {
  double value = kInfinity;
  Vector<N> gradient;
  Matrix<N> curvature;

  bool is_defined() const { return std::isfinite(value + gradient.dot(curvature * gradient)); }
};

template <int N>
struct Minimum {
  Vector<N> x;
  Quadratic<N> at;
  bool converged = false;
};

struct Stopping {
  double gain = 1e-18;  // Converged when a Newton step promises less than this.
  int iterations = 100;
  const bool* abandon = nullptr;  // The objective may set this to end the search.
};

// The largest gradient that a bound does not hold back. Dividing by the root of the curvature
// makes it the distance from the optimum in standard errors.
template <int N>
double scaled_gradient(const Vector<N>& x, const Quadratic<N>& at, const Box<N>& box) {
  double largest = 0.0;
  for (int i = 0; i < N; ++i) {
    if (box.blocks(x, i, -at.gradient[i])) continue;
    const double scale = std::sqrt(std::max(at.curvature[i][i], 1.0));
    largest = std::max(largest, std::abs(at.gradient[i]) / scale);
  }
  return largest;
}

namespace detail {

// More and Sorensen's iteration on the damping that fits the step inside the radius.
template <int N>
Vector<N> damped_step(const Matrix<N>& hessian, const Vector<N>& gradient, double radius) {
  double damping = 0.0;
  Vector<N> step;
  for (int attempt = 0; attempt < 60; ++attempt) {
    const Cholesky<N> factor(hessian, damping);
    if (!factor.exists()) {
      damping = std::max({4.0 * damping, 0.25 * gradient.norm() / radius, 1e-12});
      for (int i = 0; i < N; ++i) {
        damping = std::max({damping, -1.1 * hessian[i][i], 1e-12 * hessian[i][i]});
      }
      continue;
    }
    step = -1.0 * factor.solve(gradient);
    const double length = step.norm();
    if (length <= 1.4 * radius) break;
    const double ratio = length / factor.solve_lower(step).norm();
    damping += ratio * ratio * (length - radius) / radius;
  }
  return step;
}

// The step over the coordinates that no bound blocks.
template <int N>
Vector<N> bounded_step(const Vector<N>& x, Matrix<N> hessian, Vector<N> gradient, const Box<N>& box,
                       double radius) {
  Vector<N> step = -1.0 * gradient;
  for (int pass = 0; pass <= N; ++pass) {
    bool blocked = false;
    for (int i = 0; i < N; ++i) {
      if (!box.blocks(x, i, step[i]) || (pass > 0 && step[i] == 0.0)) continue;
      for (int j = 0; j < N; ++j) hessian[j][i] = 0.0;
      hessian[i] = Vector<N>::unit(i);
      gradient[i] = 0.0;
      blocked = true;
    }
    if (pass > 0 && !blocked) break;
    step = damped_step<N>(hessian, gradient, radius);
  }
  return step;
}

// Where the step ends, or exactly on the first bound that it meets.
template <int N>
Vector<N> advance(const Vector<N>& x, const Vector<N>& step, const Box<N>& box) {
  double fraction = 1.0;
  int met = -1;
  for (int i = 0; i < N; ++i) {
    if (step[i] == 0.0) continue;
    const double room = ((step[i] > 0.0 ? box.upper[i] : box.lower[i]) - x[i]) / step[i];
    if (room < fraction) {
      fraction = room;
      met = i;
    }
  }
  Vector<N> next = box.clamp(x + fraction * step);
  if (met >= 0) next[met] = step[met] > 0.0 ? box.upper[met] : box.lower[met];
  return next;
}

template <int N>
double promised_gain(const Vector<N>& gradient, const Matrix<N>& hessian, const Vector<N>& step) {
  return -step.dot(gradient + 0.5 * (hessian * step));
}

}  // namespace detail

template <int N>
using Objective = std::function<Quadratic<N>(const Vector<N>&)>;

template <int N>
Minimum<N> minimise(const Objective<N>& objective, const Vector<N>& start, const Box<N>& box,
                    const Stopping& stopping) {
  // Gains this small are lost in the rounding of the value, so such steps are taken on trust.
  constexpr double kNoise = 1e-11;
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
    const Vector<N> full_step = detail::bounded_step<N>(best.x, hessian, at.gradient, box, radius);
    const double full_gain = detail::promised_gain<N>(at.gradient, hessian, full_step);
    const bool held_back = radius < 0.1 && full_step.norm() > 0.2 * radius;
    if (!held_back && (full_gain < stopping.gain || (full_gain < kNoise && ++steps_in_noise > 2))) {
      best.converged = true;
      return best;
    }

    const Vector<N> next = detail::advance<N>(best.x, full_step, box);
    const Vector<N> step = next - best.x;
    const Quadratic<N> trial = objective(next);
    if (!trial.is_defined()) {
      radius = 0.25 * step.norm();
      continue;
    }
    const double gain = at.value - trial.value;
    const double promised = detail::promised_gain<N>(at.gradient, hessian, step);
    if (promised > kNoise) {
      use_remainder = std::abs(gain - detail::promised_gain<N>(at.gradient, completed, step)) <
                      std::abs(gain - detail::promised_gain<N>(at.gradient, at.curvature, step));
      if (gain < 0.25 * promised) radius = 0.35 * step.norm();
      if (gain > 0.7 * promised) radius = std::clamp(2.5 * step.norm(), radius, 4.0);
    }
    if (gain > 0.0 || (promised <= kNoise && gain > -kNoise)) {
      const Vector<N> miss = trial.gradient - at.gradient - (trial.curvature + remainder) * step;
      const double alignment = miss.dot(step);
      if (std::abs(alignment) > 1e-4 * miss.norm() * step.norm()) {
        remainder.add_outer(1.0 / alignment, miss);
      }
      best.x = next;
      best.at = trial;
    } else if (promised <= kNoise) {
      radius = 0.25 * step.norm();
    }
  }
  // Rounding can stall the last steps at a point that is an optimum for every practical purpose.
  best.converged = radius <= 1e-13 && scaled_gradient<N>(best.x, best.at, box) < 1e-4;
  return best;
}

}  // namespace surplus
