// Minus the log-likelihood of a model with its exact gradient, in time linear in the steps.
#pragma once

#include <type_traits>
#include <vector>

#include "core/inference/likelihood/hand_slopes.h"
#include "core/inference/likelihood/taped_slopes.h"
#include "core/inference/likelihood/taped_terms.h"

namespace surplus {

// Laplace's approximation: with J minus the log joint density, u its minimiser in the M states and
// H its Hessian there, L = J(u) + log det H / 2 - M log(2 pi) / 2.
//
// Bounds on the states hold u, but are left out of H. Their curvature comes and goes as u crosses
// them, and L would jump.
template <class E>
class Laplace {
 public:
  Laplace(const E& equations, const Problem& problem)
      : equations_(equations),
        problem_(problem),
        observations_(problem),
        mode_(equations, problem, observations_),
        slopes_(problem, observations_, mode_, tape_),
        factor_(*problem.structure) {}

  // Of the states given the parameters, as the last objective left it.
  const Numbers& state_covariance() const { return covariance_; }

  bool find_states(const Numbers& parameters, Numbers& states) {
    observations_.set_parameters(parameters);
    const Evaluator<E, double> model(equations_, problem_, parameters);
    return model.survives() && mode_.find(model, states, true);
  }

  // Empty if the states have no mode.
  Numbers state_hessian(const Numbers& parameters, Numbers& states) {
    const bool exists =
        find_states(parameters, states) &&
        mode_.evaluate({equations_, problem_, parameters}, states, problem_.determinant, true);
    return exists ? mode_.terms().hessian : Numbers();
  }

  double objective(const Numbers& parameters, Numbers& states, Numbers& gradient,
                   Model::Objective kind) {
    const StateStructure& at = *problem_.structure;
    // Where a state has no initial density, the priors on the states stand in for one.
    const bool with_priors = kind != Model::Objective::kLikelihood || at.flat_states() > 0;
    observations_.set_parameters(parameters);
    const Evaluator<E, double> plain(equations_, problem_, parameters);
    if (!plain.survives() || !mode_.find(plain, states, with_priors)) return kInfinity;
    const bool is_own_hessian =
        problem_.determinant == Curvature::kExact && !problem_.has_bounded_states();
    const StateFactor* exact =
        is_own_hessian ? &factor_ : mode_.exact_factor(plain, states, with_priors);
    tape_.clear();
    const std::vector<Taped> inputs = free_inputs(parameters, problem_.bounds, tape_);
    slopes_.add_inputs(states, with_priors);
    const Evaluator<E, Taped> model(equations_, problem_, inputs);
    const JointTerms<double>* joint = slopes_.evaluate(model, plain, states, with_priors);
    if (exact == nullptr || joint == nullptr || !factor_.factorise(joint->hessian))
      return kInfinity;
    factor_.invert(joint->hessian, covariance_);

    // The determinant moves with the parameters directly, and through the mode. By the implicit
    // function theorem, the mode's part is the derivative of -w' dJ/du, where w is inv(H) times the
    // determinant's slopes in the states. What rounding has left of dJ/du joins those slopes, or a
    // small sigma would magnify it into noise in the gradient.
    weights_ = joint->gradient;
    slopes_.add_determinant_slopes(covariance_, weights_);
    weights_.back() = 0.0;
    exact->solve(weights_);
    const Taped penalties = taped_penalties(equations_, model, kind);
    gradient.assign(parameters.size(), 0.0);
    slopes_.sweep(model, penalties, covariance_, weights_, gradient);
    // The constant of each process error cancels its state's.
    const double value = joint->value + penalties.value + 0.5 * factor_.log_determinant() -
                         at.flat_states() * kHalfLogTwoPi;
    return with_swept_gradient(value, inputs, tape_, gradient);
  }

 private:
  const E& equations_;
  const Problem& problem_;
  ObservationLikelihood observations_;
  Tape tape_;
  StateMode<E> mode_;
  std::conditional_t<kIsByHand<E>, HandSlopes<E>, TapedSlopes<E>> slopes_;
  StateFactor factor_;
  Numbers covariance_;
  Numbers weights_;
};

// With no latent states there is nothing to approximate.
template <class E>
class ExactLikelihood {
 public:
  ExactLikelihood(const E& equations, const Problem& problem)
      : equations_(equations), problem_(problem), observations_(problem) {}

  Numbers state_covariance() const { return {}; }
  Numbers state_hessian(const Numbers& /*parameters*/, Numbers& /*states*/) { return {}; }
  bool find_states(const Numbers& /*parameters*/, Numbers& /*states*/) { return true; }

  double objective(const Numbers& parameters, Numbers& /*states*/, Numbers& gradient,
                   Model::Objective kind) {
    tape_.clear();
    const std::vector<Taped> inputs = free_inputs(parameters, problem_.bounds, tape_);
    const Evaluator<E, Taped> model(equations_, problem_, inputs);
    if (!model.survives()) return kInfinity;
    observations_.set_parameters(parameters);
    gradient.assign(parameters.size(), 0.0);
    const Taped misfit = taped_misfit(model, observations_, {}, gradient);
    const Taped total = misfit + taped_penalties(equations_, model, kind);
    tape_.sweep_from(total);
    return with_swept_gradient(total.value, inputs, tape_, gradient);
  }

 private:
  const E& equations_;
  const Problem& problem_;
  ObservationLikelihood observations_;
  Tape tape_;
};

}  // namespace surplus
