// Reverse-mode derivatives, for functions of many variables such as a series of latent states.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/numerics/dual.h"

namespace surplus {

// Records each operation, so that one sweep back gives the derivatives in every input.
class Tape {
 public:
  // Entry 0 absorbs the derivatives in constants.
  void clear() { size_ = 1; }

  int record(int first, double first_slope, int second, double second_slope) {
    if (size_ == capacity_) grow();
    entries_[size_] = {first, second, first_slope, second_slope};
    return size_++;
  }

  void start_sweep() { adjoints_.assign(size_, 0.0); }
  double& adjoint(int entry) { return adjoints_[entry]; }

  void sweep() {
    for (int i = size_ - 1; i > 0; --i) {
      const Entry& entry = entries_[i];
      const double adjoint = adjoints_[i];
      adjoints_[entry.first] += adjoint * entry.first_slope;
      adjoints_[entry.second] += adjoint * entry.second_slope;
    }
  }

 private:
  struct Entry {
    int first;
    int second;
    double first_slope;
    double second_slope;
  };

  void grow() {
    capacity_ = 2 * capacity_ + 1024;
    entries_.resize(capacity_);
  }

  std::vector<Entry> entries_;
  std::vector<double> adjoints_;
  int size_ = 1;
  int capacity_ = 1;
};

// A number on a tape, or a constant if it has none.
struct Taped {
  double value = 0.0;
  Tape* tape = nullptr;
  int entry = 0;

  Taped() = default;
  explicit Taped(double constant) : value(constant) {}
  Taped(double at, Tape* on, int position) : value(at), tape(on), entry(position) {}

  static Taped input(double at, Tape& on) { return {at, &on, on.record(0, 0.0, 0, 0.0)}; }

  Taped chain(double result, double slope) const {
    return tape == nullptr ? Taped(result) : Taped(result, tape, tape->record(entry, slope, 0, 0.0));
  }

  friend Taped operator-(const Taped& a) { return a.chain(-a.value, -1.0); }
  friend Taped operator+(const Taped& a, const Taped& b) {
    if (a.tape == nullptr) return b + a.value;
    return b.tape == nullptr ? a + b.value : combine(a.value + b.value, a, 1.0, b, 1.0);
  }
  friend Taped operator-(const Taped& a, const Taped& b) {
    return combine(a.value - b.value, a, 1.0, b, -1.0);
  }
  friend Taped operator*(const Taped& a, const Taped& b) {
    return combine(a.value * b.value, a, b.value, b, a.value);
  }
  friend Taped operator/(const Taped& a, const Taped& b) {
    const double reciprocal = 1.0 / b.value;
    return combine(a.value * reciprocal, a, reciprocal, b, -a.value * reciprocal * reciprocal);
  }
  // Adding a constant changes no derivative, so it needs no entry.
  friend Taped operator+(const Taped& a, double b) { return {a.value + b, a.tape, a.entry}; }
  friend Taped operator+(double a, const Taped& b) { return b + a; }
  friend Taped operator-(const Taped& a, double b) { return a + -b; }
  friend Taped operator-(double a, const Taped& b) { return b.chain(a - b.value, -1.0); }
  friend Taped operator*(const Taped& a, double b) { return a.chain(a.value * b, b); }
  friend Taped operator*(double a, const Taped& b) { return b * a; }
  friend Taped operator/(const Taped& a, double b) { return a * (1.0 / b); }
  friend Taped operator/(double a, const Taped& b) {
    return b.chain(a / b.value, -a / (b.value * b.value));
  }
  Taped& operator+=(const Taped& other) { return *this = *this + other; }
  Taped& operator-=(const Taped& other) { return *this = *this - other; }

  friend Taped exp(const Taped& x) {
    const double result = std::exp(x.value);
    return x.chain(result, result);
  }
  friend Taped log(const Taped& x) { return x.chain(std::log(x.value), 1.0 / x.value); }
  friend double value_of(const Taped& x) { return x.value; }
  friend bool is_constant(const Taped& x) { return x.tape == nullptr; }

 private:
  static Taped combine(double result, const Taped& a, double in_a, const Taped& b, double in_b) {
    Tape* on = a.tape != nullptr ? a.tape : b.tape;
    return on == nullptr ? Taped(result) : Taped(result, on, on->record(a.entry, in_a, b.entry, in_b));
  }
};

}  // namespace surplus
