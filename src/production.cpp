// Bindings of the catch-driven model. R/fit-production-model.R builds the `setup` lists.
#include "convert_production.h"

#include "core/production/catch_inference.h"
#include "core/production/search.h"

namespace surplus {
namespace {

// The log outputs at every point, and their standard errors at the first.
Result outputs_at(CatchModel& model, const std::vector<Numbers>& points,
                  const std::vector<Numbers>& root) {
  std::vector<Numbers> outputs(points.size());
  for (std::size_t j = 0; j < points.size(); ++j) {
    outputs[j] = log_outputs(model, fixed_vector<kSlots>(points[j]));
  }
  const Rows rows = output_root(model, fixed_vector<kSlots>(points.at(0)), root);
  Numbers errors(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) errors[i] = std::sqrt(dot(rows[i], rows[i]));
  Result result;
  result.add("outputs", outputs).add("se", errors).add("output_root", rows);
  return result;
}

}  // namespace
}  // namespace surplus

// The best fit comes first among the points. Returns NULL if no stock survives the catches.
// [[Rcpp::export(rng = false)]]
SEXP production_search(SEXP setup, double fineness, SEXP report) {
  using namespace surplus;
  CatchModel model(catch_setup_from(setup));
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

      .add("pivot", covariance.least_pivot)
      .add("hessian_usable", covariance.is_usable())
      .add("on_knife_edge", on_knife_edge)
      .add("wiped_out", model.stock().is_all_but_gone())
      .add("converged", best.converged)
      .add("gradient", best.gradient)
      .add("objective", best.value)
      .add("flat_log_likelihood", -flat_value)
      .add("log_likelihood", -model.errors().minus_log_likelihood())
      .list();
}

// [[Rcpp::export(rng = false)]]
SEXP production_outputs(SEXP setup, SEXP points, SEXP root) {
  using namespace surplus;
  CatchModel model(catch_setup_from(setup));
  return outputs_at(model, columns_from(points), columns_from(root)).list();
}

// The objective and its gradient in the slots.
// [[Rcpp::export(rng = false)]]
SEXP production_objective(SEXP setup, SEXP point) {
  using namespace surplus;
  CatchModel model(catch_setup_from(setup));
  const bool survives =
      model.run(fixed_vector<kSlots>(Rcpp::as<Numbers>(point)), model.free_seeds());
  const Quadratic<kSlots> at = survives ? model.quadratic() : Quadratic<kSlots>();
  return Result().add("value", at.value).add("gradient", numbers(at.gradient)).list();
}

// The slopes of a prior's penalty at these logarithms.
// [[Rcpp::export(rng = false)]]
std::vector<double> prior_slopes(SEXP prior, std::vector<double> logs) {
  const std::optional<surplus::Prior> known = surplus::prior_from(prior);
  for (double& value : logs) value = known ? known->penalty(value).slope : 0.0;
  return logs;
}

// Each replicate has a column of log indices in `plan$observed`, and one of `plan$tilts`. Each
// refit descends from every point in `plan$starts`, or searches afresh if there is none.
// [[Rcpp::export(rng = false)]]
SEXP production_bootstrap(SEXP setup, SEXP plan, SEXP report) {
  using namespace surplus;
  const CatchModel original(catch_setup_from(setup));
  const Numbers observed = doubles(plan, "observed");
  const Rows starts = columns_from(element(plan, "starts"));
  const Rows tilts = columns_from(element(plan, "tilts"));
  const std::size_t n = original.setup().observations.size();
  const auto make = [&]() -> Refitter {
    return [&, model = original](int replicate) mutable {
      model.replace_indices(observed.data() + n * replicate);
      model.tilt_priors(tilts[replicate]);
      Optimum best;
      for (const Numbers& start : starts) {
        const Optimum found = descend(model, fixed_vector<kSlots>(start), model.box(), {1e-6, 300});
        if (found.converged && found.value < best.value) best = found;
      }
      if (!best.converged) {
        const std::vector<Optimum> optima = Search(model, 1.0, [](double /*done*/) {}).run().optima;
        if (!optima.empty()) best = optima.front();
      }
      return best.converged ? log_outputs(model, best.point) : Numbers();
    };
  };
  return refit_replicates(plan, static_cast<int>(observed.size() / n),
                          integers(plan, "outputs").at(0), make, report);
}
