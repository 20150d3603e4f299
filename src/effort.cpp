// Bindings of Fox's models of catch and effort.
#include "core/effort/models.h"
#include "core/effort/series.h"
#include "regression.h"

namespace surplus {
namespace {

EffortData effort_data(SEXP setup) {
  return {doubles(setup, "effort"), doubles(setup, "cpue"), doubles(setup, "predictor"),
          doubles(setup, "extra_effort")};
}

}  // namespace
}  // namespace surplus

// [[Rcpp::export(rng = false)]]
SEXP equilibrium_regression(SEXP setup, SEXP core, SEXP report) {
  using namespace surplus;
  const EquilibriumModel model(effort_data(setup), number(setup, "predicts_effort") != 0.0);
  return run_regression(model, setup, core, report);
}

// [[Rcpp::export(rng = false)]]
SEXP transition_regression(SEXP setup, SEXP core, SEXP report) {
  using namespace surplus;
  const TransitionModel model(effort_data(setup), static_cast<int>(number(setup, "steps")));
  return run_regression(model, setup, core, report);
}

// [[Rcpp::export(rng = false)]]
SEXP effort_average(SEXP setup) {
  using namespace surplus;
  const Averaging averaging{number(setup, "is_weighted") != 0.0, number(setup, "recruitment_time"),
                            doubles(setup, "selectivity")};
  return Rcpp::wrap(average_effort(doubles(setup, "effort"), integers(setup, "spans"), averaging));
}

// [[Rcpp::export(rng = false)]]
SEXP effort_catchability(SEXP setup) {
  using namespace surplus;
  const EffortCurve<double> curve(number(setup, "msy"), number(setup, "cpue_max"),
                                  number(setup, "shape"), 0.0);
  const Numbers cpue = doubles(setup, "cpue");
  const Numbers effort = doubles(setup, "effort");
  return Result()
      .add("difference", catchability_by_difference(curve, cpue, effort))
      .add("integral", catchability_by_integral(curve, cpue, effort))
      .list();
}
