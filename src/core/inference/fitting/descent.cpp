#include "core/inference/fitting/descent.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/inference/likelihood/observations.h"
#include "core/numerics/grouped_descent.h"

namespace surplus {
namespace {

int levels_of_history(const Problem& problem) {
  return static_cast<int>(std::count_if(problem.parameters.begin(), problem.parameters.end(),
                                        [](const Parameter& one) { return one.is_history; }));
}

// Every observed q is one group and every observed sigma another, once they are many.
std::optional<Grouping> grouping_of(const Problem& problem, const Bounds& bounds) {
  // Up to about here, a Hessian by differences costs less than the turns that would replace it.
  constexpr int kMostUngrouped = 32;
  if (bounds.free_count() - levels_of_history(problem) <= kMostUngrouped) return std::nullopt;
  Grouping grouping{std::vector<int>(problem.size(), -1), nullptr};
  for (const Observation& at : problem.observations) {
    if (bounds.is_free(at.q)) grouping.coordinate[at.q] = 0;
    if (bounds.is_free(at.sigma)) grouping.coordinate[at.sigma] = 1;
  }
  int next = 2;
  for (int& coordinate : grouping.coordinate) {
    if (coordinate < 0) coordinate = next++;
  }
  grouping.curvatures = [&problem](const Numbers& x) {
    ObservationLikelihood observations(problem);
    observations.set_parameters(x);
    Numbers curvatures = observations.information();
    for (const auto& [output, prior] : problem.priors) {
      const int i = output.parameter;
      if (i < 0) continue;
      curvatures[i] +=
          std::max(prior.penalty(x[i] + problem.parameters[i].log_unit).curvature, 0.0);
    }
    for (double& curvature : curvatures) curvature += 1e-8;
    return curvatures;
  };
  return grouping;
}

}  // namespace

void Descent::minimise_penalised(Estimate& estimate, const Bounds& bounds, double least_gain,
                                 const std::function<bool()>& is_known) {
  Numbers states;
  const auto objective = [&](const Numbers& x, Numbers& gradient) {
    states = estimate.states;
    return model_.objective(x, states, gradient, Model::Objective::kPenalised);
  };
  const auto accept = [&] {
    progress_(done_);
    estimate.states = states;
    return is_known && is_known();
  };
  const double rounding = model_.problem.errors.rounding;
  const bool is_sharp = rounding > 0.0 && rounding < kWideRounding;
  QuasiNewtonOptions options{least_gain, is_sharp ? 3e-5 * rounding : 1e-5, accept};
  const bool has_costly_hessian =
      model_.problem.has_costly_gradient || levels_of_history(model_.problem) > 10;
  options.is_thrifty = (trusts_hessian_ || has_costly_hessian) && least_gain > 1e-9;
  if (const std::optional<Grouping> grouping = grouping_of(model_.problem, bounds)) {
    options.least_gain = std::max(least_gain, kLeastGroupedGain);
    minimise_in_groups(objective, bounds, *grouping, options, estimate);
    if (least_gain >= kLeastGroupedGain || !std::isfinite(estimate.value)) return;
    options.least_gain = least_gain;
  }
  minimise(objective, bounds, options, estimate);
}

void Descent::descend(Estimate& estimate, const Bounds& bounds, double least_gain,
                      const std::function<bool()>& is_known) {
  auto& constraints = model_.problem.constraints;
  for (auto& entry : constraints) entry.second.reset();
  const bool is_costly = model_.problem.has_costly_gradient;
  const double later_gain = is_costly && least_gain > 1e-6 ? 1e-10 : 1e-14;
  for (int round = 0; round < 15; ++round) {
    minimise_penalised(estimate, bounds, round == 0 ? least_gain : later_gain, is_known);
    if (!std::isfinite(estimate.value) || constraints.empty()) return;
    const Numbers outputs = model_.outputs(estimate.x, estimate.states);
    bool all_met = true;
    for (auto& [output, constraint] : constraints) {
      const double value = outputs[output.row];
      const bool is_near_enough = round > 4 && constraint.violation(value) < 1e-6;
      all_met = (constraint.update(value) || is_near_enough) && all_met;
    }
    if (all_met) return;
    if (is_costly && !estimate.converged) break;
    estimate.hessian.clear();
  }
  estimate.value = kInfinity;
}

// Below about a thousandth of a standard deviation, differences of the gradient can fail. The last
// sound step then stands.
void Descent::sharpen(Estimate& estimate, double rounding, double finest) {
  double& width = model_.problem.errors.rounding;
  for (width = rounding; width > finest && !(width < rounding && std::isinf(estimate.value));
       width /= 5.0) {
    Estimate next = estimate;
    next.hessian.clear();
    descend(next, 1e-4 * width);
    if (!next.is_found() && estimate.is_found() && width < 2e-3) break;
    estimate = next;
  }
  width = 0.0;
  if (!std::isfinite(estimate.value)) return;
  Numbers gradient;
  estimate.value =
      model_.objective(estimate.x, estimate.states, gradient, Model::Objective::kLagrangian);
}

void Descent::refit(Estimate& estimate, double least_gain) {
  if (model_.problem.errors.has_corner()) return sharpen(estimate, kWideRounding, 1e-3);
  descend(estimate, least_gain);
}

}  // namespace surplus
