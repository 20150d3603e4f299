// One draw of the extended annual model, going on into the future. Catches are those removed.
#pragma once

#include <array>
#include <cmath>

#include "core/inference/prediction/projection.h"
#include "core/production/fishery.h"
#include "core/production/limit.h"
#include "core/production/quantities.h"

namespace surplus {

class ExtendedFuture {
 public:
  // One for the biomass, then one for the productivity.
  static constexpr int kShocks = 2;

  explicit ExtendedFuture(const StockDraw& draw)
      : dynamics_(static_cast<Dynamics>(static_cast<int>(draw("dynamics")) - 1)),
        r_(draw("r")),
        shape_(draw("shape")),
        k_(draw("K")),
        limit_(draw("production_limit")),
        sigma_(draw("sigma_proc")),
        autocorrelation_(draw("autocorrelation")),
        productivity_sigma_(draw("sigma_productivity")),
        reversion_(draw("productivity_reversion")),
        depletion_(draw("depletion")),
        error_(draw("process_error")),
        productivity_(draw("log_productivity")) {}

  StockStatus status() const {
    const Curve<double> curve(r_, shape_);
    return {depletion_ * k_, depletion_, depletion_ / std::exp(log_start_at_msy(dynamics_, curve)),
            curve.fmsy()};
  }

  Fishing advance(const Control& control, const std::array<double, kShocks>& shocks) {
    const bool is_limited = limit_ > 0.0 && depletion_ > 0.0;
    const double share = is_limited ? share_of_production(std::log(depletion_), limit_) : 1.0;
    const Fishery fishery(dynamics_, {r_ * share, shape_}, depletion_);
    const ProjectedYear year = control.kind == Control::Kind::kF
                                   ? fishery.fish(control.amount)
                                   : fishery.take(control.amount / k_);
    error_ = autocorrelation_ * error_ +
             sigma_ * std::sqrt(1.0 - autocorrelation_ * autocorrelation_) * shocks[0];
    depletion_ = year.end * std::exp(error_);
    const double change = productivity_ * std::expm1(-reversion_) +
                          productivity_sigma_ * std::sqrt(exprel(-2.0 * reversion_)) * shocks[1];
    productivity_ += change;
    r_ *= std::exp(change);
    return {year.removal * k_, year.f, year.is_short};
  }

 private:
  Dynamics dynamics_;
  double r_;
  double shape_;
  double k_;
  double limit_;
  double sigma_;
  double autocorrelation_;
  double productivity_sigma_;
  double reversion_;
  double depletion_;
  double error_;
  double productivity_;  // The random part of log r.
};

}  // namespace surplus
