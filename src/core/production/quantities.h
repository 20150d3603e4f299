// The quantities in which users fix, bound, give priors and read results.
#pragma once

#include <vector>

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
};

// The logarithms of a curve's reference points, computed once for many terms.
template <class T>
class LogQuantities {
 public:
  explicit LogQuantities(const Stock<T>& stock)
      : stock_(stock),
        bmsy_k_(stock.curve().log_bmsy()),
        fmsy_(log(stock.curve().fmsy())),
        start_at_msy_(stock.log_start_at_msy()) {}

  T operator()(const Term& term) const {
    switch (term.quantity) {
      case Quantity::kMsy:
        return stock_.log_k() + bmsy_k_ + fmsy_;
      case Quantity::kK:
        return stock_.log_k();
      case Quantity::kR:
        return log(stock_.curve().r());
      case Quantity::kShape:
        return log(stock_.curve().shape());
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
      case Quantity::kDepletion:
      case Quantity::kBBmsy:
        return log_depletion(term.year) + offset(term.quantity);
      case Quantity::kF:
      case Quantity::kFFmsy:
        break;
    }
    return log_f(term.year) + offset(term.quantity);
  }

  // Visits every quantity in order, those of the stock's course year by year.
  template <class Visitor>
  void for_each(const Visitor& visit) const {
    for (int i = 0; i < static_cast<int>(Quantity::kBiomass); ++i) {
      visit((*this)({static_cast<Quantity>(i), 0}));
    }
    std::vector<T> series(stock_.years() + 1);
    const auto visit_series = [&](Quantity quantity) {
      const T shift = offset(quantity);
      for (const T& value : series) visit(value + shift);
    };
    for (int year = 0; year <= stock_.years(); ++year) series[year] = log_depletion(year);
    for (const Quantity each : {Quantity::kBiomass, Quantity::kDepletion, Quantity::kBBmsy}) {
      visit_series(each);
    }
    series.pop_back();
    for (int year = 0; year < stock_.years(); ++year) series[year] = log_f(year);
    for (const Quantity each : {Quantity::kF, Quantity::kFFmsy}) visit_series(each);
  }

 private:
  // After a collapse, which only future catches can cause, biomass is 0 and F infinite.
  T log_depletion(int year) const {
    return year > stock_.years_survived() ? T(-kInfinity) : log(stock_.depletion(year));
  }

  T log_f(int year) const {
    if (year >= stock_.years_survived()) return T(kInfinity);
    const T f = stock_.f(year);
    return value_of(f) == 0.0 ? T(-kInfinity) : log(f);
  }

  // What turns log depletion, or log F, into the quantity.
  T offset(Quantity quantity) const {
    if (quantity == Quantity::kBiomass) return stock_.log_k();
    if (quantity == Quantity::kBBmsy) return -start_at_msy_;
    return quantity == Quantity::kFFmsy ? -fmsy_ : T(0.0);
  }

  const Stock<T>& stock_;
  T bmsy_k_;
  T fmsy_;
  T start_at_msy_;
};

}  // namespace surplus
