// A model's posterior, as the sampler sees it: the free parameters, then a shock for each state.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <vector>

#include "core/inference/state_proposal.h"
#include "core/inference/taped_terms.h"
#include "core/numerics/soft_bounds.h"

namespace surplus {

template <class E>
class Posterior final : public Target {
 public:
  Posterior(const E& equations, const Problem& problem, const Estimate& mode)
      : equations_(equations),
        problem_(problem),
        observations_(problem),
        soft_(problem.bounds),
        start_(soft_.release(mode.x)),
        latent_({equations, problem, mode.x}, mode.states) {
    for (int i = 0; i < problem.structure->states(); ++i) {
      if (problem.structure->is_own_number(i)) start_.push_back(0.0);
    }
  }

  Numbers start() const override { return start_; }
  int correlated() const override { return soft_.size(); }

  double energy(const Numbers& position, Numbers& gradient) override {
    tape_.clear();
    inputs_.clear();
    for (const double coordinate : position) inputs_.push_back(tape_.input(coordinate));
    Taped total;
    const std::vector<Taped> parameters = soft_.constrain(inputs_, total);
    values_.clear();
    for (const Taped& parameter : parameters) values_.push_back(parameter.value);
    const Evaluator<E, Taped> model(equations_, problem_, parameters);
    if (!model.survives()) return kInfinity;
    if constexpr (E::kStates > 0) {
      total += latent_.proposal.draw(model, {equations_, problem_, values_}, shocks(inputs_));
      if (!std::isfinite(total.value)) return kInfinity;
    }
    const std::vector<Taped>& states = latent_.proposal.states();
    for (const auto& [output, constraint] : problem_.constraints) {
      if (constraint.violation(model.output(output, states).value) > 1e-9) {
        return std::numeric_limits<double>::quiet_NaN();
      }
    }
    if (!kProposesWithinBounds && breaks_hard_bounds(model, states)) {
      return std::numeric_limits<double>::quiet_NaN();
    }
    observations_.set_parameters(values_);
    direct_.assign(values_.size(), 0.0);
    total += taped_misfit(model, observations_, states, direct_);
    total += prior_energy(model, states);
    if (!std::isfinite(total.value)) return kInfinity;
    for (std::size_t i = 0; i < direct_.size(); ++i) total += parameters[i].chain(0.0, direct_[i]);
    tape_.sweep_from(total);
    for (std::size_t i = 0; i < position.size(); ++i) gradient[i] = tape_.derivative(inputs_[i]);
    return total.value;
  }

  Numbers outputs(const Numbers& position, Random& /*random*/) override {
    double unused = 0.0;
    const Numbers parameters = soft_.constrain(position, unused);
    const Evaluator<E, double> model(equations_, problem_, parameters);
    Numbers states;
    if constexpr (E::kStates > 0) {
      // Constants are off the tape, and spare compiling the proposal for doubles too.
      const std::vector<Taped> constants(parameters.begin(), parameters.end());
      const std::vector<Taped> coordinates(position.begin(), position.end());
      latent_.proposal.draw({equations_, problem_, constants}, model, shocks(coordinates));
      for (const Taped& state : latent_.proposal.states()) states.push_back(state.value);
    }
    return outputs_of(model, states);
  }

 private:
  static constexpr bool kProposesWithinBounds = E::kStates - E::kDrivers == 1;

  struct Latent {
    Latent(const Evaluator<E, double>& at_mode, const Numbers& states) : data(at_mode, states) {}

    ProposalData<E> data;
    StateProposal<E, Taped> proposal{data};
  };

  struct NoLatent {
    struct Empty {
      std::vector<Taped> states() const { return {}; }
    };

    NoLatent(const Evaluator<E, double>& /*at_mode*/, const Numbers& /*states*/) {}

    Empty proposal;
  };

  const Taped* shocks(const std::vector<Taped>& position) const {
    return position.data() + soft_.size();
  }

  bool breaks_hard_bounds(const Evaluator<E, Taped>& model,
                          const std::vector<Taped>& states) const {
    const auto& ranges = problem_.soft_ranges;
    return std::any_of(ranges.begin(), ranges.end(), [&](const auto& entry) {
      return entry.second.is_hard() && !entry.second.holds(model.output(entry.first, states).value);
    });
  }

  // Each prior as a density of the output's logarithm.
  Taped prior_energy(const Evaluator<E, Taped>& model, const std::vector<Taped>& states) const {
    Taped total(equations_.penalty(model.p(), problem_.errors));
    total -= Taped(equations_.log_jacobian(model.p()));
    for (const auto& [output, prior] : problem_.priors) {
      const Taped at = model.output(output, states);
      const Penalty penalty = prior.penalty(at.value);
      total += at.chain(penalty.value - prior.jacobian_power() * at.value,
                        penalty.slope - prior.jacobian_power());
    }
    for (const auto& [output, range] : problem_.soft_ranges) {
      if (!range.is_hard()) total += range.penalty(model.output(output, states)).value;
    }
    return total;
  }

  const E& equations_;
  const Problem& problem_;
  ObservationLikelihood observations_;
  SoftBounds soft_;
  Numbers start_;
  std::conditional_t<(E::kStates > 0), Latent, NoLatent> latent_;
  Tape tape_;
  std::vector<Taped> inputs_;
  Numbers values_;
  Numbers direct_;  // The observations' own slopes in each q and sigma.
};

}  // namespace surplus
