// Calculations on a series of efforts, from Fox (1975). A missing value is NaN.
#pragma once

#include <cmath>
#include <vector>

#include "core/effort/curve.h"
#include "core/numerics/covariance.h"

namespace surplus {

struct Averaging {
  bool is_weighted;
  double recruitment_time;  // The fraction of its first year that a year class escapes.
  Numbers selectivity;      // Of each year class, youngest first.

  // The weight of the effort `lag` years ago. A year class counts in the CPUE by its selectivity
  // now, and that effort thinned it by its selectivity then. With equal selectivities this is
  // Fox's span - lag.
  double weight(int span, int lag) const {
    if (!is_weighted) return 1.0;
    double sum = 0.0;
    for (int age = lag; age < span; ++age) {
      const double exposure = age == lag ? 1.0 - recruitment_time : 1.0;
      sum += selectivity[age] * selectivity[age - lag] * exposure;
    }
    return sum;
  }
};

// `effort` starts with enough earlier years for every span.
inline Numbers average_effort(const Numbers& effort, const std::vector<int>& spans,
                              const Averaging& averaging) {
  const std::size_t lead = effort.size() - spans.size();
  Numbers averaged(spans.size());
  for (std::size_t year = 0; year < spans.size(); ++year) {
    double total = 0.0;
    for (int lag = 0; lag < spans[year]; ++lag) {
      const double weight = averaging.weight(spans[year], lag);
      if (weight > 0.0) averaged[year] += weight * effort[lead + year - lag];
      total += weight;
    }
    averaged[year] /= total;
  }
  return averaged;
}

// Equation 18: the relative changes in CPUE, over how far effort fell short of holding it still.
inline double catchability_by_difference(const EffortCurve<double>& curve, const Numbers& cpue,
                                         const Numbers& effort) {
  double change = 0.0;
  double shortfall = 0.0;
  for (std::size_t year = 1; year + 1 < cpue.size(); ++year) {
    const double rate = 0.5 * (cpue[year + 1] - cpue[year - 1]) / cpue[year];
    const double gap = curve.effort(curve.depletion_at_cpue(cpue[year])) - effort[year];
    if (std::isnan(rate + gap)) continue;
    change += rate;
    shortfall += gap;
  }
  return change / shortfall;
}

// Equation 22, with the later year's CPUE in the denominator where the paper misprints it: the q
// that takes the stock from each year's CPUE to the next.
inline Numbers catchability_by_integral(const EffortCurve<double>& curve, const Numbers& cpue,
                                        const Numbers& effort) {
  const double bend = curve.unit().shape() - 1.0;
  Numbers estimates;
  for (std::size_t year = 0; year + 1 < cpue.size(); ++year) {
    const double between = 0.5 * (effort[year] + effort[year + 1]);
    const auto gap = [&](double at) { return curve.effort(curve.depletion_at_cpue(at)) - between; };
    const double log_ratio = bend * std::log(cpue[year + 1] / cpue[year]) +
                             std::log(std::abs(gap(cpue[year]) / gap(cpue[year + 1])));
    estimates.push_back(std::abs(log_ratio / (curve.effort_scale() - bend * between)));
  }
  return estimates;
}

}  // namespace surplus
