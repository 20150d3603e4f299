// The four parameters whose logarithms set a production curve and where the stock starts on it.
#pragma once

#include <cmath>

#include "core/numerics/roots.h"
#include "core/production/quantities.h"

namespace surplus {

inline constexpr int kCurveParameters = 4;
inline constexpr int kScale = 0;
inline constexpr int kRate = 1;
inline constexpr int kInitial = 2;
inline constexpr int kShape = 3;

// Which quantities are the first two, so that fixing one removes a parameter exactly.
struct Parametrisation {
  Quantity scale;  // kK or kBmsy
  Quantity rate;   // kR, kFmsy, kMsyRatio or kMsy
};

template <class T>
struct Decoded {
  T log_k;
  Curve<T> curve;
  T log_initial;
};

// From MSY = Fmsy Bmsy and r = shape Fmsy.
template <class T, class Logs>
Decoded<T> decode(const Parametrisation& parametrisation, const Logs& logs) {
  const auto [scale, rate] = parametrisation;
  const T shape = exp(logs[kShape]);
  T log_k = logs[kScale];
  T log_r = logs[kRate];
  if (scale != Quantity::kK || rate != Quantity::kR) {
    const T log_bmsy_k = Curve<T>(T(1.0), shape).log_bmsy();
    if (scale == Quantity::kBmsy) log_k -= log_bmsy_k;
    if (rate == Quantity::kMsy) log_r -= log_k;
    if (rate == Quantity::kMsy || rate == Quantity::kMsyRatio) log_r -= log_bmsy_k;
    if (rate != Quantity::kR) log_r += logs[kShape];
  }
  return {log_k, Curve<T>(exp(log_r), shape), logs[kInitial]};
}

// Inverts Bmsy / K = m^(1 / (1 - m)), which rises from 0 to 1.
inline double shape_for_peak(double bmsy_k) {
  if (bmsy_k <= 0.0 || bmsy_k >= 1.0) return bmsy_k <= 0.0 ? 0.0 : kInfinity;
  const auto gap = [bmsy_k](double log_shape) {
    // log Bmsy / K = log m / (1 - m) = -1 / exprel(log m), which holds for any m.
    const Dual<1> log_peak = -1.0 / exprel(Dual<1>(log_shape, Vector<1>::unit(0)));
    return Tangent{log_peak.value - std::log(bmsy_k), log_peak.gradient[0]};
  };
  const double shape = std::exp(increasing_root(gap, 0.5, -750.0, 50.0, 1e-14));
  return std::abs(shape - std::round(shape)) < 1e-12 * shape ? std::round(shape) : shape;
}

}  // namespace surplus
