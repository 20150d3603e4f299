#include "core/inference/fitting/bootstrap.h"

#include <cmath>

#include "core/inference/fitting/search.h"

namespace surplus {

Numbers shocks_at(const Model& model, const Start& point) {
  const Linearisation linear = model.linearise(point.parameters, point.states);
  const Numbers errors = point.states - linear.means;
  Numbers shocks = errors;
  for (std::size_t i = 0; i < shocks.size(); ++i) {
    const double share = linear.persistence[i];
    if (share != 0.0) shocks[i] -= share * errors[i - model.problem.states_per_step];
    shocks[i] /= linear.sds[i];
  }
  return shocks;
}

Bootstrap::Bootstrap(const Model& original, const Replicates& replicates)
    : original_(original),
      replicates_(replicates),
      model_(original.clone()),
      best_(replicates.optima.at(0)) {}

// A prior counts as one more observation, so a replicate's peaks at the estimate plus an error
// drawn from the prior itself. With g the slope of its penalty, that is where the slope was
// g(estimate) + g(draw) - g(median).
void Bootstrap::move_priors(int replicate, const Numbers& departures) {
  auto& priors = model_->problem.priors;
  for (std::size_t i = 0; i < priors.size(); ++i) {
    const auto& [output, given] = original_.problem.priors[i];
    Prior& prior = priors[i].second = given;
    // What is known of a year's stock is known of the replicate's.
    prior.shift(departures[output.row]);
    for (const auto& [row, draws] : replicates_.prior_draws) {
      if (row != output.row) continue;
      const auto slope = [&given = given](double at) { return given.penalty(at).slope; };
      prior.move_mode_to_slope(slope(replicates_.outputs[row]) + slope(draws.at(replicate + 1)) -
                               slope(draws[0]));
    }
  }
}

Numbers Bootstrap::operator()(int replicate) {
  const Numbers& fitted = replicates_.outputs;
  Estimate start = best_;
  Numbers departures(fitted.size());  // Of the replicate's true outputs from the fit's.
  if (original_.problem.has_states()) {
    model_ = original_.clone();
    start.states = model_->simulate(best_.x, best_.states, replicates_.shocks[replicate]);
    departures = model_->outputs(best_.x, start.states) - original_.outputs(best_.x, best_.states);
    for (double& departure : departures) departure = std::isfinite(departure) ? departure : 0.0;
  }
  Problem& problem = model_->problem;
  for (std::size_t i = 0; i < problem.observations.size(); ++i) {
    const int row = problem.layout.fitted_row(i);
    problem.observations[i].value =
        fitted[row] + departures[row] + replicates_.errors[replicate][i];
  }
  move_priors(replicate, departures);
  for (auto& [output, range] : problem.soft_ranges) range.shift(departures[output.row]);

  Estimate found;
  if (FastPath* fast = model_->fast_path()) {
    const std::vector<Estimate> none;
    found = fast->refit(problem, replicates_.always_searches ? none : replicates_.optima);
  } else {
    Descent descent(*model_, without_progress);
    found = refit_from(descent, start, 1e-7, replicates_.always_searches);
  }
  return found.is_found() ? model_->outputs(found.x, found.states) - departures : Numbers();
}

}  // namespace surplus
