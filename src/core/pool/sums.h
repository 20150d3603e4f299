// What a stock holds and yields at equilibrium, and the landmarks of that against F.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/numerics/matrix.h"

namespace surplus {

struct Sums {
  double yield = 0.0;
  double catch_numbers = 0.0;
  double exploitable = 0.0;
  double total = 0.0;
  double spawning = 0.0;
  double recruits = 1.0;

  Sums scaled(double numbers, double weight) const {
    const double mass = numbers * weight;
    return {yield * mass, catch_numbers * numbers, exploitable * mass,
            total * mass, spawning * mass,         recruits * numbers};
  }
};

// Each landmark is infinite if it does not occur below the highest F.
class Landmarks {
 public:
  static constexpr double kHighestF = 1000.0;

  explicit Landmarks(std::function<Sums(double)> at) : at_(std::move(at)) {}

  double f_of_most_yield() const {
    int best = 1;
    double most = 0.0;
    for (int node = 1; node <= kNodes; ++node) {
      const double yield = at_(f_at(node)).yield;
      // A curve that levels off to rounding has no peak.
      if (yield >= most * (1.0 - 1e-12) && yield > 0.0) {
        best = node;
        most = std::max(most, yield);
      }
    }
    if (best == kNodes) return kInfinity;
    return bisect(f_at(best - 1), f_at(best + 1), [this](double f) { return slope(f) <= 0.0; });
  }

  // Where the yield curve's slope has fallen to a share of that at the origin.
  double f_of_slope(double share) const {
    const double target = share * at_(1e-12).yield / 1e-12;
    return first([&](double f) { return slope(f) <= target; });
  }

  double f_of_spawning_ratio(double ratio) const {
    const double target = ratio * at_(0.0).spawning;
    return first([&](double f) { return at_(f).spawning <= target; });
  }

  double f_of_collapse() const {
    return first([this](double f) { return at_(f).recruits <= 0.0; });
  }

 private:
  static constexpr int kNodes = 120;

  static double f_at(int node) {
    return node == 0 ? 0.0 : kHighestF * std::pow(10.0, (node - kNodes) / 15.0);
  }

  double slope(double f) const {
    return (at_(f * (1.0 + 1e-5)).yield - at_(f * (1.0 - 1e-5)).yield) / (2e-5 * f);
  }

  static double bisect(double below, double above, const std::function<bool(double)>& is_past) {
    for (int step = 0; step < 50; ++step) {
      const double middle = 0.5 * (below + above);
      (is_past(middle) ? above : below) = middle;
    }
    return 0.5 * (below + above);
  }

  static double first(const std::function<bool(double)>& is_past) {
    for (int node = 1; node <= kNodes; ++node) {
      if (is_past(f_at(node))) return bisect(f_at(node - 1), f_at(node), is_past);
    }
    return kInfinity;
  }

  std::function<Sums(double)> at_;
};

}  // namespace surplus
