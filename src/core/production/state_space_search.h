// Fits the state-space model from several starts.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "core/production/laplace.h"
#include "core/production/mode_search.h"

namespace surplus {

class StateSpaceSearch : public ModeSearch<Laplace> {
 public:
  StateSpaceSearch(const StateSpaceSetup& setup, std::function<void(double)> progress)
      : ModeSearch(setup, std::move(progress)), setup_(setup) {}

  // The best first, or none. `deterministic` is the observation-error fit's slots, if it has one.
  std::vector<Mode> optima(const std::vector<Point>& deterministic) {
    for (const Point& point : deterministic) {
      const Numbers z = deterministic_course(setup_.base, point);
      if (!z.empty()) start_from(point, z, 0.05);
    }
    for (const auto& [r, msy] : kTypicalStocks) {
      stage_ += 0.15;
      const Point point = typical_slots(setup_.base.box, r, msy);
      start_from(point, Numbers(setup_.states(), point[kInitialSlot] - (msy < 1.0 ? 0.5 : 0.0)),
                 0.2);
    }
    return polished();
  }

  // The variance of each log output given the parameters.
  Numbers conditional_variances(const Mode& mode) {
    Numbers gradient(mode.search.x.size());
    model_.guess = mode.states;
    model_.objective(mode.search.x, gradient);
    const Banded<double, 1>& covariance = model_.state_covariance();
    Numbers variances(static_cast<int>(Quantity::kBiomass));
    for (const int rates : {0, 0, 0, 1, 1}) {
      for (int year = 0; year < setup_.states() - rates; ++year)
        variances.push_back(covariance(year, 0));
    }
    variances.resize(variances.size() + setup_.size() - kSlots);
    for (const Observation& at : setup_.base.observations) {
      const double timing = at.timing == kYearMean ? 0.5 : at.timing;
      const double grown = timing * std::exp(mode.states[at.year + 1] - mode.states[at.year]);
      const double late = grown / (grown + 1.0 - timing);
      variances.push_back(std::pow(1.0 - late, 2) * covariance(at.year, 0) +
                          late * late * covariance(at.year + 1, 0) +
                          2.0 * late * (1.0 - late) * covariance(at.year + 1, 1));
    }
    return variances;
  }

 private:
  void start_from(const Point& slots, const Numbers& z, double sigma_process) {
    Mode mode;
    mode.states = z;
    Numbers& x = mode.search.x = with_best_errors(setup_.base, slots, z);
    for (std::size_t i = kSlots; i < x.size(); ++i) {
      if (setup_.base.error_parameters[i - kSlots].is_sigma) x[i] = std::max(x[i] - 0.3, -3.5);
    }
    x.push_back(std::log(sigma_process));
    explore_from(mode);
  }

  const StateSpaceSetup& setup_;
};

}  // namespace surplus
