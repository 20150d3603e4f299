// The exact trajectory of a stock under a constant fishing mortality: dx/dt = P(x) - F x.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/numerics/quadrature.h"
#include "core/production/curve.h"

namespace surplus {

// A catch that needs a higher F, which leaves 1 fish in 22,000, counts as a collapse.
inline constexpr double kHighestF = 10.0;

// Bernoulli's equation, solved in a form with no special case at m = 1 or at F = r / (m - 1).
template <class T>
class FishedYear {
 public:
  FishedYear(const Curve<T>& curve, const T& start, const T& f)
      : logistic_(curve.is_logistic()),
        r_(curve.r()),
        start_(start),
        bend_(curve.shape() - 1.0),
        decay_(curve.r() - bend_ * f),
        net_growth_(curve.growth(start) - f) {}

  T biomass(double time) const {
    const T gain = net_growth_ * time * exprel(-decay_ * time);
    if (logistic_) return start_ / (1.0 - gain);
    return start_ * exp(gain * log1prel(-bend_ * gain));
  }

  T mean_biomass() const {
    if (logistic_) {
      const T uncrowded = start_ * exprel(decay_);
      return uncrowded * log1prel(r_ * uncrowded);
    }
    const double decay = value_of(decay_);
    const double crowding = value_of(bend_) * value_of(net_growth_);
    const double fastest_rate =
        std::max({std::abs(decay), std::abs(crowding), std::abs(value_of(net_growth_))});
    // After the curve's turn, biomass settles or fades ever more smoothly and panels can widen.
    const double turn =
        fastest_rate <= 1.0 ? 0.0 : std::log(std::abs(crowding / (decay - crowding))) / decay;
    double width = 1.0 / std::clamp(fastest_rate, 1.0, 1e12);
    T sum(0.0);
    int panels = 0;
    for (double time = 0.0; time < 1.0; ++panels) {
      const double next = std::min(time + width, 1.0);
      for_each_node(time, next, [&](double at, double weight) { sum += weight * biomass(at); });
      time = next;
      if (!(time < turn) || panels > 100) width *= 1.5;
    }
    return sum;
  }

 private:
  bool logistic_;
  T r_;
  T start_;
  T bend_;
  T decay_;
  T net_growth_;
};

// The least F whose catch over the year is `removal`, or none if the stock cannot give it.
template <class T>
std::optional<T> f_for_catch(const Curve<T>& curve, const T& start, const T& removal) {
  const double target = value_of(removal);
  if (target == 0.0) return T(0.0);

  using Slope = Dual<1>;
  const Curve<Slope> plain{Slope(value_of(curve.r())), Slope(value_of(curve.shape()))};
  const double x = value_of(start);
  // Catch is concave in F up to its peak, so Newton's method climbs to the least root from below.
  // Mean biomass is at most max(x, 1), which gives a safe point to retreat to.
  const double below_root = target / std::max(x, 1.0);
  const double drift = 0.5 * (plain.growth(Slope(x)).value - target / x);
  double f = std::max(below_root, target / (x * (1.0 + std::max(drift, -0.3))));
  bool retreated = false;
  for (int iteration = 0; iteration < 60; ++iteration) {
    const Slope rate(std::min(f, kHighestF), Vector<1>::unit(0));
    const Slope yield = rate * FishedYear<Slope>(plain, Slope(x), rate).mean_biomass();
    const double slope = yield.gradient[0];
    const double step = (target - yield.value) / slope;
    if (!(slope > 0.0) || (f >= kHighestF && step > 0.0)) {
      if (iteration > 0 || retreated) return std::nullopt;
      retreated = true;
      f = below_root;
      continue;
    }
    f = std::max(rate.value + step, below_root);
    if (std::abs(step) > (kIsPlain<T> ? 1e-7 : 1e-11) * f) continue;
    if constexpr (kIsPlain<T>) {
      return f;
    } else {
      // The implicit function theorem gives the derivatives of F.
      const T shortfall = removal - f * FishedYear<T>(curve, start, T(f)).mean_biomass();
      return shortfall.chain(f, 1.0 / slope);
    }
  }
  return std::nullopt;
}

}  // namespace surplus
