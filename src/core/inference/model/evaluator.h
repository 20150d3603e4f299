// A model's equations at one point of its parameters, which are of type S.
#pragma once

#include <utility>
#include <vector>

#include "core/inference/equations.h"

namespace surplus {

template <class E, class S>
class Evaluator {
 public:
  static constexpr int N = E::kStates;
  static constexpr bool kHasDrivers = E::kDrivers > 0;
  static constexpr int kDriven = N - E::kDrivers;
  template <class T>
  using State = std::array<T, N>;
  template <class T>
  using Driven = std::array<T, kDriven>;

  // Keeps references to all three.
  Evaluator(const E& equations, const Problem& problem, const std::vector<S>& logs)
      : equations_(equations), problem_(problem), logs_(logs), p_(equations.parameters(logs)) {}

  const auto& p() const { return p_; }
  const Problem& problem() const { return problem_; }
  const S& log_parameter(int i) const { return logs_[i]; }
  bool survives() const { return equations_.survives(p_); }

  // Counts any walks.
  int per_step() const { return kHasDrivers ? problem_.states_per_step : N; }

  State<S> state_at(const std::vector<S>& states, int step) const {
    State<S> state;
    for (int j = 0; j < N; ++j) state[j] = states[step * per_step() + j];
    return state;
  }

  // A step's states as the variables of differentiation.
  template <int Order>
  static State<Jet<S, N, Order>> variables(const State<S>& state) {
    State<Jet<S, N, Order>> jets;
    for (int j = 0; j < N; ++j) jets[j] = Jet<S, N, Order>::variable(state[j], j);
    return jets;
  }

  static constexpr bool is_amount(int j) {
    return j < kDriven && E::kStateNames[j].expects == StateName::Expects::kAmount;
  }

  Driven<S> initial() const { return equations_.initial(p_); }
  const Spread<S>& spread(int step, int j) const { return equations_.spread(p_, step, j); }
  S persistence(int step, int j) const {
    if constexpr (kHasDrivers) return step > 0 ? equations_.persistence(p_, step, j) : S(0.0);
    return S(0.0);
  }

  template <class T>
  Driven<T> expected(int step, const State<T>& state) const {
    return equations_.expected(p_, step, state);
  }

  // The mean of a recurring state, the jth of its step, as a function of its earlier value.
  template <class T>
  T recurring_mean(int step, int j, const T& earlier) const {
    State<T> state{};
    state[j] = earlier;
    if constexpr (E::kHasPeriods) return expected(step, state)[j];
    return earlier;
  }

  // Lets the model summarise a whole trajectory, for its outputs.
  void look_at(const Numbers& states) { equations_.summarise(p_, states); }

  // The mean of the next step's states. Returns false if the stock cannot go on.
  template <class T>
  bool next_mean(int step, const State<T>& state, Driven<T>& mean) const {
    mean = expected(step, state);
    for (int j = 0; j < kDriven; ++j) {
      if (!is_amount(j)) continue;
      if (!(value_of(mean[j]) > 0.0)) return false;
      mean[j] = log(mean[j]);
    }
    return true;
  }

  template <class T>
  T measured(int measure, int step, const State<T>& state) const {
    return equations_.measured(p_, measure, step, state);
  }

  template <class T>
  T signal_of_total(int measure, const T& total) const {
    return equations_.signal(p_, measure, total);
  }

  auto steepness(int measure) const { return equations_.steepness(p_, measure); }

  S signal(int measure, const std::vector<S>& states) const {
    S total(0.0);
    const Measure& span = problem_.measures[measure];
    if constexpr (N > 0) {
      for (int step = span.first_step; step <= span.last_step; ++step) {
        total += measured(measure, step, state_at(states, step));
      }
    }
    const S own = signal_of_total(measure, total);
    return kHasDrivers && span.walk >= 0 ? own + states[span.first_step * per_step() + span.walk]
                                         : own;
  }

  // `visit(name, logarithm)` sees each constant, or each output of a step.
  template <class Visitor>
  void report(const Visitor& visit) const {
    equations_.report(p_, visit);
  }
  template <class T, class Visitor>
  void report(int step, const State<T>& state, const Visitor& visit) const {
    equations_.report(p_, step, state, visit);
  }

  // One output of a trajectory.
  template <class T>
  T output_at(const Output& wanted, const State<T>& state) const {
    if constexpr (N > 0) {
      if (wanted.state >= 0 && wanted.state < N) return state[wanted.state];
    }
    T found;
    report(wanted.step, state, picker(wanted, found));
    return found;
  }

  // Any output but a fitted value.
  S output(const Output& wanted, const std::vector<S>& states) const {
    if (const int i = wanted.parameter; i >= 0) return logs_[i] + problem_.parameters[i].log_unit;
    if (wanted.step >= 0) return output_at(wanted, state_at(states, wanted.step));
    S found;
    report(picker(wanted, found));
    return found;
  }

 private:
  template <class T>
  struct Picker {
    T& found;
    mutable int calls_left;

    template <class Value>
    void operator()(const char* /*name*/, const Value& value) const {
      if (calls_left-- == 0) found = T(value);
    }
  };

  template <class T>
  static Picker<T> picker(const Output& wanted, T& found) {
    return {found = T(0.0), wanted.call};
  }

  const E& equations_;
  const Problem& problem_;
  const std::vector<S>& logs_;
  typename E::template Parameters<S> p_;
};

// Every output, in the layout's order.
template <class E>
Numbers outputs_of(const Evaluator<E, double>& model, const Numbers& states) {
  const Problem& problem = model.problem();
  const Layout& layout = problem.layout;
  Numbers outputs(layout.size());
  int constant = 0;
  model.report([&](const char* /*name*/, double value) { outputs[constant++] = value; });
  auto row = layout.trajectory_rows().begin();
  for (int step = 0; step < problem.steps(); ++step) {
    model.report(step, model.state_at(states, step),
                 [&](const char* /*name*/, double value) { outputs[*row++] = value; });
    for (int j = E::kStates; j < model.per_step(); ++j) {
      outputs[*row++] = states[step * model.per_step() + j];
    }
  }
  const auto log_value = [&](int i) {
    return model.log_parameter(i) + problem.parameters[i].log_unit;
  };
  for (int i = 0; i < problem.size(); ++i) {
    if (layout.parameter_row(i) >= 0) outputs[layout.parameter_row(i)] = log_value(i);
  }
  Numbers signals(problem.measures.size());
  for (int i = 0; i < static_cast<int>(signals.size()); ++i) signals[i] = model.signal(i, states);
  for (std::size_t i = 0; i < problem.observations.size(); ++i) {
    const Observation& at = problem.observations[i];
    outputs[layout.fitted_row(i)] = signals[at.measure] + log_value(at.q);
  }
  return outputs;
}

}  // namespace surplus
