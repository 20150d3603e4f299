#include "core/inference/prediction/sequential.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <tuple>
#include <vector>

#include "core/numerics/roots.h"

namespace surplus {
namespace {

// Those to predict, as they become known. At one time, an interval comes before an instant.
std::vector<std::size_t> in_order(const Problem& problem, double first_time) {
  const auto span = [&](std::size_t i) {
    return problem.measures[problem.observations[i].measure];
  };
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < problem.observations.size(); ++i) {
    if (problem.times[span(i).first_step] > first_time - 1e-9) order.push_back(i);
  }
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return std::tuple(span(a).time, span(a).last_step) <
           std::tuple(span(b).time, span(b).last_step);
  });
  return order;
}

// A normal prediction with this slope and minus log density has a residual R that solves
// R^2 exp(R^2) = slope^2 exp(2 rise) / (2 pi).
double residual_from(double rise, double slope) {
  if (slope == 0.0) return 0.0;
  const double target = 2.0 * (std::log(std::abs(slope)) + rise - kHalfLogTwoPi);
  const auto gap = [target](double log_square) {
    return Tangent{log_square + std::exp(log_square) - target, 1.0 + std::exp(log_square)};
  };
  return std::copysign(std::exp(0.5 * increasing_root(gap, 0.0, -200.0, 30.0)), slope);
}

}  // namespace

// Observations are taken away from the last back, so that each search for the states starts close.
SequentialResiduals sequential_residuals(Model& model, Start point, double first_time,
                                         const Progress& progress) {
  constexpr double kStep = 1e-3;
  Problem& problem = model.problem;
  const auto objective = [&] {
    Numbers gradient;
    Numbers states = point.states;
    const double value =
        model.objective(point.parameters, states, gradient, Model::Objective::kLagrangian);
    if (std::isfinite(value)) point.states = states;
    return value;
  };
  const Numbers unknown(problem.observations.size(), std::numeric_limits<double>::quiet_NaN());
  SequentialResiduals result{unknown, unknown};
  const std::vector<std::size_t> order = in_order(problem, first_time);
  double with = objective();
  for (std::size_t left = order.size(); left > 0; --left) {
    progress(1.0 - static_cast<double>(left) / static_cast<double>(order.size()));
    const std::size_t i = order[left - 1];
    Observation& at = problem.observations[i];
    const double observed = at.value;
    at.value = observed + kStep;
    const double above = objective();
    at.value = observed - kStep;
    const double slope = (above - objective()) / (2.0 * kStep);
    const double weight = std::exchange(at.weight, 0.0);
    const double without = objective();
    if (weight > 0.0 && std::isfinite(slope + without)) {
      // A weight w makes a normal error's density one of variance / w, but for this constant.
      const double log_sd = 0.5 * std::log(variance_of(at, point.parameters));
      const double constant = (weight - 1.0) * (log_sd + kHalfLogTwoPi) + 0.5 * std::log(weight);
      const double residual = residual_from(with - without - constant, slope);
      const double error =
          observed - model.outputs(point.parameters, point.states)[problem.layout.fitted_row(i)];
      // No prediction is surer than the observation. If one seems so, the states changed mode.
      if (std::abs(residual) < 3.0 + 2.0 * std::abs(error) * std::sqrt(weight) / std::exp(log_sd)) {
        result.standardised[i] = residual;
        result.errors[i] = error;
      }
    }
    with = without;
  }
  return result;
}

}  // namespace surplus
