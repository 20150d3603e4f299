// Bounds, and the trust-region step within them that every minimiser takes.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/numerics/matrix.h"

namespace surplus {

// A coordinate with equal bounds is fixed.
template <int N>
struct Box {
  using Point = VectorOf<N>;
  Point lower;
  Point upper;

  int size() const { return static_cast<int>(lower.size()); }
  bool is_free(int i) const { return lower[i] < upper[i]; }
  bool is_interior(const Point& x, int i) const { return x[i] > lower[i] && x[i] < upper[i]; }
  int free_count() const {
    int count = 0;
    for (int i = 0; i < size(); ++i) count += static_cast<int>(is_free(i));
    return count;
  }
  Point clamp(Point x) const {
    for (int i = 0; i < size(); ++i) x[i] = std::clamp(x[i], lower[i], upper[i]);
    return x;
  }
  bool blocks(const Point& x, int i, double direction) const {
    return !is_free(i) || (x[i] <= lower[i] && direction < 0.0) ||
           (x[i] >= upper[i] && direction > 0.0);
  }
  Box pinned(int i, double value) const {
    Box face = *this;
    face.lower[i] = face.upper[i] = value;
    return face;
  }
};

using Bounds = Box<kAnySize>;

// The largest gradient that a bound does not hold back. Dividing by the root of the curvature
// makes it the distance from the optimum in standard errors.
template <int N>
double scaled_gradient(const VectorOf<N>& x, const VectorOf<N>& gradient,
                       const MatrixOf<N>& hessian, const Box<N>& box) {
  double largest = 0.0;
  for (int i = 0; i < box.size(); ++i) {
    if (box.blocks(x, i, -gradient[i])) continue;
    largest = std::max(largest, std::abs(gradient[i]) / std::sqrt(std::max(hessian[i][i], 1.0)));
  }
  return largest;
}

// How a step is damped.
struct DampingRule {
  double slack;   // A step may be this many radii long.
  double growth;  // Of the damping, for as long as the Hessian is not positive definite.
  // Whether that damping starts from the size of the gradient and the Hessian, which a thin ridge
  // makes vast, or from a thousandth.
  bool is_scaled;
};

template <int N>
struct DampedStep {
  VectorOf<N> change;
  bool is_damped = false;
};

// Solves (H + damping I) step = -gradient, with More and Sorensen's iteration on the damping that
// fits the step inside the radius.
template <int N>
DampedStep<N> damped_step(const MatrixOf<N>& hessian, const VectorOf<N>& gradient, double radius,
                          const DampingRule& rule) {
  double damping = 0.0;
  VectorOf<N> step = 0.0 * gradient;
  for (int attempt = 0; attempt < 80; ++attempt) {
    const Cholesky<N> factor(hessian, damping);
    if (!factor.exists()) {
      const double least = rule.is_scaled ? 0.25 * norm(gradient) / radius : 1e-3;
      damping = std::max({rule.growth * damping, least, 1e-12});
      for (std::size_t i = 0; i < gradient.size() && rule.is_scaled; ++i) {
        damping = std::max({damping, -1.1 * hessian[i][i], 1e-12 * hessian[i][i]});
      }
      continue;
    }
    step = -1.0 * factor.solve(gradient);
    const double length = norm(step);
    if (length <= rule.slack * radius) break;
    const double ratio = length / norm(factor.solve_lower(step));
    damping += ratio * ratio * (length - radius) / radius;
  }
  return {step, damping > 0.0};
}

// The step over the coordinates that no bound blocks.
template <int N>
DampedStep<N> bounded_step(const VectorOf<N>& x, MatrixOf<N> hessian, VectorOf<N> gradient,
                           const Box<N>& box, double radius, const DampingRule& rule) {
  DampedStep<N> step{-1.0 * gradient};
  for (int pass = 0; pass <= box.size(); ++pass) {
    bool blocked = false;
    for (int i = 0; i < box.size(); ++i) {
      if (!box.blocks(x, i, step.change[i]) || (pass > 0 && step.change[i] == 0.0)) continue;
      for (int j = 0; j < box.size(); ++j) hessian[i][j] = hessian[j][i] = 0.0;
      hessian[i][i] = 1.0;
      gradient[i] = 0.0;
      blocked = true;
    }
    if (pass > 0 && !blocked) break;
    step = damped_step<N>(hessian, gradient, radius, rule);
  }
  return step;
}

// Where the step ends, or exactly on the first bound that it meets.
template <int N>
VectorOf<N> end_of_step(const VectorOf<N>& x, const VectorOf<N>& step, const Box<N>& box) {
  double fraction = 1.0;
  int met = -1;
  for (int i = 0; i < box.size(); ++i) {
    if (step[i] == 0.0) continue;
    const double room = ((step[i] > 0.0 ? box.upper[i] : box.lower[i]) - x[i]) / step[i];
    if (room < fraction) {
      fraction = room;
      met = i;
    }
  }
  VectorOf<N> next = box.clamp(x + fraction * step);
  if (met >= 0) next[met] = step[met] > 0.0 ? box.upper[met] : box.lower[met];
  return next;
}

// The fall that the quadratic model predicts: -(g's + s'Hs / 2).
template <class V, class M>
double promised_gain(const V& gradient, const M& hessian, const V& step) {
  return -dot(step, gradient + 0.5 * product(hessian, step));
}

// The symmetric rank-one update. `miss` is the change in gradient that the matrix failed to
// predict. The update is skipped when the cosine of its angle to the step is under `least_cosine`.
template <class V, class M>
void update_by_rank_one(M& hessian, const V& miss, const V& step, double least_cosine) {
  const double alignment = dot(miss, step);
  if (std::abs(alignment) > least_cosine * norm(miss) * norm(step)) {
    add_outer(hessian, 1.0 / alignment, miss);
  }
}

}  // namespace surplus
