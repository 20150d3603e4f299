// Delay equations with one constant lag, by the method of steps on the Runge-Kutta integrator.
#pragma once

#include <algorithm>
#include <deque>

#include "core/numerics/ode.h"

namespace surplus {

// The rates may depend on the first state one lag ago, which is constant before time 0.
template <int N>
class DelayIntegrator {
 public:
  using State = typename Integrator<double, N>::State;

  DelayIntegrator(double lag, const State& initial, Tolerance tolerance)
      : lag_(lag), initial_(initial[0]), state_(initial), integrator_(within(tolerance, lag)) {
    mark_jump();
  }

  double time() const { return time_; }
  const State& state() const { return state_; }

  // For a running total, which the past does not depend on.
  void reset(int i) { state_[i] = 0.0; }

  // Says that the rates jump now. The kink echoes, ever smoother, at each later lag.
  void mark_jump() {
    for (int echo = 1; echo <= 3 && lag_ > 0.0; ++echo) {
      const double at = time_ + echo * lag_;
      kinks_.insert(std::upper_bound(kinks_.begin(), kinks_.end(), at), at);
    }
  }

  // `rates(state, lagged)` gives the derivative, and `accept(step)` sees each step.
  template <class Rates, class Observer>
  void advance_to(double end, const Rates& rates, const Observer& accept) {
    const auto lagged_rates = [&](double time, const State& state) {
      return rates(state, lag_ > 0.0 ? past(time - lag_) : state[0]);
    };
    const auto remember = [&](const Step<double, N>& step) {
      history_.push_back(step);
      while (history_.front().end() < step.start - lag_) history_.pop_front();
      accept(step);
      return true;
    };
    while (time_ < end) {
      while (!kinks_.empty() && kinks_.front() < time_ + 1e-9) kinks_.pop_front();
      const double stop = kinks_.empty() || kinks_.front() > end - 1e-9 ? end : kinks_.front();
      state_ = integrator_.advance(lagged_rates, state_, time_, stop, remember);
      time_ = stop;
    }
  }

 private:
  // No step is longer than the lag, so that the past it needs is always known.
  static Tolerance within(Tolerance tolerance, double lag) {
    if (lag > 0.0) tolerance.longest_step = 0.98 * lag;
    return tolerance;
  }

  double past(double time) const {
    if (time <= 0.0 || history_.empty()) return initial_;
    const auto ends_before = [](const Step<double, N>& step, double at) { return step.end() < at; };
    return std::lower_bound(history_.begin(), history_.end() - 1, time, ends_before)->at(time, 0);
  }

  double lag_;
  double initial_;
  State state_;
  double time_ = 0.0;
  Integrator<double, N> integrator_;
  std::deque<Step<double, N>> history_;
  std::deque<double> kinks_;
};

}  // namespace surplus
