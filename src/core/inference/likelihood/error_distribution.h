// The distribution of a standardised observation error z, as minus its log density, rho(z).
#pragma once

#include <cmath>

#include "core/numerics/matrix.h"

namespace surplus {

// The Gauss-Newton curvature leaves out the terms that can make the exact one negative.
enum class Curvature { kExact, kGaussNewton };

class ErrorDistribution {
 public:
  struct Derivatives {
    double slope;
    double exact_curvature;
    double curvature;  // Of the kind asked for.
    double curvature_slope;
  };

  // Normal.
  ErrorDistribution() = default;

  static ErrorDistribution student(double df) {
    constexpr double kPi = 3.141592653589793;
    if (std::isinf(df)) return {};
    return {Family::kStudent, df,
            std::lgamma(0.5 * df) - std::lgamma(0.5 * (df + 1.0)) + 0.5 * std::log(df * kPi)};
  }

  // Laplace's distribution, under which a fit minimises absolute residuals.
  static ErrorDistribution absolute() { return {Family::kAbsolute, 0.0, 0.5 * std::log(2.0)}; }

  // The width, in standard deviations, over which the corner of an absolute value is rounded.
  double rounding = 0.0;

  bool is_normal() const { return family_ == Family::kNormal; }
  bool has_corner() const { return family_ == Family::kAbsolute; }
  double log_normaliser() const { return log_normaliser_; }
  // What an observation tells of its mean, as a share of what a normal one does.
  double information() const { return is_student() ? (df_ + 1.0) / (df_ + 3.0) : 1.0; }

  // rho(z) - rho(0).
  double loss(double z) const {
    if (is_normal()) return 0.5 * z * z;
    if (is_student()) return 0.5 * (df_ + 1.0) * std::log(1.0 + z * z / df_);
    return kRootTwo * (std::sqrt(z * z + rounding * rounding) - rounding);
  }

  // The Gauss-Newton curvature is rho'(z) / z, the weight of reweighted least squares.
  Derivatives derivatives(double z, Curvature kind = Curvature::kExact) const {
    if (is_normal()) return {z, 1.0, 1.0, 0.0};
    // Both other families have rho' = w z, with w = scale / (width + z^2)^power.
    const double width = is_student() ? df_ : rounding * rounding;
    if (width + z * z == 0.0) return {};
    const double inverse = 1.0 / (width + z * z);
    const double power = is_student() ? 1.0 : 0.5;
    const double w = is_student() ? (df_ + 1.0) * inverse : kRootTwo * std::sqrt(inverse);
    const double w_slope = -2.0 * power * z * inverse * w;
    const double exact = w + z * w_slope;
    if (kind == Curvature::kGaussNewton) return {w * z, exact, w, w_slope};
    return {w * z, exact, exact, w_slope * (3.0 - 2.0 * (power + 1.0) * z * z * inverse)};
  }

 private:
  enum class Family { kNormal, kStudent, kAbsolute };
  static constexpr double kRootTwo = 1.4142135623730951;

  ErrorDistribution(Family family, double df, double log_normaliser)
      : family_(family), df_(df), log_normaliser_(log_normaliser) {}

  bool is_student() const { return family_ == Family::kStudent; }

  Family family_ = Family::kNormal;
  double df_ = kInfinity;
  double log_normaliser_ = kHalfLogTwoPi;
};

}  // namespace surplus
