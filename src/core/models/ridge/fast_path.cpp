#include "core/models/ridge/fast_path.h"

#include <algorithm>
#include <utility>

#include "core/models/ridge/covariance.h"
#include "core/models/ridge/search.h"

namespace surplus::ridge {
namespace {

Term term_of(const Output& output) { return {quantity_named(output.name), output.step}; }

// Takes the problem's observed values and priors, which are all that a replicate changes.
void take_data(const Problem& problem, Setup& setup) {
  for (std::size_t i = 0; i < setup.observations.size(); ++i) {
    const Observation& at = problem.observations[i];
    setup.observations[i].log_index = at.value - problem.parameters[at.q].log_unit - setup.log_unit;
  }
  setup.priors.clear();
  for (const auto& [output, prior] : problem.priors) {
    const int error = output.parameter - kCurveParameters;
    if (error < 0) setup.priors.emplace_back(term_of(output), prior);
    if (error < 0 || error >= static_cast<int>(setup.error_parameters.size())) continue;
    std::optional<Prior>& scaled = setup.error_parameters[error].prior = prior;
    scaled->shift(-problem.parameters[output.parameter].log_unit);
  }
}

Setup setup_for(const ProductionData& data, const Problem& problem) {
  const Bounds& bounds = problem.bounds;
  Setup setup{
      data.dynamics,
      data.catches,
      data.log_unit,
      data.parametrisation,
      {fixed_vector<kCurveParameters>(bounds.lower), fixed_vector<kCurveParameters>(bounds.upper)}};
  int last_sigma = 0;
  for (const Observation& at : problem.observations) {
    setup.observations.push_back({problem.measures[at.measure].first_step, data.timings[at.measure],
                                  0.0, at.known_variance, at.weight, at.q - kCurveParameters,
                                  at.sigma - kCurveParameters});
    last_sigma = std::max(last_sigma, at.sigma);
  }
  for (int i = kCurveParameters; i <= last_sigma; ++i) {
    setup.error_parameters.push_back({problem.is_sigma(i), bounds.lower[i], bounds.upper[i]});
  }
  for (const auto& [output, constraint] : problem.constraints) {
    setup.constraints.emplace_back(term_of(output), constraint);
  }
  take_data(problem, setup);
  return setup;
}

Point curve_of(const Numbers& parameters) { return fixed_vector<kCurveParameters>(parameters); }

Numbers joined(const Point& curve, const IndexErrors& errors) {
  Numbers all(kCurveParameters + errors.size());
  std::copy(errors.values().begin(), errors.values().end(),
            std::copy_n(curve.elements, kCurveParameters, all.begin()));
  return all;
}

class RidgePath final : public FastPath {
 public:
  RidgePath(const ProductionData& data, const Problem& problem)
      : problem_(problem), likelihood_(setup_for(data, problem)) {}

  std::vector<Estimate> search(const FitOptions& options, const Progress& progress) override {
    const SearchResult found = Search(likelihood_, options.thoroughness, progress)
                                   .run(options.detail == FitOptions::Detail::kEvidence);
    std::vector<Estimate> estimates;
    if (found.optima.empty()) return estimates;
    for (const Optimum& point : found.optima)
      estimates.push_back(estimate_of(point, point.converged));
    for (const Optimum& point : found.others) estimates.push_back(estimate_of(point, false));
    return estimates;
  }

  Estimate refit(const Problem& replicate, const std::vector<Estimate>& starts) override {
    likelihood_.change_data([&replicate](Setup& setup) { take_data(replicate, setup); });
    Optimum best;
    for (const Estimate& start : starts) {
      const Optimum found = descend(likelihood_, curve_of(start.x), likelihood_.box(), {1e-6, 300});
      if (found.converged && found.value < best.value) best = found;
    }
    if (!best.converged) {
      const std::vector<Optimum> optima =
          Search(likelihood_, 1.0, without_progress).run(false).optima;
      if (optima.empty()) return {};
      best = optima.front();
    }
    return estimate_of(best, true);
  }

  void assess(Findings& found, FitOptions::Detail detail) override {
    const Numbers& parameters = found.estimates.front().x;
    const Point best = curve_of(parameters);
    if (detail != FitOptions::Detail::kEstimates) {
      found.covariance = parameter_covariance(likelihood_, best);
    }
    for (int i = 0; i < problem_.size(); ++i) {
      found.is_held.push_back(problem_.is_sigma(i) && problem_.bounds.is_free(i) &&
                              !problem_.bounds.is_interior(parameters, i));
    }
    found.is_on_knife_edge = !likelihood_.run(best - 1e-4 * Point::unit(kScale));
    likelihood_.run(best);
    found.flat_log_likelihood = -likelihood_.flat_value();
    likelihood_.value();
    found.log_likelihood = -likelihood_.errors().minus_log_likelihood();
  }

  Numbers completed(const Numbers& point) override {
    likelihood_.run(curve_of(point));
    likelihood_.value();
    return joined(curve_of(point), likelihood_.errors());
  }

  double objective(const Numbers& point, Numbers& gradient) override {
    if (!likelihood_.run(curve_of(point), likelihood_.free_seeds())) return kInfinity;
    const auto at = likelihood_.quadratic();
    gradient = numbers(at.gradient);
    return at.value;
  }

  // By exact derivatives, as differences would fall off a thin ridge.
  Rows output_root(const Numbers& point, const Rows& root) override {
    likelihood_.run(curve_of(point), likelihood_.free_seeds());
    const Stock<Differentiable>& stock = likelihood_.differentiated_stock();
    const auto quantities = likelihood_.quantities(stock);
    Rows rows;
    rows.reserve(problem_.layout.size());
    Quantity quantity = Quantity::kMsy;
    for (const Output& output : problem_.layout.outputs()) {
      if (output.role == Role::kError) {
        rows.push_back(root[output.parameter]);
      } else if (output.role == Role::kFitted) {
        const IndexValue& at = likelihood_.setup().observations[output.call];
        const Differentiable biomass = ProfiledLikelihood::log_biomass(stock, at);
        rows.push_back(propagate(biomass.gradient, root) + root[kCurveParameters + at.q]);
      } else {
        // The years of a series follow its first.
        if (output.step <= 0) quantity = quantity_named(output.name);
        rows.push_back(propagate(quantities({quantity, output.step}).gradient, root));
      }
    }
    return rows;
  }

 private:
  Estimate estimate_of(const Optimum& point, bool is_optimum) {
    Estimate estimate({completed(numbers(point.point)), {}});
    estimate.value = point.value;
    estimate.converged = point.converged;
    estimate.gradient_size = point.gradient;
    estimate.is_optimum = is_optimum;
    return estimate;
  }

  const Problem& problem_;
  ProfiledLikelihood likelihood_;
};

}  // namespace
}  // namespace surplus::ridge

namespace surplus {

std::unique_ptr<FastPath> ridge_fast_path(const ProductionData& data, const Problem& problem) {
  return std::make_unique<ridge::RidgePath>(data, problem);
}

Numbers with_best_errors(const ProductionData& data, const Problem& problem, const Numbers& curve,
                         const Numbers& log_depletion) {
  const ridge::Setup setup = ridge::setup_for(data, problem);
  const double log_k = decode<double>(data.parametrisation, curve).log_k;
  Numbers ratios;
  for (const ridge::IndexValue& at : setup.observations) {
    ratios.push_back(at.log_index - log_k - log_depletion[at.year]);
  }
  ridge::IndexErrors errors(setup.observations, setup.error_parameters);
  errors.summarise(ratios);
  errors.profile();
  return ridge::joined(ridge::curve_of(curve), errors);
}

}  // namespace surplus
