#include "core/production/general_model.h"

#include <cmath>

namespace surplus {

template <class T>
bool GeneralModel::run(Stock<T>& stock, const std::vector<T>& parameters) const {
  const Decoded<T> decoded = decode<T>(
      setup_.base.parametrisation, {parameters[0], parameters[1], parameters[2], parameters[3]});
  if (setup_.fleets.empty()) return stock.run(decoded.log_k, decoded.curve, decoded.initial);
  std::vector<T> pressure(setup_.base.catches.size(), T(0.0));
  for (const Fleet& fleet : setup_.fleets) {
    const T q = exp(parameters[kSlots + fleet.q]);
    for (std::size_t year = 0; year < pressure.size(); ++year)
      pressure[year] += q * fleet.effort[year];
  }
  return stock.run_under_effort(decoded.log_k, decoded.curve, decoded.initial, pressure);
}

double GeneralModel::quantity(const Numbers& parameters, const Term& term) {
  run(plain_, parameters);
  return LogQuantities<double>(plain_)(term);
}

Taped GeneralModel::taped_quantity(const Term& term) const {
  return LogQuantities<Taped>(taped_)(term);
}

Numbers GeneralModel::outputs(const Numbers& parameters, const Numbers& /*states*/) {
  run(plain_, parameters);
  return course_outputs(setup_.base, plain_, parameters);
}

void GeneralModel::use_bowl(const Numbers& parameters) {
  bowl_parameters_ = parameters;
  if (parameters.empty()) return;
  const Numbers all = outputs(parameters, {});
  bowl_fitted_.assign(all.end() - static_cast<std::ptrdiff_t>(setup_.base.observations.size()),
                      all.end());
}

Taped GeneralModel::loss(const Taped& standardised) const {
  if (!setup_.is_absolute) return 0.5 * standardised * standardised;
  const double size = std::hypot(standardised.value, rounding);
  return std::sqrt(2.0) *
         standardised.chain(size - rounding, size > 0.0 ? standardised.value / size : 0.0);
}

Taped GeneralModel::misfit(const std::vector<Taped>& parameters) {
  constexpr double kPi = 3.141592653589793;
  // A median is less precise under normal errors than under Laplace's, so the bowl assumes them.
  constexpr double kMedianVariance = kPi * kPi / 8.0;
  if (!run(taped_, parameters)) return Taped(kInfinity);
  const std::vector<Observation>& observations = setup_.base.observations;
  const double constant = 0.5 * std::log(setup_.is_absolute ? 2.0 : 2.0 * kPi);
  const bool is_bowl = !bowl_parameters_.empty();
  Taped total;
  for (std::size_t i = 0; i < observations.size(); ++i) {
    const Observation& at = observations[i];
    const Taped fitted = CatchModel::log_biomass(taped_, at) + parameters[kSlots + at.q];
    const Taped log_sd = 0.5 * log(exp(2.0 * parameters[kSlots + at.sigma]) + at.known_variance);
    if (is_bowl) {
      const double variance =
          std::exp(2.0 * bowl_parameters_[kSlots + at.sigma]) + at.known_variance;
      const Taped shift = fitted - bowl_fitted_[i];
      const Taped widening = log_sd - 0.5 * std::log(variance);
      total +=
          0.5 * at.weight * (shift * shift / (kMedianVariance * variance) + widening * widening);
      continue;
    }
    const Taped precision = exp(-log_sd);
    total += at.weight * (loss((at.log_index - fitted) * precision) + log_sd + constant);
    if (i > 0 || !uses_priors || setup_.initial_penalty == 0.0) continue;
    // Half of a value plus its size is the value if positive and 0 if not, with a corner to round.
    const Taped excess = parameters[kInitialSlot] * precision;
    const Taped above = setup_.is_absolute ? 0.5 * loss(excess) + std::sqrt(0.5) * excess
                                           : loss(excess.value > 0.0 ? excess : Taped());
    total += setup_.initial_penalty * above;
  }
  return total;
}

double GeneralModel::objective(const Numbers& parameters, Numbers& gradient, bool as_lagrangian) {
  tape_.clear();
  const std::vector<Taped> inputs = free_inputs(parameters, bounds_, tape_);
  Taped total = misfit(inputs);
  if (!std::isfinite(total.value)) return kInfinity;
  if (uses_priors) {
    for_each_prior(inputs, [&total](const Prior& prior, const Taped& at) {
      total += penalised(at, prior.penalty(at.value));
    });
    for (const auto& [term, constraint] : constraints_)
      total += constrained(taped_quantity(term), constraint, as_lagrangian);
  }
  tape_.start_sweep();
  tape_.adjoint(total.entry) = 1.0;
  tape_.sweep();
  for (std::size_t i = 0; i < inputs.size(); ++i)
    gradient[i] = bounds_.is_free(i) ? tape_.adjoint(inputs[i].entry) : 0.0;
  return std::isfinite(total.value + dot(gradient, gradient)) ? total.value : kInfinity;
}

}  // namespace surplus
