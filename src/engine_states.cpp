// The bindings that work on a model's latent states. `point` has a fit's `outputs`, or a
// posterior's medians, and the `states` from which to look for the mode.
#include <limits>

#include "convert_model.h"
#include "core/inference/fitting/bootstrap.h"
#include "core/inference/fitting/standard_errors.h"
#include "core/inference/likelihood/state_factor.h"
#include "core/inference/prediction/filter.h"
#include "core/inference/prediction/sequential.h"

namespace surplus {
namespace {

Start start_from(const Model& model, SEXP point) {
  Start start{parameters_of(model.problem, doubles(point, "outputs")), doubles(point, "states")};
  if (static_cast<int>(start.states.size()) != model.problem.structure->states()) {
    Rcpp::stop("The point does not match the model.");
  }
  return start;
}

}  // namespace
}  // namespace surplus

// [[Rcpp::export(rng = false)]]
SEXP engine_sequential_residuals(SEXP setup, SEXP point, double first_time, SEXP report) {
  using namespace surplus;
  const std::unique_ptr<Model> model = model_from(setup);
  const SequentialResiduals found =
      sequential_residuals(*model, start_from(*model, point), first_time, ProgressReporter(report));
  return Result().add("error", found.errors).add("standardised", found.standardised).list();
}

// The standardised process errors of draws of the states given the data, each made from a column of
// `normals`; or the `error` that prevents them.
// [[Rcpp::export(rng = false)]]
SEXP engine_drawn_shocks(SEXP setup, SEXP point, SEXP normals, SEXP report) {
  using namespace surplus;
  const std::unique_ptr<Model> model = model_from(setup);
  Start mode = start_from(*model, point);
  ProgressReporter progress(report);
  try {
    StateSampler sampler(*model->problem.structure);
    const Numbers hessian = model->state_hessian(mode.parameters, mode.states);
    if (hessian.empty() || !sampler.factorise(hessian)) {
      throw InputError("The states of this fit have no normal approximation to draw from.");
    }
    Rows shocks = columns_from(normals);
    for (std::size_t i = 0; i < shocks.size(); ++i) {
      progress(static_cast<double>(i) / static_cast<double>(shocks.size()));
      shocks[i] = shocks_at(*model, {mode.parameters, sampler.draw(mode.states, shocks[i])});
    }
    return Result().add("shocks", shocks).list();
  } catch (const InputError& error) {
    return Result().add("error", Labels{error.what()}).list();
  }
}

// The process `errors` of each column of `outputs`, and the first's `variances` given its
// parameters.
// [[Rcpp::export(rng = false)]]
SEXP engine_process_errors(SEXP setup, SEXP outputs, SEXP report) {
  using namespace surplus;
  const std::unique_ptr<Model> model = model_from(setup);
  ProgressReporter progress(report);
  Rows errors = columns_from(outputs);
  const Numbers variances = process_error_variances(*model, point_of(*model, errors.at(0)));
  for (std::size_t i = 0; i < errors.size(); ++i) {
    progress(static_cast<double>(i) / static_cast<double>(errors.size()));
    const Start point = point_of(*model, errors[i]);
    errors[i] = point.states - model->linearise(point.parameters, point.states).means;
  }
  return Result().add("errors", errors).add("variances", variances).list();
}

// The outputs of the stocks that each column of `shocks` leads to.
// [[Rcpp::export(rng = false)]]
SEXP engine_simulate(SEXP setup, SEXP point, SEXP shocks) {
  using namespace surplus;
  const std::unique_ptr<Model> original = model_from(setup);
  const Start fitted = start_from(*original, point);
  Rows outputs;
  for (const Numbers& own : columns_from(shocks)) {
    const std::unique_ptr<Model> model = original->clone();
    outputs.push_back(
        model->outputs(fitted.parameters, model->simulate(fitted.parameters, fitted.states, own)));
  }
  return Result().add("outputs", outputs).list();
}

// Where a descent from each column of `plan$points` ends. All start from the same `plan$states`.
// [[Rcpp::export(rng = false)]]
SEXP engine_descend(SEXP setup, SEXP plan, SEXP report) {
  using namespace surplus;
  const std::unique_ptr<Model> model = model_from(setup);
  std::vector<Start> starts;
  for (const Estimate& at : estimates_from(plan, "points")) starts.push_back({at.x, at.states});
  Numbers objectives;
  Rows outputs;
  for (const Estimate& end : descend_from(*model, starts, ProgressReporter(report))) {
    objectives.push_back(end.is_found() ? end.value : std::numeric_limits<double>::quiet_NaN());
    outputs.push_back(model->outputs(end.x, end.states));
  }
  return Result().add("objective", objectives).add("outputs", outputs).list();
}
