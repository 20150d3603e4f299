// A model to first order in its states, for the filter, the standard errors and the sampler.
#pragma once

#include <cmath>
#include <utility>

#include "core/inference/model/evaluator.h"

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
    slopes.resize(slopes.size() + model.per_step() - E::kStates);
  }
  slopes =
      model.signal_of_total(measure, Jet<double, 1, 1>::variable(total, 0)).gradient[0] * slopes;
  const int walk = span.first_step * model.per_step() + span.walk;
  if (span.walk >= 0 && model.problem().structure->is_own_number(walk)) slopes[span.walk] = 1.0;
  return slopes;
}

// The mean and standard deviation of a state given those before it. `usual` is the mean if it
// follows from the last step. A state with no density of its own counts as having an sd of 1.
template <class E>
std::pair<double, double> process_of(const Evaluator<E, double>& model, const Numbers& states,
                                     int state, double usual) {
  using Origin = StateStructure::Origin;
  const int n = model.per_step();
  const StateStructure& at = *model.problem().structure;
  const int j = state % n;
  switch (at.origin(state)) {
    case Origin::kInitial:
      return {j < model.kDriven ? model.initial()[j] : 0.0, model.spread(0, j).sd};
    case Origin::kLastStep:
      return {usual, model.spread(state / n, j).sd};
    case Origin::kRecurring:
      return {model.recurring_mean(at.source(state) / n, j, states[at.source(state)]),
              model.spread(state / n, j).sd};
    case Origin::kHeld:
      return {states[state - n], 1.0};
    case Origin::kAbsent:
    case Origin::kFlat:
      break;
  }
  return {0.0, 1.0};
}

template <class E>
Linearisation linearise(const Evaluator<E, double>& model, const Numbers& states) {
  constexpr int N = E::kStates;
  constexpr int kDriven = N - E::kDrivers;
  using First = Jet<double, N, 1>;
  const Problem& problem = model.problem();
  const int n = model.per_step();
  const auto slopes_of = [n](const First& y) {
    Numbers slopes(y.gradient.begin(), y.gradient.end());
    slopes.resize(n);
    return slopes;
  };
  Linearisation linear;
  linear.output_slopes.resize(problem.layout.size());
  std::array<First, kDriven> means;
  for (int j = 0; j < kDriven; ++j) means[j] = First(model.initial()[j]);
  auto row = problem.layout.trajectory_rows().begin();
  for (int step = 0; step < problem.steps(); ++step) {
    for (int j = 0, i = step * n; j < n; ++j, ++i) {
      const First mean = j < kDriven ? means[j] : First(0.0);
      const auto [centre, sd] = process_of(model, states, i, mean.value);
      const bool can_persist = step > 0 && problem.structure->is_own_number(i - n);
      linear.means.push_back(centre);
      linear.mean_slopes.push_back(slopes_of(mean));
      linear.persistence.push_back(can_persist ? model.persistence(step, j) : 0.0);
      linear.sds.push_back(sd);
    }
    const auto state = model.template variables<1>(model.state_at(states, step));
    model.report(step, state, [&](const char* /*name*/, const auto& value) {
      linear.output_slopes[*row++] = slopes_of(First(value));
    });
    for (int j = N; j < n; ++j) (linear.output_slopes[*row++] = Numbers(n))[j] = 1.0;
    if (step + 1 == problem.steps()) break;
    means = model.expected(step, state);
    for (int j = 0; j < kDriven; ++j) {
      if (!model.is_amount(j)) continue;
      // A trajectory of posterior medians need not be one that the stock could take.
      means[j].value = std::max(means[j].value, 0.01 * std::exp(states[(step + 1) * n + j]));
      means[j] = log(means[j]);
    }
  }
  for (int measure = 0; measure < static_cast<int>(problem.measures.size()); ++measure) {
    linear.signal_slopes.push_back(signal_slopes(model, measure, states));
  }
  return linear;
}

}  // namespace surplus
