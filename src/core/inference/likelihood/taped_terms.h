// The parts of an objective that likelihoods and posteriors put on the tape alike.
#pragma once

#include <vector>

#include "core/inference/likelihood/observations.h"
#include "core/inference/model/evaluator.h"

namespace surplus {

// A fixed parameter is a constant, which costs nothing to differentiate.
inline std::vector<Taped> free_inputs(const Numbers& parameters, const Bounds& bounds, Tape& tape) {
  std::vector<Taped> inputs(parameters.size());
  for (int i = 0; i < bounds.size(); ++i) {
    inputs[i] = bounds.is_free(i) ? tape.input(parameters[i]) : Taped(parameters[i]);
  }
  return inputs;
}

inline Taped penalised(const Taped& at, const Penalty& penalty) {
  return at.chain(penalty.value, penalty.slope);
}

// Minus the log-likelihood of the observations given the states. Its derivatives through the
// signals are on the tape, and those in each q and sigma are added to `gradient`.
template <class E>
[[gnu::flatten]] Taped taped_misfit(const Evaluator<E, Taped>& model,
                                    const ObservationLikelihood& observations,
                                    const std::vector<Taped>& states, Numbers& gradient) {
  Taped total(observations.normaliser());
  for (int measure = 0; measure < static_cast<int>(model.problem().measures.size()); ++measure) {
    const Taped signal = model.signal(measure, states);
    const Tangent misfit = observations.misfit_and_gradient(measure, signal.value, gradient);
    total += signal.chain(misfit.value, misfit.slope);
  }
  return total;
}

// The penalty, the constraints, and the priors and soft bounds on all that is not latent.
template <class E>
Taped taped_penalties(const E& equations, const Evaluator<E, Taped>& model, Model::Objective kind) {
  if (kind == Model::Objective::kLikelihood) return {};
  const Problem& problem = model.problem();
  Taped total;
  if (problem.has_penalty) total = Taped(equations.penalty(model.p(), problem.errors));
  for (const auto& [output, prior] : problem.priors) {
    if (problem.is_latent(output)) continue;
    const Taped at = model.output(output, {});
    total += penalised(at, prior.penalty(at.value));
  }
  for (const auto& [output, range] : problem.soft_ranges) {
    if (!problem.is_latent(output)) total += range.penalty(model.output(output, {})).value;
  }
  for (const auto& [output, constraint] : problem.constraints) {
    const Taped at = model.output(output, {});
    total += kind == Model::Objective::kLagrangian ? at.chain(0.0, constraint.multiplier())
                                                   : penalised(at, constraint.penalty(at.value));
  }
  return total;
}

// Adds what the last sweep found to the gradient. Returns the value, or infinity if either is not
// finite.
inline double with_swept_gradient(double value, const std::vector<Taped>& inputs, Tape& tape,
                                  Numbers& gradient) {
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    gradient[i] = is_constant(inputs[i]) ? 0.0 : gradient[i] + tape.derivative(inputs[i]);
  }
  return std::isfinite(value + dot(gradient, gradient)) ? value : kInfinity;
}

}  // namespace surplus
