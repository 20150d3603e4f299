// Minus the log-likelihood of a model with its exact gradient, in time linear in the steps.
#pragma once

#include <vector>

#include "core/inference/state_mode.h"
#include "core/inference/taped_terms.h"

namespace surplus {

// Laplace's approximation: with J minus the log joint density, u its minimiser in the M states and
// H its Hessian there, L = J(u) + log det H / 2 - M log(2 pi) / 2.
template <class E>
class Laplace {
 public:
  Laplace(const E& equations, const Problem& problem)
      : equations_(equations),
        problem_(problem),
        observations_(problem),
        mode_(problem, observations_),
        joint_(problem),
        factor_(problem.envelope) {}

  // Of the states given the parameters, as the last objective left it.
  const Numbers& state_covariance() const { return covariance_; }

  bool find_states(const Numbers& parameters, Numbers& states, bool with_priors = true) {
    observations_.set_parameters(parameters);
    const Evaluator<E, double> model(equations_, problem_, parameters);
    return model.survives() && mode_.find(model, states, with_priors);
  }

  double objective(const Numbers& parameters, Numbers& states, Numbers& gradient,
                   Model::Objective kind) {
    const bool with_priors = kind != Model::Objective::kLikelihood;
    if (!find_states(parameters, states, with_priors)) return kInfinity;
    tape_.clear();
    const std::vector<Taped> inputs = free_inputs(parameters, problem_.bounds, tape_);
    states_.clear();
    for (const double state : states) states_.push_back(tape_.input(state));
    const Evaluator<E, Taped> model(equations_, problem_, inputs);
    if (!joint_.evaluate(model, observations_, states_, problem_.determinant, with_priors)) {
      return kInfinity;
    }
    const Taped joint = joint_.value + taped_penalties(equations_, model, kind);

    covariance_.resize(joint_.hessian.size());
    for (std::size_t i = 0; i < covariance_.size(); ++i) covariance_[i] = joint_.hessian[i].value;
    if (!factor_.factorise(covariance_)) return kInfinity;
    factor_.invert(covariance_);
    const EnvelopeFactor* exact =
        problem_.determinant == Curvature::kExact
            ? &factor_
            : mode_.exact_factor({equations_, problem_, parameters}, states, with_priors);
    if (exact == nullptr) return kInfinity;

    sweep(joint, *exact);
    gradient.assign(parameters.size(), 0.0);
    for (int measure = 0; measure < static_cast<int>(joint_.signals.size()); ++measure) {
      const auto& signal = joint_.signals[measure];
      const MisfitWeights weights{tape_.derivative(signal.slope),
                                  tape_.derivative(signal.curvature)};
      observations_.add_gradient(measure, signal.value, problem_.determinant, weights, gradient);
    }
    const double value = joint.value + 0.5 * factor_.log_determinant() -
                         static_cast<double>(states.size()) * kHalfLogTwoPi;
    return with_swept_gradient(value, inputs, tape_, gradient);
  }

 private:
  // The determinant moves with the parameters directly, and through the mode. The first sweep
  // gives its slopes w in the states. By the implicit function theorem, the mode's part is then
  // the derivative of -(inv(H) w)' dJ/du, which the second sweep takes with the rest. What rounding
  // has left of dJ/du joins w, or a small sigma would magnify it into noise in the gradient.
  void sweep(const Taped& joint, const EnvelopeFactor& exact) {
    seed_determinant();
    tape_.sweep();
    weights_.resize(states_.size());
    for (std::size_t i = 0; i < states_.size(); ++i) {
      weights_[i] = tape_.derivative(states_[i]) + joint_.gradient[i].value;
    }
    exact.solve(weights_);
    seed_determinant();
    tape_.seed(joint, 1.0);
    for (std::size_t i = 0; i < states_.size(); ++i) {
      tape_.seed(joint_.gradient[i], -weights_[i]);
    }
    tape_.sweep();
  }

  // d log det H = trace(inv(H) dH).
  void seed_determinant() {
    const Envelope& at = problem_.envelope;
    tape_.start_sweep();
    for (int row = 0; row < at.rows(); ++row) {
      for (int column = at.first_column(row); column <= row; ++column) {
        const int i = at(row, column);
        tape_.seed(joint_.hessian[i], (column == row ? 0.5 : 1.0) * covariance_[i]);
      }
    }
  }

  const E& equations_;
  const Problem& problem_;
  ObservationLikelihood observations_;
  StateMode<E> mode_;
  JointDensity<E, Taped> joint_;
  EnvelopeFactor factor_;
  Tape tape_;
  std::vector<Taped> states_;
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
