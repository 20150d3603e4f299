// Draws each state from a Gaussian proposal: its distribution given the step before and all later
// data, in a model linearised about a reference trajectory. The sampler sees only the proposal's
// standard normal shocks. With little process error they are the process errors, and with precise
// data the states' own errors, so neither extreme makes a funnel. The density itself is exact.
//
// Before an index begins, the catches amplify an early shock until the stock collapses, far from
// where that linear model holds. So the reference counts as a weak observation of each state too.
//
// The data say little of any one driver, so those are drawn first, from their own processes.
#pragma once

#include <vector>

#include "core/inference/sampling/look_ahead.h"
#include "core/inference/sampling/proposal_data.h"

namespace surplus {

// Evidence and references are in departures from the states' mode.
template <class E, class S>
class StateProposal {
 public:
  static constexpr int N = E::kStates - E::kDrivers;
  using State = std::array<S, N>;

  explicit StateProposal(const ProposalData<E>& data)
      : data_(data),
        steps_(data.steps()),
        mode_(data.mode(), steps_),
        ahead_(steps_),
        states_(data.mode().size()),
        look_ahead_(data, mode_) {}

  const std::vector<S>& states() const { return states_; }

  // Sets the states. Returns minus the log of their process density times the Jacobian.
  S draw(const Evaluator<E, S>& model, const Evaluator<E, double>& plain, const S* shocks) {
    squares_ = S(0.0);
    jacobian_ = {};
    if constexpr (E::kDrivers > 0) draw_drivers(model, shocks + steps_ * N);
    data_.gather(model, mode_.states(), evidence_, reference_);
    look_ahead(model);
    if constexpr (N == 1) look_ahead_.update(model, ahead_);
    State means = model.initial();
    State persisting{};
    for (int step = 0; step < steps_; ++step) {
      State centre = means;
      for (int j = 0; j < N && E::kDrivers > 0; ++j) centre[j] += persisting[j];
      if (!draw_step(model, plain, step, centre, shocks + step * N)) return S(kInfinity);
      if (step + 1 == steps_) break;
      const auto state = model.state_at(states_, step);
      for (int j = 0; j < N && model.problem().is_autocorrelated; ++j) {
        persisting[j] = model.persistence(step + 1, j) * (state[j] - means[j]);
      }
      if (!model.next_mean(step, state, means)) return S(kInfinity);
    }
    return 0.5 * squares_ - jacobian_.total();
  }

 private:
  static State variances(const Evaluator<E, S>& model, int step) {
    State all;
    for (int j = 0; j < N; ++j) all[j] = model.spread(step, j).variance;
    return all;
  }

  void draw_drivers(const Evaluator<E, S>& model, const S* shock) {
    const int n = model.per_step();
    for (int step = 0; step < steps_; ++step) {
      for (int j = N, i = step * n + N; j < n; ++j, ++i) {
        if (!model.problem().structure->is_own_number(i)) continue;
        states_[i] = model.spread(step, j).sd * *shock;
        if (step > 0) states_[i] += model.persistence(step, j) * states_[i - n];
        mode_.set_driver(i, states_[i]);
        squares_ += *shock * *shock;
        ++shock;
      }
    }
  }

  [[gnu::flatten]] void look_ahead(const Evaluator<E, S>& model) {
    for (int step = steps_ - 1; step >= 0; --step) {
      StepEvidence<S, N> evidence = evidence_[step];
      StepAhead<S, N>& ahead = ahead_[step];
      if (step < data_.last_informed()) {
        ahead.next = mode_.next_mean(model, step, reference_[step], reference_[step + 1]);
        evidence.add_later(ahead_[step + 1].conditioned.on_means(), ahead.next.intercepts,
                           ahead.next.slopes);
      }
      for (int j = 0; j < N && step <= data_.last_seen(); ++j) {
        evidence.precision[j][j] = evidence.precision[j][j] + kReferencePrecision;
        evidence.information[j] += kReferencePrecision * reference_[step][j];
      }
      ahead.conditioned.set(evidence, variances(model, step));
    }
  }

  // Returns false if the stock can go on from no state.
  bool draw_step(const Evaluator<E, S>& model, const Evaluator<E, double>& plain, int step,
                 const State& mean, const S* shocks) {
    const ConditionedStep<S, N>& conditioned = ahead_[step].conditioned;
    State state = mean;
    std::array<Normal<S>, N> proposals;  // Of the standardised process errors.
    State errors;
    std::array<Boundaries<S>, N> boundaries;
    for (int j = 0; j < N; ++j) {
      const S& sd = model.spread(step, j).sd;
      proposals[j] = {sd * conditioned.scaled_error(j, mode_.departure(state, step)),
                      sqrt(conditioned.share_left(j))};
      if constexpr (N == 1) look_ahead_.apply(model, step, mean[0], proposals[0], boundaries[0]);
      errors[j] = proposals[j].mean + proposals[j].sd * shocks[j];
      state[j] += sd * errors[j];
    }
    for (int j = 0; j < N; ++j) {
      const S& sd = model.spread(step, j).sd;
      if (model.is_amount(j) && step + 1 < steps_ &&
          !add_survival_boundaries(model, plain, step, mode_.with_drivers(state, step), j,
                                   value_of(sd) * value_of(proposals[j].sd), boundaries[j])) {
        return false;
      }
      if (boundaries[j].lower || boundaries[j].upper) {
        const Bend<S> bend = bend_from(boundaries[j], state[j], sd * proposals[j].sd);
        if (!(value_of(bend.slope) > 0.0)) return false;
        state[j] += bend.shift;
        errors[j] += bend.shift / sd;
        jacobian_.multiply(bend.slope);
      }
      states_[step * model.per_step() + j] = state[j];
      squares_ += errors[j] * errors[j];
      jacobian_.multiply(proposals[j].sd);
    }
    return true;
  }

  const ProposalData<E>& data_;
  int steps_;
  AboutMode<E, S> mode_;
  std::vector<StepEvidence<S, N>> evidence_;  // From each step's own data.
  std::vector<State> reference_;
  std::vector<StepAhead<S, N>> ahead_;
  std::vector<S> states_;
  LookAhead<E, S> look_ahead_;
  S squares_{};               // Of the standardised process errors.
  LogOfProduct<S> jacobian_;  // Of those errors in the shocks.
};

}  // namespace surplus
