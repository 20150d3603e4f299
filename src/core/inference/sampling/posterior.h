// A model's posterior, as the sampler sees it: the free parameters, then a shock for each state.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/inference/likelihood/taped_terms.h"
#include "core/inference/sampling/state_proposal.h"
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
        latent_({equations, problem, mode.x}, mode.states),
        path_(equations.path(problem, mode.states)) {
    for (int i = 0; i < problem.structure->states(); ++i) {
      if (problem.structure->is_own_number(i)) start_.push_back(0.0);
    }
    if constexpr (kHasPath) {
      if (!path_) return;
      set_path_parameters(mode.x);
      path_->anchor(observations_);
    }
  }

  Numbers start() const override { return start_; }
  int correlated() const override { return soft_.size(); }
  bool is_smooth() const override { return true; }

  double microseconds() const override {
    const double per_coordinate = path_ != nullptr ? 0.18 : 0.7;
    return per_coordinate * static_cast<double>(start_.size()) +
           0.07 * static_cast<double>(problem_.observations.size());
  }

  double energy(const Numbers& position, Numbers& gradient) override {
    tape_.clear();
    inputs_.resize(path_ != nullptr ? soft_.size() : position.size());
    for (std::size_t i = 0; i < inputs_.size(); ++i) inputs_[i] = tape_.input(position[i]);
    Taped total;
    const std::vector<Taped> parameters = soft_.constrain(inputs_, total);
    values_.clear();
    for (const Taped& parameter : parameters) values_.push_back(parameter.value);
    const Evaluator<E, Taped> model(equations_, problem_, parameters);
    if (!model.survives()) return kInfinity;
    observations_.set_parameters(values_);
    direct_.assign(values_.size(), 0.0);
    total += path_ != nullptr ? energy_by_hand(model, position, gradient) : energy_on_tape(model);
    if (!std::isfinite(total.value)) return kInfinity;
    const std::vector<Taped>& states = latent_.proposal.states();
    if (breaks_bounds(model, states)) return std::numeric_limits<double>::quiet_NaN();
    total += prior_energy(model, states);
    if (!std::isfinite(total.value)) return kInfinity;
    tape_.start_sweep();
    tape_.seed(total, 1.0);
    for (std::size_t i = 0; i < direct_.size(); ++i) tape_.seed(parameters[i], direct_[i]);
    if constexpr (kHasPath) {
      if (path_) path_->seed(tape_);
    }
    tape_.sweep();
    for (std::size_t i = 0; i < inputs_.size(); ++i) gradient[i] = tape_.derivative(inputs_[i]);
    return total.value;
  }

  Numbers outputs(const Numbers& position, Random& /*random*/) override {
    double unused = 0.0;
    const Numbers parameters = soft_.constrain(position, unused);
    return outputs_of(Evaluator<E, double>(equations_, problem_, parameters),
                      states_at(position, parameters));
  }

 private:
  using Path = decltype(std::declval<E>().path(std::declval<Problem>(), {}));
  static constexpr bool kHasPath = !std::is_null_pointer_v<Path>;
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

  // These two give the energy of the states and the observations.
  Taped energy_on_tape(const Evaluator<E, Taped>& model) {
    Taped total;
    if constexpr (E::kStates > 0) {
      total = latent_.proposal.draw(model, {equations_, problem_, values_},
                                    inputs_.data() + soft_.size());
      if (!std::isfinite(total.value)) return total;
    }
    return total + taped_misfit(model, observations_, latent_.proposal.states(), direct_);
  }

  Taped energy_by_hand([[maybe_unused]] const Evaluator<E, Taped>& model,
                       [[maybe_unused]] const Numbers& position,
                       [[maybe_unused]] Numbers& gradient) {
    if constexpr (kHasPath) {
      path_->set_parameters(model);
      Taped total(path_->energy(observations_, &position[soft_.size()], direct_));
      if (!std::isfinite(total.value)) return total;
      for (const auto& [output, prior] : problem_.priors) {
        if (!problem_.is_latent(output)) continue;
        const auto output_at = [&model, &wanted = output](double z) {
          return model.output_at(wanted, std::array<Taped, E::kStates>{Taped(z)});
        };
        // The logarithm of every status is linear in the state.
        const double z = path_->state(output.step);
        const Taped at = output_at(z);
        const Tangent own = energy_of(prior, at.value);
        path_->add_slope(output.step, own.slope * (output_at(z + 1.0).value - at.value));
        total += at.chain(own.value, own.slope);
      }
      path_->energy_back(observations_, &position[soft_.size()], &gradient[soft_.size()], direct_);
      return total;
    }
    return Taped(kInfinity);
  }

  // For when no slopes are wanted.
  void set_path_parameters([[maybe_unused]] const Numbers& parameters) {
    if constexpr (kHasPath) {
      const std::vector<Taped> constants(parameters.begin(), parameters.end());
      observations_.set_parameters(parameters);
      path_->set_parameters(Evaluator<E, Taped>(equations_, problem_, constants));
    }
  }

  Numbers states_at(const Numbers& position, [[maybe_unused]] const Numbers& parameters) {
    if constexpr (kHasPath) {
      if (path_) {
        set_path_parameters(parameters);
        return path_->states(observations_, &position[soft_.size()]);
      }
    }
    Numbers gradient = position;
    energy(position, gradient);
    Numbers states;
    for (const Taped& state : latent_.proposal.states()) states.push_back(state.value);
    return states;
  }

  bool breaks_bounds(const Evaluator<E, Taped>& model, const std::vector<Taped>& states) const {
    for (const auto& [output, constraint] : problem_.constraints) {
      if (constraint.violation(model.output(output, states).value) > 1e-9) return true;
    }
    if (kProposesWithinBounds) return false;
    const auto& ranges = problem_.soft_ranges;
    return std::any_of(ranges.begin(), ranges.end(), [&](const auto& entry) {
      return entry.second.is_hard() && !entry.second.holds(model.output(entry.first, states).value);
    });
  }

  // A prior as a density of the output's logarithm.
  static Tangent energy_of(const Prior& prior, double at) {
    const Penalty penalty = prior.penalty(at);
    return {penalty.value - prior.jacobian_power() * at, penalty.slope - prior.jacobian_power()};
  }

  Taped prior_energy(const Evaluator<E, Taped>& model, const std::vector<Taped>& states) const {
    Taped total(equations_.penalty(model.p(), problem_.errors));
    total -= Taped(equations_.log_jacobian(model.p()));
    for (const auto& [output, prior] : problem_.priors) {
      if (path_ != nullptr && problem_.is_latent(output)) continue;
      const Taped at = model.output(output, states);
      const Tangent own = energy_of(prior, at.value);
      total += at.chain(own.value, own.slope);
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
  Path path_;  // If there is one, it stands in for the proposal.
  Tape tape_;
  std::vector<Taped> inputs_;
  Numbers values_;
  Numbers direct_;  // The observations' own slopes in each q and sigma.
};

}  // namespace surplus
