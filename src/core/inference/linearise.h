// A model to first order in its states, for the filter, the standard errors and the sampler.
#pragma once

#include <cmath>
#include <utility>

#include "core/inference/evaluator.h"

namespace surplus {

template <class E>
Numbers signal_slopes(const Evaluator<E, double>& model, int measure, const Numbers& states) {
  const Measure& span = model.problem().measures[measure];
  Numbers slopes;
  double total = 0.0;
  for (int step = span.first_step; step <= span.last_step; ++step) {
    const auto state = model.template variables<1>(model.state_at(states, step));
    const auto part = model.measured(measure, step, state);
    total += part.value;
    slopes.insert(slopes.end(), part.gradient.begin(), part.gradient.end());
  }
  return model.signal_of_total(measure, Jet<double, 1, 1>::variable(total, 0)).gradient[0] * slopes;
}

// The mean and standard deviation of a state given those before it. `usual` is the mean if it
// follows from the last step. A state with no density of its own counts as having an sd of 1.
template <class E>
std::pair<double, double> process_of(const Evaluator<E, double>& model, const Numbers& states,
                                     int state, double usual) {
  using Origin = StateStructure::Origin;
  constexpr int N = E::kStates;
  const StateStructure& at = *model.problem().structure;
  const int j = state % N;
  switch (at.origin(state)) {
    case Origin::kInitial:
      return {model.initial()[j], model.spread(0, j).sd};
    case Origin::kLastStep:
      return {usual, model.spread(state / N, j).sd};
    case Origin::kRecurring:
      return {model.recurring_mean(at.source(state) / N, j, states[at.source(state)]),
              model.spread(state / N, j).sd};
    case Origin::kHeld:
      return {states[state - N], 1.0};
    case Origin::kAbsent:
    case Origin::kFlat:
      break;
  }
  return {0.0, 1.0};
}

template <class E>
Linearisation linearise(const Evaluator<E, double>& model, const Numbers& states) {
  constexpr int N = E::kStates;
  using First = Jet<double, N, 1>;
  const Problem& problem = model.problem();
  const auto slopes_of = [](const First& y) {
    return Numbers(y.gradient.begin(), y.gradient.end());
  };
  Linearisation linear;
  linear.output_slopes.resize(problem.layout.size());
  std::array<First, N> mean;
  for (int j = 0; j < N; ++j) mean[j] = First(model.initial()[j]);
  auto row = problem.layout.trajectory_rows().begin();
  for (int step = 0; step < problem.steps(); ++step) {
    for (int j = 0; j < N; ++j) {
      const auto [centre, sd] = process_of(model, states, step * N + j, mean[j].value);
      linear.means.push_back(centre);
      linear.mean_slopes.push_back(slopes_of(mean[j]));
      linear.sds.push_back(sd);
    }
    const auto state = model.template variables<1>(model.state_at(states, step));
    model.report(step, state, [&](const char* /*name*/, const auto& value) {
      linear.output_slopes[*row++] = slopes_of(First(value));
    });
    if (step + 1 == problem.steps()) break;
    mean = model.expected(step, state);
    for (int j = 0; j < N; ++j) {
      if (!model.is_amount(j)) continue;
      // A trajectory of posterior medians need not be one that the stock could take.
      mean[j].value = std::max(mean[j].value, 0.01 * std::exp(states[(step + 1) * N + j]));
      mean[j] = log(mean[j]);
    }
  }
  for (int measure = 0; measure < static_cast<int>(problem.measures.size()); ++measure) {
    linear.signal_slopes.push_back(signal_slopes(model, measure, states));
  }
  return linear;
}

}  // namespace surplus
