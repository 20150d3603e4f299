// The Pella-Tomlinson production curve. Biomass is x = B / K throughout.
#pragma once

#include "core/numerics/dual.h"

namespace surplus {

template <class T>
class Curve {
 public:
  // The logistic curve needs no logarithm, unless its shape is being differentiated. The test
  // allows for a shape that has been through exp(log(2)).
  Curve(const T& r, const T& shape)
      : r_(r),
        shape_(shape),
        is_logistic_(std::abs(value_of(shape) - 2.0) < 1e-15 && is_constant(shape)) {}

  const T& r() const { return r_; }
  const T& shape() const { return shape_; }
  bool is_logistic() const { return is_logistic_; }

  // Production per unit biomass, r (1 - x^(m - 1)) / (m - 1).
  T growth(const T& x) const { return is_logistic_ ? r_ * (1.0 - x) : growth_at_log(log(x)); }

  T growth_at_log(const T& log_x) const { return r_ * growth_per_r(log_x); }

  // x + P(x), from log x. r comes in last, as until then nothing need be recorded on a tape.
  template <class X>
  X grown(const X& log_x) const {
    const X x = exp(log_x);
    return x + r_ * (x * (is_logistic_ ? 1.0 - x : growth_per_r(log_x)));
  }

  // Grouped so that the logistic curve's two factors are computed side by side.
  T production(const T& x) const {
    if (!is_logistic_) return x * growth_at_log(log(x));
    if constexpr (!kIsDual<T>) {
      return (r_ * x) * (1.0 - x);
    } else {
      // Derived by hand, as this is the hottest line of the default fit.
      const double room = 1.0 - x.value;
      return {(r_.value * x.value) * room,
              (x.value * room) * r_.gradient + (r_.value * (room - x.value)) * x.gradient};
    }
  }

  T log_bmsy() const { return value_of(shape_) == 0.0 ? T(-kInfinity) : -log1prel(shape_ - 1.0); }
  // Log MSY / (r K). Its slope is infinite at a shape of 0, so it is taken from just above.
  T log_msy_ratio() const {
    const T shape = shape_ + 1e-16;
    return value_of(shape) < 0.5 ? shape * log(shape) / (1.0 - shape) : shape_ * log_bmsy();
  }
  T fmsy() const { return r_ / shape_; }

  // exprel keeps the curve accurate as the shape nears 1, where it becomes Fox's.
  template <class X>
  X growth_per_r(const X& log_x) const {
    return -log_x * exprel((shape_ - 1.0) * log_x);
  }

 private:
  T r_;
  T shape_;
  bool is_logistic_;
};

}  // namespace surplus
