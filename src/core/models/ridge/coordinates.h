// Coordinates that straighten the likelihood's thin ridges.
//
// Just above the least K that survives the catches, a change of 1e-8 in K can halve the final
// biomass, and the optimum often lies there. An anchored coordinate system takes the log depletion
// of the most sensitive year as its coordinate and solves for K, which makes the ridge as wide as
// any valley.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/models/ridge/likelihood.h"

namespace surplus::ridge {

// The first free parameter. More of it helps the stock to survive, unless it is the shape.
inline int leading_parameter(const Box<kCurveParameters>& box) {
  int axis = 0;
  while (axis < kCurveParameters - 1 && !box.is_free(axis)) ++axis;
  return axis;
}

class CoordinateSystem {
 public:
  // The model's own coordinates, or anchored ones if allowed and `centre` is on a thin ridge.
  CoordinateSystem(ProfiledLikelihood& model, const Point& centre, const Box<kCurveParameters>& box,
                   bool may_anchor)
      : model_(model),
        box_(box),
        lead_(leading_parameter(box)),
        point_(centre),
        coordinates_(centre),
        seeds_(model.free_seeds()) {
    is_at_centre_ = may_anchor && box.is_free(lead_) && model.run(centre, seeds_);
    if (is_at_centre_) choose_anchor();
  }

  bool is_anchored() const { return anchor_ > 0; }
  // An anchored coordinate system cannot slide along a bound on its lead.
  bool is_stuck() const {
    return is_anchored() &&
           std::min(point_[lead_] - box_.lower[lead_], box_.upper[lead_] - point_[lead_]) < 0.3;
  }
  const Point& point() const { return point_; }
  const Point& coordinates() const { return coordinates_; }
  // The derivatives of the curve's parameters in these coordinates.
  const Matrix<kCurveParameters>& jacobian() const { return seeds_; }

  Box<kCurveParameters> box() const {
    constexpr double kLeastDepletion = 1e-7;
    Box<kCurveParameters> box = box_;
    if (is_anchored()) {
      box.lower[lead_] = std::log(kLeastDepletion);
      box.upper[lead_] = kInfinity;
    }
    return box;
  }

  // Runs the model with derivatives in these coordinates. Returns whether there is such a stock.
  bool move_to(const Point& coordinates) {
    // A descent starts at the centre, which the constructor has just run.
    const bool is_ready =
        std::exchange(is_at_centre_, false) && norm(coordinates - coordinates_) == 0.0;
    if (is_ready) return !is_anchored() || model_.run(point_, seeds_);
    if (is_anchored()) {
      if (!solve_lead(coordinates)) return false;
    } else {
      point_ = coordinates;
    }
    coordinates_ = coordinates;
    return model_.run(point_, seeds_);
  }

 private:
  void choose_anchor() {
    // Below this sensitivity of log depletion to the lead, the model's coordinates serve well.
    double highest = 20.0;
    const Stock<Differentiable>& stock = model_.differentiated_stock();
    for (int year = 1; year <= stock.years(); ++year) {
      const Differentiable& x = stock.depletion(year);
      if (x.gradient[lead_] > highest * x.value) {
        highest = x.gradient[lead_] / x.value;
        anchor_ = year;
      }
    }
    if (!is_anchored()) return;
    coordinates_[lead_] = std::log(stock.depletion(anchor_).value);
    set_lead_seeds(stock.depletion(anchor_));
  }

  // The implicit function theorem, for log depletion held at its coordinate.
  void set_lead_seeds(const Differentiable& depletion) {
    const double slope = depletion.gradient[lead_];
    seeds_[lead_] = (-1.0 / slope) * depletion.gradient;
    seeds_[lead_][lead_] = depletion.value / slope;
  }

  bool solve_lead(const Point& coordinates) {
    const double target = std::exp(coordinates[lead_]);
    const Matrix<kCurveParameters> plain_seeds = model_.free_seeds();
    const Stock<Differentiable>& stock = model_.differentiated_stock();
    const double predicted_change = dot(seeds_[lead_], coordinates - coordinates_);
    Point trial = coordinates;
    double& lead = trial[lead_];
    lead = point_[lead_] + predicted_change;
    if (lead < box_.lower[lead_] || lead > box_.upper[lead_]) return false;
    double stride = 0.05 * std::abs(predicted_change) + 1e-12;
    double too_low = -kInfinity;
    double too_high = kInfinity;
    for (int iteration = 0; iteration < 100; ++iteration) {
      model_.run(trial, plain_seeds);
      const bool reached = stock.years_survived() >= anchor_;
      const Differentiable& x = stock.depletion(anchor_);
      const double slope = reached ? x.gradient[lead_] : 0.0;
      const double newton = slope > 0.0 ? (target - x.value) / slope : kInfinity;
      if (slope > 0.0 && (std::abs(target - x.value) < 1e-6 * target ||
                          std::abs(newton) < 4e-16 * std::max(1.0, std::abs(lead)))) {
        set_lead_seeds(x);
        lead += newton;
        point_ = trial;
        return true;
      }
      (reached && x.value > target ? too_high : too_low) = lead;
      double next = lead + newton;
      if (!(next > too_low && next < too_high)) {
        next = std::isinf(too_high)  ? lead + stride
               : std::isinf(too_low) ? lead - stride
                                     : 0.5 * (too_low + too_high);
        stride *= 4.0;
      }
      next = std::clamp(next, box_.lower[lead_], box_.upper[lead_]);
      if (next <= too_low || next >= too_high) break;
      lead = next;
    }
    return false;
  }

  ProfiledLikelihood& model_;
  Box<kCurveParameters> box_;
  int lead_;
  int anchor_ = 0;
  bool is_at_centre_ = false;
  Point point_;
  Point coordinates_;
  Matrix<kCurveParameters> seeds_;
};

}  // namespace surplus::ridge
