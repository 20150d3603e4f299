// A stock can go on only from states between two boundaries: too few fish to give the catch, or so
// many that they crash. Hard bounds are boundaries too. A sampler diverges at a boundary, so states
// near one are bent smoothly away from it.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/inference/model/evaluator.h"
#include "core/numerics/roots.h"

namespace surplus {

// The boundaries of one state, where it has them.
template <class S>
struct Boundaries {
  std::optional<S> lower;
  std::optional<S> upper;

  // `side` is -1 for a lower boundary and 1 for an upper one. The tighter of two holds.
  void add(double side, const S& boundary) {
    std::optional<S>& own = side < 0.0 ? lower : upper;
    if (!own || side * (value_of(boundary) - value_of(*own)) < 0.0) own = boundary;
  }
};

// A change to a state, and the slope of the new state in the old.
template <class S>
struct Bend {
  S shift;
  S slope;
};

// A point at which a function with one peak is above 0.
template <class Function>
std::optional<double> positive_point(const Function& function, double from) {
  double rising = -kInfinity;
  double falling = kInfinity;
  double stride = 0.25;
  for (int iteration = 0; iteration < 60; ++iteration, stride = std::min(2.0 * stride, 4.0)) {
    const Tangent at = function(from);
    if (at.value > 0.0) return from;
    (at.slope > 0.0 ? rising : falling) = from;
    from = std::isinf(falling)  ? from + stride
           : std::isinf(rising) ? from - stride
                                : 0.5 * (rising + falling);
  }
  return std::nullopt;
}

// Adds the boundaries of survival that are within reach of state j, for a softplus of this width.
// Returns false if the stock can go on from no state.
template <class E, class S>
bool add_survival_boundaries(const Evaluator<E, S>& model, const Evaluator<E, double>& plain,
                             int step, const std::array<S, E::kStates>& state, int j,
                             double softness, Boundaries<S>& boundaries) {
  std::array<double, E::kStates> values;
  for (int k = 0; k < E::kStates; ++k) values[k] = value_of(state[k]);
  const double own = values[j];
  const auto left_from = [&](double at) {
    values[j] = at;
    const auto next = plain.expected(step, plain.template variables<1>(values))[j];
    return Tangent{next.value, next.gradient[j]};
  };
  for (const double side : {-1.0, 1.0}) {
    // At 14 widths, a softplus is within a millionth of 0.
    const double far = values[j] = own + side * 14.0 * softness;
    if (plain.expected(step, values)[j] > 0.0) continue;
    const std::optional<double> inside = positive_point(left_from, own);
    if (!inside) return false;
    if (side * (far - *inside) <= 0.0) continue;
    const auto rising = [&](double at) {
      const Tangent left = left_from(at);
      return Tangent{-side * left.value, -side * left.slope};
    };
    const double at = increasing_root(rising, own, std::min(*inside, far), std::max(*inside, far));
    // The implicit function theorem moves the boundary with the parameters and the other states.
    std::array<S, E::kStates> on_boundary = state;
    on_boundary[j] = S(at);
    boundaries.add(side, at - model.expected(step, on_boundary)[j] / left_from(at).slope);
  }
  return true;
}

// Takes from a state a softplus of this width beyond each boundary. The slope is not above 0 if
// they leave no room.
template <class S>
Bend<S> bend_from(const Boundaries<S>& boundaries, const S& state, const S& softness) {
  Bend<S> bend{S(0.0), S(1.0)};
  for (const double side : {-1.0, 1.0}) {
    const std::optional<S>& boundary = side < 0.0 ? boundaries.lower : boundaries.upper;
    if (!boundary) continue;
    const S beyond = side * (state - *boundary) / softness;
    const S odds = exp(value_of(beyond) > 0.0 ? -beyond : beyond);
    const S softplus = value_of(beyond) > 0.0 ? beyond + log(1.0 + odds) : log(1.0 + odds);
    bend.shift -= side * softness * softplus;
    bend.slope -= exp(beyond - softplus);
  }
  return bend;
}

}  // namespace surplus
