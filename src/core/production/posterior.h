// The posteriors of the production models, as the sampler sees them.
#pragma once

#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "core/numerics/nuts.h"
#include "core/numerics/soft_bounds.h"
#include "core/numerics/tape.h"
#include "core/production/catch_inference.h"
#include "core/production/general_model.h"
#include "core/production/guide.h"

namespace surplus {

// What both posteriors share: the bounds, the tape, and priors as densities of logarithms.
class ProductionPosterior : public Target {
 public:
  ProductionPosterior(Bounds bounds, const Numbers& mode, std::size_t latent)
      : soft_(std::move(bounds)), start_(soft_.release(mode)) {
    start_.resize(start_.size() + latent);
  }

  Numbers start() const final { return start_; }
  int correlated() const final { return soft_.size(); }

  double energy(const Numbers& position, Numbers& gradient) final {
    tape_.clear();
    inputs_.clear();
    for (const double coordinate : position) inputs_.push_back(Taped::input(coordinate, tape_));
    Taped total;
    is_outside_ = false;
    const std::vector<Taped> parameters = soft_.constrain(inputs_, total);
    total += density_energy(parameters, inputs_.data() + soft_.size());
    if (is_outside_) return std::numeric_limits<double>::quiet_NaN();
    if (!std::isfinite(total.value)) return kInfinity;
    tape_.start_sweep();
    tape_.adjoint(total.entry) = 1.0;
    tape_.sweep();
    for (std::size_t i = 0; i < position.size(); ++i) gradient[i] = tape_.adjoint(inputs_[i].entry);
    return total.value;
  }

 protected:
  virtual Taped density_energy(const std::vector<Taped>& parameters, const Taped* latent) = 0;

  Numbers parameters_at(const Numbers& position) const {
    double unused = 0.0;
    return soft_.constrain(position, unused);
  }

  void require(const Constraint& constraint, double value) {
    is_outside_ = is_outside_ || constraint.violation(value) > 1e-9;
  }

  static Taped prior_energy(const Prior& prior, const Taped& at) {
    const Penalty penalty = prior.penalty(at.value);
    return at.chain(penalty.value - prior.jacobian_power() * at.value,
                    penalty.slope - prior.jacobian_power());
  }

  // A prior on Bmsy / K stands in for one on the shape, so it needs the slope between them. Those
  // between the other quantities and the slots are all 1.
  static Taped shape_jacobian(const CatchModelSetup& setup, const Taped& log_shape) {
    bool has_bmsy_k = false;
    for (const auto& entry : setup.priors) {
      if (entry.first.quantity == Quantity::kShape) return {};
      has_bmsy_k = has_bmsy_k || entry.first.quantity == Quantity::kBmsyK;
    }
    if (!has_bmsy_k) return {};
    const Taped shape = exp(log_shape);
    const Taped bend = shape - 1.0;
    if (std::abs(bend.value) < 1e-4) return -log(shape * (0.5 - bend * (2.0 / 3)));
    return -log((shape * log1prel(bend) - 1.0) / bend);
  }

 private:
  SoftBounds soft_;
  Numbers start_;
  Tape tape_;
  std::vector<Taped> inputs_;
  bool is_outside_ = false;
};

class CatchPosterior : public ProductionPosterior {
 public:
  CatchPosterior(const CatchModelSetup& setup, const Numbers& mode)
      : ProductionPosterior(setup.bounds(), mode, 0), model_(setup) {}

  Numbers outputs(const Numbers& position) override {
    const Numbers parameters = parameters_at(position);
    model_.run({{parameters[0], parameters[1], parameters[2], parameters[3]}});
    return course_outputs(model_.setup(), model_.stock(), parameters);
  }

 private:
  // The model has forward derivatives of its own, which join the tape as one step each.
  Taped density_energy(const std::vector<Taped>& parameters, const Taped* /*latent*/) override {
    Numbers values(parameters.size());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = parameters[i].value;
    if (!model_.run({{values[0], values[1], values[2], values[3]}}, model_.free_seeds())) {
      return Taped(kInfinity);
    }
    Numbers gradient = model_.full_gradient({values.begin() + kSlots, values.end()});
    const CatchModelSetup& setup = model_.setup();
    Taped total = shape_jacobian(setup, parameters[kShapeSlot]) +
                  (model_.errors().minus_log_likelihood() + model_.errors().minus_log_prior());
    const LogQuantities<Differentiable> quantities(model_.differentiated_stock());
    for (const auto& [term, constraint] : setup.constraints)
      require(constraint, quantities(term).value);
    for (const auto& [term, prior] : setup.priors) {
      const Differentiable at = quantities(term);
      total += Taped(prior.penalty(at.value).value - prior.jacobian_power() * at.value);
      for (int i = 0; i < kSlots; ++i) gradient[i] -= prior.jacobian_power() * at.gradient[i];
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
      total += parameters[i].chain(0.0, gradient[i]);
      if (i < kSlots || !setup.error_parameters[i - kSlots].prior) continue;
      total -= setup.error_parameters[i - kSlots].prior->jacobian_power() * parameters[i];
    }
    return total;
  }

  CatchModel model_;
};

class GeneralPosterior : public ProductionPosterior {
 public:
  GeneralPosterior(const GeneralSetup& setup, const Numbers& mode)
      : ProductionPosterior(setup.bounds(), mode, 0), setup_(setup), model_(setup) {}

  Numbers outputs(const Numbers& position) override {
    return model_.outputs(parameters_at(position), {});
  }

 private:
  Taped density_energy(const std::vector<Taped>& parameters, const Taped* /*latent*/) override {
    Taped total = model_.misfit(parameters);
    if (!std::isfinite(total.value)) return total;
    model_.for_each_prior(parameters, [&total](const Prior& prior, const Taped& at) {
      total += prior_energy(prior, at);
    });
    for (const auto& [term, constraint] : setup_.base.constraints)
      require(constraint, model_.taped_quantity(term).value);
    return total + shape_jacobian(setup_.base, parameters[kShapeSlot]);
  }

  const GeneralSetup& setup_;
  GeneralModel model_;
};

class StateSpacePosterior : public ProductionPosterior {
 public:
  StateSpacePosterior(const StateSpaceSetup& setup, const Numbers& mode, const Numbers& states)
      : ProductionPosterior(setup.bounds(), mode, states.size()),
        setup_(setup),
        taped_(setup, mode, states),
        plain_(setup, mode, states) {}

  Numbers outputs(const Numbers& position) override {
    const Numbers parameters = parameters_at(position);
    plain_.draw(parameters, position.data() + correlated());
    return state_space_outputs(setup_, parameters, plain_.states());
  }

 private:
  Taped density_energy(const std::vector<Taped>& parameters, const Taped* latent) override {
    Taped total = taped_.draw(parameters, latent);
    if (!std::isfinite(total.value)) return total;
    const Joint<Taped>& joint = taped_.joint();
    total += joint.misfit(taped_.states()) + shape_jacobian(setup_.base, parameters[kShapeSlot]);
    const auto add = [&total](const Prior& prior, const Taped& at) {
      total += prior_energy(prior, at);
    };
    for (int i = kSlots; i < setup_.size(); ++i) {
      if (setup_.error(i).prior) add(*setup_.error(i).prior, parameters[i]);
    }
    for (const auto& [term, prior] : setup_.base.priors) {
      if (term.quantity < Quantity::kBiomass) add(prior, joint.quantity(term));
    }
    for (const auto& status : joint.status_priors()) {
      add(*status.prior, status.sign * taped_.states()[status.year] + status.offset);
    }
    for (const auto& [term, constraint] : setup_.base.constraints)
      require(constraint, joint.quantity(term).value);
    return total;
  }

  const StateSpaceSetup& setup_;
  Guide<Taped> taped_;
  Guide<double> plain_;
};

}  // namespace surplus
