// Makes a model, with every method, from a header of equations.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/inference/likelihood/laplace.h"
#include "core/inference/model/model_kind.h"
#include "core/inference/sampling/marginal_posterior.h"
#include "core/inference/sampling/posterior.h"

namespace surplus {

template <class E>
class Engine final : public Model {
 public:
  static constexpr int N = E::kStates;
  static constexpr int kDriven = N - E::kDrivers;

  Engine(E equations, Problem posed)
      : Model(std::move(posed)),
        equations_(std::move(equations)),
        likelihood_(equations_, problem) {}
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  std::unique_ptr<Model> clone() const override {
    return std::make_unique<Engine>(equations_, problem);
  }

  std::vector<Start> starts(const FitOptions& options, const Progress& progress) const override {
    return equations_.starts(problem, options, progress);
  }

  FastPath* fast_path() override {
    if (!fast_path_) fast_path_ = equations_.fast_path(problem);
    return fast_path_.get();
  }

  bool find_states(const Numbers& parameters, Numbers& states) override {
    return likelihood_.find_states(parameters, states);
  }

  double objective(const Numbers& parameters, Numbers& states, Numbers& gradient,
                   Objective kind) override {
    return likelihood_.objective(parameters, states, gradient, kind);
  }

  Numbers state_covariance(const Numbers& parameters, Numbers& states) override {
    Numbers gradient;
    const bool exists =
        std::isfinite(objective(parameters, states, gradient, Objective::kPenalised));
    return exists ? likelihood_.state_covariance() : Numbers();
  }

  Numbers state_hessian(const Numbers& parameters, Numbers& states) override {
    return likelihood_.state_hessian(parameters, states);
  }

  Numbers outputs(const Numbers& parameters, const Numbers& states) const override {
    Evaluator<E, double> model = at(parameters);
    model.look_at(states);
    return outputs_of(model, states);
  }

  bool is_artefact(const Numbers& parameters) const override {
    return equations_.is_artefact(equations_.parameters(parameters));
  }

  bool is_wiped_out(const Numbers& parameters) const override {
    return equations_.is_wiped_out(equations_.parameters(parameters));
  }

  Linearisation linearise(const Numbers& parameters, const Numbers& states) const override {
    if constexpr (N > 0) return surplus::linearise(at(parameters), states);
    return {{}, {}, {}, {}, Rows(problem.measures.size()), Rows(problem.layout.size())};
  }

  Numbers simulate(const Numbers& parameters, const Numbers& fitted,
                   const Numbers& shocks) override {
    Numbers states(fitted.size());
    if constexpr (N > 0) {
      const Evaluator<E, double> model = at(parameters);
      const int n = model.per_step();
      auto means = model.initial();
      Numbers errors(n);
      for (int step = 0; step < problem.steps(); ++step) {
        for (int j = 0, i = step * n; j < n; ++j, ++i) {
          const auto [mean, sd] = process_of(model, states, i, j < kDriven ? means[j] : 0.0);
          errors[j] = model.persistence(step, j) * errors[j] + sd * shocks[i];
          if (!problem.structure->is_own_number(i)) errors[j] = 0.0;
          states[i] = mean + errors[j];
        }
        if (step + 1 == problem.steps()) break;
        const auto state = model.state_at(states, step);
        equations_.keep_fishing(step, model.state_at(fitted, step), state);
        means = model.expected(step, state);
        for (int j = 0; j < kDriven; ++j) {
          // A stock that the fishing would remove keeps a millionth, and its refit may then fail.
          if (model.is_amount(j)) means[j] = log(std::max(means[j], 1e-6 * exp(state[j])));
        }
      }
    }
    return states;
  }

  void extend(const Numbers& parameters, Numbers& states) const override {
    if constexpr (N > 0) {
      const Evaluator<E, double> model = at(parameters);
      const int n = model.per_step();
      const int known = std::max(static_cast<int>(states.size()) / n, 1);
      states.resize(problem.structure->states());
      for (int step = known; step < problem.steps(); ++step) {
        std::array<double, kDriven> means{};
        model.next_mean(step - 1, model.state_at(states, step - 1), means);
        for (int j = 0, i = step * n; j < n; ++j, ++i) {
          const double usual = j < kDriven ? means[j] : model.persistence(step, j) * states[i - n];
          states[i] = process_of(model, states, i, usual).first;
        }
      }
    }
  }

  std::unique_ptr<Target> posterior(const Estimate& mode) const override {
    if constexpr (E::kIsSampledInFull) {
      return std::make_unique<Posterior<E>>(equations_, problem, mode);
    } else {
      return marginal_posterior(*this, mode);
    }
  }

 private:
  Evaluator<E, double> at(const Numbers& parameters) const {
    return {equations_, problem, parameters};
  }

  E equations_;
  std::conditional_t<(N > 0), Laplace<E>, ExactLikelihood<E>> likelihood_;
  std::unique_ptr<FastPath> fast_path_;
};

// A model names its outputs once, in its reports, so they are learned by listening to those.
template <class E>
ReportedNames reported_names(const E& equations) {
  const auto p = equations.parameters(Numbers(equations.declaration.parameters.size()));
  ReportedNames names;
  equations.report(p, [&](const char* name, double /*value*/) { names.constants.push_back(name); });
  for (int step = 0; step < static_cast<int>(equations.declaration.times.size()); ++step) {
    equations.report(p, step, std::array<double, E::kStates>{},
                     [&](const char* name, double /*value*/) {
                       names.trajectories.push_back({name, step});
                     });
    for (const std::string& walk : equations.declaration.walks) {
      names.trajectories.push_back({walk.c_str(), step});
    }
  }
  if constexpr (E::kStates > 0) {
    for (const StateName& state : E::kStateNames) names.states.emplace_back(state.name);
  }
  for (const std::string& walk : equations.declaration.walks) names.states.push_back(walk);
  return names;
}

template <class E>
std::unique_ptr<Model> make_model(const Inputs& inputs, Restrictions restrictions,
                                  Purpose purpose) {
  std::function<std::unique_ptr<Model>()> make_coarser;
  if (std::optional<Inputs> coarse = E::coarser_inputs(inputs)) {
    make_coarser = [coarse = std::move(*coarse), restrictions, purpose] {
      return make_model<E>(coarse, restrictions, purpose);
    };
  }
  E equations(inputs, restrictions);
  const Named<Prior> defaults = purpose == Purpose::kAsGiven
                                    ? Named<Prior>()
                                    : equations.default_priors(purpose, restrictions);
  Problem problem(equations.declaration, reported_names(equations), std::move(restrictions),
                  defaults);
  auto model = std::make_unique<Engine<E>>(std::move(equations), std::move(problem));
  model->make_coarser = std::move(make_coarser);
  return model;
}

template <class E>
constexpr ModelKind kind_of() {
  return {&make_model<E>, &make_stocks<typename E::Future>};
}

}  // namespace surplus
