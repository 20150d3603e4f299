// The mode of the states given the parameters, by Newton's method with a line search.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/inference/likelihood/joint.h"
#include "core/inference/likelihood/state_factor.h"

namespace surplus {

template <class E>
class StateMode {
 public:
  static constexpr int N = E::kStates;

  StateMode(const E& equations, const Problem& problem, const ObservationLikelihood& observations)
      : problem_(problem),
        observations_(observations),
        by_hand_(equations.by_hand(problem)),
        joint_(problem, by_hand_),
        factor_(*problem.structure) {}

  // Moves `states` to the mode. Returns whether there is one.
  bool find(const Evaluator<E, double>& model, Numbers& states, bool with_priors) {
    const auto evaluate = [&](Curvature kind) {
      return this->evaluate(model, states, kind, with_priors);
    };
    hold_states(states);
    if (!evaluate(Curvature::kExact)) {
      make_survivable(model, states);
      if (!evaluate(Curvature::kExact)) return false;
    }
    for (int iteration = 0; iteration < 60; ++iteration) {
      const bool is_convex = factor_.factorise(joint_.hessian);
      if (!is_convex && !(evaluate(Curvature::kGaussNewton) && factor_.factorise(joint_.hessian))) {
        return false;
      }
      const double gain = newton_step();
      if (gain < (is_convex ? problem_.least_state_gain : 1e-9)) {
        for (std::size_t i = 0; i < states.size(); ++i) states[i] -= step_[i];
        return is_convex;
      }
      if (!search_line(states, gain, evaluate)) return false;
    }
    return false;
  }

  // The factor of the exact Hessian at these states, or null if it is not positive definite.
  const StateFactor* exact_factor(const Evaluator<E, double>& model, const Numbers& states,
                                  bool with_priors) {
    if (problem_.is_rough) return &factor_;
    const bool exists = evaluate(model, states, Curvature::kExact, with_priors);
    return exists && factor_.factorise(joint_.hessian) ? &factor_ : nullptr;
  }

  bool evaluate(const Evaluator<E, double>& model, const Numbers& states, Curvature kind,
                bool with_priors) {
    return joint_.evaluate(model, observations_, states, kind, with_priors);
  }

  // At the states that were last evaluated.
  const JointTerms<double>& terms() const { return joint_; }
  typename E::ByHand& by_hand() { return by_hand_; }

 private:
  // A start from another grid need not respect the periods.
  void hold_states(Numbers& states) const {
    for (int i = 0; i < static_cast<int>(states.size()) && E::kHasPeriods; ++i) {
      if (problem_.structure->origin(i) == StateStructure::Origin::kHeld) states[i] = states[i - N];
    }
  }

  // Sets the step of each state, and returns twice the gain that it promises.
  double newton_step() {
    const StateStructure& at = *problem_.structure;
    joint_.gradient.back() = 0.0;
    by_row_ = joint_.gradient;
    factor_.solve(by_row_);
    step_.resize(at.states());
    for (int i = 0; i < at.states(); ++i) step_[i] = by_row_[at.row(i)];
    return dot(by_row_, joint_.gradient);
  }

  // Moves each state from which the stock can hardly go on towards the one that leaves the most.
  void make_survivable(const Evaluator<E, double>& model, Numbers& states) const {
    const int n = model.per_step();
    for (int row = 0; row < (problem_.steps() - 1) * n; ++row) {
      const int step = row / n;
      const int j = row % n;
      for (int move = 0; move < 40 && model.is_amount(j); ++move) {
        const auto state = model.template variables<1>(model.state_at(states, step));
        const auto next = model.expected(step, state)[j];
        if (next.value > 0.1 * std::exp(states[row])) break;
        states[row] += next.gradient[j] > 0.0 ? 0.15 : -0.1;
      }
    }
  }

  // Halves the step until it meets Armijo's condition.
  template <class Evaluate>
  bool search_line(Numbers& states, double gain, const Evaluate& evaluate) {
    const double value = joint_.value;
    from_ = states;
    double longest = 0.0;
    for (const double element : step_) longest = std::max(longest, std::abs(element));
    double length = std::min(1.0, 2.0 / longest);
    for (int halving = 0; halving < 30; ++halving, length *= 0.5) {
      for (std::size_t i = 0; i < states.size(); ++i) states[i] = from_[i] - length * step_[i];
      if (evaluate(Curvature::kExact) && joint_.value <= value - 1e-4 * length * gain + 1e-10) {
        return true;
      }
    }
    return false;
  }

  const Problem& problem_;
  const ObservationLikelihood& observations_;
  typename E::ByHand by_hand_;
  JointDensity<E, double> joint_;
  StateFactor factor_;
  Numbers from_;
  Numbers step_;
  Numbers by_row_;
};

}  // namespace surplus
