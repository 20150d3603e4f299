// Local minimisation of the profiled likelihood.
#pragma once

#include <algorithm>
#include <vector>

#include "core/models/ridge/coordinates.h"

namespace surplus::ridge {

// Two numbers that tell one trajectory of the stock from another. A collapse has both at 0.
struct Outline {
  double lowest = 0.0;
  double last = 0.0;

  template <class T>
  static Outline of(const Stock<T>& stock) {
    return {stock.lowest_depletion(), value_of(stock.depletion(stock.years()))};
  }

  // The larger ratio of the two. The offset stops a search from dwelling on a stock that is gone.
  double ratio_to(const Outline& other) const {
    const auto ratio = [](double a, double b) {
      constexpr double kOffset = 0.02;
      return (std::max(a, b) + kOffset) / (std::min(a, b) + kOffset);
    };
    return std::max(ratio(lowest, other.lowest), ratio(last, other.last));
  }
};

struct Sample {
  Point point;
  Outline outline;
  double value = kInfinity;
};

// The steps of earlier descents, which tell a later one when it has nothing more to find.
class EarlierDescents {
 public:
  // Records the step, and returns whether the descent has joined an earlier one or is hopeless.
  bool ends_at(const Sample& step) {
    steps_.push_back(step);
    const auto earlier = steps_.begin() + static_cast<std::ptrdiff_t>(finished_);
    joined_ = std::any_of(steps_.begin(), earlier, [&step](const Sample& known) {
      const Point gap = known.point - step.point;
      return known.value <= step.value && dot(gap, gap) < 0.25 * 0.25 &&
             known.outline.ratio_to(step.outline) < 1.1;
    });
    if (joined_ || steps_.size() < finished_ + 4) return joined_;
    // Hopeless: far behind the best, and ten times its recent progress would not close the gap.
    const double progress = steps_[steps_.size() - 4].value - step.value;
    return step.value - 10.0 * progress > lowest_ + 8.0;
  }

  void finish_descent(const double value, bool converged) {
    lowest_ = std::min(lowest_, value);
    if (converged || joined_) finished_ = steps_.size();
    steps_.resize(finished_);
    joined_ = false;
  }

 private:
  std::vector<Sample> steps_;
  std::size_t finished_ = 0;
  bool joined_ = false;
  double lowest_ = kInfinity;
};

struct Optimum {
  Point point;
  double value = kInfinity;
  double gradient = kInfinity;  // As scaled_gradient().
  bool converged = false;
  bool ended_early = false;
  double lead_curvature = 0.0;  // In the lead itself, with the other parameters held.
};

// A local minimum of the penalised objective, in whichever coordinates suit each stretch.
inline Optimum descend_penalised(ProfiledLikelihood& model, const Point& start,
                                 const Box<kCurveParameters>& box, const Stopping& stopping,
                                 EarlierDescents* earlier_descents = nullptr) {
  Optimum best{box.clamp(start)};
  bool may_anchor = true;
  int idle_rounds = 0;
  for (int spent = 0; spent < stopping.iterations && idle_rounds < 2;) {
    CoordinateSystem system(model, best.point, box, may_anchor);
    Point lowest = best.point;
    double lowest_value = kInfinity;
    bool ended = false;
    bool abandon = false;
    const auto objective = [&](const Point& coordinates) {
      if (!system.move_to(coordinates)) {
        abandon = spent == 0 && system.is_stuck();
        return Quadratic<kCurveParameters>();
      }
      Quadratic<kCurveParameters> at = model.quadratic();
      if (at.is_defined() && at.value < lowest_value + 1e-11) {
        lowest = system.point();
        lowest_value = at.value;
        ended = earlier_descents != nullptr &&
                earlier_descents->ends_at(
                    {lowest, Outline::of(model.differentiated_stock()), at.value});
        abandon = ended;
      }
      return at;
    };
    const int allowance = spent == 0 ? 15 : 40;
    const Minimum<kCurveParameters> found = minimise<kCurveParameters>(
        objective, system.coordinates(), system.box(), {stopping.gain, allowance, &abandon});
    spent += allowance;
    const bool gained = found.at.value < best.value - 1e-9;
    idle_rounds = gained ? 0 : idle_rounds + 1;
    if (found.at.value < best.value + 1e-9) {
      best = {box.clamp(lowest), found.at.value, found.gradient_size(system.box()), found.converged,
              ended};
      const int lead = leading_parameter(model.box());
      const double stretch = system.jacobian()[lead][lead];
      best.lead_curvature = found.at.curvature[lead][lead] / (stretch * stretch);
    }
    if (best.converged || ended) break;
    // Where an anchored coordinate system stalls, the model's own takes a turn.
    may_anchor = !system.is_anchored() || (gained && !abandon && spent == allowance);
  }
  return best;
}

// A local minimum that meets the constraints, whose multipliers it leaves in the model.
inline Optimum descend(ProfiledLikelihood& model, const Point& start,
                       const Box<kCurveParameters>& box, const Stopping& stopping,
                       EarlierDescents* earlier_descents = nullptr) {
  if (model.setup().constraints.empty())
    return descend_penalised(model, start, box, stopping, earlier_descents);
  model.reset_constraints();
  Optimum best = descend_penalised(model, start, box, stopping);
  for (int round = 0; round < 25 && std::isfinite(best.value); ++round) {
    if (!model.run(best.point)) return {};
    if (model.update_constraints()) return best;
    if (model.constraints_have_stalled()) break;
    best = descend_penalised(model, best.point, box, {1e-20, stopping.iterations});
  }
  if (!model.run(best.point) || !model.meets_constraints()) return {};
  // Met as nearly as rounding allows. The stiff penalty would distort the value.
  model.reset_constraints();
  return {best.point, model.value(), best.gradient, false};
}

}  // namespace surplus::ridge
