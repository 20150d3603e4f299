#include "core/inference/sampling/marginal_posterior.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "core/inference/likelihood/state_factor.h"
#include "core/inference/model/inputs.h"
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
        mode_{mode.x, mode.states},
        states_(mode.states),
        sampler_(*model.problem.structure) {
    // The exact determinant has spikes, in which a chain would stick.
    model_->problem.determinant = Curvature::kGaussNewton;
    // Limits cut the posterior, and each prior becomes a density of its output's logarithm.
    std::swap(limits_, model_->problem.constraints);
    for (auto& [output, prior] : model_->problem.priors) {
      prior.move_mode_to_slope(prior.jacobian_power());
    }
    find_state_slopes();
    // Far finer than the approximation itself.
    model_->problem.least_state_gain = 1e-2;
  }

  Numbers start() const override { return start_; }
  int correlated() const override { return soft_.size(); }
  // Under robust errors the states have several modes, and the search passes from one to another.
  bool is_smooth() const override { return model_->problem.outlier_odds < 0; }
  double microseconds() const override { return 0.4 * model_->problem.structure->rows(); }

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
    Numbers hessian;
    from_each_start(parameters, [&] {
      hessian = model_->state_hessian(parameters, states_);
      return !hessian.empty();
    });
    if (hessian.empty() || !sampler_.factorise(hessian)) {
      throw InputError("The states of a draw have no normal approximation. Use firmer priors.");
    }
    Numbers normals(states_.size());
    for (double& normal : normals) normal = random.normal();
    return model_->outputs(parameters, sampler_.draw(states_, normals));
  }

 private:
  void find_state_slopes() {
    constexpr double kStep = 1e-4;
    if (!model_->find_states(mode_.parameters, states_)) return;
    mode_.states = states_;
    for (int i = 0; i < model_->problem.size(); ++i) {
      Start moved = mode_;
      moved.parameters[i] += kStep;
      if (model_->problem.bounds.is_free(i) &&
          model_->find_states(moved.parameters, moved.states)) {
        state_slopes_.emplace_back(i, (1.0 / kStep) * (moved.states - mode_.states));
      }
    }
  }

  // The search for the states starts where their slopes at the fit point to, and failing that from
  // the fit's own. Were it to start where the last ended, the energy would depend on the way taken.
  template <class Search>
  void from_each_start(const Numbers& parameters, const Search& search) {
    states_ = mode_.states;
    for (const auto& [i, slopes] : state_slopes_) {
      const double change = parameters[i] - mode_.parameters[i];
      for (std::size_t j = 0; j < slopes.size(); ++j) states_[j] += change * slopes[j];
    }
    if (search()) return;
    states_ = mode_.states;
    search();
  }

  double objective(const Numbers& parameters, Numbers& gradient) {
    double value = kInfinity;
    from_each_start(parameters, [&] {
      value = model_->objective(parameters, states_, gradient, Model::Objective::kPenalised);
      return std::isfinite(value);
    });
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
  Start mode_;
  std::vector<std::pair<int, Numbers>> state_slopes_;  // In each free parameter.
  Numbers states_;
  StateSampler sampler_;
  std::vector<std::pair<Output, Constraint>> limits_;
  Tape tape_;
};

}  // namespace

std::unique_ptr<Target> marginal_posterior(const Model& model, const Estimate& mode) {
  return std::make_unique<MarginalPosterior>(model, mode);
}

}  // namespace surplus
