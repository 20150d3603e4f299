// Bounds on a positive quantity, as a penalty on how far its logarithm lies outside them.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/numerics/prior.h"

namespace surplus {

class SoftRange {
 public:
  // An `sdlog` of 0 makes the bounds hard.
  SoftRange(double lower, double upper, double sdlog)
      : lower_(std::log(lower)), upper_(std::log(upper)), sdlog_(sdlog) {}

  double log_lower() const { return lower_; }
  double log_upper() const { return upper_; }
  double sdlog() const { return sdlog_; }
  bool is_hard() const { return sdlog_ == 0.0; }
  // An F of 0 has no logarithm to move, so no bound applies to it.
  bool holds(double log_quantity) const {
    return std::isinf(log_quantity) || (log_quantity >= lower_ && log_quantity <= upper_);
  }

  // Half the squared distance in standard deviations. Newton's method needs a finite slope, so a
  // hard bound gives way by about a thousandth.
  template <class T>
  Expansion<T> penalty(const T& log_quantity) const {
    if (holds(value_of(log_quantity))) return {};
    const double precision = is_hard() ? 1e5 : 1.0 / (sdlog_ * sdlog_);
    const T distance = log_quantity - std::clamp(value_of(log_quantity), lower_, upper_);
    return {(0.5 * precision) * distance * distance, precision * distance, T(precision)};
  }

  void shift(double distance) {
    lower_ += distance;
    upper_ += distance;
  }

 private:
  double lower_;
  double upper_;
  double sdlog_;
};

}  // namespace surplus
