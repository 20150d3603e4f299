// Two logistic stocks that mix: equations 7a and 7b of Fox (1974), whose K is r here and whose
// Pmax is K.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "core/numerics/ode.h"

namespace surplus {

template <class T>
using Pair = std::array<T, 2>;

template <class T>
struct Mixing {
  Pair<T> r;
  Pair<T> k;
  Pair<T> rate;  // Of leaving each stock.

  Pair<T> change(const Pair<T>& biomass, const Pair<T>& f) const {
    const Pair<T> room = {1.0 - biomass[0] / k[0], 1.0 - biomass[1] / k[1]};
    const T inflow = rate[1] * biomass[1] * room[0] - rate[0] * biomass[0] * room[1];
    return {(r[0] * room[0] - f[0]) * biomass[0] + inflow,
            (r[1] * room[1] - f[1]) * biomass[1] - inflow};
  }
};

template <class T>
class MixingRun {
 public:
  // Each biomass, then its integral over the year so far.
  using State = typename Integrator<T, 4>::State;

  // The tolerance is purely relative, so that a stock being fished out keeps its sign and digits.
  MixingRun(const Mixing<T>& model, const Pair<T>& biomass, double tolerance, int most_steps)
      : model_(model), biomass_(biomass), integrator_({tolerance, 1e-290, kInfinity, most_steps}) {}

  const Pair<T>& biomass() const { return biomass_; }

  // Fishes from time `year` for a year, and returns each stock's mean biomass.
  template <class Observer>
  Pair<T> fish(int year, const Pair<T>& f, const Observer& accept) {
    const auto rates = [&](double /*time*/, const State& state) {
      const Pair<T> change = model_.change({state[0], state[1]}, f);
      return State{change[0], change[1], state[0], state[1]};
    };
    State end = integrator_.advance(rates, {biomass_[0], biomass_[1], T(0.0), T(0.0)}, year,
                                    year + 1.0, accept);
    // Only a number too small for the tolerance to see can have crossed zero.
    for (T& value : end) {
      if (value_of(value) < 1e-280) value = T(0.0);
    }
    biomass_ = {end[0], end[1]};
    return {end[2], end[3]};
  }

 private:
  Mixing<T> model_;
  Pair<T> biomass_;
  Integrator<T, 4> integrator_;
};

}  // namespace surplus
