// The Pella-Tomlinson production curve. Biomass is x = B / K throughout.
#pragma once

#include "core/numerics/dual.h"

namespace surplus {

template <class T>
struct Curve {
  T r = T(0.0);
  T shape = T(2.0);

  // The logistic curve needs no logarithm, unless its shape is being differentiated.
  bool is_logistic() const { return value_of(shape) == 2.0 && is_constant(shape); }

  // Production per unit biomass, r (1 - x^(m - 1)) / (m - 1).
  // exprel keeps it accurate as the shape nears 1, where the curve becomes Fox's.
  T growth(const T& x) const {
    if (is_logistic()) return r * (1.0 - x);
    const T log_x = log(x);
    return -r * log_x * exprel((shape - 1.0) * log_x);
  }

  T production(const T& x) const { return x * growth(x); }

  T log_bmsy() const { return -log1prel(shape - 1.0); }
  T log_fmsy() const { return log(r / shape); }
};

}  // namespace surplus
