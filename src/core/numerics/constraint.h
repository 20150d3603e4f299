// Holds a derived quantity in a range, or at a value, by the method of multipliers.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/numerics/prior.h"

namespace surplus {

class Constraint {
 public:
  static constexpr double kTolerance = 1e-9;

  Constraint(double lower, double upper) : lower_(lower), upper_(upper) {}

  bool is_equality() const { return lower_ == upper_; }
  double multiplier() const { return multiplier_; }
  double violation(double value) const {
    return std::abs(value - std::clamp(value, lower_, upper_));
  }

  // The augmented Lagrangian's term.
  Penalty penalty(double value) const {
    const double excess = shifted_excess(value);
    return {0.5 * (stiffness_ * excess * excess - multiplier_ * multiplier_ / stiffness_),
            stiffness_ * excess, excess != 0.0 || is_equality() ? stiffness_ : 0.0};
  }

  // Called at each minimum of the penalised objective. Returns whether the constraint is met.
  bool update(double value) {
    const double next = stiffness_ * shifted_excess(value);
    const double gap = std::abs(next - multiplier_) / stiffness_;
    multiplier_ = next;
    if (gap > kTolerance && gap > 0.02 * last_gap_) stiffness_ = std::min(10.0 * stiffness_, 1e12);
    stalls_ = gap > kTolerance && gap > 0.7 * last_gap_ ? stalls_ + 1 : 0;
    last_gap_ = gap;
    return gap <= kTolerance;
  }

  // Stiffening has stopped helping: the constraint cannot be met from here, or not to rounding.
  bool has_stalled() const { return stalls_ > 3; }

  void reset() { *this = Constraint(lower_, upper_); }

 private:
  double shifted_excess(double value) const {
    const double shifted = value + multiplier_ / stiffness_;
    return shifted - std::clamp(shifted, lower_, upper_);
  }

  double lower_;
  double upper_;
  double multiplier_ = 0.0;
  double stiffness_ = 1e3;
  double last_gap_ = 0.0;
  int stalls_ = 0;
};

}  // namespace surplus
