#include "core/models/production_starts.h"

#include <cmath>
#include <utility>

#include "core/models/ridge/fast_path.h"

namespace surplus {

std::vector<Start> ridge_starts(const ProductionData& data, const Problem& problem,
                                const FitOptions& options, const Progress& progress) {
  const std::vector<Estimate> points = ridge_fast_path(data, problem)->search(options, progress);
  std::vector<Start> starts;
  Stock<double> stock(data.dynamics, data.catches);
  for (const Estimate& point : points) {
    const bool is_wanted = options.detail == FitOptions::Detail::kEvidence || point.is_optimum ||
                           point.value <= points.front().value;
    if (!is_wanted) continue;
    const Decoded<double> curve = decode<double>(data.parametrisation, point.x);
    if (!stock.run(curve.log_k, curve.curve, exp(curve.log_initial))) continue;
    Numbers states(data.years() + 1);
    for (int year = 0; year <= data.years(); ++year) states[year] = std::log(stock.depletion(year));
    starts.push_back({with_best_errors(data, problem, point.x, states), states, true});
  }
  return starts;
}

std::vector<Start> typical_stocks(const ProductionData& data, const Problem& problem) {
  std::vector<Start> starts;
  // Each pair is r, and MSY over the largest catch.
  for (const auto& [r, msy] : {std::pair(0.8, 0.9), std::pair(0.15, 0.6), std::pair(0.3, 10.0)}) {
    Numbers curve = {std::log(4.0 * msy / r), std::log(r), -0.2, 0.5};
    curve.resize(problem.size());
    curve = problem.bounds.clamp(curve);
    // Latent states can start anywhere, so theirs also differ in how far the stock is fished down.
    const double level = problem.has_states() ? curve[kInitial] - (msy < 1.0 ? 0.5 : 0.0) : -0.5;
    starts.push_back({curve, Numbers(data.years() + 1, level)});
  }
  return starts;
}

std::vector<Start> typical_starts(const ProductionData& data, const Problem& problem) {
  std::vector<Start> starts = typical_stocks(data, problem);
  for (Start& start : starts) {
    start.parameters = with_best_errors(data, problem, start.parameters, start.states);
  }
  return starts;
}

}  // namespace surplus
