// Makes a model, with every method, from a header of equations.
#pragma once

#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/inference/laplace.h"
#include "core/inference/model_kind.h"
#include "core/inference/posterior.h"

namespace surplus {

template <class E>
class Engine final : public Model {
 public:
  static constexpr int N = E::kStates;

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

  std::vector<int> state_rows() const override {
    std::vector<int> rows(problem.steps() * N);
    if constexpr (N > 0) {
      for (const Output& output : problem.layout.outputs()) {
        for (int j = 0; j < N && output.role == Role::kTrajectory; ++j) {
          if (output.name == E::kStateNames[j].name) rows[output.step * N + j] = output.row;
        }
      }
    }
    return rows;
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

  Numbers outputs(const Numbers& parameters, const Numbers& states) const override {
    return outputs_of(at(parameters), states);
  }

  bool is_wiped_out(const Numbers& parameters) const override {
    return equations_.is_wiped_out(equations_.parameters(parameters));
  }

  Linearisation linearise(const Numbers& parameters, const Numbers& states) const override {
    if constexpr (N > 0) return surplus::linearise(at(parameters), states);
    return {{}, {}, {}, Rows(problem.measures.size()), Rows(problem.layout.size())};
  }

  Numbers simulate(const Numbers& parameters, const Numbers& fitted,
                   const Numbers& shocks) override {
    Numbers states(fitted.size());
    if constexpr (N > 0) {
      const Evaluator<E, double> model = at(parameters);
      auto state = model.initial();
      for (int step = 0; step < problem.steps(); ++step) {
        for (int j = 0; j < N; ++j) {
          states[step * N + j] = state[j] += model.spread(step, j).sd * shocks[step * N + j];
        }
        if (step + 1 == problem.steps()) break;
        equations_.keep_fishing(step, model.state_at(fitted, step), state);
        const auto next = model.expected(step, state);
        for (int j = 0; j < N; ++j) {
          // A stock that the fishing would remove keeps a millionth, and its refit may then fail.
          state[j] = model.is_amount(j) ? log(std::max(next[j], 1e-6 * exp(state[j]))) : next[j];
        }
      }
    }
    return states;
  }

  std::unique_ptr<Target> posterior(const Estimate& mode) const override {
    return std::make_unique<Posterior<E>>(equations_, problem, mode);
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
  }
  return names;
}

template <class E>
std::unique_ptr<Model> make_model(const Inputs& inputs, Restrictions restrictions,
                                  Purpose purpose) {
  E equations(inputs, restrictions);
  const Named<Prior> defaults = purpose == Purpose::kAsGiven
                                    ? Named<Prior>()
                                    : equations.default_priors(purpose, restrictions);
  Problem problem(equations.declaration, reported_names(equations), E::kStates,
                  std::move(restrictions), defaults);
  return std::make_unique<Engine<E>>(std::move(equations), std::move(problem));
}

template <class E>
constexpr ModelKind kind_of() {
  return {&make_model<E>, &make_stocks<typename E::Future>};
}

}  // namespace surplus
