// The mixing model as a regression: the catches of two areas, predicted from their efforts.
#pragma once

#include <utility>
#include <vector>

#include "core/dynamics/mixing_equilibria.h"
#include "core/numerics/least_squares.h"

namespace surplus {

// The parameters are the logarithms of r, K, unfished CPUE and the mixing rate, for each stock in
// turn. R/dynamics-mixing-fit.R mirrors the order of the derived quantities.
class MixingModel : public Regression<8> {
 public:
  MixingModel(Pair<Numbers> effort, std::size_t fitted_years, Pair<double> initial,
              bool shares_rate)
      : effort_(std::move(effort)),
        fitted_years_(fitted_years),
        initial_(initial),
        shares_rate_(shares_rate) {}

  void predict(const Parameters& parameters, std::vector<Number>& fitted) const override {
    const Pair<Trajectory> trajectories = run(parameters, fitted_years_);
    for (int i = 0; i < 2; ++i) {
      for (std::size_t year = 0; year < fitted_years_; ++year) {
        if (effort_[i][year] > 0.0) fitted.push_back(trajectories[i].catches[year]);
      }
    }
  }

  void derive(const Parameters& parameters, std::vector<Number>& derived) const override {
    derived.insert(derived.end(), parameters.begin(), parameters.end());
    derived.insert(derived.end(), {parameters[4] - parameters[2], parameters[5] - parameters[3],
                                   log(msy(model_of(parameters)))});
    const Pair<Trajectory> trajectories = run(parameters, effort_[0].size());
    for (const Trajectory& stock : trajectories) {
      for (const Number& biomass : stock.biomass) derived.push_back(log(biomass));
    }
    for (int i = 0; i < 2; ++i) {
      for (const Number& biomass : trajectories[i].biomass) {
        derived.push_back(log(biomass) - parameters[2 + i]);
      }
    }
    for (const Trajectory& stock : trajectories) {
      for (const Number& taken : stock.catches) derived.push_back(log(taken));
    }
  }

 private:
  struct Trajectory {
    std::vector<Number> biomass;
    std::vector<Number> catches;
  };

  Mixing<Number> model_of(const Parameters& p) const {
    return {
        {exp(p[0]), exp(p[1])}, {exp(p[2]), exp(p[3])}, {exp(p[6]), exp(p[shares_rate_ ? 6 : 7])}};
  }

  // Rates that need over 300 steps a year give catches of 0, which no fit accepts.
  Pair<Trajectory> run(const Parameters& p, std::size_t years) const {
    const Mixing<Number> model = model_of(p);
    const Pair<Number> q = {exp(p[4] - p[2]), exp(p[5] - p[3])};
    MixingRun<Number> stocks(model, {initial_[0] * model.k[0], initial_[1] * model.k[1]}, 1e-7,
                             300);
    Pair<Trajectory> trajectories;
    for (int i = 0; i < 2; ++i) {
      trajectories[i] = {std::vector<Number>(years + 1), std::vector<Number>(years)};
      trajectories[i].biomass[0] = stocks.biomass()[i];
    }
    try {
      for (std::size_t year = 0; year < years; ++year) {
        const Pair<Number> f = {effort_[0][year] * q[0], effort_[1][year] * q[1]};
        const Pair<Number> mean =
            stocks.fish(static_cast<int>(year), f, [](const auto& /*step*/) { return true; });
        for (int i = 0; i < 2; ++i) {
          trajectories[i].biomass[year + 1] = stocks.biomass()[i];
          trajectories[i].catches[year] = f[i] * mean[i];
        }
      }
    } catch (const IntegrationError&) {
      return trajectories;
    }
    return trajectories;
  }

  // By the envelope theorem the best F can be held while the parameters move the equilibrium,
  // which one Newton step then differentiates.
  static Number msy(const Mixing<Number>& model) {
    const auto plain = [](const Pair<Number>& x) { return Pair<double>{x[0].value, x[1].value}; };
    const Mixing<double> values{plain(model.r), plain(model.k), plain(model.rate)};
    const Pair<double> f = best_fishing(values);
    const MixingEquilibria equilibria(values, f);
    const Pair<double> biomass = equilibria.settled();
    const Pair<Vector<2>> j = equilibria.jacobian(biomass);
    const Pair<Number> change =
        model.change({Number(biomass[0]), Number(biomass[1])}, {Number(f[0]), Number(f[1])});
    const Number shift = f[0] * (j[0][1] * change[1] - j[1][1] * change[0]) +
                         f[1] * (j[1][0] * change[0] - j[0][0] * change[1]);
    return shift.chain(f[0] * biomass[0] + f[1] * biomass[1],
                       1.0 / (j[0][0] * j[1][1] - j[0][1] * j[1][0]));
  }

  Pair<Numbers> effort_;
  std::size_t fitted_years_;
  Pair<double> initial_;
  bool shares_rate_;
};

}  // namespace surplus
