// As taped_slopes.h, for a model whose derivatives are worked by hand. Only its parameters and the
// priors on its states go on the tape.
#pragma once

#include <array>
#include <vector>

#include "core/inference/likelihood/state_mode.h"

namespace surplus {

template <class E>
class HandSlopes {
 public:
  static constexpr int N = E::kStates;

  HandSlopes(const Problem& problem, const ObservationLikelihood& observations, StateMode<E>& mode,
             Tape& tape)
      : problem_(problem),
        at_(*problem.structure),
        observations_(observations),
        mode_(mode),
        tape_(tape) {}

  void add_inputs(const Numbers& states, bool with_priors) {
    priors_.clear();
    for (const auto& [output, prior] : problem_.priors) {
      if (!with_priors || !problem_.is_latent(output)) continue;
      LatentPrior& own = priors_.emplace_back(LatentPrior{&output, &prior});
      for (int j = 0; j < N; ++j) own.state[j] = tape_.input(states[output.step * N + j]);
    }
  }

  const JointTerms<double>* evaluate(const Evaluator<E, Taped>& model,
                                     const Evaluator<E, double>& plain, const Numbers& states,
                                     bool with_priors) {
    for (LatentPrior& own : priors_) {
      const auto y = model.output_at(*own.output, model.template variables<2>(own.state));
      own.penalty = prior_terms(y, *own.prior, problem_.determinant);
    }
    const bool exists = mode_.evaluate(plain, states, problem_.determinant, with_priors);
    return exists ? &mode_.terms() : nullptr;
  }

  void add_determinant_slopes(const Numbers& covariance, Numbers& by_row) {
    start_with_determinant(covariance);
    tape_.sweep();
    for (const LatentPrior& own : priors_) {
      for (int j = 0; j < N; ++j) by_row[row_of(own, j)] += tape_.derivative(own.state[j]);
    }
    mode_.by_hand().add_determinant_slopes(covariance, by_row);
  }

  void sweep(const Evaluator<E, Taped>& model, const Taped& penalties, const Numbers& covariance,
             const Numbers& weights, Numbers& gradient) {
    start_with_determinant(covariance);
    tape_.seed(penalties, 1.0);
    for (const LatentPrior& own : priors_) {
      tape_.seed(own.penalty.value, 1.0);
      for (int j = 0; j < N; ++j) tape_.seed(own.penalty.gradient[j], -weights[row_of(own, j)]);
    }
    mode_.by_hand().seed(model.p(), observations_, covariance, weights, tape_, gradient);
    tape_.sweep();
  }

 private:
  struct LatentPrior {
    const Output* output;
    const Prior* prior;
    std::array<Taped, N> state{};
    Jet<Taped, N, 2> penalty{};
  };

  int row_of(const LatentPrior& own, int j) const { return at_.row(own.output->step * N + j); }

  void start_with_determinant(const Numbers& covariance) {
    tape_.start_sweep();
    for (const LatentPrior& own : priors_) {
      for (int i = 0; i < N; ++i) {
        for (int j = 0; j <= i; ++j) {
          const double element = covariance[at_.within(own.output->step * N + i, j)];
          tape_.seed(own.penalty.second(i, j), i == j ? 0.5 * element : element);
        }
      }
    }
  }

  const Problem& problem_;
  const StateStructure& at_;
  const ObservationLikelihood& observations_;
  StateMode<E>& mode_;
  Tape& tape_;
  std::vector<LatentPrior> priors_;
};

}  // namespace surplus
