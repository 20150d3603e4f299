// The observation-error model with ASPIC's options: conditioning on effort, absolute residuals, and
// a penalty on starting above K. Under these, q and sigma have no closed form.
#pragma once

#include <utility>
#include <vector>

#include "core/numerics/taped_terms.h"
#include "core/production/catch_model.h"

namespace surplus {

struct Fleet {
  int q;           // Its position among the error parameters.
  Numbers effort;  // Scaled so that effort times the core's q is a fishing mortality.
};

struct GeneralSetup {
  CatchModelSetup base;
  std::vector<Fleet> fleets;  // None when conditioning on catch.
  bool is_absolute;           // Whether errors follow Laplace's distribution.
  double initial_penalty;     // The weight of log initial depletion as a residual, if above 0.

  Bounds bounds() const { return base.bounds(); }
};

class GeneralModel {
 public:
  explicit GeneralModel(const GeneralSetup& setup)
      : setup_(setup),
        bounds_(setup.bounds()),
        plain_(setup.base.dynamics, setup.base.catches),
        taped_(setup.base.dynamics, setup.base.catches),
        constraints_(setup.base.constraints) {}

  bool uses_priors = true;
  // The width, in standard deviations, over which the corner of an absolute value is rounded.
  double rounding = 0.0;

  // ModeSearch asks for latent states, and there are none.
  Numbers guess;
  const Numbers& states() const { return guess; }
  void find_mode(const Numbers& /*parameters*/) {}

  const Stock<double>& stock() const { return plain_; }
  const ErrorParameter& error(int i) const { return setup_.base.error_parameters[i - kSlots]; }
  std::vector<std::pair<Term, Constraint>>& constraints() { return constraints_; }

  double quantity(const Numbers& parameters, const Term& term);
  Numbers outputs(const Numbers& parameters, const Numbers& states);
  double objective(const Numbers& parameters, Numbers& gradient, bool as_lagrangian = false);

  // Absolute values have no curvature to give standard errors. Until this is called with nothing,
  // the objective is a bowl about these parameters, with the curvature that the estimator has.
  void use_bowl(const Numbers& parameters);

  // Minus the log-likelihood, with the penalty.
  Taped misfit(const std::vector<Taped>& parameters);

  // These two follow a call of misfit().
  Taped taped_quantity(const Term& term) const;
  template <class Visitor>
  void for_each_prior(const std::vector<Taped>& parameters, const Visitor& visit) const {
    for (int i = kSlots; i < static_cast<int>(parameters.size()); ++i) {
      if (error(i).prior) visit(*error(i).prior, parameters[i]);
    }
    for (const auto& [term, prior] : setup_.base.priors) visit(prior, taped_quantity(term));
  }

 private:
  template <class T>
  bool run(Stock<T>& stock, const std::vector<T>& parameters) const;
  Taped loss(const Taped& standardised) const;

  const GeneralSetup& setup_;
  Bounds bounds_;
  Stock<double> plain_;
  Stock<Taped> taped_;
  std::vector<std::pair<Term, Constraint>> constraints_;
  Tape tape_;
  Numbers bowl_parameters_;
  Numbers bowl_fitted_;
};

}  // namespace surplus
