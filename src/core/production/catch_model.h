// The observation-error model: a stock driven by its catches, seen through indices.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "core/numerics/constraint.h"
#include "core/numerics/gauss_newton.h"
#include "core/numerics/quasi_newton.h"
#include "core/numerics/rough_log.h"
#include "core/production/index_errors.h"
#include "core/production/quantities.h"

namespace surplus {

// The logarithms of four parameters decide the stock's course.
inline constexpr int kSlots = 4;
inline constexpr int kScaleSlot = 0;
inline constexpr int kRateSlot = 1;
inline constexpr int kInitialSlot = 2;
inline constexpr int kShapeSlot = 3;

using Point = Vector<kSlots>;
using Differentiable = Dual<kSlots>;

// Which quantities fill the first two slots, so that fixing one removes a parameter exactly.
struct Parametrisation {
  Quantity scale;  // kK or kBmsy
  Quantity rate;   // kR, kFmsy, kMsyRatio or kMsy
};

template <class T>
struct Decoded {
  T log_k;
  Curve<T> curve;
  T initial;
};

template <class T>
Decoded<T> decode(const Parametrisation& parametrisation, const std::array<T, kSlots>& slots) {
  const auto [scale, rate] = parametrisation;
  const T shape = exp(slots[kShapeSlot]);
  T log_k = slots[kScaleSlot];
  T log_r = slots[kRateSlot];
  if (scale != Quantity::kK || rate != Quantity::kR) {
    const T log_bmsy_k = Curve<T>(T(1.0), shape).log_bmsy();
    if (scale == Quantity::kBmsy) log_k -= log_bmsy_k;
    if (rate == Quantity::kMsy) log_r -= log_k;
    if (rate == Quantity::kMsy || rate == Quantity::kMsyRatio) log_r -= log_bmsy_k;
    if (rate != Quantity::kR) log_r += slots[kShapeSlot];
  }
  return {log_k, Curve<T>(exp(log_r), shape), exp(slots[kInitialSlot])};
}

struct CatchModelSetup {
  Dynamics dynamics;
  std::vector<double> catches;  // Relative to the largest.
  Parametrisation parametrisation;
  Box<kSlots> box;
  std::vector<Observation> observations;
  std::vector<ErrorParameter> error_parameters;
  std::vector<std::pair<Term, Prior>> priors;
  std::vector<std::pair<Term, Constraint>> constraints;

  void replace_indices(const double* log_indices) {
    for (Observation& observation : observations) observation.log_index = *log_indices++;
  }

  // One tilt for each of `priors`, then one for each error parameter.
  void tilt_priors(const Numbers& tilts) {
    auto tilt = tilts.begin();
    for (auto& entry : priors) entry.second.set_tilt(*tilt++);
    for (ErrorParameter& parameter : error_parameters) parameter.tilt_prior(*tilt++);
  }

  // Of the slots and then the error parameters.
  Bounds bounds() const {
    Bounds all{{box.lower.elements, box.lower.elements + kSlots},
               {box.upper.elements, box.upper.elements + kSlots}};
    for (const ErrorParameter& parameter : error_parameters) {
      all.lower.push_back(parameter.lower);
      all.upper.push_back(parameter.upper);
    }
    return all;
  }
};

// Keeps the last run as its state, so each thread needs its own copy.
class CatchModel {
 public:
  explicit CatchModel(CatchModelSetup setup)
      : setup_(std::move(setup)),
        errors_(setup_.observations, setup_.error_parameters),
        plain_(setup_.dynamics, setup_.catches),
        differentiated_(setup_.dynamics, setup_.catches),
        log_ratios_(setup_.observations.size()),
        rough_logs_(setup_.observations.size()),
        sensitivities_(setup_.observations.size()),
        pulls_(setup_.error_parameters.size()) {}

  const CatchModelSetup& setup() const { return setup_; }
  const Box<kSlots>& box() const { return setup_.box; }
  const IndexErrors& errors() const { return errors_; }
  const Stock<double>& stock() const { return plain_; }
  const Stock<Differentiable>& differentiated_stock() const { return differentiated_; }

  // Returns whether the stock survives.
  bool run(const Point& point) {
    return run_stock<double>(plain_, {point[0], point[1], point[2], point[3]});
  }

  // The same when only the scale slot has changed since the last plain run.
  bool rescale(const Point& point) {
    const auto [scale, rate] = setup_.parametrisation;
    if (scale != Quantity::kK || rate == Quantity::kMsy) return run(point);
    return plain_.run(point[kScaleSlot], plain_.curve(), plain_.depletion(0));
  }

  // Row i of `seeds` holds slot i's derivatives in whatever coordinates the caller works in.
  bool run(const Point& point, const Matrix<kSlots>& seeds) {
    std::array<Differentiable, kSlots> slots;
    for (int i = 0; i < kSlots; ++i) slots[i] = Differentiable(point[i], seeds[i]);
    return run_stock<Differentiable>(differentiated_, slots);
  }

  Matrix<kSlots> free_seeds() const {
    Matrix<kSlots> seeds;
    for (int i = 0; i < kSlots; ++i) seeds[i][i] = box().is_free(i) ? 1.0 : 0.0;
    return seeds;
  }

  // Minus the log posterior of the last plain run, with the constraints' penalties.
  double value() {
    observe(plain_);
    return profiled_value();
  }

  // The same with each residual good to about seven digits, in a third of the time.
  double rough_value() {
    const std::vector<Observation>& seen = setup_.observations;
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
  Quadratic<kSlots> quadratic() {
    observe(differentiated_);
    errors_.profile();
    Quadratic<kSlots> result = accumulate(false);
    for (int i = 0; i < errors_.size(); ++i) {
      if (errors_.parameters()[i].is_sigma || !errors_.is_interior(i)) continue;
      add_outer(result.curvature, -1.0 / errors_.score(i).slope, pulls_[i]);
    }
    return result;
  }

  // The Lagrangian's gradient in the slots and then the error parameters, none profiled out.
  std::vector<double> full_gradient(const std::vector<double>& error_values) {
    observe(differentiated_);
    errors_.hold(error_values);
    const Point in_slots = accumulate(true).gradient;
    std::vector<double> gradient(kSlots + error_values.size());
    for (int i = 0; i < kSlots; ++i) gradient[i] = in_slots[i];
    for (int i = 0; i < errors_.size(); ++i) gradient[kSlots + i] = errors_.score(i).value;
    return gradient;
  }

  // Minus the log-likelihood if biomass stayed at its mean in the last plain run.
  double flat_value() {
    double mean = 0.0;
    for (const Observation& at : setup_.observations) mean += log_biomass(plain_, at);
    mean /= static_cast<double>(log_ratios_.size());
    auto ratio = log_ratios_.begin();
    for (const Observation& at : setup_.observations) *ratio++ = at.log_index - mean;
    errors_.summarise(log_ratios_);
    errors_.profile();
    return errors_.minus_log_likelihood();
  }

  void replace_indices(const double* log_indices) { setup_.replace_indices(log_indices); }
  void tilt_priors(const Numbers& tilts) {
    setup_.tilt_priors(tilts);
    errors_.take_priors(setup_.error_parameters);
  }

  void reset_constraints() {
    for (auto& entry : setup_.constraints) entry.second.reset();
  }

  // Advances the multipliers from the last plain run. Returns whether all constraints are met.
  bool update_constraints() {
    const LogQuantities<double> quantities(plain_);
    bool all_met = true;
    for (auto& [term, constraint] : setup_.constraints) {
      all_met = constraint.update(quantities(term)) && all_met;
    }
    return all_met;
  }

  bool constraints_have_stalled() const {
    return std::any_of(setup_.constraints.begin(), setup_.constraints.end(),
                       [](const auto& entry) { return entry.second.has_stalled(); });
  }

  bool meets_constraints() const {
    if (setup_.constraints.empty()) return true;
    const LogQuantities<double> quantities(plain_);
    return std::all_of(setup_.constraints.begin(), setup_.constraints.end(),
                       [&quantities](const auto& entry) {
                         return entry.second.violation(quantities(entry.first)) < 1e-4;
                       });
  }

  template <class T>
  static T log_biomass(const Stock<T>& stock, const Observation& observation) {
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
  bool run_stock(Stock<T>& stock, const std::array<T, kSlots>& slots) const {
    const Decoded<T> decoded = decode(setup_.parametrisation, slots);
    return stock.run(decoded.log_k, decoded.curve, decoded.initial);
  }

  template <class T>
  void observe(const Stock<T>& stock) {
    std::size_t i = 0;
    for (const Observation& observation : setup_.observations) {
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
    const LogQuantities<T> quantities(stock);
    for (const auto& [term, prior] : setup_.priors) {
      const T quantity = quantities(term);
      visit(prior.penalty(value_of(quantity)), quantity);
    }
    for (const auto& [term, constraint] : setup_.constraints) {
      const T quantity = quantities(term);
      visit(as_lagrangian ? Penalty{0.0, constraint.multiplier(), 0.0}
                          : constraint.penalty(value_of(quantity)),
            quantity);
    }
  }

  Quadratic<kSlots> accumulate(bool as_lagrangian) {
    Quadratic<kSlots> total;
    total.value = errors_.minus_log_likelihood() + errors_.minus_log_prior();
    for (Point& pull : pulls_) pull = Point();
    for (const IndexErrors::Cell& cell : errors_.cells()) {
      const double precision = cell.like.weight / errors_.variance(cell);
      const double log_q = errors_.values()[cell.like.q];
      // Local sums, written out, stay in registers.
      Point gradient;
      Point pull;
      Matrix<kSlots> curvature;
      for (int i = cell.begin; i < cell.begin + cell.size; ++i) {
        const Point& slope = sensitivities_[i];
        const Point weighted = precision * slope;
        gradient -= (log_ratios_[i] - log_q) * weighted;
        pull += weighted;
        curvature = {{{curvature[0] + weighted[0] * slope, curvature[1] + weighted[1] * slope,
                       curvature[2] + weighted[2] * slope, curvature[3] + weighted[3] * slope}}};
      }
      total.gradient += gradient;
      total.curvature = total.curvature + curvature;
      pulls_[cell.like.q] += pull;
    }
    for_each_penalty(differentiated_, as_lagrangian,
                     [&total](const Penalty& penalty, const Differentiable& term) {
                       total.value += penalty.value;
                       total.gradient += penalty.slope * term.gradient;
                       add_outer(total.curvature, std::max(penalty.curvature, 0.0), term.gradient);
                     });
    return total;
  }

  CatchModelSetup setup_;
  IndexErrors errors_;
  Stock<double> plain_;
  Stock<Differentiable> differentiated_;
  std::vector<double> log_ratios_;
  RoughLogs rough_logs_;
  std::vector<Point> sensitivities_;
  std::vector<Point> pulls_;  // For each q, its cross-curvature with the slots.
};

// The logarithms of the quantities, the error parameters and the fitted indices.
inline Numbers course_outputs(const CatchModelSetup& setup, const Stock<double>& stock,
                              const Numbers& parameters) {
  Numbers outputs;
  outputs.reserve(5 * setup.catches.size() + parameters.size() + setup.observations.size() + 16);
  LogQuantities<double>(stock).for_each([&outputs](double value) { outputs.push_back(value); });
  outputs[static_cast<int>(Quantity::kInitial)] = parameters[kInitialSlot];
  outputs.insert(outputs.end(), parameters.begin() + kSlots, parameters.end());
  for (const Observation& at : setup.observations) {
    outputs.push_back(CatchModel::log_biomass(stock, at) + parameters[kSlots + at.q]);
  }
  return outputs;
}

}  // namespace surplus
