// Bindings of the catch-driven model. R/fit-production-model.R builds the `setup` lists.
#include "convert.h"

#include "core/production/catch_inference.h"
#include "core/production/search.h"

namespace surplus {
namespace {

std::vector<Term> terms_from(SEXP list) {
  const std::vector<int> quantity = integers(list, "quantity");
  const std::vector<int> year = integers(list, "year");
  std::vector<Term> terms(quantity.size());
  for (std::size_t i = 0; i < terms.size(); ++i) {
    terms[i] = {static_cast<Quantity>(quantity[i] - 1), year[i] - 1};
  }
  return terms;
}

std::vector<Observation> observations_from(SEXP list) {
  const std::vector<int> year = integers(list, "year");
  const Numbers timing = doubles(list, "timing");
  const Numbers log_index = doubles(list, "log_index");
  const Numbers se = doubles(list, "se");
  const Numbers weight = doubles(list, "weight");
  const std::vector<int> q = integers(list, "q");
  const std::vector<int> sigma = integers(list, "sigma");
  std::vector<Observation> observations(year.size());
  for (std::size_t i = 0; i < year.size(); ++i) {
    observations[i] = {year[i] - 1, timing[i], log_index[i], se[i] * se[i],
                       weight[i],   q[i] - 1,  sigma[i] - 1};
  }
  return observations;
}

std::vector<ErrorParameter> error_parameters_from(SEXP list) {
  const std::vector<int> is_sigma = integers(list, "is_sigma");
  const Numbers lower = doubles(list, "lower");
  const Numbers upper = doubles(list, "upper");
  SEXP priors = element(list, "priors");
  std::vector<ErrorParameter> parameters;
  parameters.reserve(lower.size());
  for (int i = 0; i < Rf_length(priors); ++i) {
    parameters.push_back({is_sigma[i] != 0, lower[i], upper[i], prior_from(VECTOR_ELT(priors, i))});
  }
  return parameters;
}

CatchModel model_from(SEXP list) {
  CatchModelSetup setup{choice<Dynamics>(list, "dynamics"),
                        doubles(list, "catches"),
                        {choice<Quantity>(list, "scale"), choice<Quantity>(list, "rate")},
                        box_from<kSlots>(list),
                        observations_from(element(list, "observations")),
                        error_parameters_from(element(list, "errors")),
                        {},
                        {}};
  SEXP restricted = element(list, "restricted");
  const std::vector<Term> terms = terms_from(restricted);
  const Numbers lower = doubles(restricted, "lower");
  const Numbers upper = doubles(restricted, "upper");
  SEXP priors = element(restricted, "priors");
  for (int i = 0; i < Rf_length(priors); ++i) {
    if (const auto prior = prior_from(VECTOR_ELT(priors, i)))
      setup.priors.emplace_back(terms[i], *prior);
    if (std::isfinite(lower[i]) || std::isfinite(upper[i])) {
      setup.constraints.emplace_back(terms[i], Constraint(lower[i], upper[i]));
    }
  }
  return CatchModel(std::move(setup));
}

// The log outputs at every point, and their standard errors at the first.
Result outputs_at(CatchModel& model, const std::vector<Numbers>& points,
                  const std::vector<Numbers>& root) {
  std::vector<Numbers> outputs(points.size());
  for (std::size_t j = 0; j < points.size(); ++j) {
    outputs[j] = log_outputs(model, fixed_vector<kSlots>(points[j]));
  }
  Result result;
  result.add("outputs", outputs)
      .add("se", output_errors(model, fixed_vector<kSlots>(points.at(0)), root));
  return result;
}

}  // namespace
}  // namespace surplus

// The best fit comes first among the points. Returns NULL if no stock survives the catches.
// [[Rcpp::export(rng = false)]]
SEXP production_search(SEXP setup, double fineness, SEXP report) {
  using namespace surplus;
  CatchModel model = model_from(setup);
  const SearchResult found = Search(model, fineness, ProgressReporter(report)).run();
  if (found.optima.empty()) return R_NilValue;

  const Optimum& best = found.optima.front();
  std::vector<Numbers> points;
  Numbers excess;
  Numbers is_optimum;
  for (const auto* group : {&found.optima, &found.others}) {
    for (const Optimum& point : *group) {
      points.push_back(numbers(point.point));
      excess.push_back(std::max(point.value - best.value, 0.0));
      is_optimum.push_back(group == &found.optima && point.converged ? 1.0 : 0.0);
    }
  }
  const Covariance covariance = parameter_covariance(model, best.point);
  Result result = outputs_at(model, points, covariance.root);
  const bool on_knife_edge = !model.run(best.point - 1e-4 * Point::unit(kScaleSlot));
  model.run(best.point);
  const double flat_value = model.flat_value();
  model.value();
  return result.add("points", points)
      .add("excess", excess)
      .add("is_optimum", is_optimum)
      .add("root", covariance.root)
      .add("coefficient_root", coefficient_root(model, best.point, covariance.root))
      .add("pivot", covariance.least_pivot)
      .add("hessian_usable", covariance.is_usable())
      .add("on_knife_edge", on_knife_edge)
      .add("wiped_out", model.stock().is_all_but_gone())
      .add("converged", best.converged)
      .add("gradient", best.gradient)
      .add("flat_log_likelihood", -flat_value)
      .add("log_likelihood", -model.errors().minus_log_likelihood())
      .list();
}

// [[Rcpp::export(rng = false)]]
SEXP production_outputs(SEXP setup, SEXP points, SEXP root) {
  using namespace surplus;
  CatchModel model = model_from(setup);
  return outputs_at(model, columns_from(points), columns_from(root)).list();
}

// The objective and its gradient in the slots.
// [[Rcpp::export(rng = false)]]
SEXP production_objective(SEXP setup, SEXP point) {
  using namespace surplus;
  CatchModel model = model_from(setup);
  const bool survives =
      model.run(fixed_vector<kSlots>(Rcpp::as<Numbers>(point)), model.free_seeds());
  const Quadratic<kSlots> at = survives ? model.quadratic() : Quadratic<kSlots>();
  return Result().add("value", at.value).add("gradient", numbers(at.gradient)).list();
}
