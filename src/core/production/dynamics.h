// The trajectory of a stock through a history of catches.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "core/production/continuous.h"

namespace surplus {

enum class Dynamics { kDiscrete, kCatchFirst, kContinuous };

// When in the year biomass is measured: a fraction from 0 to 1, or this for the year's mean.
inline constexpr double kYearMean = -1.0;

// Without continuous dynamics, the year's mean is the biomass halfway through it.
inline double share_of_year(double timing) { return timing == kYearMean ? 0.5 : timing; }

template <class T>
class Stock {
 public:
  Stock(Dynamics dynamics, std::vector<double> catches)
      : dynamics_(dynamics),
        catches_(std::move(catches)),
        depletion_(catches_.size() + 1, T(0.0)),
        f_(dynamics == Dynamics::kContinuous ? catches_.size() : 0, T(0.0)) {}

  // Returns false, and goes no further, in the first year whose catch the stock cannot give.
  bool run(const T& log_k, const Curve<T>& curve, const T& initial) {
    start(log_k, curve, initial);
    switch (dynamics_) {
      case Dynamics::kDiscrete:
        return run_years<Dynamics::kDiscrete>();
      case Dynamics::kCatchFirst:
        return run_years<Dynamics::kCatchFirst>();
      case Dynamics::kContinuous:
        break;
    }
    return run_years<Dynamics::kContinuous>();
  }

  // As run(), but each year's catch is its `pressure`, q times effort, times the biomass that an
  // index measures by default.
  bool run_under_effort(const T& log_k, const Curve<T>& curve, const T& initial,
                        const std::vector<T>& pressure) {
    start(log_k, curve, initial);
    taken_.resize(catches_.size());
    lowest_ = kInfinity;
    for (int& year = years_survived_ = 0; year < years(); ++year) {
      const T x = depletion_[year];
      T& next = depletion_[year + 1];
      if (dynamics_ == Dynamics::kContinuous) {
        const FishedYear<T> fished(curve, x, f_[year] = pressure[year]);
        taken_[year] = pressure[year] * fished.mean_biomass();
        next = fished.biomass(1.0);
      } else {
        const bool grows_first = dynamics_ == Dynamics::kDiscrete;
        taken_[year] =
            grows_first ? pressure[year] * x : pressure[year] * x / (1.0 + 0.5 * pressure[year]);
        const T left = x - taken_[year];
        if (!grows_first && !(value_of(left) > 0.0)) return false;
        next = left + curve.production(grows_first ? x : left);
      }
      if (!(value_of(next) > 0.0)) return false;
      lowest_ = std::min(lowest_, value_of(next));
    }
    return true;
  }

  int years() const { return static_cast<int>(catches_.size()); }
  int years_survived() const { return years_survived_; }
  double lowest_depletion() const { return lowest_; }  // After the first year.
  const T& log_k() const { return log_k_; }
  const Curve<T>& curve() const { return curve_; }

  // Whether the last run survived only in name, so that the fit is held by survival itself.
  bool is_all_but_gone() const {
    return lowest_ < 1e-4 || std::any_of(f_.begin(), f_.end(),
                                         [](const T& f) { return value_of(f) > 0.99 * kHighestF; });
  }

  // B / K at the start of a year; `years()` is the end of the last.
  const T& depletion(int year) const { return depletion_[year]; }

  T depletion(int year, double timing) const {
    return timing == 0.0 ? depletion_[year] : depletion_within(year, timing);
  }

  // Catch over the biomass that the curve acts on, so that F is Fmsy at the MSY equilibrium.
  T f(int year) const {
    if (dynamics_ == Dynamics::kContinuous) return f_[year];
    const T taken = removal(year);
    if (dynamics_ == Dynamics::kCatchFirst) return taken / (depletion_[year] - taken);
    return taken / depletion_[year];
  }

  // After a collapse, which only future catches can cause, biomass is 0 and F infinite.
  T log_depletion(int year) const {
    return year > years_survived_ ? T(-kInfinity) : log(depletion_[year]);
  }

  T log_f(int year) const {
    if (year >= years_survived_) return T(kInfinity);
    const T rate = f(year);
    return value_of(rate) == 0.0 ? T(-kInfinity) : log(rate);
  }

 private:
  void start(const T& log_k, const Curve<T>& curve, const T& initial) {
    log_k_ = log_k;
    per_k_ = exp(-log_k);
    curve_ = curve;
    depletion_[0] = initial;
  }

  T removal(int year) const { return taken_.empty() ? catches_[year] * per_k_ : taken_[year]; }

  T depletion_within(int year, double timing) const {
    const T& start = depletion_[year];
    if (dynamics_ == Dynamics::kContinuous) {
      if (timing == kYearMean && value_of(f_[year]) > 0.0) return removal(year) / f_[year];
      const FishedYear<T> fished(curve_, start, f_[year]);
      return timing == kYearMean ? fished.mean_biomass() : fished.biomass(timing);
    }
    if (dynamics_ == Dynamics::kCatchFirst && timing == kYearMean) {
      return start - 0.5 * removal(year);
    }
    return start + share_of_year(timing) * (depletion_[year + 1] - start);
  }

  template <Dynamics kDynamics>
  bool run_years() {
    const Curve<T> curve = curve_;
    const T per_k = per_k_;
    T x = depletion_[0];
    double lowest = kInfinity;
    int year = 0;
    for (; year < years(); ++year) {
      const T taken = catches_[year] * per_k;
      if constexpr (kDynamics == Dynamics::kDiscrete) {
        x = (x - taken) + curve.production(x);
      } else if constexpr (kDynamics == Dynamics::kCatchFirst) {
        const T left = x - taken;
        if (!(value_of(left) > 0.0)) break;
        x = left + curve.production(left);
      } else {
        const std::optional<T> f = f_for_catch<T>(curve, x, taken);
        if (!f) break;
        f_[year] = *f;
        x = FishedYear<T>(curve, x, *f).biomass(1.0);
      }
      if (!(value_of(x) > 0.0)) break;
      depletion_[year + 1] = x;
      lowest = std::min(lowest, value_of(x));
    }
    lowest_ = lowest;
    years_survived_ = year;
    return year == years();
  }

  Dynamics dynamics_;
  std::vector<double> catches_;
  std::vector<T> depletion_;
  std::vector<T> f_;
  std::vector<T> taken_;  // Only under effort.
  Curve<T> curve_{T(1.0), T(2.0)};
  T log_k_ = T(0.0);
  T per_k_ = T(1.0);
  int years_survived_ = 0;
  double lowest_ = 0.0;
};

}  // namespace surplus
