// Reverse-mode derivatives, for functions of many variables such as a series of latent states.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/numerics/dual.h"

namespace surplus {

class Tape;

// A number, with its slope in one entry of a tape. A function of one number changes only that
// slope, so nothing is recorded until two entries meet. A constant has no tape and a slope of 0.
// A call would pass it through memory, which costs more than the arithmetic, so all is inlined.
struct Taped {
  double value = 0.0;
  double slope = 0.0;
  Tape* tape = nullptr;
  int entry = 0;

  Taped() = default;
  explicit Taped(double constant) : value(constant) {}
  Taped(double at, double per_entry, Tape* on, int position)
      : value(at), slope(per_entry), tape(on), entry(position) {}

  // A function of this number, given the function's value and slope.
  [[gnu::always_inline]] Taped chain(double result, double derivative) const {
    return {result, slope == 0.0 ? 0.0 : derivative * slope, tape, entry};
  }

  [[gnu::always_inline]] friend Taped operator-(const Taped& a) { return a * -1.0; }
  [[gnu::always_inline]] friend Taped operator+(const Taped& a, const Taped& b) {
    return combine(a.value + b.value, a, a.slope, b, b.slope);
  }
  [[gnu::always_inline]] friend Taped operator-(const Taped& a, const Taped& b) {
    return combine(a.value - b.value, a, a.slope, b, -b.slope);
  }
  [[gnu::always_inline]] friend Taped operator*(const Taped& a, const Taped& b) {
    return combine(a.value * b.value, a, a.slope * b.value, b, b.slope * a.value);
  }
  [[gnu::always_inline]] friend Taped operator/(const Taped& a, const Taped& b) {
    return a * (1.0 / b);
  }
  [[gnu::always_inline]] friend Taped operator+(const Taped& a, double b) {
    return {a.value + b, a.slope, a.tape, a.entry};
  }
  [[gnu::always_inline]] friend Taped operator+(double a, const Taped& b) { return b + a; }
  [[gnu::always_inline]] friend Taped operator-(const Taped& a, double b) { return a + -b; }
  [[gnu::always_inline]] friend Taped operator-(double a, const Taped& b) { return -b + a; }
  [[gnu::always_inline]] friend Taped operator*(const Taped& a, double b) {
    return {a.value * b, a.slope * b, a.tape, a.entry};
  }
  [[gnu::always_inline]] friend Taped operator*(double a, const Taped& b) { return b * a; }
  [[gnu::always_inline]] friend Taped operator/(const Taped& a, double b) { return a * (1.0 / b); }
  [[gnu::always_inline]] friend Taped operator/(double a, const Taped& b) {
    const double reciprocal = 1.0 / b.value;
    return b.chain(a * reciprocal, -a * reciprocal * reciprocal);
  }
  [[gnu::always_inline]] Taped& operator+=(const Taped& other) { return *this = *this + other; }
  [[gnu::always_inline]] Taped& operator-=(const Taped& other) { return *this = *this - other; }

  [[gnu::always_inline]] friend Taped exp(const Taped& x) {
    const double result = std::exp(x.value);
    return x.chain(result, result);
  }
  [[gnu::always_inline]] friend Taped log(const Taped& x) {
    return x.chain(std::log(x.value), 1.0 / x.value);
  }
  [[gnu::always_inline]] friend Taped sqrt(const Taped& x) {
    const double result = std::sqrt(x.value);
    return x.chain(result, 0.5 / result);
  }
  friend double value_of(const Taped& x) { return x.value; }
  friend bool is_constant(const Taped& x) { return x.slope == 0.0; }

 private:
  // `in_a` and `in_b` are the result's slopes in the entries of a and b.
  [[gnu::always_inline]] static inline Taped combine(double result, const Taped& a, double in_a,
                                                     const Taped& b, double in_b);
};

// Records where entries meet, so that one sweep back gives the derivatives in every input.
class Tape {
 public:
  // Entry 0 is that of the constants.
  void clear() { size_ = first_recorded_ = 1; }

  // Inputs come before anything else.
  Taped input(double value) {
    const int entry = record(0, 0.0, 0, 0.0);
    first_recorded_ = size_;
    return {value, 1.0, this, entry};
  }

  // The same number on an entry of its own, so that derivative() applies to it.
  Taped watch(const Taped& x) { return {x.value, 1.0, this, record(x.entry, x.slope, 0, 0.0)}; }

  [[gnu::always_inline]] int record(int first, double first_slope, int second,
                                    double second_slope) {
    if (size_ == capacity_) grow();
    entries_[size_] = {first, second, first_slope, second_slope};
    return static_cast<int>(size_++);
  }

  // A sweep differentiates the sum of the numbers seeded since it was started, each times its
  // weight.
  void start_sweep() { std::fill_n(adjoints_.begin(), size_, 0.0); }
  void seed(const Taped& x, double weight) { adjoints_[x.entry] += weight * x.slope; }
  void sweep() {
    for (std::size_t i = size_; i-- > first_recorded_;) {
      const Entry& entry = entries_[i];
      const double adjoint = adjoints_[i];
      adjoints_[entry.first] += adjoint * entry.first_slope;
      adjoints_[entry.second] += adjoint * entry.second_slope;
    }
  }

  void sweep_from(const Taped& x) {
    start_sweep();
    seed(x, 1.0);
    sweep();
  }

  // Of the last sweep, in an input or a watched number.
  double derivative(const Taped& x) const { return adjoints_[x.entry]; }

 private:
  struct Entry {
    int first;
    int second;
    double first_slope;
    double second_slope;
  };

  [[gnu::noinline]] void grow() {
    capacity_ = 2 * capacity_ + 1024;
    entries_.resize(capacity_);
    adjoints_.resize(capacity_);
  }

  std::vector<Entry> entries_;
  std::vector<double> adjoints_ = {0.0};
  std::size_t first_recorded_ = 1;
  std::size_t size_ = 1;
  std::size_t capacity_ = 1;
};

inline Taped Taped::combine(double result, const Taped& a, double in_a, const Taped& b,
                            double in_b) {
  if (in_b == 0.0 || a.entry == b.entry) return {result, in_a + in_b, a.tape, a.entry};
  if (in_a == 0.0 || a.tape == nullptr) return {result, in_b, b.tape, b.entry};
  return {result, 1.0, a.tape, a.tape->record(a.entry, in_a, b.entry, in_b)};
}

// A function of x, given its value and slope there.
inline double lift(double /*x*/, double value, double /*slope*/) { return value; }
[[gnu::always_inline]] inline Taped lift(const Taped& x, double value, double slope) {
  return x.chain(value, slope);
}

}  // namespace surplus
