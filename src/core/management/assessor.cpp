#include "core/management/assessor.h"

#include <cmath>
#include <memory>
#include <utility>

#include "core/inference/fitting/standard_errors.h"

namespace surplus {
namespace {

using Detail = FitOptions::Detail;

bool needs_draws(const AssessmentPlan& plan) { return plan.rule && plan.rule->percentile; }

// The plan's draws at the end of the data or, with no covariance, the estimate alone.
std::unique_ptr<Stocks> stocks_of(const AssessmentPlan& plan, const Cycle& cycle, const Fit& fit,
                                  const Rows& covariance) {
  const bool is_drawn = !covariance.empty();
  const std::size_t count = is_drawn ? plan.deviates.at(0).size() : 1;
  const Numbers& outputs = fit.outputs.front();
  Inputs table;
  for (const auto& [name, value] : plan.constants) table.set(name, Numbers(count, value));
  for (const auto& [name, row] : cycle.estimated) {
    table.set(name, Numbers(count, std::exp(outputs[row])));
  }
  // A fixed output has no variance, hence the ridge.
  const Rows root = is_drawn ? Cholesky<kAnySize>(covariance, 1e-12).lower() : Rows();
  for (std::size_t i = 0; i < cycle.drawn.size(); ++i) {
    Numbers values(count, outputs[cycle.drawn[i].second]);
    // A fixed shape stays exact, as the logistic curve is much the quickest.
    for (std::size_t j = 0; is_drawn && j <= i; ++j) {
      if (std::abs(root[i][j]) > 2e-6) values = values + root[i][j] * plan.deviates.at(j);
    }
    for (double& value : values) value = std::exp(value);
    table.set(cycle.drawn[i].first, std::move(values));
  }
  return plan.kind.make_stocks(table);
}

void carry_on(Stocks& stocks, const Numbers& catches, const Rows& shocks) {
  for (std::size_t year = 0; year < catches.size(); ++year) {
    const double* own_shocks = shocks.empty() ? nullptr : shocks[year].data();
    for (int draw = 0; draw < stocks.size(); ++draw) {
      stocks.advance(draw, {Control::Kind::kCatch, catches[year]}, own_shocks);
    }
  }
}

// Longer data can bring a new parameter, such as a decade's productivity. Each is a factor about 1.
void add_new_parameters(const Problem& problem, WarmStart& start) {
  for (const Parameter& parameter : problem.parameters) {
    if (find_named(start.parameters, parameter.name) != start.parameters.end()) continue;
    start.parameters.emplace_back(parameter.name, parameter.log_unit);
    start.hessian.clear();
  }
}

}  // namespace

// A refit counts as failed only once the full search has failed too.
Assessor::Refit Assessor::refit(const AssessmentPlan& plan, const Cycle& cycle, Model& model) {
  std::vector<int> rows;
  if (needs_draws(plan)) {
    for (const auto& [name, row] : cycle.drawn) rows.push_back(row);
  }
  const auto is_sound = [&model](const Fit& fit) {
    return fit.status == Status::kSound && !model.is_artefact(fit.estimates.front().x);
  };
  const auto with_covariance = [&rows](Fit fit) {
    Rows covariance;
    if (fit.status == Status::kSound)
      covariance = covariance_of(rows, fit.output_root, fit.state_root);
    return Refit{std::move(fit), std::move(covariance)};
  };
  if (start_ && !plan.always_searches) {
    add_new_parameters(model.problem, *start_);
    model.problem.determinant = determinant_;
    Fit fit = refit_nearby(model, *start_, {Detail::kEstimates}, without_progress);
    if (is_sound(fit) && rows.empty()) return {std::move(fit), {}};
    if (is_sound(fit)) {
      Rows covariance = quick_covariance(model, fit.estimates.front(), rows);
      fit.warm_start.hessian = fit.estimates.front().hessian;
      if (!covariance.empty()) return {std::move(fit), std::move(covariance)};
      fit = refit_nearby(model, fit.warm_start, {Detail::kStandardErrors}, without_progress);
      if (is_sound(fit)) return with_covariance(std::move(fit));
    }
    model.problem.determinant = Curvature::kExact;
  }
  return with_covariance(fit_model(model, {Detail::kRivals}, without_progress));
}

Assessed Assessor::assess(const AssessmentPlan& plan, const Cycle& cycle, const Inputs& inputs,
                          const Numbers& waiting) {
  const std::unique_ptr<Model> model =
      plan.kind.make_model(inputs, cycle.restrictions, Purpose::kAsGiven);
  const auto [fit, covariance] = refit(plan, cycle, *model);
  if (fit.status != Status::kSound) return {fit.status};
  start_ = fit.warm_start;
  determinant_ = model->problem.determinant;

  const std::unique_ptr<Stocks> estimate = stocks_of(plan, cycle, fit, {});
  carry_on(*estimate, waiting, {});
  const StockStatus status = estimate->status(0);
  const auto factor = [&](double Assessed::*field) {
    return std::pow(plan.factors.*field, cycle.factor_power);
  };
  Assessed found{Status::kSound,
                 factor(&Assessed::biomass) * status.biomass,
                 factor(&Assessed::b_bmsy) * status.b_bmsy,
                 factor(&Assessed::bmsy) * std::exp(fit.outputs.front()[cycle.bmsy_row]),
                 factor(&Assessed::fmsy) * status.fmsy,
                 factor(&Assessed::catch_at_fmsy) *
                     estimate->catch_under(0, {Control::Kind::kF, status.fmsy})};
  if (!plan.rule) return found;
  std::unique_ptr<Stocks> draws;
  if (needs_draws(plan)) {
    draws = stocks_of(plan, cycle, fit, covariance);
    carry_on(*draws, waiting, plan.shocks);
  }
  found.advice = factor(&Assessed::advice) *
                 catch_at_percentile(*plan.rule, found.b_bmsy, draws ? *draws : *estimate);
  return std::isfinite(found.advice) ? found : Assessed{Status::kNoCurvature};
}

}  // namespace surplus
