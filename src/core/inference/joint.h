// Minus the log of the joint density of the states and observations, with its gradient and Hessian
// in the states. The derivatives of a model's equations come from second-order jets.
#pragma once

#include <cmath>
#include <vector>

#include "core/inference/evaluator.h"
#include "core/inference/observations.h"

namespace surplus {

template <class E, class S>
class JointDensity {
 public:
  static constexpr int N = E::kStates;
  using Second = Jet<S, N, 2>;

  // A measure's signal, and the slope and curvature of its misfit there.
  struct Signal {
    double value;
    S slope;
    S curvature;
  };

  explicit JointDensity(const Problem& problem)
      : problem_(problem), at_(problem.envelope), signals(problem.measures.size()) {}

  // Returns false if the stock cannot go on from some step.
  bool evaluate(const Evaluator<E, S>& model, const ObservationLikelihood& observations,
                const std::vector<S>& states, Curvature kind, bool with_priors) {
    is_exact_ = kind == Curvature::kExact;
    value = S(observations.normaliser() + static_cast<double>(states.size()) * kHalfLogTwoPi);
    gradient.assign(states.size(), S(0.0));
    hessian.assign(at_.elements(), S(0.0));
    const auto initial = model.initial();
    for (int j = 0; j < N; ++j) add_process_error(j, states[j] - initial[j], model.spread(0, j));
    for (int step = 1; step < problem_.steps(); ++step) {
      if (!add_transition(model, states, step)) return false;
    }
    for (int measure = 0; measure < static_cast<int>(signals.size()); ++measure) {
      add_measure(model, observations, states, measure, kind);
    }
    for (const auto& [output, prior] : problem_.priors) {
      if (with_priors && problem_.is_latent(output)) add_prior(model, states, output, prior);
    }
    return std::isfinite(value_of(value));
  }

 private:
  static auto variables(const std::vector<S>& states, int step) {
    return Evaluator<E, S>::template variables<2>(Evaluator<E, S>::state_at(states, step));
  }

  // Adds (error / sd)^2 / 2 + log sd, and returns its slope in the error.
  S add_process_error(int row, const S& error, const Spread<S>& spread) {
    const S slope = spread.precision * error;
    value += 0.5 * slope * error + spread.log_sd;
    gradient[row] += slope;
    hessian[at_(row, row)] += spread.precision;
    return slope;
  }

  // The chain rule for f(y), with y a function of one step's states:
  // the gradient gains f' dy, and the Hessian f'' dy dy' + f' d2y.
  void add_within_step(int step, const Second& y, const S& slope, const S& curvature) {
    const int first = step * N;
    for (int i = 0; i < N; ++i) {
      gradient[first + i] += slope * y.gradient[i];
      const S bent = curvature * y.gradient[i];
      for (int j = 0; j <= i; ++j) {
        S& element = hessian[at_(first + i, first + j)];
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
      const int row = step * N + j;
      const Spread<S>& spread = model.spread(step, j);
      const S slope = add_process_error(row, states[row] - mean[j].value, spread);
      add_within_step(step - 1, mean[j], -slope, spread.precision);
      for (int k = 0; k < N; ++k) {
        hessian[at_(row, (step - 1) * N + k)] -= spread.precision * mean[j].gradient[k];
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
    for (int later = 0; later < static_cast<int>(parts_.size()); ++later) {
      add_within_step(span.first_step + later, parts_[later], slope, curvature);
      for (int i = 0; i < N && later > 0; ++i) {
        const S bent = curvature * parts_[later].gradient[i];
        const int row = (span.first_step + later) * N + i;
        for (int k = 0; k < later * N; ++k) {
          hessian[at_(row, span.first_step * N + k)] += bent * parts_[k / N].gradient[k % N];
        }
      }
    }
  }

  void add_prior(const Evaluator<E, S>& model, const std::vector<S>& states, const Output& output,
                 const Prior& prior) {
    const Second y = model.output_at(output, variables(states, output.step));
    const Expansion<S> penalty = prior.penalty(y.value);
    const bool is_kept = is_exact_ || value_of(penalty.curvature) > 0.0;
    value += penalty.value;
    add_within_step(output.step, y, penalty.slope, is_kept ? penalty.curvature : S(0.0));
  }

  const Problem& problem_;
  const Envelope& at_;
  bool is_exact_ = true;
  std::vector<Second> parts_;

 public:
  S value{};
  std::vector<S> gradient;
  std::vector<S> hessian;  // Within the problem's envelope.
  std::vector<Signal> signals;
};

}  // namespace surplus
