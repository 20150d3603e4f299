#include "core/models/extended/data.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "core/models/index_parameters.h"

namespace surplus {
namespace {

using Kind = Parameter::Kind;

// One that is no part of the curve, and is searched for within these limits.
int add_limited(Declaration& declaration, const std::string& name, const Range& limits) {
  declaration.limits.push_back({name, limits, 1.01});
  declaration.roles.emplace_back(name, Role::kError);
  return add_parameter(declaration, name, Kind::kCurve);
}

int position(double counted_from_1) { return static_cast<int>(counted_from_1) - 1; }

}  // namespace

ExtendedData::ExtendedData(const Inputs& inputs, Restrictions& restrictions,
                           Declaration& declaration)
    : ProductionData(inputs, restrictions, declaration),
      by_year(years() + 1),
      regime_of(years() + 1, -1),
      production_limit(inputs.number("production_limit", 0.0)),
      least_depletion(inputs.number("least_depletion", 0.0)),
      plain_measures(declaration.measures),
      plain_observations(declaration.observations) {
  declaration.errors = ErrorDistribution::student(inputs.number("student_df", kInfinity));
  declaration.state_kinds.resize(kExtendedStates);
  for (const char* name : {"catch_error", "productivity", "onward_r", "onward_expected"}) {
    declaration.roles.emplace_back(name, Role::kInternal);
  }
  add_process(inputs, declaration);
  add_productivity(inputs, declaration);
  add_views(inputs, add_catchability(inputs, declaration), declaration);
}

// In a posterior it has a lognormal prior about 1. Series that give the same name share it.
int ExtendedData::add_factor(Declaration& declaration, const std::string& name, const Range& limits,
                             double sdlog) {
  if (find_named(effect_priors_, name) != effect_priors_.end()) {
    return add_parameter(declaration, name, Kind::kCurve);
  }
  effect_priors_.emplace_back(name, Prior(PriorFamily::kLognormal, 1.0, sdlog));
  return add_limited(declaration, name, limits);
}

void ExtendedData::add_process(const Inputs& inputs, Declaration& declaration) {
  at.sigma_proc = add_parameter(declaration, "sigma_proc", Kind::kSigma);
  const double first_year = declaration.times.front();
  first_process_step = static_cast<int>(inputs.number("process_from", first_year) - first_year);
  declaration.is_autocorrelated = inputs.number("is_autocorrelated", 0.0) != 0.0;
  if (declaration.is_autocorrelated) {
    at.autocorrelation = add_limited(declaration, "autocorrelation", {1e-4, 0.99});
  }
  for (int year = 0; year < years(); ++year) {
    by_year[year].catch_sd = inputs.numbers("sigma_catch").at(year);
    by_year[year].is_under_reported = inputs.numbers("under_reported").at(year) != 0.0;
    has_catch_errors = has_catch_errors || by_year[year].catch_sd > 0.0;
  }
  declaration.state_kinds[kCatchError].is_absent = !has_catch_errors;
}

void ExtendedData::add_productivity(const Inputs& inputs, Declaration& declaration) {
  int year = 0;
  for (const double change : inputs.numbers("regime_changes")) {
    const std::string suffix = "_regime" + std::to_string(regimes.size() + 1);
    for (; declaration.times.at(year) < change; ++year) {
      regime_of[year] = static_cast<int>(regimes.size());
    }
    declaration.limits.push_back({"r" + suffix, {0.01, 2.0}});
    regimes.push_back(
        {add_parameter(declaration, "r" + suffix, Kind::kCurve), "msy" + suffix, "fmsy" + suffix});
  }
  if (inputs.has("covariate")) {
    const int effect = add_factor(declaration, "covariate_effect", {0.1, 10.0}, 0.5);
    for (year = 0; year <= years(); ++year) {
      by_year[year].productivity.push_back({effect, inputs.numbers("covariate").at(year)});
    }
  }
  add_decades(inputs.words("decade_names"), declaration);
  const bool is_random = inputs.number("has_random_productivity", 0.0) != 0.0;
  declaration.state_kinds[kLogProductivity].is_absent = !is_random;
  if (is_random) {
    at.sigma_productivity = add_parameter(declaration, "sigma_productivity", Kind::kSigma);
    at.reversion = add_limited(declaration, "productivity_reversion", {0.001, 10.0});
  }
  has_changing_productivity = is_random || !by_year[0].productivity.empty() || !regimes.empty();
}

// Log r runs straight between levels ten years apart, of which the first is in the last year of
// catch. That one is subtracted throughout, so that the plain r is the present one.
void ExtendedData::add_decades(const Words& names, Declaration& declaration) {
  if (names.empty()) return;
  std::vector<int> levels;
  for (const std::string& name : names) {
    levels.push_back(add_limited(declaration, name, {0.01, 100.0}));
    // The first two decide the present.
    declaration.parameters.back().is_history = levels.size() > 2;
  }
  for (int year = 0; year + 1 < years(); ++year) {
    const int back = years() - 1 - year;
    const double share = back % 10 / 10.0;
    std::vector<Effect>& effects = by_year[year].productivity;
    effects.push_back({levels.at(0), -1.0});
    effects.push_back({levels.at(back / 10), 1.0 - share});
    if (share > 0.0) effects.push_back({levels.at(back / 10 + 1), share});
  }
}

// Each kind of change comes as the `_names` of its parameters, and the `_series` that has each.
std::vector<ExtendedData::Changes> ExtendedData::add_catchability(const Inputs& inputs,
                                                                  Declaration& declaration) {
  std::vector<Changes> changes(index_q.size(), {years()});
  for (std::size_t i = 0; i < declaration.observations.size(); ++i) {
    int& first = changes.at(position(inputs.numbers("index")[i])).first_year;
    first = std::min(first, position(inputs.numbers("row")[i]));
  }
  const auto for_each = [&](const std::string& kind, const auto& visit) {
    const Words& names = inputs.words(kind + "_names");
    for (std::size_t i = 0; i < names.size(); ++i) {
      visit(changes.at(position(inputs.numbers(kind + "_series").at(i))), names[i], i);
    }
  };
  for_each("trend", [&](Changes& own, const std::string& name, std::size_t i) {
    own.trend = add_factor(declaration, name, {0.7, 1.4}, 0.05);
    own.trend_origin = inputs.numbers("trend_origins").at(i) - declaration.times.front();
  });
  for_each("power", [&](Changes& own, const std::string& name, std::size_t /*i*/) {
    own.power = add_factor(declaration, name, {0.05, 10.0}, 0.5);
    if (std::count(at.powers.begin(), at.powers.end(), own.power) == 0)
      at.powers.push_back(own.power);
  });
  for_each("step", [&](Changes& own, const std::string& name, std::size_t i) {
    const double year = inputs.numbers("step_years").at(i) - declaration.times.front();
    own.steps.emplace_back(static_cast<int>(year),
                           add_factor(declaration, name, {0.001, 1000.0}, 1.0));
  });
  for_each("walk", [&](Changes& own, const std::string& name, std::size_t i) {
    own.walk = static_cast<int>(declaration.state_kinds.size());
    const int series = position(inputs.numbers("walk_series").at(i));
    const int lag = static_cast<int>(inputs.numbers("lags").at(series));
    declaration.state_kinds.emplace_back().first_step = std::max(own.first_year - lag, 0) + 1;
    declaration.walks.push_back(inputs.words("walk_outputs").at(i));
    at.walk_sigmas.push_back(add_parameter(declaration, name, Kind::kSigma));
  });
  return changes;
}

// Plain indices that see the stock at the same time still share a measure.
void ExtendedData::add_views(const Inputs& inputs, const std::vector<Changes>& changes,
                             Declaration& declaration) {
  std::map<std::tuple<int, int, double>, int> known;
  std::vector<bool> is_of_biomass(declaration.parameters.size(), true);
  declaration.measures.clear();
  for (std::size_t i = 0; i < declaration.observations.size(); ++i) {
    const int series = position(inputs.numbers("index")[i]);
    const int year = position(inputs.numbers("row")[i]);
    const int lag = static_cast<int>(inputs.numbers("lags").at(series));
    const Changes& own = changes[series];
    View view{static_cast<Seen>(position(inputs.numbers("seen").at(series)))};
    view.late = view.seen < Seen::kF && lag == 0 ? share_of_year(inputs.numbers("timing")[i]) : 0.0;
    view.natural_mortality = inputs.numbers("natural_mortality").at(series);
    view.power = own.power;
    if (own.trend >= 0) view.catchability.push_back({own.trend, year - own.trend_origin});
    for (const auto& [from, parameter] : own.steps) {
      if (year >= from) view.catchability.push_back({parameter, 1.0});
    }
    Measure span{year, view.late > 0.0 ? year + 1 : year, year + view.late, own.walk};
    if (lag > 0) {
      span.first_step = std::max(year - lag, 0);
      span.last_step = year < lag ? 0 : year - 1;
    }
    view.is_mean = lag > 0;
    const bool is_plain = view.seen == Seen::kBiomass && lag == 0 && view.catchability.empty() &&
                          own.power < 0 && own.walk < 0;
    const auto [measure, is_new] =
        known.try_emplace({is_plain ? -1 : series, year, view.late}, known.size());
    declaration.observations[i].measure = measure->second;
    if (view.seen != Seen::kBiomass) is_of_biomass[declaration.observations[i].q] = false;
    if (!is_new) continue;
    declaration.measures.push_back(span);
    views.push_back(view);
  }
  for (std::size_t i = 0; i < is_of_biomass.size(); ++i) {
    Parameter& q = declaration.parameters[i];
    if (!is_of_biomass[i] && !q.name.empty()) q.log_unit += log_unit;
  }
}

// They are those of ?annual_options.
Named<Prior> ExtendedData::default_priors(const Declaration& declaration, const Restrictions& given,
                                          Purpose purpose) const {
  // With no observations a fit is the mode of the priors, so it needs all of them.
  if (declaration.observations.empty()) purpose = Purpose::kPosterior;
  Named<Prior> priors;
  const auto add_prior = [&](int parameter, const Prior& prior) {
    if (parameter >= 0) priors.emplace_back(declaration.parameters[parameter].name, prior);
  };
  const auto lognormal = [](double median, double sdlog) {
    return Prior(PriorFamily::kLognormal, median, sdlog);
  };
  add_prior(at.autocorrelation, Prior(PriorFamily::kBeta, 2.0, 2.0));
  add_prior(at.sigma_productivity, lognormal(0.1, 0.7));
  add_prior(at.reversion, lognormal(0.1, 0.7));
  for (const int sigma : at.walk_sigmas) add_prior(sigma, lognormal(0.05, 0.7));
  const auto on_r = find_named(given.priors(), "r");
  for (const Regime& regime : regimes) {
    if (on_r != given.priors().end()) {
      add_prior(regime.rate, on_r->second);
    } else if (purpose == Purpose::kPosterior) {
      add_prior(regime.rate, lognormal(0.3, 1.0));
    }
  }
  if (purpose == Purpose::kPosterior) {
    priors.insert(priors.end(), effect_priors_.begin(), effect_priors_.end());
  }
  // The first prior on an output is the one that is taken.
  const Named<Prior> usual = ProductionData::default_priors(declaration, given, purpose);
  priors.insert(priors.end(), usual.begin(), usual.end());
  return priors;
}

}  // namespace surplus
