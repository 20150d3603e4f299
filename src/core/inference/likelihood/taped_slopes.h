// The slopes that the gradient of Laplace's approximation needs, from the whole joint density on a
// tape. With S the states' covariance, held, they are those of D = trace(S H) / 2 in the states,
// and of J + D - w' dJ/du in the parameters.
#pragma once

#include <vector>

#include "core/inference/likelihood/state_mode.h"

namespace surplus {

template <class E>
class TapedSlopes {
 public:
  TapedSlopes(const Problem& problem, const ObservationLikelihood& observations,
              StateMode<E>& /*mode*/, Tape& tape)
      : problem_(problem),
        at_(*problem.structure),
        observations_(observations),
        tape_(tape),
        joint_(problem, automatic_),
        states_(at_.states()) {}

  // A tape's inputs come before anything else.
  void add_inputs(const Numbers& states, bool /*with_priors*/) {
    for (int i = 0; i < at_.states(); ++i) {
      if (at_.is_own_number(i)) states_[i] = tape_.input(states[i]);
      if (at_.origin(i) == StateStructure::Origin::kHeld) states_[i] = states_[i - E::kStates];
    }
  }

  // The joint density with the problem's kind of Hessian, or null if it does not exist.
  const JointTerms<double>* evaluate(const Evaluator<E, Taped>& model,
                                     const Evaluator<E, double>& /*plain*/,
                                     const Numbers& /*states*/, bool with_priors) {
    if (!joint_.evaluate(model, observations_, states_, problem_.determinant, with_priors)) {
      return nullptr;
    }
    const auto copy = [](const std::vector<Taped>& from, Numbers& to) {
      to.resize(from.size());
      for (std::size_t i = 0; i < from.size(); ++i) to[i] = from[i].value;
    };
    plain_.value = joint_.value.value;
    copy(joint_.gradient, plain_.gradient);
    copy(joint_.hessian, plain_.hessian);
    return &plain_;
  }

  void add_determinant_slopes(const Numbers& covariance, Numbers& by_row) {
    start_with_determinant(covariance);
    tape_.sweep();
    for (int i = 0; i < at_.states(); ++i) {
      if (at_.is_own_number(i)) by_row[at_.row(i)] += tape_.derivative(states_[i]);
    }
  }

  // Leaves the slopes on the tape, with those of `penalties`. Those in each q and sigma of the
  // observations are added to `gradient`.
  void sweep(const Evaluator<E, Taped>& /*model*/, const Taped& penalties,
             const Numbers& covariance, const Numbers& weights, Numbers& gradient) {
    start_with_determinant(covariance);
    tape_.seed(joint_.value, 1.0);
    tape_.seed(penalties, 1.0);
    for (int row = 0; row < at_.rows(); ++row) tape_.seed(joint_.gradient[row], -weights[row]);
    tape_.sweep();
    for (int measure = 0; measure < static_cast<int>(joint_.signals.size()); ++measure) {
      const auto& signal = joint_.signals[measure];
      const MisfitWeights own{tape_.derivative(signal.slope), tape_.derivative(signal.curvature)};
      observations_.add_gradient(measure, signal.value, problem_.determinant, own, gradient);
    }
  }

 private:
  void start_with_determinant(const Numbers& covariance) {
    const SparsePattern& pattern = at_.pattern();
    tape_.start_sweep();
    for (int column = 0; column < pattern.rows(); ++column) {
      const int diagonal = pattern.diagonal(column);
      tape_.seed(joint_.hessian[diagonal], 0.5 * covariance[diagonal]);
      for (int i = diagonal + 1; i < pattern.diagonal(column + 1); ++i) {
        tape_.seed(joint_.hessian[i], covariance[i]);
      }
    }
  }

  const Problem& problem_;
  const StateStructure& at_;
  const ObservationLikelihood& observations_;
  Tape& tape_;
  Automatic automatic_;
  JointDensity<E, Taped> joint_;
  std::vector<Taped> states_;
  JointTerms<double> plain_;
};

}  // namespace surplus
