// A year of constant effort when catchability depends on biomass: dx/dt = P(x) - F x^(1 + beta).
#pragma once

#include <cmath>

#include "core/numerics/ode.h"
#include "core/production/continuous.h"

namespace surplus {

struct EffortYear {
  double end;           // Depletion.
  double mean_biomass;  // Of x.
  double mean_exposed;  // Of x^(1 + beta), which times F is the catch.
};

// `f` is the fishing mortality that the effort would inflict on the unfished stock.
inline EffortYear fish_with_effort(const Curve<double>& curve, double start, double f,
                                   double beta) {
  if (start == 0.0) return {};
  if (beta == 0.0) {
    const FishedYear<double> year(curve, start, f);
    const double mean = year.mean_biomass();
    return {year.biomass(1.0), mean, mean};
  }
  // With beta below 0 the stock can vanish in finite time, where its logarithm has no limit.
  const double log_gone = std::log(start) - 25.0;
  using State = Integrator<double, 3>::State;
  const auto rates = [&](double /*time*/, const State& state) {
    const double x = std::exp(state[0]);
    const double crowding = std::exp(beta * state[0]);
    return State{curve.growth_at_log(state[0]) - f * crowding, x, x * crowding};
  };
  bool is_gone = false;
  const State end =
      Integrator<double, 3>({1e-11, 1e-11})
          .advance(rates, {std::log(start), 0.0, 0.0}, 0.0, 1.0, [&](const auto& step) {
            is_gone = beta < 0.0 && (step.to[0] < log_gone || step.slopes[6][0] < -1e10);
            return !is_gone;
          });
  return {is_gone ? 0.0 : std::exp(end[0]), end[1], end[2]};
}

}  // namespace surplus
