#include "core/inference/marginal_posterior.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <utility>
#include <vector>

#include "core/inference/inputs.h"
#include "core/inference/state_factor.h"
#include "core/numerics/soft_bounds.h"
#include "core/numerics/tape.h"

namespace surplus {
namespace {

class MarginalPosterior final : public Target {
 public:
  MarginalPosterior(const Model& model, const Estimate& mode)
      : model_(model.clone()),
        soft_(model.problem.bounds),
        start_(soft_.release(mode.x)),
        at_mode_(mode.states),
        states_(mode.states),
        sampler_(*model.problem.structure) {
    // The exact determinant has spikes, in which a chain would stick.
    model_->problem.determinant = Curvature::kGaussNewton;
    // Limits cut the posterior, and each prior becomes a density of its output's logarithm.
    std::swap(limits_, model_->problem.constraints);
    for (auto& [output, prior] : model_->problem.priors) {
      prior.move_mode_to_slope(prior.jacobian_power());
    }
  }

  Numbers start() const override { return start_; }
  int correlated() const override { return soft_.size(); }

  double energy(const Numbers& position, Numbers& gradient) override {
    tape_.clear();
    std::vector<Taped> inputs;
    for (const double coordinate : position) inputs.push_back(tape_.input(coordinate));
    Taped total;
    const std::vector<Taped> parameters = soft_.constrain(inputs, total);
    Numbers values;
    for (const Taped& parameter : parameters) values.push_back(parameter.value);
    Numbers slopes;
    const double value = objective(values, slopes);
    if (!std::isfinite(value)) return kInfinity;
    if (is_beyond_limits(values)) return std::numeric_limits<double>::quiet_NaN();
    for (std::size_t i = 0; i < slopes.size(); ++i) total += parameters[i].chain(0.0, slopes[i]);
    tape_.sweep_from(total);
    for (std::size_t i = 0; i < inputs.size(); ++i) gradient[i] = tape_.derivative(inputs[i]);
    return total.value + value;
  }

  Numbers outputs(const Numbers& position, Random& random) override {
    double unused = 0.0;
    const Numbers parameters = soft_.constrain(position, unused);
    const auto known = std::find_if(visited_.rbegin(), visited_.rend(),
                                    [&](const Start& at) { return at.parameters == parameters; });
    if (known != visited_.rend()) states_ = known->states;
    visited_.assign(1, {parameters, states_});
    const Numbers hessian = model_->state_hessian(parameters, states_);
    if (hessian.empty() || !sampler_.factorise(hessian)) {
      throw InputError("The states of a draw have no normal approximation. Use firmer priors.");
    }
    Numbers normals(states_.size());
    for (double& normal : normals) normal = random.normal();
    return model_->outputs(parameters, sampler_.draw(states_, normals));
  }

 private:
  // More than the longest trajectory.
  static constexpr std::size_t kMostVisited = 1100;

  // The search for the states starts where the last ended, and failing that from the fit's.
  double objective(const Numbers& parameters, Numbers& gradient) {
    constexpr auto kKind = Model::Objective::kPenalised;
    double value = model_->objective(parameters, states_, gradient, kKind);
    if (!std::isfinite(value)) {
      value = model_->objective(parameters, states_ = at_mode_, gradient, kKind);
    }
    if (!std::isfinite(value)) {
      states_ = at_mode_;
      return value;
    }
    if (visited_.size() == kMostVisited) visited_.pop_front();
    visited_.push_back({parameters, states_});
    return value;
  }

  bool is_beyond_limits(const Numbers& parameters) const {
    if (limits_.empty()) return false;
    const Numbers all = model_->outputs(parameters, states_);
    return std::any_of(limits_.begin(), limits_.end(), [&all](const auto& limit) {
      return limit.second.violation(all[limit.first.row]) > 1e-9;
    });
  }

  std::unique_ptr<Model> model_;
  SoftBounds soft_;
  Numbers start_;
  Numbers at_mode_;
  Numbers states_;
  // The modes along the latest trajectory, as a search from elsewhere may not find the chosen one.
  std::deque<Start> visited_;
  StateSampler sampler_;
  std::vector<std::pair<Output, Constraint>> limits_;
  Tape tape_;
};

}  // namespace

std::unique_ptr<Target> marginal_posterior(const Model& model, const Estimate& mode) {
  return std::make_unique<MarginalPosterior>(model, mode);
}

}  // namespace surplus
