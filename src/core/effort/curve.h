// The production curve as a fishery sees it: CPUE and yield against effort at equilibrium, with
// catchability proportional to biomass^beta (Fox 1974, section 2.4).
#pragma once

#include <cmath>
#include <optional>

#include "core/numerics/roots.h"
#include "core/production/curve.h"

namespace surplus {

template <class T>
class EffortCurve {
 public:
  EffortCurve(const T& msy, const T& cpue_max, const T& shape, const T& beta)
      : unit_(T(1.0), shape),
        cpue_max_(cpue_max),
        beta_(beta),
        effort_scale_(msy / cpue_max * exp(-unit_.log_msy_ratio())) {}

  // The curve with r = 1.
  const Curve<T>& unit() const { return unit_; }
  // r over the catchability of the unfished stock.
  const T& effort_scale() const { return effort_scale_; }

  T cpue(const T& x) const { return cpue_max_ * exp((1.0 + beta_) * log(x)); }
  T depletion_at_cpue(const T& cpue) const { return exp(log(cpue / cpue_max_) / (1.0 + beta_)); }
  T effort(const T& x) const { return effort_scale_ * unit_.growth(x) * exp(-beta_ * log(x)); }

  // Equation 11 of Fox (1975), for constant catchability. Past the effort that wipes out the stock
  // it is 0, except that the straight line of Schaefer's regression goes on below.
  T regression_depletion(double effort) const {
    const T pressure = effort / effort_scale_;
    const T bend = unit_.shape() - 1.0;
    const T base = 1.0 - bend * pressure;
    if (unit_.is_logistic()) return base;
    if (value_of(base) > 0.0) return exp(-pressure * log1prel(-bend * pressure));
    return T(0.0);
  }

  // The log depletion at which the curve bends back, if it does.
  std::optional<T> log_critical_depletion() const {
    const T bend = unit_.shape() - 1.0;
    if (value_of(beta_) >= 0.0 || value_of(bend) <= value_of(beta_)) return std::nullopt;
    return log1prel(-bend / beta_) / beta_;
  }

  // The stable equilibrium under an effort: 0 if it wipes out the stock.
  T depletion_at_effort(double target) const {
    if (target == 0.0) return T(1.0);
    const std::optional<T> critical = log_critical_depletion();
    const double lowest = critical ? value_of(*critical) : -200.0;
    if (value_of(effort(T(std::exp(lowest)))) < target) return T(0.0);
    const double beta = value_of(beta_);
    const double bend = value_of(unit_.shape()) - 1.0;
    const auto shortfall = [&](double log_x) {
      const double at = value_of(effort(T(std::exp(log_x))));
      return Tangent{target - at,
                     beta * at + value_of(effort_scale_) * std::exp((bend - beta) * log_x)};
    };
    const double log_x = increasing_root(shortfall, -0.5, lowest, 0.0);
    // The implicit function theorem gives the derivatives.
    const T at = effort(T(std::exp(log_x)));
    return exp(log_x + (at - value_of(at)) / std::max(shortfall(log_x).slope, 1e-300));
  }

 private:
  Curve<T> unit_;
  T cpue_max_;
  T beta_;
  T effort_scale_;
};

}  // namespace surplus
