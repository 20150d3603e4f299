// Robust errors: a standardised error z is normal, but an outlier has a standard deviation of
// 1 + excess. An error is an outlier with the given odds.
#pragma once

#include "core/inference/likelihood/error_distribution.h"
#include "core/numerics/dual.h"

namespace surplus {

class OutlierMixture {
 public:
  // Each part has its derivatives in z, the log odds and the log excess.
  struct Terms {
    Dual<3> loss;  // Minus the log density, less the normal's constant.
    Dual<3> slope;
    Dual<3> curvature;  // Of the kind asked for.
  };

  OutlierMixture() = default;
  OutlierMixture(double log_odds, double log_excess) {
    const Dual<3> odds = exp(Dual<3>(log_odds, Vector<3>::unit(1)));
    const Dual<3> sd = 1.0 + exp(Dual<3>(log_excess, Vector<3>::unit(2)));
    precision_ = 1.0 / (sd * sd);
    peak_ratio_ = sd / odds;
    constant_ = log((1.0 + odds) * peak_ratio_);
  }

  Terms at(double error, Curvature kind) const {
    const Dual<3> z(error, Vector<3>::unit(0));
    const Dual<3> gap = 1.0 - precision_;
    // The odds that this error is no outlier, which cannot overflow.
    const Dual<3> odds = peak_ratio_ * exp(-0.5 * gap * z * z);
    const Dual<3> share = odds / (1.0 + odds);
    const Dual<3> weight = precision_ + share * gap;
    const Dual<3> exact = weight - share * (1.0 - share) * (gap * z) * (gap * z);
    return {constant_ + 0.5 * precision_ * z * z - log(1.0 + odds), weight * z,
            kind == Curvature::kExact ? exact : weight};
  }

 private:
  Dual<3> precision_;   // Of an outlier.
  Dual<3> peak_ratio_;  // Of the two weighted densities, at z = 0.
  Dual<3> constant_;
};

}  // namespace surplus
