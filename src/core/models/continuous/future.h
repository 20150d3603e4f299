// One draw of the continuous-time model, going on into the future. A year's F is spread over its
// months as the fit's was.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "core/inference/prediction/projection.h"
#include "core/numerics/roots.h"
#include "core/production/continuous.h"

namespace surplus {

class ContinuousFuture {
 public:
  // One for the biomass in each quarter, then one for the productivity.
  static constexpr int kQuarters = 4;
  static constexpr int kShocks = kQuarters + 1;
  using Shocks = std::array<double, kShocks>;

  explicit ContinuousFuture(const StockDraw& draw)
      : steps_(static_cast<int>(draw("steps_per_year"))),
        r_(draw("r")),
        shape_(draw("shape")),
        k_(draw("K")),
        bmsy_(draw("bmsy")),
        fmsy_(draw("fmsy")),
        sigma_(draw("sigma_proc")),
        drift_(draw("drift")),
        productivity_(std::log(draw("productivity"))),
        productivity_sigma_(draw("sigma_productivity")),
        reversion_(draw("productivity_reversion")),
        log_depletion_(std::log(draw("depletion"))) {
    for (std::size_t i = 0; i < months_.size(); ++i)
      months_[i] = draw("month_" + std::to_string(i + 1));
    double total = 0.0;
    for (int step = 0; step < steps_; ++step) total += season(step);
    for (double& share : months_) share *= steps_ / total;
  }

  StockStatus status() const {
    const double depletion = std::exp(log_depletion_);
    return {depletion * k_, depletion, depletion * k_ / bmsy_, fmsy_};
  }

  Fishing advance(const Control& control, const Shocks& shocks) {
    const bool is_catch = control.kind == Control::Kind::kCatch;
    const double f = is_catch ? f_for(control.amount / k_, shocks) : control.amount;
    const Year year = fish(f, shocks);
    log_depletion_ = year.end;
    // The exact step of an Ornstein-Uhlenbeck process over a year.
    const double change =
        productivity_ * std::expm1(-reversion_) +
        productivity_sigma_ * std::sqrt(exprel(-2.0 * reversion_)) * shocks.back();
    productivity_ += change;
    r_ *= std::exp(change);
    fmsy_ *= std::exp(change);
    const bool is_short = is_catch && year.removal * k_ < control.amount * (1.0 - 1e-6);
    return {is_catch && !is_short ? control.amount : year.removal * k_, f, is_short};
  }

 private:
  struct Year {
    double end;
    double removal;
    double removal_slope;  // In F.
  };

  double season(int step) const { return months_[(12 * step + 6) / steps_]; }

  Year fish(double f, const Shocks& shocks) const {
    const double h = 1.0 / steps_;
    const Curve<Dual<1>> curve{Dual<1>(r_), Dual<1>(shape_)};
    Dual<1> z(log_depletion_);
    Dual<1> removal;
    for (int step = 0; step < steps_; ++step) {
      const Dual<1> rate = season(step) * Dual<1>(f, Vector<1>::unit(0));
      removal += h * rate * exp(z);
      // A quarter's error is spread evenly over its steps.
      const double error = sigma_ * std::sqrt(kQuarters) * shocks[step * kQuarters / steps_];
      z += h * (curve.growth_at_log(z) - rate + (drift_ + error));
      // Euler's steps can fling a wild draw out of the range of numbers.
      z.value = std::clamp(z.value, -100.0, 5.0);
    }
    return {z.value, removal.value, removal.gradient[0]};
  }

  double f_for(double removal, const Shocks& shocks) const {
    if (removal == 0.0) return 0.0;
    const auto gap = [&](double f) {
      const Year year = fish(f, shocks);
      return Tangent{year.removal - removal, year.removal_slope};
    };
    return increasing_root(gap, removal / std::exp(log_depletion_), 0.0,
                           std::max(kHighestF, 3.0 * fmsy_));
  }

  int steps_;
  double r_;
  double shape_;
  double k_;
  double bmsy_;
  double fmsy_;
  double sigma_;
  double drift_;  // Of log biomass: minus half its variance.
  double productivity_;
  double productivity_sigma_;
  double reversion_;
  double log_depletion_;
  std::array<double, 12> months_{};  // F in each, over the year's.
};

}  // namespace surplus
