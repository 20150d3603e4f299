// Optima, profiles and covariance for any model whose parameters are the four slots and then its
// error parameters, none of them profiled out. A model may have latent states, which it finds anew
// from its `guess` at each point.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "core/numerics/covariance.h"
#include "core/numerics/profile.h"
#include "core/numerics/quasi_newton.h"
#include "core/production/catch_model.h"

namespace surplus {

struct Mode {
  Iterate search;
  double difference = 1e-5;
  Numbers states;
  bool is_optimum = true;  // As against a point on a profile.

  bool is_found() const { return search.converged && std::isfinite(search.value); }
};

// Takes the first of `others` if `mode` was not found or is worse.
inline void keep_better(Mode& mode, const std::vector<Mode>& others) {
  if (others.empty()) return;
  if (!mode.is_found() || others.front().search.value < mode.search.value) mode = others.front();
}

template <class Model>
class ModeSearch {
 public:
  template <class Setup>
  ModeSearch(const Setup& setup, std::function<void(double)> progress)
      : bounds_(setup.bounds()), model_(setup), progress_(std::move(progress)) {}

  Model& model() { return model_; }

  // A local optimum, which meets the constraints or has an infinite value.
  void descend(Mode& mode, const Bounds& bounds, double least_gain, bool may_merge = false) {
    for (auto& entry : model_.constraints()) entry.second.reset();
    for (int round = 0; round < 15; ++round) {
      model_.guess = mode.states;
      const auto function = [this](const Numbers& x, Numbers& gradient) {
        return model_.objective(x, gradient);
      };
      minimise(function, bounds,
               {round == 0 ? least_gain : 1e-14, mode.difference,
                [&] {
                  progress_(stage_);
                  model_.guess = mode.states = model_.states();
                  return may_merge && is_known(mode.search, 0.3);
                }},
               mode.search);
      if (!std::isfinite(mode.search.value)) return;
      bool all_met = true;
      for (auto& [term, constraint] : model_.constraints()) {
        const double value = model_.quantity(mode.search.x, term);
        all_met = (constraint.update(value) || (round > 4 && constraint.violation(value) < 1e-6)) &&
                  all_met;
      }
      if (all_met) return;
      mode.search.hessian.clear();
    }
    mode.search.value = kInfinity;
  }

  // The plausible points along each slot's profile.
  std::vector<Mode> profiles(const Mode& best) {
    constexpr double kThreshold = 1.9207;
    std::vector<Mode> points;
    for (int slot = 0; slot < kSlots; ++slot) {
      stage_ += 0.1;
      if (!bounds_.is_free(slot)) continue;
      for (const double edge : {bounds_.lower[slot], bounds_.upper[slot]}) {
        Mode last = best;
        last.is_optimum = false;
        Numbers drift(best.search.x.size());
        walk_profile({best.search.x[slot], edge, kThreshold, 0.25, 0.8}, [&](double value) {
          Bounds face = bounds_;
          face.lower[slot] = face.upper[slot] = value;
          Mode next = last;
          const double distance = value - last.search.x[slot];
          for (std::size_t i = 0; i < drift.size(); ++i) next.search.x[i] += distance * drift[i];
          descend(next, face, 0.01);
          const double rise = next.search.value - best.search.value;
          if (rise <= kThreshold) {
            for (std::size_t i = 0; i < drift.size(); ++i)
              drift[i] = (next.search.x[i] - last.search.x[i]) / distance;
            points.push_back(last = next);
          }
          return rise;
        });
      }
    }
    return points;
  }

  // A sigma that has collapsed, or is on a bound, is held there.
  bool is_held(const Numbers& x, int i) const {
    if (!bounds_.is_free(i)) return true;
    if (i < kSlots || !model_.error(i).is_sigma) return false;
    const bool has_collapsed = x[i] < std::log(2e-3) && !model_.error(i).prior;
    return has_collapsed || x[i] <= bounds_.lower[i] || x[i] >= bounds_.upper[i];
  }

  // Uses the multipliers that the last descent left.
  Covariance covariance(const Mode& best) {
    const Numbers& x = best.search.x;
    const auto gradient = [&](const Numbers& at) {
      Numbers result(at.size());
      if (!std::isfinite(model_.objective(at, result, true))) result.assign(at.size(), kInfinity);
      return result;
    };
    model_.guess = best.states;
    Covariance result;
    for (const bool holds_bounds : {false, true}) {
      Freedom freedom;
      for (int i = 0; i < size(); ++i) {
        const bool is_on_bound = x[i] <= bounds_.lower[i] || x[i] >= bounds_.upper[i];
        freedom.is_free.push_back(!is_held(x, i) && !(holds_bounds && is_on_bound));
      }
      for (const auto& [term, constraint] : model_.constraints()) {
        if (!constraint.is_equality() && !(holds_bounds && constraint.multiplier() != 0.0))
          continue;
        Numbers& normal = freedom.normals.emplace_back(x.size());
        for (int i = 0; i < kSlots; ++i) {
          Numbers moved = x;
          moved[i] += 1e-7;
          normal[i] = (model_.quantity(moved, term) - model_.quantity(x, term)) / 1e-7;
        }
      }
      result = covariance_at(gradient, x, freedom);
      if (result.is_usable()) break;
    }
    return result;
  }

  // For each log output, its row of the covariance root through the parameters, the states' mode
  // moving with them.
  Rows output_root(const Mode& best, const Rows& root) {
    const Numbers centre = model_.outputs(best.search.x, best.states);
    Rows rows(centre.size(), Numbers(root.front().size()));
    model_.guess = best.states;
    for (std::size_t j = 0; j < root.front().size(); ++j) {
      double length = 0.0;
      for (const Numbers& row : root) length = std::max(length, std::abs(row[j]));
      const double step = 1e-4 / std::max(length, 1.0);
      for (const double sign : {-1.0, 1.0}) {
        Numbers x = best.search.x;
        for (std::size_t i = 0; i < x.size(); ++i) x[i] += sign * step * root[i][j];
        model_.find_mode(x);
        const Numbers outputs = model_.outputs(x, model_.states());
        for (std::size_t i = 0; i < rows.size(); ++i) {
          if (std::isfinite(centre[i]))
            rows[i][j] += sign * (outputs[i] - centre[i]) / (2.0 * step);
        }
      }
    }
    return rows;
  }

 protected:
  // Keeps the optimum below `mode` if it is a new one.
  void explore_from(Mode mode) {
    descend(mode, bounds_, 1e-4, model_.constraints().empty());
    if (!std::isfinite(mode.search.value) || is_known(mode.search, 0.3)) return;
    // No descent converges on a spurious spike, so a converged optimum comes before any other.
    const auto is_worse = [&mode](const Mode& known) {
      if (known.search.converged != mode.search.converged) return mode.search.converged;
      return known.search.value > mode.search.value;
    };
    modes_.insert(std::find_if(modes_.begin(), modes_.end(), is_worse), mode);
  }

  // The optima, with the best first and found to full precision.
  std::vector<Mode> polished() {
    if (!modes_.empty()) descend(modes_.front(), bounds_, 1e-14);
    if (!modes_.empty() && !std::isfinite(modes_.front().search.value))
      modes_.erase(modes_.begin());
    return modes_;
  }

  Bounds bounds_;
  Model model_;
  double stage_ = 0.05;

 private:
  int size() const { return static_cast<int>(bounds_.lower.size()); }

  bool is_known(const Iterate& found, double distance) const {
    return std::any_of(modes_.begin(), modes_.end(), [&](const Mode& known) {
      double gap = 0.0;
      for (std::size_t i = 0; i < found.x.size(); ++i) {
        if (bounds_.is_free(i)) gap = std::max(gap, std::abs(found.x[i] - known.search.x[i]));
      }
      return gap < distance && known.search.converged && known.search.value < found.value + 0.01;
    });
  }

  std::function<void(double)> progress_;
  std::vector<Mode> modes_;
};

// A fast stock, a slow one, and one too large to feel the fishery: r, and MSY over the top catch.
inline constexpr std::array<std::pair<double, double>, 3> kTypicalStocks = {
    {{0.8, 0.9}, {0.15, 0.6}, {0.3, 10.0}}};

inline Point typical_slots(const Box<kSlots>& box, double r, double msy) {
  return box.clamp({{std::log(4.0 * msy / r), std::log(r), -0.2, 0.5}});
}

// The slots, then each q and sigma at its optimum for the log depletions `z`.
inline Numbers with_best_errors(const CatchModelSetup& setup, const Point& slots,
                                const Numbers& z) {
  const double log_k =
      decode<double>(setup.parametrisation, {slots[0], slots[1], slots[2], slots[3]}).log_k;
  Numbers ratios;
  for (const Observation& at : setup.observations)
    ratios.push_back(at.log_index - log_k - z[at.year]);
  IndexErrors errors(setup.observations, setup.error_parameters);
  errors.summarise(ratios);
  errors.profile();
  Numbers x = {slots[0], slots[1], slots[2], slots[3]};
  x.insert(x.end(), errors.values().begin(), errors.values().end());
  return x;
}

// The log depletions under the catches alone, or none if the stock does not survive them.
inline Numbers deterministic_course(const CatchModelSetup& setup, const Point& slots) {
  Stock<double> stock(setup.dynamics, setup.catches);
  const Decoded<double> decoded =
      decode<double>(setup.parametrisation, {slots[0], slots[1], slots[2], slots[3]});
  Numbers z;
  if (!stock.run(decoded.log_k, decoded.curve, decoded.initial)) return z;
  for (int year = 0; year <= stock.years(); ++year) z.push_back(std::log(stock.depletion(year)));
  return z;
}

}  // namespace surplus
