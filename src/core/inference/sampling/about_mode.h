// A model's process in departures from the states' mode, with its drivers held as they were drawn.
#pragma once

#include <vector>

#include "core/inference/model/evaluator.h"
#include "core/inference/sampling/step_evidence.h"

namespace surplus {

// intercepts + slopes d.
template <class S, int N>
struct NextMean {
  std::array<S, N> intercepts;
  std::array<std::array<S, N>, N> slopes;
};

template <class S, int N>
struct StepAhead {
  ConditionedStep<S, N> conditioned;  // On the data from this step on.
  NextMean<S, N> next;
};

template <class E, class S>
class AboutMode {
 public:
  static constexpr int N = E::kStates - E::kDrivers;
  using State = std::array<S, N>;
  using First = Jet<S, N, 1>;

  AboutMode(const Numbers& mode, int steps)
      : mode_(mode),
        per_step_(static_cast<int>(mode.size()) / steps),
        states_(mode.begin(), mode.end()) {}

  const std::vector<S>& states() const { return states_; }
  void set_driver(int state, const S& value) { states_[state] = value; }
  double at(int step, int j) const { return mode_[step * per_step_ + j]; }

  State departure(State state, int step) const {
    for (int j = 0; j < N; ++j) state[j] = state[j] - at(step, j);
    return state;
  }

  template <class T>
  std::array<T, E::kStates> with_drivers(const std::array<T, N>& driven, int step) const {
    std::array<T, E::kStates> all;
    for (int j = 0; j < N; ++j) all[j] = driven[j];
    for (int j = N; j < E::kStates; ++j) all[j] = T(states_[step * per_step_ + j]);
    return all;
  }

  // A step's states at this departure, as the variables of differentiation.
  std::array<First, E::kStates> variables(const State& departure, int step) const {
    std::array<First, N> driven;
    for (int j = 0; j < N; ++j) driven[j] = First::variable(departure[j] + at(step, j), j);
    return with_drivers(driven, step);
  }

  // The next step's mean, to first order about this step's `reference` and the `later` one.
  NextMean<S, N> next_mean(const Evaluator<E, S>& model, int step, const State& reference,
                           const State& later) const {
    const auto next = model.expected(step, variables(reference, step));
    NextMean<S, N> linear;
    for (int j = 0; j < N; ++j) {
      auto mean = next[j] - at(step + 1, j);
      if (model.is_amount(j)) {
        // The logarithm is linearised about the next reference, so that it always exists.
        mean = next[j] * exp(-at(step + 1, j) - later[j]) + (later[j] - 1.0);
      }
      linear.slopes[j] = mean.gradient;
      linear.intercepts[j] = mean.value;
      for (int k = 0; k < N; ++k) linear.intercepts[j] -= mean.gradient[k] * reference[k];
    }
    return linear;
  }

 private:
  const Numbers& mode_;
  int per_step_;
  std::vector<S> states_;
};

}  // namespace surplus
