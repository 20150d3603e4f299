// Bindings of the general observation-error model.
#include "convert_modes.h"
#include "core/production/general_search.h"

// As state_space_search().
// [[Rcpp::export(rng = false)]]
SEXP general_search(SEXP list, SEXP plan, SEXP report) {
  using namespace surplus;
  const GeneralSetup setup = general_from(list);
  GeneralSearch search(setup, ProgressReporter(report));
  std::vector<Mode> modes = search.optima(starts_from(plan));
  if (modes.empty()) return R_NilValue;
  const Mode best = modes.front();
  const Covariance covariance = search.standard_errors(best);
  if (number(plan, "explores") != 0.0) {
    for (const Mode& point : search.plausible_points(best)) modes.push_back(point);
  }
  GeneralModel& model = search.model();
  model.rounding = 0.0;
  Result result = modes_result(search, modes, covariance, {});
  model.outputs(best.search.x, {});
  return result.add("wiped_out", model.stock().is_all_but_gone()).list();
}

// Each replicate has a column of log indices in `plan$observed`, and one of `plan$tilts`.
// [[Rcpp::export(rng = false)]]
SEXP general_bootstrap(SEXP list, SEXP plan, SEXP report) {
  using namespace surplus;
  const GeneralSetup original = general_from(list);
  const Rows observed = columns_from(element(plan, "observed"));
  const Rows tilts = columns_from(element(plan, "tilts"));
  const Numbers parameters = doubles(plan, "parameters");
  const bool searches = number(plan, "searches") != 0.0;
  const auto refit = [&](int replicate) {
    GeneralSetup setup = original;
    setup.base.replace_indices(observed[replicate].data());
    setup.base.tilt_priors(tilts[replicate]);
    GeneralSearch search(setup, [](double /*done*/) {});
    Mode mode;
    mode.search.x = parameters;
    search.refit(mode);
    if (searches || !mode.search.converged) {
      keep_better(mode, GeneralSearch(setup, [](double /*done*/) {
                        }).optima({fixed_vector<kSlots>(parameters)}));
    }
    return mode.is_found() ? search.model().outputs(mode.search.x, {}) : Numbers();
  };
  return refit_replicates(
      plan, static_cast<int>(observed.size()), integers(plan, "outputs").at(0),
      [&]() -> Refitter { return refit; }, report);
}
