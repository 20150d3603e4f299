#include "core/models/extended/starts.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/models/production_starts.h"

namespace surplus {
namespace {

// The best fit of the indices to a stock that the catches alone drive, if there are only indices.
std::optional<Start> ridge_start(const ExtendedData& data, Problem problem,
                                 const Progress& progress) {
  const auto is_index = [](const auto& view) { return view.seen == ExtendedData::Seen::kBiomass; };
  if (data.views.empty() || !std::all_of(data.views.begin(), data.views.end(), is_index)) {
    return std::nullopt;
  }
  problem.measures = data.plain_measures;
  for (std::size_t i = 0; i < problem.observations.size(); ++i) {
    problem.observations[i].measure = data.plain_observations[i].measure;
  }
  const auto is_unknown = [](const auto& entry) {
    const Output& output = entry.first;
    return output.parameter < 0 && std::find(kQuantityNames.begin(), kQuantityNames.end(),
                                             output.name) == kQuantityNames.end();
  };
  const auto prune = [&is_unknown](auto& list) {
    list.erase(std::remove_if(list.begin(), list.end(), is_unknown), list.end());
  };
  prune(problem.priors);
  prune(problem.constraints);
  const std::vector<Start> found =
      ridge_starts(data, problem, {FitOptions::Detail::kEstimates}, progress);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

// Adds the parameters and states that the plain model lacks.
Start widened(const ExtendedData& data, const Problem& problem, const Start& plain) {
  Start start{plain.parameters, Numbers(problem.structure->states()), plain.is_informed};
  Numbers& logs = start.parameters;
  logs.resize(kCurveParameters);
  logs.resize(problem.size());
  for (int i = 0; i < problem.size(); ++i) {
    if (problem.is_sigma(i)) logs[i] = std::log(0.05);
  }
  logs[data.at.sigma_proc] = std::log(plain.is_informed ? 0.05 : 0.2);
  if (data.at.autocorrelation >= 0) logs[data.at.autocorrelation] = std::log(0.3);
  if (data.at.reversion >= 0) logs[data.at.reversion] = std::log(0.1);
  const double log_r = std::log(decode<double>(data.parametrisation, logs).curve.r());
  for (const ExtendedData::Regime& regime : data.regimes) logs[regime.rate] = log_r;
  logs = problem.bounds.clamp(logs);
  for (int year = 0; year < problem.steps(); ++year) {
    start.states[year * problem.states_per_step + kLogDepletion] = plain.states[year];
  }
  return start;
}

// Each q gives its series no mean residual. Each sigma has most of the scatter that is left, and
// the process the rest.
void fit_errors(const Problem& problem, const std::function<double(const Start&, int)>& signal,
                Start& start) {
  Numbers& logs = start.parameters;
  Numbers residuals;
  Numbers sums(problem.size());
  Numbers counts(problem.size());
  for (const Observation& at : problem.observations) {
    residuals.push_back(at.value - problem.parameters[at.q].log_unit - signal(start, at.measure));
    sums[at.q] += at.weight * residuals.back();
    counts[at.q] += at.weight;
    counts[at.sigma] += at.weight;
  }
  for (const Observation& at : problem.observations) logs[at.q] = sums[at.q] / counts[at.q];
  logs = problem.bounds.clamp(logs);
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    const Observation& at = problem.observations[i];
    sums[at.sigma] += at.weight * (std::pow(residuals[i] - logs[at.q], 2) - at.known_variance);
  }
  for (const Observation& at : problem.observations) {
    logs[at.sigma] = 0.5 * std::log(std::max(0.55 * sums[at.sigma] / counts[at.sigma], 1e-3));
  }
  logs = problem.bounds.clamp(logs);
}

}  // namespace

std::vector<Start> extended_starts(const ExtendedData& data, const Problem& problem,
                                   const Progress& progress,
                                   const std::function<double(const Start&, int)>& signal) {
  std::vector<Start> starts = typical_stocks(data, problem);
  if (const std::optional<Start> ridge = ridge_start(data, problem, progress)) {
    starts.insert(starts.begin(), *ridge);
  }
  for (Start& start : starts) {
    start = widened(data, problem, start);
    fit_errors(problem, signal, start);
  }
  return starts;
}

}  // namespace surplus
