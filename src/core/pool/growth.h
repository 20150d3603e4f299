// Richards's growth curve, of which von Bertalanffy's, Gompertz's and the logistic are cases.
#pragma once

#include "core/numerics/dual.h"

namespace surplus {

// The share of the asymptotic size reached at an age: (1 - (1 - m) u)^(1 / (1 - m)), where
// u = exp(-k (age - inflection)). This is Bell's equation 10, made smooth through m = 1. Below the
// age of size 0 it goes on negative, as von Bertalanffy's curve in length (m = 0) does.
template <class T>
T grown_share(double age, const T& k, const T& inflection, const T& shape) {
  const T u = exp(-k * (age - inflection));
  const T base = 1.0 - (1.0 - shape) * u;
  if (value_of(base) > 0.0) return exp(-u * log1prel((shape - 1.0) * u));
  return value_of(base) == 0.0 ? T(0.0) : -exp(log(-base) / (1.0 - shape));
}

// Weight is w_inf * grown_share^exponent, and never negative.
struct WeightCurve {
  double w_inf;
  double k;
  double inflection;
  double shape;
  double exponent;

  bool is_cubic_bertalanffy() const { return shape == 0.0 && exponent == 3.0; }
  double weightless_age() const {
    return shape < 1.0 ? inflection + std::log(1.0 - shape) / k : -kInfinity;
  }
  double operator()(double age) const {
    return w_inf * std::pow(std::max(grown_share(age, k, inflection, shape), 0.0), exponent);
  }
};

}  // namespace surplus
