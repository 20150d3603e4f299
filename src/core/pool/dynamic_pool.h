// Per-recruit sums joined with recruitment, and with growth that depends on density.
#pragma once

#include <cmath>
#include <functional>

#include "core/numerics/roots.h"
#include "core/pool/per_recruit.h"
#include "core/pool/recruitment.h"

namespace surplus {

// Asymptotic length is (1 + compensation * (1 - B / B at reference_f)) times its given value.
struct Crowding {
  double compensation;
  double reference_f;
  double exponent;  // Of weight in length.
};

class DynamicPool {
 public:
  DynamicPool(const Life& life, const Crowding& crowding, const Recruitment<double>& recruitment)
      : life_(life), sums_(per_recruit(life)), crowding_(crowding), recruitment_(recruitment) {
    reference_biomass_ = grown(sums_(crowding.reference_f), 1.0).total;
  }

  // The biomass at which growth is as given stays that of the original age at capture.
  void capture_at(double age) {
    life_.age_capture = age;
    sums_ = per_recruit(life_);
  }

  Sums operator()(double f) const {
    const Sums one = sums_(f);
    if (crowding_.compensation == 0.0) return grown(one, 1.0);
    const auto excess = [&](double length) {
      const double biomass = grown(one, std::pow(length, crowding_.exponent)).total;
      const double relative = crowding_.compensation * biomass / reference_biomass_;
      // The slope leaves out the response of recruitment; the root finder's bracket copes.
      return Tangent{length - 1.0 - crowding_.compensation + relative,
                     1.0 + relative * crowding_.exponent / length};
    };
    const double length = increasing_root(excess, 1.0, 1e-6, 1.0 + crowding_.compensation, 1e-15);
    return grown(one, std::pow(length, crowding_.exponent));
  }

 private:
  Sums grown(const Sums& one, double weight) const {
    return one.scaled(recruitment_.equilibrium_recruits(weight * one.spawning), weight);
  }

  Life life_;
  std::function<Sums(double)> sums_;
  Crowding crowding_;
  Recruitment<double> recruitment_;
  double reference_biomass_ = 0.0;
};

}  // namespace surplus
