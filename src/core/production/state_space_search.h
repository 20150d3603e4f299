// Fits the state-space model from several starts, then explores how far its likelihood stays high.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "core/numerics/covariance.h"
#include "core/numerics/profile.h"
#include "core/production/laplace.h"

namespace surplus {

struct StateSpaceMode {
  Newton search;
  Numbers states;
  bool is_optimum = true;  // As against a point on a profile.
};

class StateSpaceSearch {
 public:
  StateSpaceSearch(const StateSpaceSetup& setup, std::function<void(double)> progress)
      : setup_(setup), bounds_(setup.bounds()), laplace_(setup), progress_(std::move(progress)) {}

  Laplace& laplace() { return laplace_; }

  // A local optimum, which meets the constraints or has an infinite value.
  void descend(StateSpaceMode& mode, const Bounds& bounds, double least_gain,
               bool may_merge = false) {
    for (auto& entry : laplace_.constraints()) entry.second.reset();
    for (int round = 0; round < 15; ++round) {
      laplace_.guess = mode.states;
      const auto function = [this](const Numbers& x, Numbers& gradient) {
        return laplace_.objective(x, gradient);
      };
      mode.search.minimise(function, bounds, round == 0 ? least_gain : 1e-14, 150, [&] {
        progress_(stage_);
        laplace_.guess = mode.states = laplace_.states();
        return may_merge && is_known(mode.search, 0.3);
      });
      if (!std::isfinite(mode.search.value)) return;
      bool all_met = true;
      for (auto& [term, constraint] : laplace_.constraints()) {
        const double value = laplace_.quantity(mode.search.x, term);
        all_met = (constraint.update(value) || (round > 4 && constraint.violation(value) < 1e-6)) &&
                  all_met;
      }
      if (all_met) return;
      mode.search.hessian.clear();
    }
    mode.search.value = kInfinity;
  }

  // The best first, or none. `deterministic` is the observation-error fit's slots, if it has one.
  std::vector<StateSpaceMode> optima(const std::vector<Point>& deterministic) {
    for (const Point& point : deterministic) {
      Stock<double> stock(Dynamics::kDiscrete, setup_.base.catches);
      const Decoded<double> decoded =
          decode<double>(setup_.base.parametrisation, {point[0], point[1], point[2], point[3]});
      if (!stock.run(decoded.log_k, decoded.curve, decoded.initial)) continue;
      Numbers z(setup_.states());
      for (int year = 0; year < setup_.states(); ++year) z[year] = std::log(stock.depletion(year));
      start_from(point, z, 0.05);
    }
    // A fast stock, a slow one, and one too large to feel the fishery: r, and MSY over top catch.
    for (const auto& [r, msy] : {std::pair(0.8, 0.9), std::pair(0.15, 0.6), std::pair(0.3, 10.0)}) {
      stage_ += 0.15;
      const Point point =
          setup_.base.box.clamp({{std::log(4.0 * msy / r), std::log(r), -0.2, 0.5}});
      start_from(point, Numbers(setup_.states(), point[kInitialSlot] - (msy < 1.0 ? 0.5 : 0.0)),
                 0.2);
    }
    if (!modes_.empty()) descend(modes_.front(), bounds_, 1e-14);
    if (!modes_.empty() && !std::isfinite(modes_.front().search.value))
      modes_.erase(modes_.begin());
    return modes_;
  }

  // The plausible points along each slot's profile.
  std::vector<StateSpaceMode> profiles(const StateSpaceMode& best) {
    constexpr double kThreshold = 1.9207;
    std::vector<StateSpaceMode> points;
    for (int slot = 0; slot < kSlots; ++slot) {
      stage_ += 0.1;
      if (!bounds_.is_free(slot)) continue;
      for (const double edge : {bounds_.lower[slot], bounds_.upper[slot]}) {
        StateSpaceMode last = best;
        last.is_optimum = false;
        Numbers drift(best.search.x.size());
        walk_profile({best.search.x[slot], edge, kThreshold, 0.25, 0.8}, [&](double value) {
          Bounds face = bounds_;
          face.lower[slot] = face.upper[slot] = value;
          StateSpaceMode next = last;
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
    if (i < kSlots || !setup_.error(i).is_sigma) return false;
    const bool has_collapsed = x[i] < std::log(2e-3) && !setup_.error(i).prior;
    return has_collapsed || x[i] <= bounds_.lower[i] || x[i] >= bounds_.upper[i];
  }

  // Uses the multipliers that the last descent left.
  Covariance covariance(const StateSpaceMode& best) {
    const Numbers& x = best.search.x;
    const auto gradient = [&](const Numbers& at) {
      Numbers result(at.size());
      if (!std::isfinite(laplace_.objective(at, result, true))) result.assign(at.size(), kInfinity);
      return result;
    };
    laplace_.guess = best.states;
    Covariance result;
    for (const bool holds_bounds : {false, true}) {
      Freedom freedom;
      for (int i = 0; i < setup_.size(); ++i) {
        const bool is_on_bound = x[i] <= bounds_.lower[i] || x[i] >= bounds_.upper[i];
        freedom.is_free.push_back(!is_held(x, i) && !(holds_bounds && is_on_bound));
      }
      for (const auto& [term, constraint] : laplace_.constraints()) {
        if (!constraint.is_equality() && !(holds_bounds && constraint.multiplier() != 0.0))
          continue;
        Numbers& normal = freedom.normals.emplace_back(x.size());
        for (int i = 0; i < kSlots; ++i) {
          Numbers moved = x;
          moved[i] += 1e-7;
          normal[i] = (laplace_.quantity(moved, term) - laplace_.quantity(x, term)) / 1e-7;
        }
      }
      result = covariance_at(gradient, x, freedom);
      if (result.is_usable()) break;
    }
    return result;
  }

  // For each log output, its row of the covariance root through the parameters, the states' mode
  // moving with them.
  Rows output_root(const StateSpaceMode& best, const Rows& root) {
    const Numbers centre = state_space_outputs(setup_, best.search.x, best.states);
    Rows rows(centre.size(), Numbers(root.front().size()));
    laplace_.guess = best.states;
    for (std::size_t j = 0; j < root.front().size(); ++j) {
      double length = 0.0;
      for (const Numbers& row : root) length = std::max(length, std::abs(row[j]));
      const double step = 1e-4 / std::max(length, 1.0);
      for (const double sign : {-1.0, 1.0}) {
        Numbers x = best.search.x;
        for (std::size_t i = 0; i < x.size(); ++i) x[i] += sign * step * root[i][j];
        laplace_.find_mode(x);
        const Numbers outputs = state_space_outputs(setup_, x, laplace_.states());
        for (std::size_t i = 0; i < rows.size(); ++i) {
          if (std::isfinite(centre[i]))
            rows[i][j] += sign * (outputs[i] - centre[i]) / (2.0 * step);
        }
      }
    }
    return rows;
  }

  // The variance of each log output given the parameters.
  Numbers conditional_variances(const StateSpaceMode& mode) {
    Numbers gradient(mode.search.x.size());
    laplace_.guess = mode.states;
    laplace_.objective(mode.search.x, gradient);
    const Banded<double, 1>& covariance = laplace_.state_covariance();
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
  bool is_known(const Newton& found, double distance) const {
    return std::any_of(modes_.begin(), modes_.end(), [&](const StateSpaceMode& known) {
      double gap = 0.0;
      for (std::size_t i = 0; i < found.x.size(); ++i) {
        if (bounds_.is_free(i)) gap = std::max(gap, std::abs(found.x[i] - known.search.x[i]));
      }
      return gap < distance && known.search.converged && known.search.value < found.value + 0.01;
    });
  }

  // Each q and sigma starts at its optimum for the course `z`.
  void start_from(const Point& slots, const Numbers& z, double sigma_process) {
    const CatchModelSetup& base = setup_.base;
    const double log_k =
        decode<double>(base.parametrisation, {slots[0], slots[1], slots[2], slots[3]}).log_k;
    Numbers ratios;
    for (const Observation& at : base.observations)
      ratios.push_back(at.log_index - log_k - z[at.year]);
    IndexErrors errors(base.observations, base.error_parameters);
    errors.summarise(ratios);
    errors.profile();
    StateSpaceMode mode;
    mode.states = z;
    mode.search.x = {slots[0], slots[1], slots[2], slots[3]};
    for (int i = 0; i < errors.size(); ++i) {
      const double value = errors.values()[i];
      mode.search.x.push_back(base.error_parameters[i].is_sigma ? std::max(value - 0.3, -3.5)
                                                                : value);
    }
    mode.search.x.push_back(std::log(sigma_process));
    descend(mode, bounds_, 1e-4, base.constraints.empty());
    if (!std::isfinite(mode.search.value) || is_known(mode.search, 0.3)) return;
    // No descent converges on a spurious spike, so a converged optimum comes before any other.
    const auto is_worse = [&mode](const StateSpaceMode& known) {
      if (known.search.converged != mode.search.converged) return mode.search.converged;
      return known.search.value > mode.search.value;
    };
    modes_.insert(std::find_if(modes_.begin(), modes_.end(), is_worse), mode);
  }

  const StateSpaceSetup& setup_;
  Bounds bounds_;
  Laplace laplace_;
  std::function<void(double)> progress_;
  double stage_ = 0.05;
  std::vector<StateSpaceMode> modes_;
};

}  // namespace surplus
