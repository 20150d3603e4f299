// Minus the log-likelihood of the observations, measure by measure.
//
// Each observation adds weight * (rho(z) + log sd), with z = (value - log q - signal) / sd. It
// touches only its own q and sigma, so its derivatives in them are written here once and no
// observation goes on the tape.
#pragma once

#include <cmath>
#include <vector>

#include "core/inference/likelihood/outliers.h"
#include "core/inference/model/problem.h"
#include "core/numerics/roots.h"

namespace surplus {

// A measure's misfit, with its derivatives in the signal.
struct Misfit {
  double value = 0.0;
  double slope = 0.0;
  double exact_curvature = 0.0;
  double curvature = 0.0;  // Of the kind asked for.
  double curvature_slope = 0.0;
};

// How much of a misfit's slope and curvature an objective holds, beside all of its value.
struct MisfitWeights {
  double slope = 0.0;
  double curvature = 0.0;
};

class ObservationLikelihood {
 public:
  explicit ObservationLikelihood(const Problem& problem)
      : problem_(problem),
        first_(problem.measures.size() + 1),
        places_(problem.observations.size()),
        terms_(problem.observations.size()) {
    for (const Observation& at : problem.observations) ++first_[at.measure + 1];
    for (std::size_t i = 1; i < first_.size(); ++i) first_[i] += first_[i - 1];
    std::vector<int> next = first_;
    for (std::size_t i = 0; i < places_.size(); ++i) {
      places_[i] = next[problem.observations[i].measure]++;
    }
  }

  void set_parameters(const Numbers& parameters) {
    normaliser_ = 0.0;
    Term term{};
    double known_variance = -1.0;
    double factor = 0.0;
    double log_scale = 0.0;
    const double information = problem_.errors.information();
    if (problem_.outlier_odds >= 0) {
      outliers_ = {parameters[problem_.outlier_odds], parameters[problem_.outlier_excess]};
    }
    for (std::size_t i = 0; i < places_.size(); ++i) {
      const Observation& at = problem_.observations[i];
      if (at.sigma != term.sigma || at.known_variance != known_variance || at.factor != factor) {
        known_variance = at.known_variance;
        factor = at.factor;
        const double estimated = factor * factor * std::exp(2.0 * parameters[at.sigma]);
        term.per_sd = 1.0 / std::sqrt(estimated + known_variance);
        term.share = estimated * term.per_sd * term.per_sd;
        term.sigma = at.sigma;
        log_scale = problem_.errors.log_normaliser() - std::log(term.per_sd);
      }
      term.implied = at.value - problem_.parameters[at.q].log_unit - parameters[at.q];
      term.weight = at.weight;
      term.precision = at.weight * information * term.per_sd * term.per_sd;
      term.q = at.q;
      term.is_robust = at.is_robust;
      terms_[places_[i]] = term;
      normaliser_ += at.weight * log_scale;
    }
  }

  // The part that does not depend on the signals.
  double normaliser() const { return normaliser_; }

  Misfit misfit(int measure, double signal, Curvature kind) const {
    Misfit total;
    for (int i = first_[measure]; i < first_[measure + 1]; ++i) {
      const Term& term = terms_[i];
      const double z = (term.implied - signal) * term.per_sd;
      const auto rho = derivatives(term, z, kind);
      const double precision = term.weight * term.per_sd * term.per_sd;
      total.value += term.weight * loss(term, z);
      total.slope -= term.weight * term.per_sd * rho.slope;
      total.exact_curvature += precision * rho.exact_curvature;
      total.curvature += precision * rho.curvature;
      total.curvature_slope -= precision * term.per_sd * rho.curvature_slope;
    }
    return total;
  }

  // Adds the derivatives in each q and sigma of the misfit and its share of the normaliser.
  void add_gradient(int measure, double signal, Curvature kind, const MisfitWeights& weights,
                    Numbers& gradient) const {
    for (int i = first_[measure]; i < first_[measure + 1]; ++i) {
      const Term& term = terms_[i];
      const double z = (term.implied - signal) * term.per_sd;
      const auto rho = derivatives(term, z, kind);
      // The term is rho + log sd + a rho' + b rho''. As log sd rises, z and a fall at the rate 1,
      // and b at the rate 2.
      const double a = -weights.slope * term.per_sd;
      const double b = weights.curvature * term.per_sd * term.per_sd;
      const double in_z = rho.slope + a * rho.exact_curvature + b * rho.curvature_slope;
      const double in_log_sd = 1.0 - z * in_z - a * rho.slope - 2.0 * b * rho.curvature;
      gradient[term.q] -= term.weight * term.per_sd * in_z;
      gradient[term.sigma] += term.weight * term.share * in_log_sd;
      if (!term.is_robust) continue;
      const OutlierMixture::Terms mixed = outliers_.at(z, kind);
      const Dual<3> whole = mixed.loss + a * mixed.slope + b * mixed.curvature;
      gradient[problem_.outlier_odds] += term.weight * whole.gradient[1];
      gradient[problem_.outlier_excess] += term.weight * whole.gradient[2];
    }
  }

  // The two above at once, for an objective that holds only the misfit's value. It is the exact
  // posterior's inner loop, and knows no outliers.
  Tangent misfit_and_gradient(int measure, double signal, Numbers& gradient) const {
    const ErrorDistribution& errors = problem_.errors;
    Tangent total{0.0, 0.0};
    for (int i = first_[measure]; i < first_[measure + 1]; ++i) {
      const Term& term = terms_[i];
      const double z = (term.implied - signal) * term.per_sd;
      const double in_z = term.weight * errors.derivatives(z).slope;
      total.value += term.weight * errors.loss(z);
      total.slope -= term.per_sd * in_z;
      gradient[term.q] -= term.per_sd * in_z;
      gradient[term.sigma] += term.share * (term.weight - z * in_z);
    }
    return total;
  }

  // A measure's observations as one normal one: their total precision, and that times their mean.
  struct Pooled {
    double precision = 0.0;
    double weighted = 0.0;
  };

  Pooled pooled(int measure) const {
    Pooled total;
    for (int i = first_[measure]; i < first_[measure + 1]; ++i) {
      total.precision += terms_[i].precision;
      total.weighted += terms_[i].precision * terms_[i].implied;
    }
    return total;
  }

  // Given an objective's slopes in those two, adds its slopes in each q and sigma.
  void add_pooled_gradient(int measure, const Pooled& slopes, Numbers& gradient) const {
    for (int i = first_[measure]; i < first_[measure + 1]; ++i) {
      const Term& term = terms_[i];
      const double in_precision = slopes.precision + slopes.weighted * term.implied;
      gradient[term.q] -= slopes.weighted * term.precision;
      gradient[term.sigma] -= 2.0 * term.share * term.precision * in_precision;
    }
  }

  // The expected curvature in each q and sigma, with the signals held.
  Numbers information() const {
    Numbers total(problem_.size());
    for (const Term& term : terms_) {
      total[term.q] += term.weight * term.per_sd * term.per_sd;
      total[term.sigma] += 2.0 * term.weight * term.share * term.share;
    }
    return total;
  }

 private:
  struct Term {
    double implied;  // The signal that would fit it exactly.
    double per_sd;
    double share;  // Of its variance that is sigma's.
    double weight;
    double precision;  // The expected curvature of its misfit.
    int q;
    int sigma;
    bool is_robust;
  };

  double loss(const Term& term, double z) const {
    return term.is_robust ? outliers_.at(z, Curvature::kExact).loss.value : problem_.errors.loss(z);
  }

  ErrorDistribution::Derivatives derivatives(const Term& term, double z, Curvature kind) const {
    if (!term.is_robust) return problem_.errors.derivatives(z, kind);
    const OutlierMixture::Terms mixed = outliers_.at(z, kind);
    return {mixed.slope.value, mixed.slope.gradient[0], mixed.curvature.value,
            mixed.curvature.gradient[0]};
  }

  const Problem& problem_;
  std::vector<int> first_;   // Each measure's first term.
  std::vector<int> places_;  // Each observation's term.
  std::vector<Term> terms_;
  OutlierMixture outliers_;
  double normaliser_ = 0.0;
};

}  // namespace surplus
