// The state-space model: the joint density of the indices and of z, each year's log B / K.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "core/numerics/banded.h"
#include "core/numerics/quasi_newton.h"
#include "core/production/catch_model.h"

namespace surplus {

// The parameters are the four slots, the indices' error parameters, then log sigma_proc.
struct StateSpaceSetup {
  CatchModelSetup base;
  ErrorParameter process;
  double student_df;            // Infinite for normal errors.
  double log_normaliser = 0.0;  // Minus their log density at 0.
  // Where the states' mode is about to split in two, the Hessian's determinant tends to 0 and the
  // approximation has a spurious spike. This takes the determinant of `steady` instead.
  bool is_steady = false;

  int states() const { return static_cast<int>(base.catches.size()) + 1; }
  int size() const { return kSlots + static_cast<int>(base.error_parameters.size()) + 1; }
  const ErrorParameter& error(int i) const {
    return i + 1 == size() ? process : base.error_parameters[i - kSlots];
  }
  Bounds bounds() const {
    Bounds bounds = base.bounds();
    bounds.lower.push_back(process.lower);
    bounds.upper.push_back(process.upper);
    return bounds;
  }
};

// Minus the log density, with its derivatives in the states. `steady` is the Hessian without the
// terms that can make it indefinite.
template <class T>
struct JointTerms {
  T value;
  std::vector<T> gradient;
  Banded<T, 1> hessian;
  Banded<T, 1> steady;
};

template <class T>
class Joint {
 public:
  // Next year's expected depletion, and its first two derivatives in this year's log depletion.
  struct Expectation {
    T value;
    T slope;
    T curvature;
  };

  // A prior on a year's status, whose logarithm is sign * z + offset.
  struct StatusPrior {
    const Prior* prior;
    int year;
    double sign;
    T offset;
  };

  explicit Joint(const StateSpaceSetup& setup)
      : setup_(setup), unit_stock_(Dynamics::kDiscrete, setup.base.catches) {}

  void set_parameters(const std::vector<T>& parameters) {
    const Decoded<T> decoded = decode<T>(
        setup_.base.parametrisation, {parameters[0], parameters[1], parameters[2], parameters[3]});
    parameters_ = parameters;
    per_k_ = exp(-decoded.log_k);
    process_precision_ = exp(-2.0 * parameters.back());
    unit_stock_.set_course(decoded.log_k, decoded.curve, [](int /*year*/) { return T(1.0); });

    errors_.clear();
    const Observation* last = nullptr;
    for (const Observation& at : setup_.base.observations) {
      Error error = last == nullptr ? Error() : errors_.back();
      if (last == nullptr || last->q != at.q)
        error.log_scale = decoded.log_k + parameters[kSlots + at.q];
      if (last == nullptr || last->sigma != at.sigma || last->known_variance != at.known_variance) {
        const T variance = exp(2.0 * parameters[kSlots + at.sigma]) + at.known_variance;
        error.precision = 1.0 / variance;
        error.log_sd = 0.5 * log(variance);
      }
      errors_.push_back(error);
      last = &at;
    }
    status_priors_.clear();
    for (const auto& [term, prior] : setup_.base.priors) {
      if (term.quantity < Quantity::kBiomass) continue;
      status_priors_.push_back(
          {&prior, term.year, term.quantity >= Quantity::kF ? -1.0 : 1.0, quantity(term)});
    }
  }

  const Curve<T>& curve() const { return unit_stock_.curve(); }
  const T& log_k() const { return unit_stock_.log_k(); }
  const T& log_initial() const { return parameters_[kInitialSlot]; }
  const T& log_sigma_process() const { return parameters_.back(); }
  const T& precision(std::size_t observation) const { return errors_[observation].precision; }
  // The log depletion that an observation implies.
  T implied(std::size_t i) const {
    return setup_.base.observations[i].log_index - errors_[i].log_scale;
  }
  const std::vector<StatusPrior>& status_priors() const { return status_priors_; }

  // The logarithm of a quantity of the curve, or of a status at a depletion of 1.
  T quantity(const Term& term) const {
    return term.quantity == Quantity::kInitial ? log_initial()
                                               : LogQuantities<T>(unit_stock_)(term);
  }

  [[gnu::always_inline]] Expectation expect(int year, const T& z, int derivatives) const {
    const T x = exp(z);
    const T growth = curve().is_logistic() ? curve().growth(x) : curve().growth_at_log(z);
    const T grown = x * (1.0 + growth);
    Expectation next{grown - setup_.base.catches[year] * per_k_, T(0.0), T(0.0)};
    if (derivatives == 0) return next;
    const T crowding = x * (curve().r() - (curve().shape() - 1.0) * growth);
    next.slope = grown - crowding;
    if (derivatives > 1) next.curvature = next.slope - crowding * curve().shape();
    return next;
  }

  // Returns false if the stock cannot give some year's catch.
  bool evaluate(const std::vector<T>& z, JointTerms<T>& terms, bool with_status_priors) const {
    const int n = setup_.states();
    terms.gradient.assign(n, T(0.0));
    terms.hessian.reset(n);
    terms.steady.reset(n);
    const T& precision = process_precision_;
    const T first_shock = z[0] - log_initial();
    T squares = first_shock * first_shock;
    terms.gradient[0] = precision * first_shock;
    for (int year = 0; year < n; ++year) add_curvature(terms, year, 0, precision, precision);
    for (int year = 0; year + 1 < n; ++year) {
      const Expectation next = expect(year, z[year], 2);
      if (!(value_of(next.value) > 0.0)) return false;
      const T slope = next.slope / next.value;
      const T shock = z[year + 1] - log(next.value);
      const T pull = precision * shock;
      const T coupling = precision * slope;
      const T stiffness = coupling * slope;
      squares += shock * shock;
      terms.gradient[year] -= pull * slope;
      terms.gradient[year + 1] += pull;
      add_curvature(terms, year, 0,
                    stiffness - pull * (next.curvature / next.value - slope * slope), stiffness);
      add_curvature(terms, year + 1, 1, -coupling, -coupling);
    }
    terms.value = 0.5 * precision * squares + n * (log_sigma_process() + kHalfLogTwoPi);
    for (std::size_t i = 0; i < errors_.size(); ++i) add_observation(i, z, terms);
    for (std::size_t i = 0; i < status_priors_.size() && with_status_priors; ++i) {
      const StatusPrior& status = status_priors_[i];
      const auto penalty = status.prior->penalty(status.sign * z[status.year] + status.offset);
      terms.value += penalty.value;
      terms.gradient[status.year] += status.sign * penalty.slope;
      add_curvature(terms, status.year, 0, penalty.curvature,
                    value_of(penalty.curvature) > 0.0 ? penalty.curvature : T(0.0));
    }
    return std::isfinite(value_of(terms.value));
  }

  // Minus the log density of the indices alone.
  T misfit(const std::vector<T>& z) const {
    T total(0.0);
    for (std::size_t i = 0; i < errors_.size(); ++i) {
      const T residual = implied(i) - seen(setup_.base.observations[i], z);
      total += loss(i, residual * residual * errors_[i].precision);
    }
    return total;
  }

 private:
  struct Error {
    T log_scale = T(0.0);  // Log q K.
    T precision = T(0.0);
    T log_sd = T(0.0);
  };

  static double fraction(const Observation& at) { return at.timing == kYearMean ? 0.5 : at.timing; }

  static T seen(const Observation& at, const std::vector<T>& z) {
    const double late = fraction(at);
    return late == 0.0 ? z[at.year]
                       : log((1.0 - late) * exp(z[at.year]) + late * exp(z[at.year + 1]));
  }

  T loss(std::size_t i, const T& square) const {
    const double df = setup_.student_df;
    const T kernel = std::isinf(df) ? 0.5 * square : 0.5 * (df + 1.0) * log(1.0 + square / df);
    const T total = kernel + errors_[i].log_sd + setup_.log_normaliser;
    const double weight = setup_.base.observations[i].weight;
    return weight == 1.0 ? total : weight * total;
  }

  void add_curvature(JointTerms<T>& terms, int row, int lag, const T& exact,
                     const T& steady) const {
    terms.hessian(row, lag) += exact;
    if (kIsPlain<T> || setup_.is_steady) terms.steady(row, lag) += steady;
  }

  void add_observation(std::size_t i, const std::vector<T>& z, JointTerms<T>& terms) const {
    const Observation& at = setup_.base.observations[i];
    const T level = seen(at, z);
    const T residual = implied(i) - level;
    const T square = residual * residual * errors_[i].precision;
    terms.value += loss(i, square);
    T weight = at.weight == 1.0 ? errors_[i].precision : at.weight * errors_[i].precision;
    T curvature = weight;
    if (const double df = setup_.student_df; std::isfinite(df)) {
      weight = weight * (df + 1.0) / (df + square);
      curvature = weight * (df - square) / (df + square);
    }
    const T pull = weight * residual;
    if (fraction(at) == 0.0) {
      terms.gradient[at.year] -= pull;
      add_curvature(terms, at.year, 0, curvature, weight);
      return;
    }
    // The shares of the two years' states in what the index sees.
    const T late = fraction(at) * exp(z[at.year + 1] - level);
    const T early = 1.0 - late;
    const T bend = pull * early * late;
    terms.gradient[at.year] -= pull * early;
    terms.gradient[at.year + 1] -= pull * late;
    const auto add = [&](int row, int lag, const T& shares, const T& rest) {
      add_curvature(terms, row, lag, curvature * shares + rest, weight * shares);
    };
    add(at.year, 0, early * early, -bend);
    add(at.year + 1, 0, late * late, -bend);
    add(at.year + 1, 1, early * late, bend);
  }

  const StateSpaceSetup& setup_;
  Stock<T> unit_stock_;
  std::vector<T> parameters_;
  std::vector<Error> errors_;
  std::vector<StatusPrior> status_priors_;
  T per_k_ = T(1.0);
  T process_precision_ = T(1.0);
};

// The log outputs in the order of for_each_output(), with sigma_proc after the other errors.
inline Numbers state_space_outputs(const StateSpaceSetup& setup, const Numbers& parameters,
                                   const Numbers& z) {
  const Decoded<double> decoded = decode<double>(
      setup.base.parametrisation, {parameters[0], parameters[1], parameters[2], parameters[3]});
  Stock<double> stock(Dynamics::kDiscrete, setup.base.catches);
  stock.set_course(decoded.log_k, decoded.curve, [&z](int year) { return std::exp(z[year]); });
  return course_outputs(setup.base, stock, parameters);
}

}  // namespace surplus
