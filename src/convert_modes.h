// Conversions for the models that ModeSearch fits.
#pragma once

#include "convert_production.h"
#include "core/production/general_model.h"
#include "core/production/mode_search.h"
#include "core/production/state_space.h"

namespace surplus {

// R lists sigma_proc last among the error parameters.
inline StateSpaceSetup state_space_from(SEXP list) {
  CatchModelSetup base = catch_setup_from(list);
  const ErrorParameter process = base.error_parameters.back();
  base.error_parameters.pop_back();
  return {base, process, number(list, "student_df"), number(list, "log_normaliser"),
          number(list, "is_steady") != 0.0};
}

inline GeneralSetup general_from(SEXP list) {
  GeneralSetup setup{catch_setup_from(list),
                     {},
                     number(list, "is_absolute") != 0.0,
                     number(list, "initial_penalty")};
  const std::vector<int> q = integers(list, "fleet_q");
  const Rows efforts = columns_from(element(list, "efforts"));
  for (std::size_t i = 0; i < q.size(); ++i) setup.fleets.push_back({q[i] - 1, efforts.at(i)});
  return setup;
}

inline std::vector<Point> starts_from(SEXP plan) {
  std::vector<Point> starts;
  for (const Numbers& start : columns_from(element(plan, "starts")))
    starts.push_back(fixed_vector<kSlots>(start));
  return starts;
}

// The best of `modes` comes first. `variances` are those of the log outputs given the parameters.
template <class Model>
Result modes_result(ModeSearch<Model>& search, const std::vector<Mode>& modes,
                    const Covariance& covariance, Numbers variances) {
  const Mode& best = modes.front();
  const Rows output_root = search.output_root(best, covariance.root);
  variances.resize(output_root.size());
  Numbers errors(variances.size());
  for (std::size_t i = 0; i < errors.size(); ++i)
    errors[i] = std::sqrt(variances[i] + dot(output_root[i], output_root[i]));
  Numbers is_held(best.search.x.size());
  for (int i = 0; i < static_cast<int>(is_held.size()); ++i)
    is_held[i] = search.is_held(best.search.x, i) ? 1.0 : 0.0;

  Model& model = search.model();
  Rows outputs;
  Numbers excess;
  Numbers is_optimum;
  for (const Mode& mode : modes) {
    if (mode.is_optimum && !mode.search.converged && !outputs.empty()) continue;
    outputs.push_back(model.outputs(mode.search.x, mode.states));
    excess.push_back(std::max(mode.search.value - best.search.value, 0.0));
    is_optimum.push_back(mode.is_optimum ? 1.0 : 0.0);
  }
  model.uses_priors = false;
  model.guess = best.states;
  Numbers gradient(is_held.size());
  Result result;
  return result.add("outputs", outputs)
      .add("se", errors)
      .add("output_root", output_root)
      .add("excess", excess)
      .add("is_optimum", is_optimum)
      .add("is_held", is_held)
      .add("parameters", best.search.x)
      .add("states", best.states)
      .add("state_variances", variances)
      .add("pivot", covariance.least_pivot)
      .add("hessian_usable", covariance.is_usable())
      .add("converged", best.search.converged)
      .add("gradient", best.search.gradient_size)
      .add("objective", best.search.value)
      .add("log_likelihood", -model.objective(best.search.x, gradient));
}

}  // namespace surplus
