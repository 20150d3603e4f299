// The equilibria of two mixing stocks, without integration, so that fast mixing costs nothing.
//
// Along a ray with a share u of the biomass in stock 2, each stock's change over the total biomass
// s is linear in s: a(u) - s b(u). Equilibria are thus the roots of a cubic in u.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/dynamics/mixing.h"
#include "core/numerics/roots.h"
#include "core/pool/sums.h"

namespace surplus {

class MixingEquilibria {
 public:
  MixingEquilibria(const Mixing<double>& model, const Pair<double>& f) : model_(model), f_(f) {}

  // Every equilibrium within the carrying capacities, extinction first.
  std::vector<Pair<double>> all() const {
    std::vector<Pair<double>> found{{0.0, 0.0}};
    for_each_root([&](const Pair<double>& biomass) { found.push_back(biomass); });
    return found;
  }

  // Where unfished stocks settle. Each stock gains from the other, so they fall steadily to the
  // largest equilibrium.
  Pair<double> settled() const {
    Pair<double> largest{0.0, 0.0};
    for_each_root([&](const Pair<double>& biomass) {
      if (biomass[0] + biomass[1] > largest[0] + largest[1]) largest = biomass;
    });
    return largest;
  }

  // Row i holds the derivatives of stock i's change.
  Pair<Vector<2>> jacobian(const Pair<double>& biomass) const {
    using D = Dual<2>;
    const auto lift = [](const Pair<double>& x) { return Pair<D>{D(x[0]), D(x[1])}; };
    const Pair<D> change = Mixing<D>{lift(model_.r), lift(model_.k), lift(model_.rate)}.change(
        {D(biomass[0], Vector<2>::unit(0)), D(biomass[1], Vector<2>::unit(1))}, lift(f_));
    return {change[0].gradient, change[1].gradient};
  }

  // The Jacobian's larger eigenvalue, which is real. The equilibrium is stable if it is negative.
  double leading_eigenvalue(const Pair<double>& biomass) const {
    const Pair<Vector<2>> j = jacobian(biomass);
    return 0.5 *
           (j[0][0] + j[1][1] +
            std::sqrt(std::max(std::pow(j[0][0] - j[1][1], 2) + 4.0 * j[0][1] * j[1][0], 0.0)));
  }

  // Points at which stock i does not change, in order. Its change is linear in the other stock,
  // and along any ray; between them these sample both a flat and a steep isocline well.
  std::vector<Pair<double>> isocline(int i, int samples) const {
    std::vector<Pair<double>> points;
    const auto keep = [&](const Pair<double>& point) {
      if (!is_within_capacity(point) || !(point[i] > 0.0)) return;
      const auto is_further = [&](const Pair<double>& other) {
        return reach(other) > reach(point);
      };
      points.insert(std::find_if(points.begin(), points.end(), is_further), point);
    };
    for (int sample = 0; sample <= samples; ++sample) {
      const double share = static_cast<double>(sample) / samples;
      Pair<double> point{};
      point[i] = share * model_.k[i];
      point[1 - i] = -model_.change(point, f_)[i] / jacobian(point)[i][1 - i];
      keep(point);
      const double u = share * model_.k[1] / (share * model_.k[1] + (1.0 - share) * model_.k[0]);
      const Ray<double> ray = ray_at(u);
      const double total = i == 0 ? ray.a / ray.b : (ray.a_sum - ray.a) / (ray.b_sum - ray.b);
      keep({total * (1.0 - u), total * u});
    }
    return points;
  }

 private:
  // For stock 1, and for the sum of both, in which mixing cancels.
  template <class T>
  struct Ray {
    T a;
    T b;
    T a_sum;
    T b_sum;
  };

  template <class T>
  Ray<T> ray_at(const T& u) const {
    const auto& [r, k, rate] = model_;
    const T v = 1.0 - u;
    return {(r[0] - rate[0] - f_[0]) * v + rate[1] * u,
            v * (r[0] / k[0] * v + (rate[1] / k[0] - rate[0] / k[1]) * u),
            (r[0] - f_[0]) * v + (r[1] - f_[1]) * u, r[0] / k[0] * v * v + r[1] / k[1] * u * u};
  }

  Tangent cubic(double u) const {
    const Ray<Dual<1>> ray = ray_at(Dual<1>(u, Vector<1>::unit(0)));
    const Dual<1> value = ray.a * ray.b_sum - ray.a_sum * ray.b;
    return {value.value, value.gradient[0]};
  }

  double reach(const Pair<double>& point) const {
    return point[0] / model_.k[0] + point[1] / model_.k[1];
  }

  bool is_within_capacity(const Pair<double>& point) const {
    const auto fits = [&](int i) {
      return point[i] >= 0.0 && point[i] <= model_.k[i] * (1 + 1e-9);
    };
    return fits(0) && fits(1);
  }

  template <class Visitor>
  void for_each_root(const Visitor& visit) const {
    const auto offer = [&](double u) {
      const Ray<double> ray = ray_at(u);
      const double total = ray.a_sum / ray.b_sum;
      const Pair<double> biomass{total * (1.0 - u), total * u};
      if (total > 0.0 && is_within_capacity(biomass)) visit(biomass);
    };
    // At the ends the cubic is a multiple of the inflow to the empty stock; this keeps its zeros
    // exact.
    const auto value_at = [&](double u) {
      if (u == 0.0) return -model_.rate[0] * (model_.r[0] / model_.k[0]);
      return u == 1.0 ? model_.rate[1] * (model_.r[1] / model_.k[1]) : cubic(u).value;
    };
    double from = 0.0;
    if (value_at(from) == 0.0) offer(from);
    for (const double to : turning_points()) {
      if (to <= from) continue;
      const double first = value_at(from);
      const double last = value_at(to);
      if (last == 0.0) offer(to);
      if (first != 0.0 && last != 0.0 && (first < 0.0) != (last < 0.0)) {
        const double sign = first < 0.0 ? 1.0 : -1.0;
        const auto rising = [&](double u) {
          const Tangent at = cubic(u);
          return Tangent{sign * at.value, sign * at.slope};
        };
        offer(increasing_root(rising, 0.5 * (from + to), from, to, 1e-15));
      }
      from = to;
    }
  }

  // The ends, after 0, of the stretches of [0, 1] on which the cubic is monotone.
  std::array<double, 3> turning_points() const {
    const double c = cubic(0.0).slope;
    const double a = 2.0 * (cubic(1.0).slope + c - 2.0 * cubic(0.5).slope);
    const double b = cubic(1.0).slope - c - a;
    const double discriminant = b * b - 4.0 * a * c;
    if (!(discriminant > 0.0)) return {0.0, 0.0, 1.0};
    const double q = -0.5 * (b + std::copysign(std::sqrt(discriminant), b));
    const auto inside = [](double u) { return u > 0.0 && u < 1.0 ? u : 0.0; };
    const auto [low, high] = std::minmax({inside(q / a), inside(c / q)});
    return {low, high, 1.0};
  }

  Mixing<double> model_;
  Pair<double> f_;
};

// Fishing in a fixed proportion: F is a multiple of `direction`.
inline Pair<double> best_along(const Mixing<double>& model, const Pair<double>& direction) {
  const double scale = std::max(model.r[0], model.r[1]) / std::max(direction[0], direction[1]);
  const auto f_at = [&](double level) {
    return Pair<double>{level * scale * direction[0], level * scale * direction[1]};
  };
  const double level = Landmarks([&](double at) {
                         const Pair<double> f = f_at(at);
                         const Pair<double> biomass = MixingEquilibria(model, f).settled();
                         return Sums{f[0] * biomass[0] + f[1] * biomass[1]};
                       }).f_of_most_yield();
  // The yield may instead rise for ever, which the caller can tell by this level.
  return f_at(std::min(level, Landmarks::kHighestF));
}

inline double settled_yield(const Mixing<double>& model, const Pair<double>& f) {
  const Pair<double> biomass = MixingEquilibria(model, f).settled();
  return f[0] * biomass[0] + f[1] * biomass[1];
}

// The F in each area that gives the most yield in all.
inline Pair<double> best_fishing(const Mixing<double>& model) {
  // Production peaks with both stocks at half their capacity, if fishing can hold them there.
  const Pair<double> half{0.5 * model.k[0], 0.5 * model.k[1]};
  const Pair<double> surplus = model.change(half, {0.0, 0.0});
  const Pair<double> ideal{surplus[0] / half[0], surplus[1] / half[1]};
  const bool is_feasible = ideal[0] >= 0.0 && ideal[1] >= 0.0;
  if (is_feasible && settled_yield(model, ideal) > (surplus[0] + surplus[1]) * (1.0 - 1e-9)) {
    return ideal;
  }
  // Otherwise all fishing belongs in one area, unless a second equilibrium is in the way.
  const int splits = is_feasible ? 200 : 1;
  Pair<double> best{};
  for (int split = 0; split <= splits; ++split) {
    const double share = static_cast<double>(split) / splits;
    const Pair<double> f = best_along(model, {share, 1.0 - share});
    if (settled_yield(model, f) > settled_yield(model, best)) best = f;
  }
  return best;
}

}  // namespace surplus
