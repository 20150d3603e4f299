// Production that responds to past biomass: dx/dt = x(t) g(x(t - lag)) - F x(t).
#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <vector>

#include "core/numerics/delay.h"
#include "core/production/curve.h"

namespace surplus {

// Works on log biomass, which cannot go negative however deep the cycles.
class LaggedStock {
 public:
  using Fishing = std::function<double(double)>;  // F at a depletion.
  using LogStep = Step<double, 3>;

  LaggedStock(const Curve<double>& curve, double lag, double initial)
      : curve_(curve), lag_(lag), integrator_(lag, {std::log(initial), 0.0, 0.0}, {1e-11, 1e-11}) {}

  double depletion() const { return std::exp(integrator_.state()[0]); }
  // Since the totals were last reset.
  double catch_taken() const { return integrator_.state()[1]; }
  double biomass_years() const { return integrator_.state()[2]; }

  void reset_totals() {
    integrator_.reset(1);
    integrator_.reset(2);
  }
  void change_fishing() { integrator_.mark_jump(); }

  void advance_to(double end, const Fishing& fishing,
                  const std::function<void(const LogStep&)>& see) {
    const auto rates = [&](const LogStep::State& state, double lagged) {
      const double x = std::exp(state[0]);
      const double f = std::isfinite(x) ? fishing(x) : kInfinity;
      return LogStep::State{curve_.growth_at_log(lagged) - f, f * x, x};
    };
    integrator_.advance_to(end, rates, see);
  }

  // The catch a year over whole cycles about `centre`, once that has settled.
  std::optional<double> mean_yield(const Fishing& fishing, double centre,
                                   const std::function<void()>& poll) {
    const double level = std::log(centre);
    std::vector<std::array<double, 2>> crossings;  // Time and catch so far.
    const auto watch = [&](const LogStep& step) {
      if (!(step.from[0] < level && step.to[0] >= level)) return;
      double below = step.start;
      double above = step.end();
      for (int halving = 0; halving < 45; ++halving) {
        const double middle = 0.5 * (below + above);
        (step.at(middle, 0) < level ? below : above) = middle;
      }
      crossings.push_back({below, step.at(below, 1)});
    };
    const auto over_cycle = [&crossings](std::size_t back) {
      const auto& end = crossings[crossings.size() - 1 - back];
      const auto& start = crossings[crossings.size() - 2 - back];
      return (end[1] - start[1]) / (end[0] - start[0]);
    };
    for (int round = 1; round <= 500; ++round) {
      poll();
      advance_to(20.0 * lag_ * round, fishing, watch);
      if (crossings.size() > 3 && std::abs(over_cycle(0) - over_cycle(1)) <= 1e-9 * over_cycle(0)) {
        break;
      }
    }
    if (crossings.size() < 3) return std::nullopt;
    return over_cycle(0);
  }

 private:
  Curve<double> curve_;
  double lag_;
  DelayIntegrator<3> integrator_;
};

}  // namespace surplus
