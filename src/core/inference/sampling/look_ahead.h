// What the proposal for a stock of one state must keep clear of: each step's bounds, and collapse.
//
// When catches run on after the last observation, a stock may be doomed years before it fails to
// give one. So the boundary of survival at the end is carried back through the dynamics, and
// blurred by each year's process error, to give the chance of lasting from any earlier state. Like
// the rest of the proposal, this need only be rough.
#pragma once

#include <utility>
#include <vector>

#include "core/inference/sampling/about_mode.h"
#include "core/inference/sampling/proposal_data.h"
#include "core/inference/sampling/soft_boundary.h"
#include "core/inference/sampling/survival.h"

namespace surplus {

// Soft boundaries are in departures from the mode.
template <class E, class S>
class LookAhead {
 public:
  LookAhead(const ProposalData<E>& data, const AboutMode<E, S>& mode) : data_(data), mode_(mode) {}

  void update(const Evaluator<E, S>& model, const std::vector<StepAhead<S, 1>>& ahead) {
    lasting_.clear();
    int step = data_.steps() - 1;
    if (!model.is_amount(0) || data_.last_seen() >= step - 1) return;
    Boundaries<S> last = bounds_at(model, step);
    if (!last.lower) {
      last = bounds_at(model, --step);
      const bool can_fail = !(value_of(left_by(model, step, 1e-9)) > 1e-6);
      S amount(0.01);
      for (int iteration = 0; iteration < 3; ++iteration) {
        amount = towards_leaving(model, step, amount, S(0.0));
      }
      if (can_fail) last.add(-1.0, log(amount) - mode_.at(step, 0));
    }
    if (!last.lower) return;
    lasting_.resize(step);
    auto boundary = SoftBoundary<S>::at(*last.lower, 0.5 * model.spread(step, 0).sd);
    S position = *last.lower;
    for (; step > 0; --step) {
      const ConditionedStep<S, 1>& later = ahead[step].conditioned;
      const S& variance = model.spread(step, 0).variance;
      boundary = boundary.earlier(variance * later.scaled_error(0, {}), later.share_left(0),
                                  variance * later.share_left(0));
      // Where no data hold the stock, the dynamics that matter are those along the boundary.
      NextMean<S, 1> next = ahead[step - 1].next;
      if (step > data_.last_seen()) {
        const S left = exp(position + mode_.at(step, 0));
        const S before = log(towards_leaving(model, step - 1, left, left)) - mode_.at(step - 1, 0);
        next = mode_.next_mean(model, step - 1, {before}, {std::exchange(position, before)});
      }
      lasting_[step - 1] = boundary =
          boundary.earlier(next.intercepts[0], next.slopes[0][0], S(0.0));
    }
  }

  // Leans the proposal for a step's standardised error about `mean` away from the soft boundaries,
  // and adds the hard ones.
  void apply(const Evaluator<E, S>& model, int step, const S& mean, Normal<S>& error,
             Boundaries<S>& hard) const {
    const bool looks_ahead = step < static_cast<int>(lasting_.size());
    if (!looks_ahead && data_.ranges(step).empty()) return;
    const S& sd = model.spread(step, 0).sd;
    const S centre = mean - mode_.at(step, 0);
    Normal<S> state{centre + sd * error.mean, sd * error.sd};
    bool has_moved = looks_ahead && lasting_[step].condition(state);
    for_each_bound(model, step, [&](double side, const S& boundary, double sdlog) {
      if (sdlog == 0.0) return hard.add(side, boundary + mode_.at(step, 0));
      // A penalty that starts at the bound has fallen by half some way beyond it.
      const auto soft = SoftBoundary<S>::at(boundary + side * 1.2 * sdlog, -side * sdlog);
      has_moved = soft.condition(state) || has_moved;
    });
    if (has_moved) error = {(state.mean - centre) / sd, state.sd / sd};
  }

 private:
  // Every status is linear in the state, so its bounds are bounds on the state.
  template <class Visitor>
  void for_each_bound(const Evaluator<E, S>& model, int step, const Visitor& visit) const {
    for (const auto* entry : data_.ranges(step)) {
      const auto& [output, range] = *entry;
      const auto at_mode = model.output_at(output, mode_.variables({}, step));
      const double slope = value_of(at_mode.gradient[0]);
      for (const double side : {-1.0, 1.0}) {
        const double bound = side < 0.0 ? range.log_lower() : range.log_upper();
        if (!std::isfinite(bound - value_of(at_mode))) continue;
        visit(slope > 0.0 ? side : -side, (bound - at_mode.value) / slope, range.sdlog());
      }
    }
  }

  Boundaries<S> bounds_at(const Evaluator<E, S>& model, int step) const {
    Boundaries<S> boundaries;
    for_each_bound(model, step, [&boundaries](double side, const S& boundary, double /*sdlog*/) {
      boundaries.add(side, boundary);
    });
    return boundaries;
  }

  S left_by(const Evaluator<E, S>& model, int step, double amount) const {
    return model.expected(step, mode_.with_drivers(std::array{S(std::log(amount))}, step))[0];
  }

  // One step of Newton's method, from an amount towards the one that leaves `left`. It slows to a
  // halt where the dynamics turn stable, as a stock above that lasts by luck and not by its size.
  // It is smooth and above 0 whether or not there is a root.
  [[gnu::noinline]] S towards_leaving(const Evaluator<E, S>& model, int step, const S& amount,
                                      const S& left) const {
    const S departure = log(amount) - mode_.at(step, 0);
    const auto next = model.expected(step, mode_.variables({departure}, step))[0];
    const S slope = next.gradient[0] / amount;
    const S stability = 30.0 * (0.93 - slope);
    if (value_of(stability) > 20.0) return amount;
    const S moved = amount + (left - next.value) / (slope * (1.0 + exp(stability)));
    return 0.5 * (moved + sqrt(moved * moved + 1e-7));
  }

  const ProposalData<E>& data_;
  const AboutMode<E, S>& mode_;
  std::vector<SoftBoundary<S>> lasting_;  // By step; empty if there is nothing to fear.
};

}  // namespace surplus
