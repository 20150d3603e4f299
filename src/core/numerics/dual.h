// Forward-mode derivatives, and the functions that must stay accurate through a 0/0 limit.
#pragma once

#include <array>
#include <cmath>
#include <type_traits>

#include "core/numerics/matrix.h"

namespace surplus {

// Unqualified calls then reach the standard function for a double and the friend for a Dual.
using std::exp;
using std::log;
using std::sqrt;

// A number with its derivatives in N parameters.
template <int N>
struct Dual {
  double value = 0.0;
  Vector<N> gradient;

  Dual() = default;
  explicit Dual(double constant) : value(constant) {}
  Dual(double at, const Vector<N>& slopes) : value(at), gradient(slopes) {}

  // A function of this number, given the function's value and slope.
  Dual chain(double result, double slope) const { return {result, slope * gradient}; }

  friend Dual operator-(const Dual& a) { return a.chain(-a.value, -1.0); }
  friend Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, a.gradient + b.gradient};
  }
  friend Dual operator-(const Dual& a, const Dual& b) {
    return {a.value - b.value, a.gradient - b.gradient};
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, b.value * a.gradient + a.value * b.gradient};
  }
  friend Dual operator/(const Dual& a, const Dual& b) {
    const double ratio = a.value / b.value;
    return {ratio, (1.0 / b.value) * (a.gradient - ratio * b.gradient)};
  }
  friend Dual operator+(const Dual& a, double b) { return {a.value + b, a.gradient}; }
  friend Dual operator+(double a, const Dual& b) { return b + a; }
  friend Dual operator-(const Dual& a, double b) { return {a.value - b, a.gradient}; }
  friend Dual operator-(double a, const Dual& b) { return b.chain(a - b.value, -1.0); }
  friend Dual operator*(const Dual& a, double b) { return a.chain(a.value * b, b); }
  friend Dual operator*(double a, const Dual& b) { return b * a; }
  friend Dual operator/(const Dual& a, double b) { return a.chain(a.value / b, 1.0 / b); }
  friend Dual operator/(double a, const Dual& b) {
    return b.chain(a / b.value, -a / (b.value * b.value));
  }
  Dual& operator+=(const Dual& other) { return *this = *this + other; }
  Dual& operator-=(const Dual& other) { return *this = *this - other; }

  friend Dual exp(const Dual& x) {
    const double result = std::exp(x.value);
    return x.chain(result, result);
  }
  friend Dual log(const Dual& x) { return x.chain(std::log(x.value), 1.0 / x.value); }
};

template <class T>
inline constexpr bool kIsPlain = std::is_same_v<T, double>;

template <class T>
inline constexpr bool kIsDual = false;
template <int N>
inline constexpr bool kIsDual<Dual<N>> = true;

inline double value_of(double x) { return x; }

template <int N>
double value_of(const Dual<N>& x) {
  return x.value;
}

inline bool is_constant(double /*x*/) { return true; }

template <int N>
bool is_constant(const Dual<N>& x) {
  return dot(x.gradient, x.gradient) == 0.0;
}

// A sum of logarithms that takes one only when the product nears the end of a double's range.
template <class S>
class LogOfProduct {
 public:
  void multiply(const S& factor) {
    product_ = product_ * factor;
    if (value_of(product_) > 1e-100 && value_of(product_) < 1e100) return;
    sum_ += log(product_);
    product_ = S(1.0);
  }
  S total() const { return sum_ + log(product_); }

 private:
  S product_{1.0};
  S sum_{0.0};
};

// (exp(z) - 1) / z. expm1 is several times slower than exp, and needed only near 0.
inline double exprel(double z) {
  if (std::abs(z) > 0.1) return (std::exp(z) - 1.0) / z;
  return z == 0.0 ? 1.0 : std::expm1(z) / z;
}

template <class T>
T exprel(const T& x) {
  const double z = x.value;
  const double result = exprel(z);
  return x.chain(result, std::abs(z) > 1e-3 ? result + (1.0 - result) / z
                                            : 1.0 / 2 + z * (1.0 / 3 + z * (1.0 / 8 + z / 30)));
}

// exprel and its first three derivatives. The kth is E(k), the integral of t^k exp(z t) from 0 to
// 1, and z E(k) = exp(z) - k E(k - 1). That is stable upwards for large z, and downwards for small.
inline std::array<double, 4> exprel_derivatives(double z) {
  const double power = std::exp(z);
  std::array<double, 4> result{};
  if (std::abs(z) > 0.1) {
    const double inverse = 1.0 / z;
    result[0] = (power - 1.0) * inverse;
    for (int k = 1; k < 4; ++k) result[k] = (power - k * result[k - 1]) * inverse;
    return result;
  }
  // The series of E(3), whose nth term is z^n / (n! (n + 4)).
  constexpr std::array<double, 7> kSeries = {1.0 / 7200, 1.0 / 1080, 1.0 / 192, 1.0 / 42,
                                             1.0 / 12,   1.0 / 5,    1.0 / 4};
  for (const double coefficient : kSeries) result[3] = result[3] * z + coefficient;
  for (int k = 3; k > 0; --k) result[k - 1] = (power - z * result[k]) / k;
  return result;
}

// log(1 + z) / z.
inline double log1prel(double z) {
  if (std::abs(z) > 0.1) return std::log(1.0 + z) / z;
  return z == 0.0 ? 1.0 : std::log1p(z) / z;
}

template <class T>
T log1prel(const T& x) {
  const double z = x.value;
  const double result = log1prel(z);
  return x.chain(result, std::abs(z) > 1e-3 ? (1.0 / (1.0 + z) - result) / z
                                            : -0.5 + z * (2.0 / 3 + z * (-0.75 + z * 0.8)));
}

}  // namespace surplus
