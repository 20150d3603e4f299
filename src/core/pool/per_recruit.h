// Beverton and Holt's sums over the life of one recruit (Bell 1972, section 3).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include "core/numerics/quadrature.h"
#include "core/pool/growth.h"
#include "core/pool/sums.h"

namespace surplus {

struct Life {
  double m;
  double age_recruit;
  double age_capture;
  double age_maturity;
  double age_max;
  double selection_slope;  // Of logistic selectivity; infinite for a knife edge.
  WeightCurve weight;
  // If set, replaces the curve: it turns a vector of ages into weights.
  std::function<void(std::vector<double>&)> weigh;

  bool is_knife_edge() const { return std::isinf(selection_slope); }

  // The ages between which everything is smooth.
  std::vector<double> breaks() const {
    std::vector<double> ages{age_recruit, age_max};
    const double reach = is_knife_edge() ? 0.0 : 30.0 / selection_slope;
    for (const double age : {age_capture - reach, age_capture + reach, age_maturity,
                             weigh ? age_recruit : weight.weightless_age()}) {
      const auto next = std::lower_bound(ages.begin(), ages.end(), age);
      if (age > age_recruit && age < age_max && *next != age) ages.insert(next, age);
    }
    return ages;
  }
};

// Equation 25, with a term for the maximum age, over each stretch of a life.
class ClosedForm {
 public:
  explicit ClosedForm(const Life& life) : m_(life.m), k_(life.weight.k) {
    constexpr std::array<double, 4> kBinomial = {1.0, -3.0, 3.0, -1.0};
    const std::vector<double> ages = life.breaks();
    for (std::size_t i = 0; i + 1 < ages.size(); ++i) {
      Stretch stretch{
          ages[i + 1] - ages[i], ages[i] >= life.age_capture, ages[i] >= life.age_maturity, {}, {}};
      const double since_t0 = ages[i] - life.weight.inflection;
      for (int n = 0; n < 4 && since_t0 >= 0.0; ++n) {
        stretch.terms[n] = life.weight.w_inf * kBinomial[n] * std::exp(-n * k_ * since_t0);
        stretch.fading[n] = n == 0 ? 1.0 : std::exp(-n * k_ * stretch.length);
      }
      if (stretch.is_fished) {
        fished_.push_back(stretch);
      } else {
        add(stretch, 0.0, before_capture_, alive_at_capture_);
      }
    }
  }

  Sums operator()(double f) const {
    Sums sums = before_capture_;
    double alive = alive_at_capture_;
    for (const Stretch& stretch : fished_) add(stretch, f, sums, alive);
    sums.yield = f * sums.exploitable;
    return sums;
  }

 private:
  struct Stretch {
    double length;
    bool is_fished;
    bool is_mature;
    std::array<double, 4> terms;
    std::array<double, 4> fading;
  };

  void add(const Stretch& stretch, double f, Sums& sums, double& alive) const {
    const double z = m_ + f;
    const double survival = std::isinf(stretch.length) ? 0.0 : std::exp(-z * stretch.length);
    const double years_lived =
        survival > 0.99 ? stretch.length * exprel(-z * stretch.length) : (1.0 - survival) / z;
    double biomass = stretch.terms[0] * years_lived;
    for (int n = 1; n < 4; ++n) {
      biomass += stretch.terms[n] * (1.0 - survival * stretch.fading[n]) / (z + n * k_);
    }
    biomass = alive * std::max(biomass, 0.0);
    sums.total += biomass;
    sums.catch_numbers += f * alive * years_lived;
    if (stretch.is_fished) sums.exploitable += biomass;
    if (stretch.is_mature) sums.spawning += biomass;
    alive *= survival;
  }

  double m_;
  double k_;
  Sums before_capture_;
  double alive_at_capture_ = 1.0;
  std::vector<Stretch> fished_;
};

// Equation 26 for any growth and selectivity. Panels widen from each break, so that one set of
// nodes serves every F.
class Integrated {
 public:
  explicit Integrated(const Life& life) {
    std::vector<double> ages;
    const std::vector<double> breaks = life.breaks();
    for (std::size_t i = 0; i + 1 < breaks.size(); ++i) {
      const double end = std::min(breaks[i + 1], breaks[i] + 45.0 / life.m);
      double width = 1e-4;
      for (double from = breaks[i]; from < end; width *= 1.5) {
        width = std::min(width, widest_panel(life, from));
        const double to = std::min(from + width, end);
        for_each_node(from, to, [&](double age, double span) {
          ages.push_back(age);
          nodes_.push_back(node_at(life, age, span));
        });
        from = to;
      }
    }
    if (life.weigh) life.weigh(ages);
    for (std::size_t i = 0; i < ages.size(); ++i) {
      nodes_[i].weight = life.weigh ? ages[i] : life.weight(ages[i]);
    }
  }

  Sums operator()(double f) const {
    Sums sums;
    for (const Node& node : nodes_) {
      const double alive = node.unfished * std::exp(-f * node.exposure);
      const double biomass = alive * node.weight;
      sums.catch_numbers += f * node.selectivity * alive;
      sums.exploitable += node.selectivity * biomass;
      sums.total += biomass;
      if (node.is_mature) sums.spawning += biomass;
    }
    sums.yield = f * sums.exploitable;
    return sums;
  }

 private:
  struct Node {
    double unfished;  // Survival without fishing, times the node's span of ages.
    double selectivity;
    double exposure;  // Selectivity integrated since recruitment.
    bool is_mature;
    double weight;
  };

  static double widest_panel(const Life& life, double age) {
    const double growth_time =
        life.weigh ? 0.25 : 0.5 / life.weight.k / std::max(1.0, life.weight.shape);
    const double width = std::max(growth_time, 0.1 * (age - life.age_recruit));
    const bool is_selecting = std::abs(age - life.age_capture) * life.selection_slope < 30.001;
    return is_selecting ? std::min(width, 0.7 / life.selection_slope) : width;
  }

  static Node node_at(const Life& life, double age, double span) {
    Node node{span * std::exp(-life.m * (age - life.age_recruit)),
              age > life.age_capture ? 1.0 : 0.0, std::max(age - life.age_capture, 0.0),
              age > life.age_maturity, 0.0};
    if (life.is_knife_edge()) return node;
    const auto softplus = [&life](double at) {
      const double x = life.selection_slope * (at - life.age_capture);
      return (std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x)))) / life.selection_slope;
    };
    node.selectivity = 1.0 / (1.0 + std::exp(-life.selection_slope * (age - life.age_capture)));
    node.exposure = softplus(age) - softplus(life.age_recruit);
    return node;
  }

  std::vector<Node> nodes_;
};

inline std::function<Sums(double)> per_recruit(const Life& life) {
  if (life.is_knife_edge() && !life.weigh && life.weight.is_cubic_bertalanffy()) {
    return ClosedForm(life);
  }
  return Integrated(life);
}

}  // namespace surplus
