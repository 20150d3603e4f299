// One draw of an annual production model, going on into the future.
#pragma once

#include <array>
#include <cmath>

#include "core/inference/prediction/projection.h"
#include "core/production/fishery.h"
#include "core/production/quantities.h"

namespace surplus {

class ProductionFuture {
 public:
  static constexpr int kShocks = 1;

  explicit ProductionFuture(const StockDraw& draw)
      : dynamics_(static_cast<Dynamics>(static_cast<int>(draw("dynamics")) - 1)),
        curve_(draw("r"), draw("shape")),
        k_(draw("K")),
        depletion_at_msy_(std::exp(log_start_at_msy(dynamics_, curve_))),
        sigma_(draw("sigma_proc")),
        depletion_(draw("depletion")) {}

  StockStatus status() const {
    return {depletion_ * k_, depletion_, depletion_ / depletion_at_msy_, curve_.fmsy()};
  }

  Fishing advance(const Control& control, const std::array<double, kShocks>& shocks) {
    const Fishery fishery(dynamics_, curve_, depletion_);
    const ProjectedYear year = control.kind == Control::Kind::kF
                                   ? fishery.fish(control.amount)
                                   : fishery.take(control.amount / k_);
    depletion_ = year.end * std::exp(sigma_ * shocks[0]);
    return {year.removal * k_, year.f, year.is_short};
  }

 private:
  Dynamics dynamics_;
  Curve<double> curve_;
  double k_;
  double depletion_at_msy_;
  double sigma_;
  double depletion_;
};

}  // namespace surplus
