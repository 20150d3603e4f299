// Dormand and Prince's adaptive Runge-Kutta method of order 5, with dense output of order 4.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "core/numerics/dual.h"

namespace surplus {

struct Tolerance {
  double relative = 1e-9;
  double absolute = 1e-9;
  double longest_step = kInfinity;
  int most_steps = 200000;  // In one call, which bounds the time that it can take.
};

class IntegrationError : public std::runtime_error {
 public:
  IntegrationError(double time, bool is_too_long)
      : std::runtime_error("The integration cannot meet its tolerance."),
        time_(time),
        is_too_long_(is_too_long) {}
  double time() const { return time_; }
  // Too many steps, as against one that is shorter than rounding allows.
  bool is_too_long() const { return is_too_long_; }

 private:
  double time_;
  bool is_too_long_;
};

// An accepted step, within which the solution can be read at any time.
template <class T, int N>
struct Step {
  using State = std::array<T, N>;

  double start = 0.0;
  double length = 0.0;
  State from;
  State to;
  std::array<State, 7> slopes;

  double end() const { return start + length; }

  T at(double time, int i) const {
    // Hairer, Norsett and Wanner, Solving Ordinary Differential Equations I, section II.6.
    constexpr std::array<double, 7> kDense = {
        -12715105075.0 / 11282082432,  0.0,
        87487479700.0 / 32700410799,   -10690763975.0 / 1880347072,
        701980252875.0 / 199316789632, -1453857185.0 / 822651844,
        69997945.0 / 29380423};
    const double s = (time - start) / length;
    const T change = to[i] - from[i];
    const T lead = length * slopes[0][i] - change;
    const T lag = change - length * slopes[6][i] - lead;
    T bulge(0.0);
    for (int stage = 0; stage < 7; ++stage) bulge += (length * kDense[stage]) * slopes[stage][i];
    return from[i] + s * (change + (1.0 - s) * (lead + s * (lag + (1.0 - s) * bulge)));
  }
};

// Remembers its step length between calls. Call it once for each stretch over which the rates
// are smooth, such as a year of constant effort.
template <class T, int N>
class Integrator {
 public:
  using State = std::array<T, N>;

  explicit Integrator(const Tolerance& tolerance) : tolerance_(tolerance) {}

  // `rates(time, state)` gives the derivative. `accept(step)` sees each step, and may return
  // false to stop there.
  template <class Rates, class Observer>
  State advance(const Rates& rates, State state, double from, double to, const Observer& accept) {
    Step<T, N> step{from, 0.0, state, state, {}};
    step.slopes[0] = rates(from, state);
    for (int count = 0; step.start < to; ++count) {
      if (count == tolerance_.most_steps) throw IntegrationError(step.start, true);
      length_ = std::min(length_, tolerance_.longest_step);
      const bool is_last = 1.01 * length_ >= to - step.start;
      step.length = is_last ? to - step.start : length_;
      if (!is_last && !(step.length > 1e-15 * std::max(std::abs(step.start), 1.0))) {
        throw IntegrationError(step.start, false);
      }
      const double error = attempt(rates, step);
      // A non-finite error fails both comparisons, and so shrinks the step.
      const double factor = error < 1e4 ? std::min(0.9 * std::pow(error + 1e-30, -0.2), 5.0) : 0.1;
      if (!(error <= 1.0)) {
        length_ = factor * step.length;
        continue;
      }
      length_ = is_last ? std::max(length_, factor * step.length) : factor * step.length;
      state = step.to;
      if (!accept(step) || is_last) break;
      step.start = step.end();
      step.from = state;
      step.slopes[0] = step.slopes[6];
    }
    return state;
  }

 private:
  // Fills in the step, and returns its error as a multiple of the tolerance.
  template <class Rates>
  double attempt(const Rates& rates, Step<T, N>& step) const {
    static constexpr std::array<double, 6> kTimes = {0.2, 0.3, 0.8, 8.0 / 9, 1.0, 1.0};
    static constexpr std::array<std::array<double, 6>, 6> kWeights = {{
        {1.0 / 5},
        {3.0 / 40, 9.0 / 40},
        {44.0 / 45, -56.0 / 15, 32.0 / 9},
        {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
        {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
        {35.0 / 384, 0.0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
    }};
    static constexpr std::array<double, 7> kErrors = {
        71.0 / 57600, 0.0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40};
    for (int stage = 0; stage < 6; ++stage) {
      step.to = step.from;
      for (int known = 0; known <= stage; ++known) {
        const double weight = step.length * kWeights[stage][known];
        for (int i = 0; i < N; ++i) step.to[i] += weight * step.slopes[known][i];
      }
      step.slopes[stage + 1] = rates(step.start + kTimes[stage] * step.length, step.to);
    }
    double squares = 0.0;
    for (int i = 0; i < N; ++i) {
      double error = 0.0;
      for (int stage = 0; stage < 7; ++stage) {
        error += kErrors[stage] * value_of(step.slopes[stage][i]);
      }
      const double size =
          std::max(std::abs(value_of(step.from[i])), std::abs(value_of(step.to[i])));
      error *= step.length / (tolerance_.absolute + tolerance_.relative * size);
      squares += error * error;
    }
    return std::sqrt(squares / N);
  }

  Tolerance tolerance_;
  double length_ = 0.01;
};

}  // namespace surplus
