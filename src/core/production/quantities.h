// The quantities in which users fix, bound, give priors and read results.
#pragma once

#include "core/production/dynamics.h"

namespace surplus {

// In the order of `core_quantities` in R/fit-production-model.R.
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
  kBiomass,
  kDepletion,
  kBBmsy,
  kF,
  kFFmsy
};

struct Term {
  Quantity quantity;
  int year;  // Ignored by quantities that do not change with time.

  bool is_rate() const { return quantity == Quantity::kF || quantity == Quantity::kFFmsy; }
  bool changes_with_time() const { return quantity >= Quantity::kBiomass; }
};

// The logarithms of a curve's reference points, computed once for many terms.
template <class T>
class LogQuantities {
 public:
  explicit LogQuantities(const Stock<T>& stock)
      : stock_(stock),
        bmsy_k_(stock.curve().log_bmsy()),
        fmsy_(stock.curve().log_fmsy()),
        start_at_msy_(stock.log_start_at_msy()) {}

  T operator()(const Term& term) const {
    switch (term.quantity) {
      case Quantity::kMsy:
        return stock_.log_k() + bmsy_k_ + fmsy_;
      case Quantity::kK:
        return stock_.log_k();
      case Quantity::kR:
        return log(stock_.curve().r);
      case Quantity::kShape:
        return log(stock_.curve().shape);
      case Quantity::kInitial:
        return log(stock_.depletion(0));
      case Quantity::kBmsy:
        return stock_.log_k() + bmsy_k_;
      case Quantity::kFmsy:
        return fmsy_;
      case Quantity::kMsyRatio:
        return bmsy_k_ + fmsy_;
      case Quantity::kBmsyK:
        return bmsy_k_;
      case Quantity::kBiomass:
        return stock_.log_k() + log(stock_.depletion(term.year));
      case Quantity::kDepletion:
        return log(stock_.depletion(term.year));
      case Quantity::kBBmsy:
        return log(stock_.depletion(term.year)) - start_at_msy_;
      case Quantity::kF:
      case Quantity::kFFmsy:
        break;
    }
    const T f = stock_.f(term.year);
    if (value_of(f) == 0.0) return T(-kInfinity);
    return term.quantity == Quantity::kF ? log(f) : log(f) - fmsy_;
  }

 private:
  const Stock<T>& stock_;
  T bmsy_k_;
  T fmsy_;
  T start_at_msy_;
};

}  // namespace surplus
