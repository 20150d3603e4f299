// A model to first order in its states, for the filter, the standard errors and the sampler.
#pragma once

#include <cmath>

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
      linear.means.push_back(mean[j].value);
      linear.mean_slopes.push_back(slopes_of(mean[j]));
      linear.sds.push_back(model.spread(step, j).sd);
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
