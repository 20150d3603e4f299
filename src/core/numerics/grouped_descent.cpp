#include "core/numerics/grouped_descent.h"

#include <algorithm>

namespace surplus {
namespace {

class GroupedDescent {
 public:
  GroupedDescent(const Differentiated& function, const Bounds& bounds, const Grouping& grouping)
      : function_(function),
        bounds_(bounds),
        grouping_(grouping),
        members_(1 + *std::max_element(grouping.coordinate.begin(), grouping.coordinate.end())),
        gradient_(bounds.size()) {
    for (const int coordinate : grouping.coordinate) ++members_[coordinate];
  }

  // A lone parameter is its own coordinate, and a group's is the shift of its members.
  void shift_groups(const QuasiNewtonOptions& options, Iterate& at) {
    const Numbers origin = at.x;
    Bounds box{Numbers(members_.size(), -kInfinity), Numbers(members_.size(), kInfinity)};
    Iterate coarse{Numbers(members_.size()), kInfinity, at.hessian};
    for (int i = 0; i < bounds_.size(); ++i) {
      if (is_grouped(i)) continue;
      const int own = grouping_.coordinate[i];
      coarse.x[own] = origin[i];
      box.lower[own] = bounds_.lower[i];
      box.upper[own] = bounds_.upper[i];
    }
    Numbers x = origin;
    Numbers gradient = gradient_;
    const auto shifted = [&](const Numbers& y, Numbers& slopes) {
      for (int i = 0; i < bounds_.size(); ++i) {
        const double moved = y[grouping_.coordinate[i]];
        x[i] = is_grouped(i) ? std::clamp(origin[i] + moved, bounds_.lower[i], bounds_.upper[i])
                             : moved;
      }
      const double value = function_(x, gradient);
      std::fill(slopes.begin(), slopes.end(), 0.0);
      for (int i = 0; i < bounds_.size(); ++i) {
        if (is_grouped(i) && !bounds_.is_interior(x, i)) continue;
        slopes[grouping_.coordinate[i]] += gradient[i];
      }
      return value;
    };
    const auto accept = [&] {
      at.x = x;
      at.value = coarse.value;
      gradient_ = gradient;
      return has_ended_ = options.is_done();
    };
    at.value = kInfinity;
    minimise(shifted, box, {options.least_gain, options.difference, accept}, coarse);
    at.hessian = coarse.hessian;
    at.converged = coarse.converged;
    at.gradient_size = coarse.gradient_size;
  }

  // Returns the gain that the step promised.
  double step_members(double least_gain, Iterate& at) {
    const Numbers curvatures = grouping_.curvatures(at.x);
    Numbers step(at.x.size());
    for (int i = 0; i < bounds_.size(); ++i) {
      if (!is_grouped(i) || bounds_.blocks(at.x, i, -gradient_[i])) continue;
      step[i] = std::clamp(-gradient_[i] / curvatures[i], -1.0, 1.0);
    }
    const double promised = -0.5 * dot(step, gradient_);
    for (double length = 1.0; length > 0.01 && promised > least_gain; length *= 0.4) {
      const Numbers next = bounds_.clamp(at.x + length * step);
      if (!(function_(next, gradient_) < at.value)) continue;
      at.x = next;
      break;
    }
    return promised;
  }

  bool has_ended() const { return has_ended_; }

 private:
  bool is_grouped(int i) const { return members_[grouping_.coordinate[i]] > 1; }

  const Differentiated& function_;
  const Bounds& bounds_;
  const Grouping& grouping_;
  std::vector<int> members_;
  Numbers gradient_;  // At the last accepted point.
  bool has_ended_ = false;
};

}  // namespace

void minimise_in_groups(const Differentiated& function, const Bounds& bounds,
                        const Grouping& grouping, const QuasiNewtonOptions& options, Iterate& at) {
  constexpr int kTurns = 25;
  // Members that move together gain more than their own curvatures promise, so those get less
  // slack.
  const double least_gain = std::max(0.01 * options.least_gain, kLeastGroupedGain);
  GroupedDescent descent(function, bounds, grouping);
  at.x = bounds.clamp(at.x);
  for (int turn = 0; turn < kTurns; ++turn) {
    descent.shift_groups(options, at);
    if (!std::isfinite(at.value) || descent.has_ended()) return;
    if (descent.step_members(least_gain, at) <= least_gain) return;
  }
  minimise(function, bounds, options, at);
}

}  // namespace surplus
