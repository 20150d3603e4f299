// Reference points under process error (Bordet and Rivest 2014).
#pragma once

#include "core/production/curve.h"

namespace surplus {

// Each is the stochastic value over the deterministic one. `fmsy` is the deterministic Fmsy, and
// `variance` that of log biomass over a year. They are derived for a shape above 1.
template <class S, class T>
T stochastic_bmsy_ratio(const T& fmsy, const S& shape, const S& variance) {
  const T room = 2.0 - fmsy;
  return 1.0 - variance * (1.0 + fmsy * (0.5 * shape - 1.0)) / (fmsy * room * room);
}

template <class S, class T>
T stochastic_fmsy_ratio(const T& fmsy, const S& shape, const S& variance) {
  const T room = 2.0 - fmsy;
  return 1.0 - (variance * (shape - 1.0)) * (1.0 - fmsy) / (fmsy * room * room);
}

template <class S, class T>
T stochastic_msy_ratio(const T& fmsy, const S& shape, const S& variance) {
  return 1.0 - (0.5 * shape * variance) / (fmsy * (2.0 - fmsy));
}

// Whether the formulas give a stock at all.
inline bool has_stochastic_points(double fmsy, double shape, double variance) {
  return shape > 1.0 && stochastic_bmsy_ratio(fmsy, shape, variance) > 0.0 &&
         stochastic_fmsy_ratio(fmsy, shape, variance) > 0.0 &&
         stochastic_msy_ratio(fmsy, shape, variance) > 0.0;
}

}  // namespace surplus
