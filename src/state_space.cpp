// Bindings of the state-space model, and of the sampler for it and the observation-error model.
#include <memory>

#include "convert_production.h"
#include "core/production/posterior.h"
#include "core/production/state_space_search.h"

namespace surplus {
namespace {

// R lists sigma_proc last among the error parameters.
StateSpaceSetup state_space_from(SEXP list) {
  CatchModelSetup base = catch_setup_from(list);
  const ErrorParameter process = base.error_parameters.back();
  base.error_parameters.pop_back();
  return {base, process, number(list, "student_df"), number(list, "log_normaliser"),
          number(list, "is_steady") != 0.0};
}

StateSpaceMode mode_from(SEXP list) {
  StateSpaceMode mode;
  mode.search.x = doubles(list, "parameters");
  mode.states = doubles(list, "states");
  return mode;
}

// For an observation-error model, the bounds stop short of sigma_proc.
Bounds bounds_of(const CatchModelSetup& setup) {
  Bounds bounds = StateSpaceSetup{setup, {}, kInfinity}.bounds();
  bounds.lower.pop_back();
  bounds.upper.pop_back();
  return bounds;
}

}  // namespace
}  // namespace surplus

// As production_search(). `plan$starts` are slots from which to start, and `plan$explores` says
// whether the profiles are wanted.
// [[Rcpp::export(rng = false)]]
SEXP state_space_search(SEXP list, SEXP plan, SEXP report) {
  using namespace surplus;
  const StateSpaceSetup setup = state_space_from(list);
  StateSpaceSearch search(setup, ProgressReporter(report));
  std::vector<Point> starts;
  for (const Numbers& start : columns_from(element(plan, "starts")))
    starts.push_back(fixed_vector<kSlots>(start));
  std::vector<StateSpaceMode> modes = search.optima(starts);
  if (modes.empty()) return R_NilValue;
  const StateSpaceMode best = modes.front();
  const Covariance covariance = search.covariance(best);
  const Rows output_root = search.output_root(best, covariance.root);
  const Numbers variances = search.conditional_variances(best);
  Numbers errors(variances.size());
  Numbers is_held(setup.size());
  for (std::size_t i = 0; i < errors.size(); ++i)
    errors[i] = std::sqrt(variances[i] + dot(output_root[i], output_root[i]));
  for (int i = 0; i < setup.size(); ++i) is_held[i] = search.is_held(best.search.x, i) ? 1.0 : 0.0;
  if (number(plan, "explores") != 0.0) {
    for (const StateSpaceMode& point : search.profiles(best)) modes.push_back(point);
  }

  Rows outputs;
  Numbers excess;
  Numbers is_optimum;
  for (const StateSpaceMode& mode : modes) {
    if (mode.is_optimum && !mode.search.converged && !outputs.empty()) continue;
    outputs.push_back(state_space_outputs(setup, mode.search.x, mode.states));
    excess.push_back(std::max(mode.search.value - best.search.value, 0.0));
    is_optimum.push_back(mode.is_optimum ? 1.0 : 0.0);
  }
  Laplace& laplace = search.laplace();
  laplace.uses_priors = false;
  laplace.guess = best.states;
  Numbers gradient(setup.size());
  return Result()
      .add("outputs", outputs)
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
      .add("log_likelihood", -laplace.objective(best.search.x, gradient))
      .list();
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

// Each replicate has a column of `plan$observed`, `plan$catches` and `plan$states`.
// [[Rcpp::export(rng = false)]]
SEXP state_space_bootstrap(SEXP list, SEXP plan, SEXP report) {
  using namespace surplus;
  const StateSpaceSetup original = state_space_from(list);
  const Rows observed = columns_from(element(plan, "observed"));
  const Rows catches = columns_from(element(plan, "catches"));
  const Rows states = columns_from(element(plan, "states"));
  const Numbers parameters = doubles(plan, "parameters");
  const bool searches = number(plan, "searches") != 0.0;
  const auto refit = [&](int replicate) {
    StateSpaceSetup setup = original;
    setup.base.catches = catches[replicate];
    for (std::size_t i = 0; i < setup.base.observations.size(); ++i) {
      setup.base.observations[i].log_index = observed[replicate][i];
    }
    StateSpaceSearch search(setup, [](double /*done*/) {});
    StateSpaceMode mode;
    mode.search.x = parameters;
    mode.states = states[replicate];
    search.descend(mode, setup.bounds(), 1e-6);
    if (searches || !mode.search.converged) {
      const std::vector<StateSpaceMode> found = search.optima({});
      if (!found.empty() && (!mode.search.converged || found[0].search.value < mode.search.value))
        mode = found[0];
    }
    const bool is_found = mode.search.converged && std::isfinite(mode.search.value);
    return is_found ? state_space_outputs(setup, mode.search.x, mode.states) : Numbers();
  };
  return refit_replicates(
      plan, static_cast<int>(observed.size()), integers(plan, "outputs").at(0),
      [&]() -> Refitter { return refit; }, report);
}

// Returns the draws chain by chain, or NULL if the posterior has no density at the mode.
// [[Rcpp::export(rng = false)]]
SEXP posterior_sample(SEXP list, SEXP plan, SEXP report) {
  using namespace surplus;
  const StateSpaceMode mode = mode_from(plan);
  const bool has_states = !mode.states.empty();
  const StateSpaceSetup setup =
      has_states ? state_space_from(list) : StateSpaceSetup{catch_setup_from(list), {}, kInfinity};
  const Numbers seeds = doubles(plan, "seeds");
  const auto chains = static_cast<int>(seeds.size());

  std::vector<std::unique_ptr<Target>> targets(chains);
  for (std::unique_ptr<Target>& target : targets) {
    if (has_states) {
      target = std::make_unique<StateSpacePosterior>(setup, mode.search.x, mode.states);
    } else {
      target = std::make_unique<CatchPosterior>(setup.base, bounds_of(setup.base), mode.search.x);
    }
  }
  const SamplerSettings settings{integers(plan, "warmup").at(0), integers(plan, "draws").at(0),
                                 number(plan, "target_acceptance"),
                                 integers(plan, "max_depth").at(0)};
  const Table outputs(chains * settings.draws, integers(plan, "outputs").at(0));
  const Table diagnostics(chains * settings.draws, 3);
  std::atomic<bool> has_started{true};
  // A run with too many divergences will be thrown away, so it may as well stop.
  std::atomic<int> divergences_left{integers(plan, "most_divergences").at(0)};
  const auto run_chain = [&](int chain, Work& work) {
    const auto keep = [&](int i, const Draw& draw) {
      if (draw.is_divergent && --divergences_left < 0) work.should_stop = true;
      outputs.set_row(chain * settings.draws + i, draw.outputs);
      diagnostics.set_row(chain * settings.draws + i,
                          {draw.is_divergent ? 1.0 : 0.0, 1.0 * draw.depth, draw.step_size});
    };
    if (!sample_chain(*targets[chain], settings, Random(static_cast<std::uint64_t>(seeds[chain])),
                      work, keep)) {
      has_started = false;
    }
  };
  run_in_parallel(chains, integers(plan, "threads").at(0),
                  1.0 * chains * (settings.warmup + settings.draws), run_chain,
                  ProgressReporter(report));
  return has_started ? Result()
                           .add("outputs", outputs)
                           .add("diagnostics", diagnostics)
                           .add("is_whole", divergences_left >= 0)
                           .list()
                     : R_NilValue;
}
