// Reverse-mode derivatives, for functions of many variables such as a series of latent states.
#pragma once

#include <cmath>
#include <cstring>
#include <vector>

#include "core/numerics/dual.h"

namespace surplus {

// Records each operation, so that one sweep back gives the derivatives in every input.
class Tape {
 public:
  // Entry 0 absorbs the derivatives in constants.
  void clear() { size_ = 1; }

  [[gnu::always_inline]] int record(int first, double first_slope, int second,
                                    double second_slope) {
    if (size_ == capacity_) grow();
    // A constant's share goes back to the entry itself, where nothing reads it again. Sent to one
    // common place, each addition would have to wait for the one before.
    entries_[size_] = {first, second == 0 ? size_ : second, first_slope,
                       second == 0 ? 0.0 : second_slope};
    return size_++;
  }

  void start_sweep() { std::memset(adjoints_.data(), 0, size_ * sizeof(double)); }
  double& adjoint(int entry) { return adjoints_[entry]; }

  void sweep() {
    for (int i = size_ - 1; i > 0; --i) {
      const Entry& entry = entries_[i];
      const double adjoint = adjoints_[i];
      adjoints_[entry.first] += adjoint * entry.first_slope;
      adjoints_[entry.second] += adjoint * entry.second_slope;
    }
  }

  void sweep_from(int entry) {
    start_sweep();
    adjoints_[entry] = 1.0;
    sweep();
  }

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
  int size_ = 1;
  int capacity_ = 1;
};

// A number on a tape, or a constant if it has none. A call would pass it through memory, which
// costs more than the arithmetic, so every operation is inlined.
struct Taped {
  double value = 0.0;
  Tape* tape = nullptr;
  int entry = 0;

  Taped() = default;
  explicit Taped(double constant) : value(constant) {}
  Taped(double at, Tape* on, int position) : value(at), tape(on), entry(position) {}

  static Taped input(double at, Tape& on) { return {at, &on, on.record(0, 0.0, 0, 0.0)}; }

  [[gnu::always_inline]] Taped chain(double result, double slope) const {
    return tape == nullptr ? Taped(result)
                           : Taped(result, tape, tape->record(entry, slope, 0, 0.0));
  }

  [[gnu::always_inline]] friend Taped operator-(const Taped& a) { return a.chain(-a.value, -1.0); }
  [[gnu::always_inline]] friend Taped operator+(const Taped& a, const Taped& b) {
    if (a.tape == nullptr) return b + a.value;
    return b.tape == nullptr ? a + b.value : combine(a.value + b.value, a, 1.0, b, 1.0);
  }
  [[gnu::always_inline]] friend Taped operator-(const Taped& a, const Taped& b) {
    return b.tape == nullptr ? a - b.value : combine(a.value - b.value, a, 1.0, b, -1.0);
  }
  [[gnu::always_inline]] friend Taped operator*(const Taped& a, const Taped& b) {
    return combine(a.value * b.value, a, b.value, b, a.value);
  }
  [[gnu::always_inline]] friend Taped operator/(const Taped& a, const Taped& b) {
    const double reciprocal = 1.0 / b.value;
    return combine(a.value * reciprocal, a, reciprocal, b, -a.value * reciprocal * reciprocal);
  }
  // Adding a constant changes no derivative, so it needs no entry.
  [[gnu::always_inline]] friend Taped operator+(const Taped& a, double b) {
    return {a.value + b, a.tape, a.entry};
  }
  [[gnu::always_inline]] friend Taped operator+(double a, const Taped& b) { return b + a; }
  [[gnu::always_inline]] friend Taped operator-(const Taped& a, double b) { return a + -b; }
  [[gnu::always_inline]] friend Taped operator-(double a, const Taped& b) {
    return b.chain(a - b.value, -1.0);
  }
  [[gnu::always_inline]] friend Taped operator*(const Taped& a, double b) {
    return a.chain(a.value * b, b);
  }
  [[gnu::always_inline]] friend Taped operator*(double a, const Taped& b) { return b * a; }
  [[gnu::always_inline]] friend Taped operator/(const Taped& a, double b) { return a * (1.0 / b); }
  [[gnu::always_inline]] friend Taped operator/(double a, const Taped& b) {
    return b.chain(a / b.value, -a / (b.value * b.value));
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
  friend bool is_constant(const Taped& x) { return x.tape == nullptr; }

 private:
  [[gnu::always_inline]] static Taped combine(double result, const Taped& a, double in_a,
                                              const Taped& b, double in_b) {
    Tape* on = a.tape != nullptr ? a.tape : b.tape;
    return on == nullptr ? Taped(result)
                         : Taped(result, on, on->record(a.entry, in_a, b.entry, in_b));
  }
};

// A function of x, given its value and slope there.
inline double lift(double /*x*/, double value, double /*slope*/) { return value; }
[[gnu::always_inline]] inline Taped lift(const Taped& x, double value, double slope) {
  return x.chain(value, slope);
}

// A product of which a factor is often the constant 0 or 1, and then needs no entry.
inline double times(double a, double b) { return a * b; }
[[gnu::always_inline]] inline Taped times(const Taped& a, const Taped& b) {
  if (b.tape == nullptr && (b.value == 0.0 || b.value == 1.0)) return b.value == 0.0 ? b : a;
  if (a.tape == nullptr && (a.value == 0.0 || a.value == 1.0)) return a.value == 0.0 ? a : b;
  return a * b;
}

}  // namespace surplus
