// Minus the log of the joint density of the states and observations, with its gradient and Hessian
// in the states, less log(2 pi) / 2 for each process error. The derivatives of a model's equations
// come from second-order jets.
#pragma once

#include <cmath>
#include <vector>

#include "core/inference/evaluator.h"
#include "core/inference/joint_terms.h"
#include "core/inference/observations.h"

namespace surplus {

// A prior's penalty on an output `y` of one step, with its derivatives in that step's states.
template <class S, int N>
Jet<S, N, 2> prior_terms(Jet<S, N, 2> y, const Prior& prior, Curvature kind) {
  Expansion<S> penalty = prior.penalty(y.value);
  if (kind == Curvature::kGaussNewton) {
    y.hessian = {};
    if (!(value_of(penalty.curvature) > 0.0)) penalty.curvature = S(0.0);
  }
  return y.chain(penalty.value, penalty.slope, penalty.curvature);
}

template <class E, class S>
class JointDensity : public JointTerms<S> {
 public:
  static constexpr int N = E::kStates;
  using Second = Jet<S, N, 2>;
  using Origin = StateStructure::Origin;
  using JointTerms<S>::value;
  using JointTerms<S>::gradient;
  using JointTerms<S>::hessian;

  // A measure's signal, and the slope and curvature of its misfit there.
  struct Signal {
    double value;
    S slope;
    S curvature;
  };

  JointDensity(const Problem& problem, typename E::ByHand& by_hand)
      : problem_(problem),
        at_(*problem.structure),
        by_hand_(by_hand),
        signals(problem.measures.size()) {}

  // Returns false if the stock cannot go on from some step.
  bool evaluate(const Evaluator<E, S>& model, const ObservationLikelihood& observations,
                const std::vector<S>& states, Curvature kind, bool with_priors) {
    is_exact_ = kind == Curvature::kExact;
    value = S(observations.normaliser());
    gradient.assign(at_.rows(), S(0.0));
    hessian.assign(at_.elements(), S(0.0));
    if constexpr (!kIsByHand<E>) {
      for (int j = 0; j < N; ++j) add_without_last_step(model, states, j);
      for (int step = 1; step < problem_.steps(); ++step) {
        if (!add_transition(model, states, step)) return false;
      }
      for (int measure = 0; measure < static_cast<int>(signals.size()); ++measure) {
        add_measure(model, observations, states, measure, kind);
      }
    } else {
      by_hand_.add_terms(model.p(), observations, states, kind, *this);
    }
    for (const auto& [output, prior] : problem_.priors) {
      if (with_priors && problem_.is_latent(output)) add_prior(model, states, output, prior, kind);
    }
    return std::isfinite(value_of(value));
  }

 private:
  static auto variables(const std::vector<S>& states, int step) {
    return Evaluator<E, S>::template variables<2>(Evaluator<E, S>::state_at(states, step));
  }

  // Adds (error / sd)^2 / 2 + log sd, and returns its slope in the error.
  S add_process_error(int state, int j, const S& error, const Spread<S>& spread) {
    const S slope = spread.precision * error;
    value += 0.5 * slope * error + spread.log_sd;
    gradient[at_.row(state)] += slope;
    hessian[at_.within(state, j)] += spread.precision;
    return slope;
  }

  // The density of a state that does not follow from the step before, if it has one of its own.
  [[gnu::noinline]] void add_without_last_step(const Evaluator<E, S>& model,
                                               const std::vector<S>& states, int state) {
    const int j = state % N;
    if (at_.origin(state) == Origin::kInitial) {
      add_process_error(state, j, states[state] - model.initial()[j], model.spread(0, j));
    }
    if constexpr (E::kHasPeriods) {
      if (at_.origin(state) != Origin::kRecurring) return;
      const int source = at_.source(state);
      const Spread<S>& spread = model.spread(state / N, j);
      const auto mean =
          model.recurring_mean(source / N, j, Jet<S, 1, 2>::variable(states[source], 0));
      const S slope = add_process_error(state, j, states[state] - mean.value, spread);
      const S bent = spread.precision * mean.gradient[0];
      gradient[at_.row(source)] -= slope * mean.gradient[0];
      hessian[at_.within(source, j)] += bent * mean.gradient[0];
      if (is_exact_) hessian[at_.within(source, j)] -= slope * mean.second(0, 0);
      hessian[at_.between(state, source)] -= bent;
    }
  }

  // The chain rule for f(y), with y a function of one step's states:
  // the gradient gains f' dy, and the Hessian f'' dy dy' + f' d2y.
  void add_within_step(int step, const Second& y, const S& slope, const S& curvature) {
    const int first = step * N;
    for (int i = 0; i < N; ++i) {
      gradient[at_.row(first + i)] += slope * y.gradient[i];
      const S bent = curvature * y.gradient[i];
      for (int j = 0; j <= i; ++j) {
        S& element = hessian[at_.within(first + i, j)];
        element += bent * y.gradient[j];
        if (is_exact_) element += slope * y.second(i, j);
      }
    }
  }

  [[gnu::flatten]] bool add_transition(const Evaluator<E, S>& model, const std::vector<S>& states,
                                       int step) {
    std::array<Second, N> mean;
    if (!model.next_mean(step - 1, variables(states, step - 1), mean)) return false;
    for (int j = 0; j < N; ++j) {
      const int state = step * N + j;
      if (at_.origin(state) != Origin::kLastStep) {
        add_without_last_step(model, states, state);
        continue;
      }
      const Spread<S>& spread = model.spread(step, j);
      const S slope = add_process_error(state, j, states[state] - mean[j].value, spread);
      add_within_step(step - 1, mean[j], -slope, spread.precision);
      for (int k = 0; k < N; ++k) {
        hessian[at_.across(state, k)] -= spread.precision * mean[j].gradient[k];
      }
    }
    return true;
  }

  // The misfit depends on the states only through the total of what each step adds.
  [[gnu::flatten]] void add_measure(const Evaluator<E, S>& model,
                                    const ObservationLikelihood& observations,
                                    const std::vector<S>& states, int measure, Curvature kind) {
    const Measure& span = problem_.measures[measure];
    parts_.clear();
    S total(0.0);
    for (int step = span.first_step; step <= span.last_step; ++step) {
      total += parts_.emplace_back(model.measured(measure, step, variables(states, step))).value;
    }
    const auto signal = model.signal_of_total(measure, Jet<S, 1, 2>::variable(total, 0));
    const Misfit misfit = observations.misfit(measure, value_of(signal), kind);
    value += lift(signal.value, misfit.value, misfit.slope);
    Signal& kept = signals[measure];
    kept = {value_of(signal), lift(signal.value, misfit.slope, misfit.exact_curvature),
            lift(signal.value, misfit.curvature, misfit.curvature_slope)};
    if constexpr (!kIsPlain<S>) {
      // These two also depend on q and sigma, which are off the tape.
      kept.slope = states[0].tape->watch(kept.slope);
      kept.curvature = states[0].tape->watch(kept.curvature);
    }

    const S slope = kept.slope * signal.gradient[0];
    S curvature = kept.curvature * signal.gradient[0] * signal.gradient[0];
    if (is_exact_) curvature += kept.slope * signal.second(0, 0);
    const StateStructure::Border& border = at_.borders()[measure];
    if (border.diagonal < 0) return add_within_band(span, slope, curvature);
    // The border holds the slopes of the signal and not of the total, so that it has no unit.
    hessian[border.diagonal] = curvature / (signal.gradient[0] * signal.gradient[0]);
    for (int later = 0; later < static_cast<int>(parts_.size()); ++later) {
      add_within_step(span.first_step + later, parts_[later], slope, S(0.0));
      for (int i = 0; i < N; ++i) {
        hessian[border.slopes[later * N + i]] += signal.gradient[0] * parts_[later].gradient[i];
      }
    }
  }

  // For a measure of one step or two.
  void add_within_band(const Measure& span, const S& slope, const S& curvature) {
    for (int step = span.first_step; step <= span.last_step; ++step) {
      add_within_step(step, parts_[step - span.first_step], slope, curvature);
    }
    for (int i = 0; i < N && span.last_step > span.first_step; ++i) {
      const S bent = curvature * parts_[1].gradient[i];
      for (int k = 0; k < N; ++k) {
        hessian[at_.across(span.last_step * N + i, k)] += bent * parts_[0].gradient[k];
      }
    }
  }

  void add_prior(const Evaluator<E, S>& model, const std::vector<S>& states, const Output& output,
                 const Prior& prior, Curvature kind) {
    const int first = output.step * N;
    const Second y = model.output_at(output, variables(states, output.step));
    const Second penalty = prior_terms(y, prior, kind);
    value += penalty.value;
    for (int i = 0; i < N; ++i) {
      gradient[at_.row(first + i)] += penalty.gradient[i];
      for (int j = 0; j <= i; ++j) hessian[at_.within(first + i, j)] += penalty.second(i, j);
    }
  }

  const Problem& problem_;
  const StateStructure& at_;
  typename E::ByHand& by_hand_;
  bool is_exact_ = true;
  std::vector<Second> parts_;

 public:
  std::vector<Signal> signals;
};

}  // namespace surplus
