// Bindings of the state-space model.
#include "convert_modes.h"
#include "core/production/state_space_search.h"

// As production_search(). `plan$starts` are slots from which to start, and `plan$explores` says
// whether the profiles are wanted.
// [[Rcpp::export(rng = false)]]
SEXP state_space_search(SEXP list, SEXP plan, SEXP report) {
  using namespace surplus;
  const StateSpaceSetup setup = state_space_from(list);
  StateSpaceSearch search(setup, ProgressReporter(report));
  std::vector<Mode> modes = search.optima(starts_from(plan));
  if (modes.empty()) return R_NilValue;
  const Mode best = modes.front();
  const Covariance covariance = search.covariance(best);
  if (number(plan, "explores") != 0.0) {
    for (const Mode& point : search.profiles(best)) modes.push_back(point);
  }
  return modes_result(search, modes, covariance, search.conditional_variances(best)).list();
}

// The objective and its gradient at `mode$parameters`.
// [[Rcpp::export(rng = false)]]
SEXP state_space_objective(SEXP list, SEXP mode) {
  using namespace surplus;
  const StateSpaceSetup setup = state_space_from(list);
  Laplace laplace(setup);
  laplace.guess = doubles(mode, "states");
  Numbers gradient(setup.size());
  const double value = laplace.objective(doubles(mode, "parameters"), gradient);
  return Result().add("value", value).add("gradient", gradient).list();
}

// Each replicate has a column of `plan$observed`, `plan$catches`, `plan$states` and `plan$tilts`.
// [[Rcpp::export(rng = false)]]
SEXP state_space_bootstrap(SEXP list, SEXP plan, SEXP report) {
  using namespace surplus;
  const StateSpaceSetup original = state_space_from(list);
  const Rows observed = columns_from(element(plan, "observed"));
  const Rows tilts = columns_from(element(plan, "tilts"));
  const Rows catches = columns_from(element(plan, "catches"));
  const Rows states = columns_from(element(plan, "states"));
  const Numbers parameters = doubles(plan, "parameters");
  const Numbers fitted_states = doubles(plan, "fitted_states");
  const bool searches = number(plan, "searches") != 0.0;
  const auto refit = [&](int replicate) {
    StateSpaceSetup setup = original;
    setup.base.catches = catches[replicate];
    // What is known of a year's biomass is known of the replicate's.
    for (auto& [term, prior] : setup.base.priors) {
      if (term.quantity < Quantity::kBiomass || term.quantity >= Quantity::kF) continue;
      prior.shift(states[replicate][term.year] - fitted_states[term.year]);
    }
    setup.base.replace_indices(observed[replicate].data());
    setup.base.tilt_priors(tilts[replicate]);
    setup.process.tilt_prior(tilts[replicate].back());
    StateSpaceSearch search(setup, [](double /*done*/) {});
    Mode mode;
    mode.search.x = parameters;
    mode.states = states[replicate];
    search.descend(mode, setup.bounds(), 1e-6);
    if (searches || !mode.search.converged) keep_better(mode, search.optima({}));
    return mode.is_found() ? state_space_outputs(setup, mode.search.x, mode.states) : Numbers();
  };
  return refit_replicates(
      plan, static_cast<int>(observed.size()), integers(plan, "outputs").at(0),
      [&]() -> Refitter { return refit; }, report);
}
