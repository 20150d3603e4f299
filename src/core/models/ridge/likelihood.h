// The observation-error model's likelihood in the curve's four parameters, with every q and sigma
// profiled out. Its derivatives are worked by hand for speed, and tested against the engine's.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "core/models/ridge/index_errors.h"
#include "core/numerics/constraint.h"
#include "core/numerics/gauss_newton.h"
#include "core/numerics/rough_log.h"
#include "core/production/parametrisation.h"

namespace surplus::ridge {

using Point = Vector<kCurveParameters>;
using Differentiable = Dual<kCurveParameters>;

struct Term {
  Quantity quantity;
  int year;  // Ignored by quantities that do not change with time.
};

struct Setup {
  Dynamics dynamics;
  Numbers catches;
  double log_unit;  // Of the catches and biomass.
  Parametrisation parametrisation;
  Box<kCurveParameters> box;
  std::vector<IndexValue> observations{};
  std::vector<ErrorParameter> error_parameters{};
  // In the user's units.
  std::vector<std::pair<Term, Prior>> priors{};
  std::vector<std::pair<Term, Constraint>> constraints{};
};

// Keeps the last run as its state, so each thread needs its own copy.
class ProfiledLikelihood {
 public:
  explicit ProfiledLikelihood(Setup setup)
      : setup_(std::move(setup)),
        errors_(setup_.observations, setup_.error_parameters),
        plain_(setup_.dynamics, setup_.catches),
        differentiated_(setup_.dynamics, setup_.catches),
        log_ratios_(setup_.observations.size()),
        rough_logs_(setup_.observations.size()),
        sensitivities_(setup_.observations.size()),
        cross_curvatures_(setup_.error_parameters.size()) {}

  const Setup& setup() const { return setup_; }
  const Box<kCurveParameters>& box() const { return setup_.box; }
  const IndexErrors& errors() const { return errors_; }
  const Stock<double>& stock() const { return plain_; }
  const Stock<Differentiable>& differentiated_stock() const { return differentiated_; }

  // A function that gives the logarithm of any term for this stock, in the user's units.
  template <class T>
  auto quantities(const Stock<T>& stock) const {
    const ReferencePoints<T> points(stock.log_k() + setup_.log_unit, stock.curve(),
                                    stock.log_depletion(0), setup_.dynamics);
    return [&stock, points](const Term& term) {
      const T constant = points(term.quantity);
      if (term.quantity < Quantity::kBiomass) return constant;
      return constant + (term.quantity < Quantity::kF ? stock.log_depletion(term.year)
                                                      : stock.log_f(term.year));
    };
  }

  // Returns whether the stock survives.
  bool run(const Point& point) {
    return run_stock<double>(plain_, {point[0], point[1], point[2], point[3]});
  }

  // The same when only the scale parameter has changed since the last plain run.
  bool rescale(const Point& point) {
    const auto [scale, rate] = setup_.parametrisation;
    if (scale != Quantity::kK || rate == Quantity::kMsy) return run(point);
    return plain_.run(point[kScale], plain_.curve(), plain_.depletion(0));
  }

  // Row i of `seeds` holds parameter i's derivatives in whatever coordinates the caller works in.
  bool run(const Point& point, const Matrix<kCurveParameters>& seeds) {
    std::array<Differentiable, kCurveParameters> logs;
    for (int i = 0; i < kCurveParameters; ++i) logs[i] = Differentiable(point[i], seeds[i]);
    return run_stock<Differentiable>(differentiated_, logs);
  }

  Matrix<kCurveParameters> free_seeds() const {
    Matrix<kCurveParameters> seeds;
    for (int i = 0; i < kCurveParameters; ++i) seeds[i][i] = box().is_free(i) ? 1.0 : 0.0;
    return seeds;
  }

  // Minus the log posterior of the last plain run, with the constraints' penalties.
  double value() {
    observe(plain_);
    return profiled_value();
  }

  // The same with each residual good to about seven digits, in a third of the time.
  double rough_value() {
    const std::vector<IndexValue>& seen = setup_.observations;
    for (std::size_t i = 0; i < seen.size(); ++i) {
      rough_logs_[i] = static_cast<float>(plain_.depletion(seen[i].year, seen[i].timing));
    }
    rough_logs_.take();
    const double log_k = plain_.log_k();
    for (std::size_t i = 0; i < seen.size(); ++i) {
      log_ratios_[i] = seen[i].log_index - log_k - rough_logs_[i];
    }
    errors_.summarise(log_ratios_);
    return profiled_value();
  }

  // The same for the last differentiated run. The error parameters are at their optimum, so by
  // the envelope theorem they add nothing to the gradient.
  Quadratic<kCurveParameters> quadratic() {
    observe(differentiated_);
    errors_.profile();
    Quadratic<kCurveParameters> result = accumulate(false);
    // Profiling a q out takes its Schur complement.
    for (int i = 0; i < errors_.size(); ++i) {
      if (errors_.parameters()[i].is_sigma || !errors_.is_interior(i)) continue;
      add_outer(result.curvature, -1.0 / errors_.score(i).slope, cross_curvatures_[i]);
    }
    return result;
  }

  // The Lagrangian's gradient in the curve's parameters and then the error parameters, none
  // profiled out.
  std::vector<double> full_gradient(const std::vector<double>& error_values) {
    observe(differentiated_);
    errors_.hold(error_values);
    const Point in_curve = accumulate(true).gradient;
    std::vector<double> gradient(kCurveParameters + error_values.size());
    for (int i = 0; i < kCurveParameters; ++i) gradient[i] = in_curve[i];
    for (int i = 0; i < errors_.size(); ++i)
      gradient[kCurveParameters + i] = errors_.score(i).value;
    return gradient;
  }

  // Minus the log-likelihood if biomass stayed at its mean in the last plain run.
  double flat_value() {
    double mean = 0.0;
    for (const IndexValue& at : setup_.observations) mean += log_biomass(plain_, at);
    mean /= static_cast<double>(log_ratios_.size());
    auto ratio = log_ratios_.begin();
    for (const IndexValue& at : setup_.observations) *ratio++ = at.log_index - mean;
    errors_.summarise(log_ratios_);
    errors_.profile();
    return errors_.minus_log_likelihood();
  }

  // `change` may alter the setup's observed values and priors.
  template <class Change>
  void change_data(const Change& change) {
    change(setup_);
    errors_.take_priors(setup_.error_parameters);
  }

  void reset_constraints() {
    for (auto& entry : setup_.constraints) entry.second.reset();
  }

  // Advances the multipliers from the last plain run. Returns whether all constraints are met.
  bool update_constraints() {
    const auto log_of = quantities(plain_);
    bool all_met = true;
    for (auto& [term, constraint] : setup_.constraints) {
      all_met = constraint.update(log_of(term)) && all_met;
    }
    return all_met;
  }

  bool constraints_have_stalled() const {
    return std::any_of(setup_.constraints.begin(), setup_.constraints.end(),
                       [](const auto& entry) { return entry.second.has_stalled(); });
  }

  bool meets_constraints() const {
    if (setup_.constraints.empty()) return true;
    const auto log_of = quantities(plain_);
    return std::all_of(setup_.constraints.begin(), setup_.constraints.end(),
                       [&log_of](const auto& entry) {
                         return entry.second.violation(log_of(entry.first)) < 1e-4;
                       });
  }

  template <class T>
  static T log_biomass(const Stock<T>& stock, const IndexValue& observation) {
    return stock.log_k() + log(stock.depletion(observation.year, observation.timing));
  }

 private:
  double profiled_value() {
    errors_.profile();
    double total = errors_.minus_log_likelihood() + errors_.minus_log_prior();
    for_each_penalty(plain_, false,
                     [&total](const Penalty& penalty, double /*term*/) { total += penalty.value; });
    return std::isnan(total) ? kInfinity : total;
  }

  template <class T>
  bool run_stock(Stock<T>& stock, const std::array<T, kCurveParameters>& logs) const {
    const Decoded<T> decoded = decode<T>(setup_.parametrisation, logs);
    return stock.run(decoded.log_k, decoded.curve, exp(decoded.log_initial));
  }

  template <class T>
  void observe(const Stock<T>& stock) {
    std::size_t i = 0;
    for (const IndexValue& observation : setup_.observations) {
      const T predicted = log_biomass(stock, observation);
      log_ratios_[i] = observation.log_index - value_of(predicted);
      if constexpr (!kIsPlain<T>) sensitivities_[i] = predicted.gradient;
      ++i;
    }
    errors_.summarise(log_ratios_);
  }

  template <class T, class Visitor>
  void for_each_penalty(const Stock<T>& stock, bool as_lagrangian, const Visitor& visit) const {
    if (setup_.priors.empty() && setup_.constraints.empty()) return;
    const auto log_of = quantities(stock);
    for (const auto& [term, prior] : setup_.priors) {
      const T quantity = log_of(term);
      visit(prior.penalty(value_of(quantity)), quantity);
    }
    for (const auto& [term, constraint] : setup_.constraints) {
      const T quantity = log_of(term);
      visit(as_lagrangian ? Penalty{0.0, constraint.multiplier(), 0.0}
                          : constraint.penalty(value_of(quantity)),
            quantity);
    }
  }

  // With residuals e, precisions w and slopes s of log biomass, the gradient is -sum(w e s) and the
  // Gauss-Newton Hessian is sum(w s s').
  Quadratic<kCurveParameters> accumulate(bool as_lagrangian) {
    Quadratic<kCurveParameters> total;
    total.value = errors_.minus_log_likelihood() + errors_.minus_log_prior();
    for (Point& cross : cross_curvatures_) cross = Point();
    for (const IndexErrors::Cell& cell : errors_.cells()) {
      const double precision = cell.like.weight / errors_.variance(cell);
      const double log_q = errors_.values()[cell.like.q];
      // Local sums, written out, stay in registers.
      Point gradient;
      Point cross;
      Matrix<kCurveParameters> curvature;
      for (int i = cell.begin; i < cell.begin + cell.size; ++i) {
        const Point& slope = sensitivities_[i];
        const Point weighted = precision * slope;
        gradient -= (log_ratios_[i] - log_q) * weighted;
        cross += weighted;
        curvature = {{{curvature[0] + weighted[0] * slope, curvature[1] + weighted[1] * slope,
                       curvature[2] + weighted[2] * slope, curvature[3] + weighted[3] * slope}}};
      }
      total.gradient += gradient;
      total.curvature = total.curvature + curvature;
      cross_curvatures_[cell.like.q] += cross;
    }
    for_each_penalty(differentiated_, as_lagrangian,
                     [&total](const Penalty& penalty, const Differentiable& term) {
                       total.value += penalty.value;
                       total.gradient += penalty.slope * term.gradient;
                       add_outer(total.curvature, std::max(penalty.curvature, 0.0), term.gradient);
                     });
    return total;
  }

  Setup setup_;
  IndexErrors errors_;
  Stock<double> plain_;
  Stock<Differentiable> differentiated_;
  std::vector<double> log_ratios_;
  RoughLogs rough_logs_;
  std::vector<Point> sensitivities_;
  std::vector<Point> cross_curvatures_;  // Of each q with the curve's parameters.
};

}  // namespace surplus::ridge
