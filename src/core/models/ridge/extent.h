// How far the likelihood stays high around an optimum, which its Hessian alone cannot tell.
//
// The likelihood departs from a quadratic mostly along its ridge. So each parameter but the lead is
// profiled, and from each point of a profile the lead is moved either way to the threshold.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "core/models/ridge/descent.h"
#include "core/numerics/profile.h"

namespace surplus::ridge {

class Extent {
 public:
  Extent(ProfiledLikelihood& model, const Optimum& best)
      : model_(model), best_(best), lead_(leading_parameter(model.box())) {}

  void explore() {
    const Box<kCurveParameters>& box = model_.box();
    cross_ridge(best_);
    for (int axis = 0; axis < kCurveParameters; ++axis) {
      if (axis == lead_ || !box.is_free(axis)) continue;
      for (const double edge : {box.lower[axis], box.upper[axis]}) walk(axis, edge);
    }
  }

  // Remembers the point of the last plain run if it is the most extreme in any main quantity.
  void consider(const Optimum& point) {
    if (point.value > best_.value + kProfileThreshold || !model_.meets_constraints()) return;
    const auto quantities = model_.quantities(model_.stock());
    const int last = model_.stock().years();
    const std::array<Term, kTerms> terms = {{{Quantity::kMsy, 0},
                                             {Quantity::kK, 0},
                                             {Quantity::kR, 0},
                                             {Quantity::kShape, 0},
                                             {Quantity::kInitial, 0},
                                             {Quantity::kBBmsy, last},
                                             {Quantity::kFFmsy, last - 1}}};
    for (int i = 0; i < 2 * kTerms; ++i) {
      const double score = (i < kTerms ? 1.0 : -1.0) * quantities(terms[i % kTerms]);
      if (score > records_[i].score) records_[i] = {score, point};
    }
  }

  std::vector<Optimum> extremes() const {
    std::vector<Optimum> points;
    for (const Record& record : records_) {
      const auto is_same = [&record](const Optimum& known) {
        return known.value == record.point.value;
      };
      if (record.score > -kInfinity && std::none_of(points.begin(), points.end(), is_same)) {
        points.push_back(record.point);
      }
    }
    return points;
  }

 private:
  static constexpr int kTerms = 7;

  struct Record {
    double score = -kInfinity;
    Optimum point;
  };

  void walk(int axis, double edge) {
    Point last = best_.point;
    Point drift;  // Of the optimum, for each unit of the parameter.
    if (axis == kRate && lead_ == kScale) drift[lead_] = -0.7;
    walk_profile({best_.point[axis], edge, kProfileThreshold, 0.4, 0.8}, [&](double value) {
      const Box<kCurveParameters> face = model_.box().pinned(axis, value);
      Point start = face.clamp(last + (value - last[axis]) * drift);
      for (double lift = 0.01; !model_.run(start) && lift < 10.0; lift *= 3.0) start[lead_] += lift;
      const Optimum found = descend(model_, start, face, {0.02, 55});
      if (found.value <= best_.value + kProfileThreshold) {
        drift = (1.0 / (value - last[axis])) * (found.point - last);
        last = found.point;
        cross_ridge(found);
      }
      return found.value - best_.value;
    });
  }

  void cross_ridge(const Optimum& centre) {
    model_.reset_constraints();
    if (!model_.run(centre.point)) return;
    consider(centre);
    const double room = best_.value + kProfileThreshold - centre.value;
    const Box<kCurveParameters>& box = model_.box();
    if (room < 0.15 || !box.is_free(lead_) || !(centre.lead_curvature > 0.0)) return;
    for (const double direction : {-1.0, 1.0}) {
      const double edge = direction < 0.0 ? box.lower[lead_] : box.upper[lead_];
      const double guess = std::sqrt(1.96 * room / centre.lead_curvature);
      walk_profile({centre.point[lead_], edge, room, guess, 3.0}, [&](double lead) {
        Point point = centre.point;
        point[lead_] = lead;
        const double value = model_.run(point) ? model_.rough_value() : kInfinity;
        if (value - centre.value > 0.3 * room || lead == edge) consider({point, value});
        return value - centre.value;
      });
    }
  }

  ProfiledLikelihood& model_;
  Optimum best_;
  int lead_;
  std::array<Record, std::size_t{2} * kTerms> records_;
};

}  // namespace surplus::ridge
