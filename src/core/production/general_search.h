// Fits the general model. Absolute values are found with their corners rounded, then sharpened.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "core/production/general_model.h"
#include "core/production/mode_search.h"

namespace surplus {

class GeneralSearch : public ModeSearch<GeneralModel> {
 public:
  GeneralSearch(const GeneralSetup& setup, std::function<void(double)> progress)
      : ModeSearch(setup, std::move(progress)), setup_(setup) {
    model_.rounding = kRough;
  }

  // The best first, or none. `starts` are from the least-squares fit to the catches.
  std::vector<Mode> optima(const std::vector<Point>& starts) {
    for (const Point& point : starts) {
      stage_ += 0.3 / static_cast<double>(starts.size());
      start_from(point, deterministic_course(setup_.base, point));
    }
    for (const auto& [r, msy] : kTypicalStocks) {
      start_from(typical_slots(setup_.base.box, r, msy), Numbers(setup_.base.catches.size(), -0.5));
    }
    std::vector<Mode> modes = polished();
    if (!setup_.is_absolute) return modes;
    // A sum of absolute values has shallow dips that rounding hides, so each start is also followed
    // down with sharper corners.
    const std::size_t smooth = modes.size();
    for (std::size_t i = 0; i < smooth; ++i) sharpen(modes[i], kRough);
    for (const Point& point : starts) {
      const Numbers z = deterministic_course(setup_.base, point);
      if (z.empty() || modes.empty()) continue;
      Mode mode;
      mode.search.x = with_best_errors(setup_.base, point, z);
      sharpen(mode, 0.1 * kRough);
      if (mode.search.converged && mode.search.value < modes.front().search.value - 1e-4)
        modes.front() = mode;
    }
    std::stable_sort(modes.begin(), modes.end(),
                     [](const Mode& a, const Mode& b) { return a.search.value < b.search.value; });
    while (!modes.empty() && !std::isfinite(modes.back().search.value)) modes.pop_back();
    return modes;
  }

  // A local optimum, as for a bootstrap replicate.
  void refit(Mode& mode) {
    if (setup_.is_absolute) return sharpen(mode, kRough, 1e-3);
    descend(mode, bounds_, 1e-8);
  }

  // The profiles of the rounded objective, with values comparable to that of `best`.
  std::vector<Mode> plausible_points(const Mode& best) {
    Mode centre = best;
    model_.rounding = kRough;
    centre.search.hessian.clear();
    centre.difference = 1e-5;
    descend(centre, bounds_, 1e-6);
    std::vector<Mode> points = profiles(centre);
    for (Mode& point : points) point.search.value += best.search.value - centre.search.value;
    return points;
  }

  Covariance standard_errors(const Mode& best) {
    // Again, so that the model holds this optimum's multipliers.
    Mode again = best;
    if (!model_.constraints().empty()) refit(again);
    if (setup_.is_absolute) model_.use_bowl(best.search.x);
    Covariance result = covariance(best);
    model_.use_bowl({});
    return result;
  }

 private:
  static constexpr double kRough = 0.2;

  void start_from(const Point& slots, const Numbers& z) {
    if (z.empty()) return;
    Mode mode;
    mode.search.x = with_best_errors(setup_.base, slots, z);
    explore_from(mode);
  }

  // Narrows the corners step by step, and ends with the exact value. Below about a thousandth of a
  // standard deviation, differences of the gradient can fail; the last sound step then stands.
  void sharpen(Mode& mode, double rounding, double finest = 1e-5) {
    for (model_.rounding = rounding; model_.rounding > finest; model_.rounding /= 5.0) {
      Mode next = mode;
      next.search.hessian.clear();
      next.difference = std::min(1e-5, 3e-5 * model_.rounding);
      descend(next, bounds_, 1e-4 * model_.rounding);
      if (!next.is_found() && mode.is_found() && model_.rounding < 2e-3) break;
      mode = next;
      if (!std::isfinite(mode.search.value)) return;
    }
    model_.rounding = 0.0;
    Numbers gradient(mode.search.x.size());
    mode.search.value = model_.objective(mode.search.x, gradient, true);
  }

  const GeneralSetup& setup_;
};

}  // namespace surplus
