// The chance that a state d clears a boundary, as Phi(intercept + slope d). A sampler diverges
// where it meets a boundary unawares, so its proposal leans away from those that lie ahead.
#pragma once

#include "core/numerics/normal.h"
#include "core/numerics/tape.h"

namespace surplus {

template <class S>
struct Normal {
  S mean;
  S sd;
};

template <class S>
struct SoftBoundary {
  S intercept;
  S slope;

  // A lower boundary has a positive width, and an upper boundary a negative one.
  template <class Width>
  static SoftBoundary at(const S& boundary, const Width& width) {
    const S slope(1.0 / width);
    return {-boundary * slope, slope};
  }

  // As a function of u, where d is normal about offset + factor u with this variance.
  SoftBoundary earlier(const S& offset, const S& factor, const S& variance) const {
    const S blur = 1.0 / sqrt(1.0 + slope * slope * variance);
    return {(intercept + slope * offset) * blur, slope * factor * blur};
  }

  // Gives a normal distribution the mean and variance that it has once the boundary is cleared.
  // These are the moments of a skew-normal (Rasmussen and Williams 2006, equation 3.58). Returns
  // whether the boundary is near enough to matter.
  bool condition(Normal<S>& normal) const {
    const double reach = value_of(slope) * value_of(normal.sd);
    const double margin = value_of(intercept) + value_of(slope) * value_of(normal.mean);
    if (margin > 6.0 * std::sqrt(1.0 + reach * reach)) return false;
    const SoftBoundary blurred = earlier(normal.mean, normal.sd, normal.sd * normal.sd);
    const double x = value_of(blurred.intercept);
    const double ratio = inverse_mills_ratio(x);
    const double lost = ratio * (ratio + x);
    const double lost_slope = ratio - lost * (2.0 * ratio + x);
    normal.mean += normal.sd * blurred.slope * lift(blurred.intercept, ratio, -lost);
    normal.sd = normal.sd * sqrt(1.0 - blurred.slope * blurred.slope *
                                           lift(blurred.intercept, lost, lost_slope));
    return true;
  }
};

}  // namespace surplus
