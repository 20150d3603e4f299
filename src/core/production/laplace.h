// The marginal likelihood of the state-space model by Laplace's approximation, with its exact
// gradient. Every step is linear in the years.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "core/numerics/taped_terms.h"
#include "core/production/state_space.h"

namespace surplus {

class Laplace {
 public:
  explicit Laplace(const StateSpaceSetup& setup)
      : setup_(setup),
        bounds_(setup.bounds()),
        plain_(setup),
        taped_(setup),
        constraints_(setup.base.constraints) {}

  // Where the search for the states' mode starts.
  Numbers guess;
  // Priors left out make the value minus the log-likelihood.
  bool uses_priors = true;

  const Numbers& states() const { return z_; }
  const ErrorParameter& error(int i) const { return setup_.error(i); }
  Numbers outputs(const Numbers& parameters, const Numbers& z) const {
    return state_space_outputs(setup_, parameters, z);
  }
  // Of the states given the parameters.
  const Banded<double, 1>& state_covariance() const { return covariance_; }
  std::vector<std::pair<Term, Constraint>>& constraints() { return constraints_; }
  double quantity(const Numbers& parameters, const Term& term) {
    plain_.set_parameters(parameters);
    return plain_.quantity(term);
  }

  // Finds the states' mode. Returns whether there is one.
  bool find_mode(const Numbers& parameters) {
    plain_.set_parameters(parameters);
    z_ = guess;
    if (!plain_.evaluate(z_, terms_, uses_priors) && !restore_feasibility()) return false;
    for (int iteration = 0; iteration < 60; ++iteration) {
      const bool is_exact = factor_.factorise(terms_.hessian);
      if (!is_exact && !factor_.factorise(terms_.steady)) return false;
      step_ = terms_.gradient;
      factor_.solve(step_);
      const double gain = dot(step_, terms_.gradient);
      if (gain < 1e-9) {
        for (std::size_t i = 0; i < z_.size(); ++i) z_[i] -= step_[i];
        return is_exact;
      }
      if (!search_line(gain)) return false;
    }
    return false;
  }

  // With `as_lagrangian`, constraints count by their multipliers alone.
  double objective(const Numbers& parameters, Numbers& gradient, bool as_lagrangian = false) {
    if (!find_mode(parameters)) return kInfinity;
    tape_.clear();

    taped_z_.clear();
    inputs_ = free_inputs(parameters, bounds_, tape_);
    for (const double state : z_) taped_z_.push_back(Taped::input(state, tape_));
    taped_.set_parameters(inputs_);
    if (!taped_.evaluate(taped_z_, taped_terms_, uses_priors)) return kInfinity;
    const Taped joint =
        uses_priors ? taped_terms_.value + penalties(as_lagrangian) : taped_terms_.value;

    const int n = setup_.states();
    if (!factorise(curvature())) return kInfinity;
    factor_.invert(covariance_);
    const double log_determinant = factor_.log_determinant();
    if (setup_.is_steady && !factorise(taped_terms_.hessian)) return kInfinity;

    // The determinant moves with the parameters directly, and through the mode. The first sweep
    // gives its slopes in the states; the implicit function theorem turns them into weights on the
    // joint density's gradient for the second.
    seed_determinant();
    tape_.sweep();
    for (int i = 0; i < n; ++i) step_[i] = tape_.adjoint(taped_z_[i].entry);
    factor_.solve(step_);
    seed_determinant();
    tape_.adjoint(joint.entry) += 1.0;
    for (int i = 0; i < n; ++i) tape_.adjoint(taped_terms_.gradient[i].entry) -= step_[i];
    tape_.sweep();
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      gradient[i] = bounds_.is_free(i) ? tape_.adjoint(inputs_[i].entry) : 0.0;
    }
    constexpr double kLogTwoPi = 1.8378770664093453;
    const double value = joint.value + 0.5 * (log_determinant - n * kLogTwoPi);
    return std::isfinite(value + dot(gradient, gradient)) ? value : kInfinity;
  }

 private:
  const Banded<Taped, 1>& curvature() const {
    return setup_.is_steady ? taped_terms_.steady : taped_terms_.hessian;
  }

  bool factorise(const Banded<Taped, 1>& matrix) {
    for (int i = 0; i < matrix.size(); ++i) {
      for (int lag = 0; lag < 2; ++lag) terms_.hessian(i, lag) = matrix(i, lag).value;
    }
    return factor_.factorise(terms_.hessian);
  }

  void seed_determinant() {
    tape_.start_sweep();
    for (int i = 0; i < setup_.states(); ++i) {
      tape_.adjoint(curvature()(i, 0).entry) += 0.5 * covariance_(i, 0);
      tape_.adjoint(curvature()(i, 1).entry) += covariance_(i, 1);
    }
  }

  Taped penalties(bool as_lagrangian) const {
    Taped total;
    const auto add = [&total](const Taped& at, const Penalty& penalty) {
      total += penalised(at, penalty);
    };
    for (int i = kSlots; i < setup_.size(); ++i) {
      if (setup_.error(i).prior) add(inputs_[i], setup_.error(i).penalty(inputs_[i].value));
    }
    for (const auto& [term, prior] : setup_.base.priors) {
      if (term.quantity >= Quantity::kBiomass) continue;
      const Taped at = taped_.quantity(term);
      add(at, prior.penalty(at.value));
    }
    for (const auto& [term, constraint] : constraints_) {
      total += constrained(taped_.quantity(term), constraint, as_lagrangian);
    }
    return total;
  }

  // Moves each state that cannot give its catch towards the biomass that leaves the most.
  bool restore_feasibility() {
    for (int year = 0; year + 1 < setup_.states(); ++year) {
      for (int move = 0; move < 40; ++move) {
        const auto next = plain_.expect(year, z_[year], 1);
        if (next.value > 0.1 * std::exp(z_[year])) break;
        z_[year] += next.slope > 0.0 ? 0.15 : -0.1;
      }
    }
    return plain_.evaluate(z_, terms_, uses_priors);
  }

  bool search_line(double gain) {
    const double value = terms_.value;
    from_ = z_;
    double longest = 0.0;
    for (const double element : step_) longest = std::max(longest, std::abs(element));
    double length = std::min(1.0, 2.0 / longest);
    for (int halving = 0; halving < 30; ++halving, length *= 0.5) {
      for (std::size_t i = 0; i < z_.size(); ++i) z_[i] = from_[i] - length * step_[i];
      if (plain_.evaluate(z_, terms_, uses_priors) &&
          terms_.value <= value - 1e-4 * length * gain + 1e-10) {
        return true;
      }
    }
    return false;
  }

  const StateSpaceSetup& setup_;
  Bounds bounds_;
  Joint<double> plain_;
  Joint<Taped> taped_;
  std::vector<std::pair<Term, Constraint>> constraints_;
  Tape tape_;
  JointTerms<double> terms_;
  JointTerms<Taped> taped_terms_;
  BandedFactor<1> factor_;
  Banded<double, 1> covariance_;
  std::vector<Taped> inputs_;
  std::vector<Taped> taped_z_;
  Numbers z_;
  Numbers from_;
  Numbers step_;
};

}  // namespace surplus
