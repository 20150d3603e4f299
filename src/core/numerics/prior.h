// Priors on positive quantities, as penalties on the logarithm of the quantity.
#pragma once

#include <cmath>

#include "core/numerics/small.h"

namespace surplus {

// A function of one variable at a point, with its first two derivatives.
struct Penalty {
  double value = 0.0;
  double slope = 0.0;
  double curvature = 0.0;
};

enum class PriorFamily { kLognormal, kNormal, kUniform, kBeta, kInverseGamma };

class Prior {
 public:
  // The prior describes (quantity * exp(log_unit))^power: the unit undoes the core's scaling, and
  // a power of 2 puts it on a variance.
  Prior(PriorFamily family, double first, double second, double log_unit, double power)
      : family_(family),
        first_(first),
        second_(second),
        log_unit_(log_unit),
        power_(power),
        log_normaliser_(log_normaliser()) {}

  // Minus the log density, each family on its own scale: a lognormal prior is a normal density
  // of the logarithm, so that it is least at the median.
  Penalty penalty(double log_quantity) const {
    const Penalty kernel = minus_log_kernel(power_ * (log_quantity + log_unit_));
    return {kernel.value + log_normaliser_, power_ * kernel.slope,
            power_ * power_ * kernel.curvature};
  }

 private:
  double log_normaliser() const {
    constexpr double kLogRootTwoPi = 0.9189385332046727;
    switch (family_) {
      case PriorFamily::kLognormal:
      case PriorFamily::kNormal:
        return std::log(second_) + kLogRootTwoPi;
      case PriorFamily::kUniform:
        return std::log(second_ - first_);
      case PriorFamily::kBeta:
        return std::lgamma(first_) + std::lgamma(second_) - std::lgamma(first_ + second_);
      case PriorFamily::kInverseGamma:
        break;
    }
    return std::lgamma(first_) - first_ * std::log(second_);
  }

  Penalty minus_log_kernel(double log_x) const {
    const double x = std::exp(log_x);
    switch (family_) {
      case PriorFamily::kLognormal: {
        const double z = (log_x - std::log(first_)) / second_;
        return {0.5 * z * z, z / second_, 1.0 / (second_ * second_)};
      }
      case PriorFamily::kNormal: {
        const double z = (x - first_) / second_;
        const double rate = x / second_;
        return {0.5 * z * z, z * rate, rate * (rate + z)};
      }
      case PriorFamily::kUniform:
        return {};  // Its range is enforced as a bound.
      case PriorFamily::kBeta: {
        if (x >= 1.0) return {kInfinity, kInfinity, 0.0};
        const double odds = x / (1.0 - x);
        return {(1.0 - first_) * log_x + (1.0 - second_) * std::log1p(-x),
                1.0 - first_ + (second_ - 1.0) * odds, (second_ - 1.0) * odds / (1.0 - x)};
      }
      case PriorFamily::kInverseGamma:
        break;
    }
    return {(first_ + 1.0) * log_x + second_ / x, first_ + 1.0 - second_ / x, second_ / x};
  }

  PriorFamily family_;
  double first_;
  double second_;
  double log_unit_;
  double power_;
  double log_normaliser_;
};

}  // namespace surplus
