// Draws each state from a Gaussian proposal: its distribution given the step before and all later
// data, in a model linearised about a reference trajectory. The sampler sees only the proposal's
// standard normal shocks. With little process error they are the process errors, and with precise
// data the states' own errors, so neither extreme makes a funnel. The density itself is exact.
#pragma once

#include <vector>

#include "core/inference/proposal_data.h"
#include "core/inference/survival.h"

namespace surplus {

// Evidence and references are in departures from the states' mode.
template <class E, class S>
class StateProposal {
 public:
  static constexpr int N = E::kStates;
  using State = std::array<S, N>;

  explicit StateProposal(const ProposalData<E>& data)
      : data_(data),
        mode_(data.mode()),
        steps_(static_cast<int>(mode_.size()) / N),
        ahead_(steps_),
        states_(mode_.size()) {}

  const std::vector<S>& states() const { return states_; }

  // Sets the states. Returns minus the log of their process density times the Jacobian.
  S draw(const Evaluator<E, S>& model, const Evaluator<E, double>& plain, const S* shocks) {
    data_.gather(model, evidence_, reference_);
    // The first pass only improves the reference.
    look_ahead(model);
    follow_expected(model);
    look_ahead(model);
    squares_ = S(0.0);
    jacobian_ = {};
    State mean = model.initial();
    for (int step = 0; step < steps_; ++step) {
      if (!draw_step(model, plain, step, mean, shocks + step * N)) return S(kInfinity);
      if (step + 1 < steps_ && !model.next_mean(step, model.state_at(states_, step), mean)) {
        return S(kInfinity);
      }
    }
    return 0.5 * squares_ - jacobian_.total();
  }

 private:
  struct Ahead {
    ConditionedStep<S, N> conditioned;  // On the data from this step on.
    // The next step's mean is intercepts + slopes d.
    State intercepts;
    std::array<State, N> slopes;
  };

  static State variances(const Evaluator<E, S>& model, int step) {
    State all;
    for (int j = 0; j < N; ++j) all[j] = model.spread(step, j).variance;
    return all;
  }

  State departure(State state, int step) const {
    for (int j = 0; j < N; ++j) state[j] = state[j] - mode_[step * N + j];
    return state;
  }

  void linearise_step(const Evaluator<E, S>& model, int step) {
    State state = reference_[step];
    for (int j = 0; j < N; ++j) state[j] = state[j] + mode_[step * N + j];
    const auto next = model.expected(step, model.template variables<1>(state));
    Ahead& ahead = ahead_[step];
    for (int j = 0; j < N; ++j) {
      auto mean = next[j] - mode_[(step + 1) * N + j];
      if (model.is_amount(j)) {
        // The logarithm is linearised about the next reference, so that it always exists.
        const S& later = reference_[step + 1][j];
        mean = next[j] * exp(-mode_[(step + 1) * N + j] - later) + (later - 1.0);
      }
      ahead.slopes[j] = mean.gradient;
      ahead.intercepts[j] = mean.value;
      for (int k = 0; k < N; ++k) ahead.intercepts[j] -= mean.gradient[k] * reference_[step][k];
    }
  }

  [[gnu::flatten]] void look_ahead(const Evaluator<E, S>& model) {
    for (int step = steps_ - 1; step >= 0; --step) {
      StepEvidence<S, N> evidence = evidence_[step];
      Ahead& ahead = ahead_[step];
      if (step + 1 < steps_) {
        linearise_step(model, step);
        evidence.add_later(ahead_[step + 1].conditioned.on_means(), ahead.intercepts, ahead.slopes);
      }
      ahead.conditioned.set(evidence, variances(model, step));
    }
  }

  [[gnu::flatten]] void follow_expected(const Evaluator<E, S>& model) {
    State mean = departure(model.initial(), 0);
    for (int step = 0; step < steps_; ++step) {
      const Ahead& ahead = ahead_[step];
      reference_[step] = ahead.conditioned.expected(mean, variances(model, step));
      if (step + 1 == steps_) break;
      mean = ahead.intercepts;
      for (int j = 0; j < N; ++j) {
        for (int k = 0; k < N; ++k) mean[j] += ahead.slopes[j][k] * reference_[step][k];
      }
    }
  }

  // Returns false if the stock can go on from no state.
  bool draw_step(const Evaluator<E, S>& model, const Evaluator<E, double>& plain, int step,
                 const State& mean, const S* shocks) {
    const ConditionedStep<S, N>& conditioned = ahead_[step].conditioned;
    State state = mean;
    State errors;
    State narrowing;
    for (int j = 0; j < N; ++j) {
      const S& sd = model.spread(step, j).sd;
      narrowing[j] = sqrt(conditioned.share_left(j));
      errors[j] =
          sd * conditioned.scaled_error(j, departure(state, step)) + narrowing[j] * shocks[j];
      state[j] += sd * errors[j];
    }
    for (int j = 0; j < N; ++j) {
      if (model.is_amount(j) && step + 1 < steps_) {
        const S& sd = model.spread(step, j).sd;
        const Bend<S> bend = bend_from_edges(model, plain, step, state, j, sd * narrowing[j]);
        if (!(value_of(bend.slope) > 0.0)) return false;
        if (value_of(bend.slope) < 1.0) {
          state[j] += bend.shift;
          errors[j] += bend.shift / sd;
          jacobian_.multiply(bend.slope);
        }
      }
      states_[step * N + j] = state[j];
      squares_ += errors[j] * errors[j];
      jacobian_.multiply(narrowing[j]);
    }
    return true;
  }

  const ProposalData<E>& data_;
  const Numbers& mode_;
  int steps_;
  std::vector<StepEvidence<S, N>> evidence_;  // From each step's own data.
  std::vector<State> reference_;
  std::vector<Ahead> ahead_;
  std::vector<S> states_;
  S squares_{};               // Of the standardised process errors.
  LogOfProduct<S> jacobian_;  // Of those errors in the shocks.
};

}  // namespace surplus
