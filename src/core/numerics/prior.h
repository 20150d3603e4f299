// Priors on positive quantities, as penalties on the logarithm of the quantity.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/numerics/dual.h"

namespace surplus {

// A function of one variable at a point, with its first two derivatives.
template <class T>
struct Expansion {
  T value{};
  T slope{};
  T curvature{};
};
using Penalty = Expansion<double>;

// Under kLogGamma the logarithm has a gamma distribution, so the quantity is above 1.
enum class PriorFamily { kLognormal, kNormal, kUniform, kBeta, kInverseGamma, kLogGamma };

class Prior {
 public:
  // The prior describes quantity^power, so a power of 2 puts it on a variance.
  Prior(PriorFamily family, double first, double second, double power = 1.0)
      : family_(family),
        first_(first),
        second_(second),
        power_(power),
        log_normaliser_(log_normaliser()) {}

  PriorFamily family() const { return family_; }
  double first() const { return first_; }
  double second() const { return second_; }

  // The ends of its support.
  double lowest() const {
    if (family_ == PriorFamily::kLogGamma) return 1.0 + 1e-9;
    return family_ == PriorFamily::kUniform ? std::max(first_, 0.0) : 0.0;
  }
  double highest() const {
    if (family_ == PriorFamily::kBeta) return 1.0 - 1e-9;
    return family_ == PriorFamily::kUniform ? second_ : kInfinity;
  }

  // Minus the log density, each family on its own scale: a lognormal prior is a normal density
  // of the logarithm, so that it is least at the median.
  template <class T>
  Expansion<T> penalty(const T& log_quantity) const {
    const Expansion<T> kernel = minus_log_kernel(power_ * (log_quantity - shift_));
    Expansion<T> total{kernel.value + log_normaliser_, power_ * kernel.slope,
                       power_ * power_ * kernel.curvature};
    if (slope_at_mode_ != 0.0) {
      total.value = total.value - slope_at_mode_ * log_quantity;
      total.slope = total.slope - slope_at_mode_;
    }
    return total;
  }

  // Gives this share of a lognormal prior's mass to a second lognormal.
  void mix_in(double median, double sdlog, double share) { second_part_ = {median, sdlog, share}; }

  // Moves the prior up by this much on the log scale.
  void shift(double distance) { shift_ += distance; }

  // Moves the mode to where the penalty had this slope. Unlike a shift, it keeps the support.
  void move_mode_to_slope(double slope) { slope_at_mode_ = slope; }

  // As a density of the logarithm, the prior gains the quantity to this power.
  double jacobian_power() const {
    return family_ == PriorFamily::kLognormal || family_ == PriorFamily::kLogGamma ? 0.0 : power_;
  }

 private:
  double log_normaliser() const {
    switch (family_) {
      case PriorFamily::kLognormal:
      case PriorFamily::kNormal:
        return std::log(second_) + kHalfLogTwoPi;
      case PriorFamily::kUniform:
        return std::log(second_ - first_);
      case PriorFamily::kBeta:
        return std::lgamma(first_) + std::lgamma(second_) - std::lgamma(first_ + second_);
      case PriorFamily::kInverseGamma:
      case PriorFamily::kLogGamma:
        break;
    }
    return std::lgamma(first_) - first_ * std::log(second_);
  }

  template <class T>
  Expansion<T> minus_log_kernel(const T& log_x) const {
    if (family_ == PriorFamily::kLognormal) {
      const T z = (log_x - std::log(first_)) / second_;
      const Expansion<T> own{0.5 * z * z, z / second_, T(1.0 / (second_ * second_))};
      return second_part_.share > 0.0 ? with_second_part(own, log_x) : own;
    }
    if (family_ == PriorFamily::kLogGamma) {
      const T ratio = (first_ - 1.0) / log_x;
      return {(1.0 - first_) * log(log_x) + second_ * log_x, second_ - ratio, ratio / log_x};
    }
    const T x = exp(log_x);
    if (family_ == PriorFamily::kNormal) {
      const T z = (x - first_) / second_;
      const T rate = x / second_;
      return {0.5 * z * z, z * rate, rate * (rate + z)};
    }
    if (family_ == PriorFamily::kBeta) {
      if (value_of(x) >= 1.0) return {T(kInfinity), T(kInfinity), T(0.0)};
      const T odds = x / (1.0 - x);
      return {(1.0 - first_) * log_x + (1.0 - second_) * log(1.0 - x),
              1.0 - first_ + (second_ - 1.0) * odds, (second_ - 1.0) * odds / (1.0 - x)};
    }
    if (family_ == PriorFamily::kUniform) return {};  // Its range is enforced as a bound.
    return {(first_ + 1.0) * log_x + second_ / x, first_ + 1.0 - second_ / x, second_ / x};
  }

  template <class T>
  Expansion<T> with_second_part(const Expansion<T>& first, const T& log_x) const {
    const auto [median, sdlog, share] = second_part_;
    const T z = (log_x - std::log(median)) / sdlog;
    const T own = first.value - std::log1p(-share);
    const T other = 0.5 * z * z - std::log(share * second_ / sdlog);
    const T& least = value_of(own) < value_of(other) ? own : other;
    const T total = least - log(exp(least - own) + exp(least - other));
    const T weight = exp(total - other);
    const T gap = z / sdlog - first.slope;
    return {total, first.slope + weight * gap,
            (1.0 - weight) * (first.curvature - weight * gap * gap) + weight / (sdlog * sdlog)};
  }

  struct Part {
    double median = 1.0;
    double sdlog = 1.0;
    double share = 0.0;
  };

  PriorFamily family_;
  double first_;
  double second_;
  double power_;
  double log_normaliser_;
  Part second_part_;
  double shift_ = 0.0;
  double slope_at_mode_ = 0.0;
};

}  // namespace surplus
