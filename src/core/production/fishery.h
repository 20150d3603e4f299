// One future year of a stock, under a catch or a fishing mortality that it may not withstand.
#pragma once

#include <algorithm>
#include <optional>

#include "core/production/dynamics.h"

namespace surplus {

// All relative to K.
struct ProjectedYear {
  double removal;
  double f;
  double end;
  bool is_short;  // Whether the catch had to be cut.
};

class Fishery {
 public:
  Fishery(Dynamics dynamics, const Curve<double>& curve, double start)
      : dynamics_(dynamics), curve_(curve), start_(start) {}

  ProjectedYear take(double wanted) const {
    if (is_gone()) return {0.0, wanted > 0.0 ? kInfinity : 0.0, 0.0, wanted > 0.0};
    if (dynamics_ != Dynamics::kContinuous) return annual_step(wanted);
    const std::optional<double> f = f_for_catch(curve_, start_, wanted);
    ProjectedYear year = fish(f.value_or(kHighestF));
    year.removal = f ? wanted : std::min(year.removal, wanted);
    year.is_short = !f;
    return year;
  }

  ProjectedYear fish(double f) const {
    if (is_gone()) return {0.0, f, 0.0, false};
    if (dynamics_ == Dynamics::kDiscrete) return annual_step(f * start_);
    if (dynamics_ == Dynamics::kCatchFirst) return annual_step(start_ * f / (1.0 + f));
    const FishedYear<double> year(curve_, start_, f);
    return {f * year.mean_biomass(), f, year.biomass(1.0), false};
  }

 private:
  static constexpr double kMostTaken = 0.99;

  bool is_gone() const { return !(start_ > 1e-12); }

  ProjectedYear annual_step(double wanted) const {
    const bool grows_first = dynamics_ == Dynamics::kDiscrete;
    const double available =
        std::max(start_ + (grows_first ? curve_.production(start_) : 0.0), 0.0);
    const double removal = std::min(wanted, kMostTaken * available);
    const double left = available - removal;
    if (grows_first) return {removal, removal / start_, left, removal < wanted};
    return {removal, removal / left, std::max(left + curve_.production(left), 0.0),
            removal < wanted};
  }

  Dynamics dynamics_;
  Curve<double> curve_;
  double start_;
};

}  // namespace surplus
