// The binding of every catch-driven, effort-driven and state-space model. `setup$model` picks one.
#include <array>

#include "convert_model.h"
#include "core/inference/fitting/bootstrap.h"
#include "core/inference/prediction/filter.h"
#include "core/inference/sampling/chains.h"

// The model's outputs, parameters, limits and default priors, or the `error` in its settings.
// [[Rcpp::export(rng = false)]]
SEXP engine_describe(SEXP setup) {
  using namespace surplus;
  try {
    return describe(model_from(setup)->problem);
  } catch (const InputError& error) {
    return Result().add("error", Labels{error.what()}).list();
  }
}

// The best fit comes first among the points. Returns NULL if no stock survives. `plan$start` is an
// earlier fit's `warm_start`, or NULL for the global search.
// [[Rcpp::export(rng = false)]]
SEXP engine_fit(SEXP setup, SEXP plan, SEXP report) {
  using namespace surplus;
  constexpr std::array kDetails = {"estimates", "standard_errors", "rivals", "evidence"};
  const std::unique_ptr<Model> model = model_from(setup);
  const FitOptions options{named_choice<FitOptions::Detail>(plan, "detail", kDetails),
                           number(plan, "thoroughness")};
  SEXP start = element(plan, "start");
  const ProgressReporter progress(report);
  const Fit fit = start == R_NilValue
                      ? fit_model(*model, options, progress)
                      : refit_model(*model, warm_start_from(start), options, progress);
  return describe(fit, model->problem);
}

// As engine_fit(), but at the stored `points`, `states` and `root`.
// [[Rcpp::export(rng = false)]]
SEXP engine_outputs(SEXP setup, SEXP stored) {
  using namespace surplus;
  const std::unique_ptr<Model> model = model_from(setup);
  const Rows root = columns_from(element(stored, "root"));
  return describe(fit_at(*model, estimates_from(stored, "points"), root), model->problem);
}

// The `outputs` and `states` at the states' mode given a point, or NULL if there is none. Any steps
// that `states` lacks follow on without error.
// [[Rcpp::export(rng = false)]]
SEXP engine_mode(SEXP setup, const std::vector<double>& parameters, std::vector<double> states) {
  using namespace surplus;
  const std::unique_ptr<Model> model = model_from(setup);
  if (static_cast<int>(parameters.size()) != model->problem.size()) {
    Rcpp::stop("The point does not match the model.");
  }
  model->extend(parameters, states);
  if (!model->find_states(parameters, states)) return R_NilValue;
  return Result().add("outputs", model->outputs(parameters, states)).add("states", states).list();
}

// The objective and its gradient. Given fewer parameters than the model has, it is that of the
// model's fast path, and `parameters` then has the rest as well.
// [[Rcpp::export(rng = false)]]
SEXP engine_objective(SEXP setup, const std::vector<double>& parameters,
                      std::vector<double> states) {
  using namespace surplus;
  const std::unique_ptr<Model> model = model_from(setup);
  const Problem& problem = model->problem;
  FastPath* fast = parameters.size() < problem.parameters.size() ? model->fast_path() : nullptr;
  if ((fast == nullptr && parameters.size() != problem.parameters.size()) ||
      static_cast<int>(states.size()) != problem.structure->states()) {
    Rcpp::stop("The point does not match the model.");
  }
  Numbers gradient;
  const double value = fast != nullptr ? fast->objective(parameters, gradient)
                                       : model->objective(parameters, states, gradient,
                                                          Model::Objective::kPenalised);
  return Result()
      .add("value", value)
      .add("gradient", gradient)
      .add("parameters", fast != nullptr ? fast->completed(parameters) : parameters)
      .list();
}

// The one-step errors of the observations, and the standardised errors of the process.
// [[Rcpp::export(rng = false)]]
SEXP engine_residuals(SEXP setup, const std::vector<double>& outputs) {
  using namespace surplus;
  const std::unique_ptr<Model> model = model_from(setup);
  const OneStepErrors found = filter(*model, outputs);
  return Result()
      .add("error", found.errors)
      .add("state_variance", found.state_variances)
      .add("shocks", shocks_at(*model, point_of(*model, outputs)))
      .list();
}

// `plan` has the fields of Replicates, with a column for each replicate.
// [[Rcpp::export(rng = false)]]
SEXP engine_bootstrap(SEXP setup, SEXP plan, SEXP report) {
  using namespace surplus;
  const std::unique_ptr<Model> model = model_from(setup);
  const Layout& layout = model->problem.layout;
  Replicates replicates{doubles(plan, "outputs"),
                        estimates_from(plan, "optima"),
                        columns_from(element(plan, "errors")),
                        columns_from(element(plan, "shocks")),
                        {},
                        number(plan, "searches") != 0.0};
  for_each_named(element(plan, "prior_draws"), [&](const char* name, SEXP draws) {
    replicates.prior_draws.emplace_back(layout.find(name).row, Rcpp::as<Numbers>(draws));
  });
  const auto make = [&]() -> Refitter { return Bootstrap(*model, replicates); };
  return refit_replicates(plan, static_cast<int>(replicates.errors.size()), layout.size(), make,
                          report);
}

namespace {

int whole(SEXP plan, const char* name) { return surplus::integers(plan, name).at(0); }

surplus::Estimate mode_from(SEXP plan) {
  surplus::Estimate mode = surplus::estimates_from(plan, "points").at(0);
  mode.converged = surplus::number(plan, "converged") != 0.0;
  return mode;
}

struct DrawTables {
  DrawTables(int rows, const surplus::Model& model)
      : outputs(rows, model.problem.layout.size()), diagnostics(rows, 4) {}

  void operator()(int row, const surplus::Draw& draw) const {
    outputs.set_row(row, draw.outputs);
    diagnostics.set_row(row, {draw.is_divergent ? 1.0 : 0.0, 1.0 * draw.depth, draw.step_size,
                              draw.is_cut_short ? 1.0 : 0.0});
  }

  SEXP list(bool is_whole, double gradients) const {
    return surplus::Result()
        .add("outputs", outputs)
        .add("diagnostics", diagnostics)
        .add("is_whole", is_whole)
        .add("gradients", gradients)
        .list();
  }

  surplus::Table outputs;
  surplus::Table diagnostics;
};

}  // namespace

// The energy that the sampler follows, at a `position` in its coordinates or else at its start.
// [[Rcpp::export(rng = false)]]
SEXP engine_energy(SEXP setup, SEXP mode, std::vector<double> position) {
  using namespace surplus;
  const std::unique_ptr<Model> model = model_from(setup);
  const std::unique_ptr<Target> target = model->posterior(mode_from(mode));
  if (position.empty()) position = target->start();
  if (position.size() != target->start().size()) Rcpp::stop("The point does not match the model.");
  Numbers gradient = position;
  const double energy = target->energy(position, gradient);
  Random random(1);
  return Result()
      .add("position", position)
      .add("value", energy)
      .add("gradient", gradient)
      .add("outputs", std::isfinite(energy) ? target->outputs(position, random) : Numbers())
      .list();
}

// A `pointer` to new chains and the nominal `seconds` of a gradient, or NULL if they cannot start.
// [[Rcpp::export(rng = false)]]
SEXP engine_chains(SEXP setup, SEXP plan) {
  using namespace surplus;
  const Rcpp::XPtr<Chains> chains(new Chains(model_from(setup), mode_from(plan),
                                             doubles(plan, "seeds"), whole(plan, "threads")));
  if (!chains->begin()) return R_NilValue;
  return Rcpp::List::create(Rcpp::Named("pointer") = chains,
                            Rcpp::Named("seconds") = 1e-6 * chains->target().microseconds());
}

// Returns the gradients that it took.
// [[Rcpp::export(rng = false)]]
double engine_warm_up(SEXP pointer, SEXP plan, SEXP report) {
  using namespace surplus;
  const Rcpp::XPtr<Chains> chains(pointer);
  chains->warm_up(whole(plan, "warmup"), number(plan, "target_acceptance"),
                  whole(plan, "max_depth"), ProgressReporter(report));
  return chains->gradients_taken();
}

// Their next draws, after `plan$retuning` transitions in which the step size is tuned afresh.
// [[Rcpp::export(rng = false)]]
SEXP engine_draw(SEXP pointer, SEXP plan, SEXP report) {
  using namespace surplus;
  const Rcpp::XPtr<Chains> chains(pointer);
  if (const int retuning = whole(plan, "retuning"); retuning > 0) {
    chains->tune_step_size(retuning, number(plan, "target_acceptance"), ProgressReporter(report));
  }
  const DrawTables tables(chains->size() * whole(plan, "draws"), chains->model());
  const bool is_whole =
      chains->draw(whole(plan, "draws"), whole(plan, "spacing"), whole(plan, "most_divergences"),
                   std::cref(tables), ProgressReporter(report));
  return tables.list(is_whole, chains->gradients_taken());
}
