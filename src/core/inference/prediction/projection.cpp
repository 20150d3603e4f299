#include "core/inference/prediction/projection.h"

#include <stdexcept>

namespace surplus {

Projection project(Stocks& stocks, const Policy& policy, int years, double last_catch,
                   const Numbers& shocks, const std::function<void(double)>& progress) {
  const int draws = stocks.size();
  const std::size_t per_year = static_cast<std::size_t>(draws) * stocks.shocks_per_year();
  if (!shocks.empty() && shocks.size() != per_year * years) {
    throw std::length_error("The shocks do not match the model's process errors.");
  }
  const Rows by_start(years + 1, Numbers(draws));
  const Rows by_year(years, Numbers(draws));
  Projection run{by_start, by_start, by_start, by_year, by_year, by_year, by_year, by_year};
  const auto record = [&](int year, int draw) {
    const StockStatus status = stocks.status(draw);
    run.biomass[year][draw] = status.biomass;
    run.depletion[year][draw] = status.depletion;
    run.b_bmsy[year][draw] = status.b_bmsy;
    return status;
  };
  for (int draw = 0; draw < draws; ++draw) record(0, draw);
  const Numbers before(draws, last_catch);
  for (int year = 0; year < years; ++year) {
    progress(1.0 * year / years);
    const std::vector<Control> controls =
        policy(year, stocks, year == 0 ? before : run.catches[year - 1]);
    const double* own_shocks = shocks.empty() ? nullptr : shocks.data() + per_year * year;
    for (int draw = 0; draw < draws; ++draw) {
      const double fmsy = stocks.status(draw).fmsy;
      const Fishing fishing = stocks.advance(draw, controls[draw], own_shocks);
      const bool was_collapsed = year > 0 && run.has_collapsed[year - 1][draw] != 0.0;
      const bool is_depleted = record(year + 1, draw).depletion < 0.01;
      run.catches[year][draw] = fishing.catch_taken;
      run.f[year][draw] = fishing.f;
      run.f_fmsy[year][draw] = fishing.f / fmsy;
      run.is_short[year][draw] = fishing.is_short ? 1.0 : 0.0;
      run.has_collapsed[year][draw] = was_collapsed || fishing.is_short || is_depleted ? 1.0 : 0.0;
    }
  }
  return run;
}

}  // namespace surplus
