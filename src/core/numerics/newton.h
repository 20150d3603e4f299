// A damped Newton minimiser for any number of bounded parameters, when only the gradient is known.
//
// The Hessian comes from differences of the gradient. It is then updated by rank one for as long as
// it predicts well, and can be carried from one problem to a like one.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/numerics/dense.h"
#include "core/numerics/small.h"

namespace surplus {

struct Bounds {
  Numbers lower;
  Numbers upper;

  bool is_free(std::size_t i) const { return lower[i] < upper[i]; }
};

class Newton {
 public:
  // Returns the value, infinite where undefined, and fills the gradient.
  using Function = std::function<double(const Numbers&, Numbers&)>;

  Numbers x;
  double value = kInfinity;
  Rows hessian;              // Empty to have it computed.
  double difference = 1e-5;  // Must be less than the width of any sharp bend.
  bool converged = false;
  double gradient_size = kInfinity;  // As scaled_gradient().

  // `is_done` is told of each accepted point, and may end the search there.
  void minimise(const Function& function, const Bounds& bounds, double least_gain, int iterations,
                const std::function<bool()>& is_done) {
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] = std::clamp(x[i], bounds.lower[i], bounds.upper[i]);
    Numbers gradient(x.size());
    Numbers next_gradient(x.size());
    converged = false;
    value = function(x, gradient);
    if (!std::isfinite(value) || is_done()) return;
    bool is_fresh = false;
    bool is_stale = hessian.empty();
    double radius = 1.0;
    for (int iteration = 0; iteration < iterations && radius > 1e-9; ++iteration) {
      if (is_stale && !is_fresh) is_fresh = refresh(function, bounds, gradient);
      bool is_damped = false;
      const Numbers step = bounded_step(gradient, bounds, radius, is_damped);
      Numbers next = x;
      Numbers change(x.size());
      for (std::size_t i = 0; i < x.size(); ++i) {
        next[i] = std::clamp(x[i] + step[i], bounds.lower[i], bounds.upper[i]);
        change[i] = dot(hessian[i], step);
      }
      const double promised = -dot(gradient, step) - 0.5 * dot(step, change);
      const bool is_cut = is_cut_;
      if (!is_cut && promised < least_gain && (!is_damped || radius >= 0.1)) {
        converged = true;
        break;
      }
      const double next_value = function(next, next_gradient);
      // The objective is good to about this, so a smaller gain is taken on trust.
      const double ratio =
          promised < 1e-9 && next_value < value + 1e-9 ? 1.0 : (value - next_value) / promised;
      const double length = std::sqrt(dot(step, step));
      is_stale = !(ratio > 0.4 && ratio < 1.9);
      if (!(ratio > 0.25) && (is_fresh || !std::isfinite(next_value))) radius = 0.3 * length;
      if (ratio > 0.7) radius = std::clamp(2.0 * length, radius, 3.0);
      if (!(ratio > 0.0)) continue;
      for (std::size_t i = 0; i < x.size(); ++i)
        change[i] = next_gradient[i] - gradient[i] - change[i];
      update(change, step);
      x = next;
      value = next_value;
      gradient = next_gradient;
      is_fresh = false;
      if (is_done()) break;
    }
    gradient_size = 0.0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (is_blocked(bounds, i, -gradient[i])) continue;
      gradient_size =
          std::max(gradient_size, std::abs(gradient[i]) / std::sqrt(std::max(hessian[i][i], 1.0)));
    }
    converged = converged || (radius <= 1e-9 && gradient_size < 1e-3);
  }

 private:
  bool is_blocked(const Bounds& bounds, std::size_t i, double direction) const {
    return !bounds.is_free(i) || (x[i] <= bounds.lower[i] && direction < 0.0) ||
           (x[i] >= bounds.upper[i] && direction > 0.0);
  }

  bool refresh(const Function& function, const Bounds& bounds, const Numbers& gradient) {
    const std::size_t n = x.size();
    hessian.assign(n, Numbers(n));
    Numbers moved_gradient(n);
    for (std::size_t i = 0; i < n; ++i) {
      hessian[i][i] += 1e-8;
      for (const double step : {difference, -difference}) {
        Numbers moved = x;
        moved[i] += step;
        if (!bounds.is_free(i) || !std::isfinite(function(moved, moved_gradient))) continue;
        for (std::size_t j = 0; j < n; ++j) {
          const double half =
              (bounds.is_free(j) ? 0.5 : 0.0) * (moved_gradient[j] - gradient[j]) / step;
          hessian[i][j] += half;
          hessian[j][i] += half;
        }
        break;
      }
    }
    return true;
  }

  void update(const Numbers& miss, const Numbers& step) {
    const double alignment = dot(miss, step);
    if (!(std::abs(alignment) > 1e-3 * std::sqrt(dot(miss, miss) * dot(step, step)))) return;
    for (std::size_t i = 0; i < x.size(); ++i) {
      for (std::size_t j = 0; j < x.size(); ++j) hessian[i][j] += miss[i] * miss[j] / alignment;
    }
  }

  // Within the radius, over the coordinates that no bound blocks, and cut at the first bound met.
  Numbers bounded_step(const Numbers& gradient, const Bounds& bounds, double radius,
                       bool& is_damped) {
    const std::size_t n = x.size();
    Numbers step(n);
    Rows matrix = hessian;
    Numbers descent(n);
    for (std::size_t i = 0; i < n; ++i) step[i] = descent[i] = -gradient[i];
    for (bool is_first = true, blocked = true; blocked; is_first = false) {
      blocked = is_first;
      for (std::size_t i = 0; i < n; ++i) {
        if (!is_blocked(bounds, i, step[i]) || (!is_first && step[i] == 0.0)) continue;
        for (std::size_t j = 0; j < n; ++j) matrix[i][j] = matrix[j][i] = i == j ? 1.0 : 0.0;
        descent[i] = 0.0;
        blocked = true;
      }
      if (blocked) step = damped_step(matrix, descent, radius, is_damped);
    }
    double fraction = 1.0;
    for (std::size_t i = 0; i < n; ++i) {
      if (step[i] == 0.0) continue;
      const double room = (step[i] > 0.0 ? bounds.upper[i] : bounds.lower[i]) - x[i];
      fraction = std::min(fraction, (1.0 + 1e-9) * room / step[i] + 1e-15);
    }
    is_cut_ = fraction < 1.0;
    for (double& element : step) element *= fraction;
    return step;
  }

  static Numbers damped_step(const Rows& matrix, const Numbers& descent, double radius,
                             bool& is_damped) {
    double damping = 0.0;
    Numbers step(descent.size());
    Rows factor;
    for (int attempt = 0; attempt < 80; ++attempt) {
      factor = matrix;
      for (std::size_t i = 0; i < step.size(); ++i) factor[i][i] += damping;
      if (!cholesky(factor)) {
        damping = std::max(3.0 * damping, 1e-3);
        continue;
      }
      step = descent;
      solve_lower(factor, step);
      solve_upper(factor, step);
      const double length = std::sqrt(dot(step, step));
      if (length <= 1.3 * radius) break;
      Numbers half = step;
      solve_lower(factor, half);
      damping += length * length / dot(half, half) * (length - radius) / radius;
    }
    is_damped = damping > 0.0;
    return step;
  }

  bool is_cut_ = false;
};

}  // namespace surplus
