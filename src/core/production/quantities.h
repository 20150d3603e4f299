// The quantities in which users fix, bound, give priors and read the results of a production model.
#pragma once

#include <array>
#include <string_view>

#include "core/production/dynamics.h"

namespace surplus {

enum class Quantity {
  kMsy,
  kK,
  kR,
  kShape,
  kInitial,
  kBmsy,
  kFmsy,
  kMsyRatio,
  kBmsyK,
  // The rest change with time.
  kBiomass,
  kDepletion,
  kBBmsy,
  kF,
  kFFmsy
};

inline constexpr std::array<const char*, 14> kQuantityNames = {
    "msy",       "K",      "r",       "shape",     "initial", "bmsy", "fmsy",
    "msy_ratio", "bmsy_k", "biomass", "depletion", "b_bmsy",  "f",    "f_fmsy"};

inline const char* name_of(Quantity quantity) { return kQuantityNames[static_cast<int>(quantity)]; }

inline Quantity quantity_named(std::string_view name) {
  std::size_t i = 0;
  while (kQuantityNames.at(i) != name) ++i;
  return static_cast<Quantity>(i);
}

inline bool has_catch_unit(Quantity quantity) {
  return quantity == Quantity::kMsy || quantity == Quantity::kK || quantity == Quantity::kBmsy ||
         quantity == Quantity::kBiomass;
}

// Log B / K at the start of each year of the MSY equilibrium. When the catch comes first, Bmsy is
// what it leaves, so the year starts with Bmsy + MSY.
template <class S>
S log_start_at_msy(Dynamics dynamics, const Curve<S>& curve) {
  if (dynamics != Dynamics::kCatchFirst) return curve.log_bmsy();
  return curve.log_bmsy() + log(1.0 + curve.fmsy());
}

// The logarithms of a curve's quantities, and of a stock's status against them.
template <class S>
class ReferencePoints {
 public:
  ReferencePoints(const S& log_k, const Curve<S>& curve, const S& log_initial, Dynamics dynamics)
      : curve_(curve),
        k_(log_k),
        initial_(log_initial),
        bmsy_k_(curve.log_bmsy()),
        fmsy_(log(curve.fmsy())),
        start_at_msy_(dynamics == Dynamics::kCatchFirst ? log_start_at_msy(dynamics, curve)
                                                        : bmsy_k_) {}

  // A constant, or else what turns log depletion or log F into the quantity.
  S operator()(Quantity quantity) const {
    switch (quantity) {
      case Quantity::kMsy:
        return k_ + bmsy_k_ + fmsy_;
      case Quantity::kK:
      case Quantity::kBiomass:
        return k_;
      case Quantity::kR:
        return log(curve_.r());
      case Quantity::kShape:
        return log(curve_.shape());
      case Quantity::kInitial:
        return initial_;
      case Quantity::kBmsy:
        return k_ + bmsy_k_;
      case Quantity::kFmsy:
        return fmsy_;
      case Quantity::kMsyRatio:
        return bmsy_k_ + fmsy_;
      case Quantity::kBmsyK:
        return bmsy_k_;
      case Quantity::kBBmsy:
        return -start_at_msy_;
      case Quantity::kFFmsy:
        return -fmsy_;
      case Quantity::kDepletion:
      case Quantity::kF:
        break;
    }
    return S(0.0);
  }

  template <class Sink>
  void report(const Sink& out) const {
    for (int i = 0; i < static_cast<int>(Quantity::kBiomass); ++i) {
      out(kQuantityNames[i], (*this)(static_cast<Quantity>(i)));
    }
  }

  template <class T, class Sink>
  void report_biomass(const T& log_depletion, const Sink& out) const {
    out(name_of(Quantity::kBiomass), log_depletion + k_);
    out(name_of(Quantity::kDepletion), log_depletion);
    out(name_of(Quantity::kBBmsy), log_depletion - start_at_msy_);
  }

  template <class T, class Sink>
  void report_fishing(const T& log_f, const Sink& out) const {
    out(name_of(Quantity::kF), log_f);
    out(name_of(Quantity::kFFmsy), log_f - fmsy_);
  }

 private:
  Curve<S> curve_;
  S k_;
  S initial_;
  S bmsy_k_;
  S fmsy_;
  S start_at_msy_;
};

}  // namespace surplus
