// Minus the log of the joint density of the states and observations, with its gradient and Hessian
// in the states, less log(2 pi) / 2 for each process error. The derivatives of a model's equations
// come from second-order jets.
#pragma once

#include <cmath>
#include <vector>

#include "core/inference/likelihood/joint_terms.h"
#include "core/inference/likelihood/observations.h"
#include "core/inference/model/evaluator.h"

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
  static constexpr bool kHasDrivers = E::kDrivers > 0;
  static constexpr int kDriven = N - E::kDrivers;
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
      for (int j = 0; j < kDriven; ++j) add_without_last_step(model, states, j);
      if constexpr (kHasDrivers) add_drivers(model, states);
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
    for (const auto& [output, range] : problem_.soft_ranges) {
      if (with_priors && problem_.is_latent(output)) add_range(model, states, output, range);
    }
    return std::isfinite(value_of(value));
  }

 private:
  int per_step() const { return kHasDrivers ? problem_.states_per_step : N; }

  static auto variables(const Evaluator<E, S>& model, const std::vector<S>& states, int step) {
    return Evaluator<E, S>::template variables<2>(model.state_at(states, step));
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
    const int j = state % per_step();
    if (at_.origin(state) == Origin::kInitial) {
      last_means_[j] = Second(model.initial()[j]);
      add_process_error(state, j, states[state] - last_means_[j].value, model.spread(0, j));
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

  void add_drivers(const Evaluator<E, S>& model, const std::vector<S>& states) {
    const int n = per_step();
    for (int state = 0; state < at_.states(); ++state) {
      const int j = state % n;
      if (j < kDriven || !at_.is_own_number(state)) continue;
      const Spread<S>& spread = model.spread(state / n, j);
      const S share = model.persistence(state / n, j);
      if (value_of(share) == 0.0) {
        add_process_error(state, j, states[state], spread);
        continue;
      }
      const int last = state - n;
      const S slope = add_process_error(state, j, states[state] - share * states[last], spread);
      gradient[at_.row(last)] -= share * slope;
      hessian[at_.within(last, j)] += share * share * spread.precision;
      hessian[at_.across(state, j)] -= share * spread.precision;
    }
  }

  // The chain rule for f(y), with y a function of one step's states:
  // the gradient gains f' dy, and the Hessian f'' dy dy' + f' d2y.
  void add_within_step(int step, const Second& y, const S& slope, const S& curvature) {
    const int first = step * per_step();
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
    const auto before = variables(model, states, step - 1);
    std::array<Second, kDriven> means;
    if (!model.next_mean(step - 1, before, means)) return false;
    for (int j = 0; j < kDriven; ++j) {
      const int state = step * per_step() + j;
      if (at_.origin(state) != Origin::kLastStep) {
        add_without_last_step(model, states, state);
        continue;
      }
      const Spread<S>& spread = model.spread(step, j);
      const S share = model.persistence(step, j);
      const bool persists = kHasDrivers && value_of(share) != 0.0;
      const Second mean =
          persists ? means[j] + share * (before[j] - last_means_[j].value) : means[j];
      const S slope = add_process_error(state, j, states[state] - mean.value, spread);
      add_within_step(step - 1, mean, -slope, spread.precision);
      for (int k = 0; k < N; ++k) {
        hessian[at_.across(state, k)] -= spread.precision * mean.gradient[k];
      }
      if constexpr (kHasDrivers) {
        if (persists && step > 1) add_last_mean(state, mean, share, slope, spread.precision);
        last_means_[j] = means[j];
      }
    }
    return true;
  }

  // The error that persists is the last state less its own mean, which brings in the step before.
  [[gnu::noinline]] void add_last_mean(int state, const Second& mean, const S& share,
                                       const S& slope, const S& precision) {
    const int n = per_step();
    const int step = state / n;
    const Second part = last_means_[state % n] * -share;
    add_within_step(step - 2, part, -slope, precision);
    for (int k = 0; k < N; ++k) {
      const S bent = precision * part.gradient[k];
      hessian[at_.between(state, (step - 2) * n + k)] -= bent;
      for (int i = 0; i < N; ++i) {
        hessian[at_.across((step - 1) * n + i, k)] += bent * mean.gradient[i];
      }
    }
  }

  // The misfit depends on the states only through the total of what each step adds.
  [[gnu::flatten]] void add_measure(const Evaluator<E, S>& model,
                                    const ObservationLikelihood& observations,
                                    const std::vector<S>& states, int measure, Curvature kind) {
    const Measure& span = problem_.measures[measure];
    parts_.clear();
    S total(0.0);
    for (int step = span.first_step; step <= span.last_step; ++step) {
      total +=
          parts_.emplace_back(model.measured(measure, step, variables(model, states, step))).value;
    }
    auto signal = model.signal_of_total(measure, Jet<S, 1, 2>::variable(total, 0));
    const bool has_walk = kHasDrivers && span.walk >= 0;
    if (has_walk) signal.value += states[span.first_step * per_step() + span.walk];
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
    if (has_walk) add_walk(span, kept, signal.gradient[0]);
    if (border.diagonal < 0) return add_within_band(span, slope, curvature);
    // The border holds the slopes of the signal and not of the total, so that it has no unit.
    hessian[border.diagonal] = curvature / (signal.gradient[0] * signal.gradient[0]);
    for (int later = 0; later < static_cast<int>(parts_.size()); ++later) {
      add_within_step(span.first_step + later, parts_[later], slope, S(0.0));
      for (int i = 0; i < N; ++i) {
        hessian[border.slopes[later * per_step() + i]] +=
            signal.gradient[0] * parts_[later].gradient[i];
      }
    }
  }

  // The signal's slope in the walk is 1, and that in the total is `in_total`.
  [[gnu::noinline]] void add_walk(const Measure& span, const Signal& signal, const S& in_total) {
    const int walk = span.first_step * per_step() + span.walk;
    gradient[at_.row(walk)] += signal.slope;
    hessian[at_.within(walk, span.walk)] += signal.curvature;
    for (int step = span.first_step; step <= span.last_step; ++step) {
      for (int i = 0; i < N; ++i) {
        hessian[at_.between(walk, step * per_step() + i)] +=
            signal.curvature * in_total * parts_[step - span.first_step].gradient[i];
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
        hessian[at_.across(span.last_step * per_step() + i, k)] += bent * parts_[0].gradient[k];
      }
    }
  }

  void add_prior(const Evaluator<E, S>& model, const std::vector<S>& states, const Output& output,
                 const Prior& prior, Curvature kind) {
    const int first = output.step * per_step();
    const Second y = model.output_at(output, variables(model, states, output.step));
    const Second penalty = prior_terms(y, prior, kind);
    value += penalty.value;
    for (int i = 0; i < N; ++i) {
      gradient[at_.row(first + i)] += penalty.gradient[i];
      for (int j = 0; j <= i; ++j) hessian[at_.within(first + i, j)] += penalty.second(i, j);
    }
  }

  // Only the search for the mode sees its curvature; see laplace.h.
  void add_range(const Evaluator<E, S>& model, const std::vector<S>& states, const Output& output,
                 const SoftRange& range) {
    const auto y = model.output_at(output, variables(model, states, output.step));
    if (range.holds(value_of(y))) return;
    const Expansion<S> penalty = range.penalty(y.value);
    value += penalty.value;
    const int first = output.step * per_step();
    for (int i = 0; i < N; ++i) {
      gradient[at_.row(first + i)] += penalty.slope * y.gradient[i];
      for (int j = 0; j <= i && kIsPlain<S>; ++j) {
        hessian[at_.within(first + i, j)] +=
            penalty.curvature * y.gradient[i] * y.gradient[j] + penalty.slope * y.second(i, j);
      }
    }
  }

  const Problem& problem_;
  const StateStructure& at_;
  typename E::ByHand& by_hand_;
  bool is_exact_ = true;
  std::vector<Second> parts_;
  std::array<Second, kDriven> last_means_;

 public:
  std::vector<Signal> signals;
};

}  // namespace surplus
