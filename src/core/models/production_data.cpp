#include "core/models/production_data.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <map>
#include <utility>

#include "core/models/index_parameters.h"

namespace surplus {
namespace {

using Kind = Parameter::Kind;
using Quantities = std::initializer_list<Quantity>;
constexpr Quantities kScales = {Quantity::kK, Quantity::kBmsy};
constexpr Quantities kRates = {Quantity::kR, Quantity::kFmsy, Quantity::kMsyRatio};

Dynamics dynamics_named(const std::string& name) {
  if (name == "discrete") return Dynamics::kDiscrete;
  return name == "catch_first" ? Dynamics::kCatchFirst : Dynamics::kContinuous;
}

Quantity first_fixed(const Restrictions& given, Quantities candidates, Quantity otherwise) {
  for (const Quantity quantity : candidates) {
    if (given.is_fixed(name_of(quantity))) return quantity;
  }
  return otherwise;
}

// A fixed quantity takes the place of K or r where it can.
Parametrisation parametrisation_for(const Restrictions& given) {
  const Quantity last_resort = given.is_fixed("msy") ? Quantity::kMsy : Quantity::kR;
  return {first_fixed(given, kScales, Quantity::kK), first_fixed(given, kRates, last_resort)};
}

// Bmsy / K rises with the shape, so its bounds are bounds on the shape.
void bound_shape_by_peak(Restrictions& given) {
  const Range peak = given.take_range("bmsy_k");
  if (peak.is_fixed()) {
    // A profile may ask for a peak that no shape gives.
    const double shape = shape_for_peak(std::min(peak.lower, 0.99));
    given.take_range("shape");
    given.bound("shape", {shape, shape});
  }
  if (given.is_fixed("shape") || (peak.lower == 0.0 && peak.upper == kInfinity)) return;
  Range shape{shape_for_peak(peak.lower), shape_for_peak(peak.upper)};
  // A beta prior's support would otherwise open the search to absurd shapes.
  if (shape.upper > 1e6) shape.upper = kInfinity;
  given.bound("shape", shape);
  if (given.range("shape").lower >= given.range("shape").upper) {
    throw InputError("The bounds on shape and bmsy_k allow no value.");
  }
}

// R counts rows and indices from 1. Returns the timing of each measure.
Numbers add_observations(const Inputs& inputs, const std::vector<int>& index_q,
                         Declaration& declaration) {
  const std::vector<int> index_sigma =
      add_parameters(inputs.words("sigma_names"), Kind::kSigma, declaration.parameters);
  const Numbers& indices = inputs.numbers("index");
  const Numbers& rows = inputs.numbers("row");
  const Numbers& timings = inputs.numbers("timing");
  const Numbers& values = inputs.numbers("value");
  const Numbers& errors = inputs.numbers("se");
  const Numbers& weights = inputs.numbers("weight");
  std::map<std::pair<int, double>, int> known;
  Numbers measure_timings;
  for (std::size_t i = 0; i < values.size(); ++i) {
    // The start of the year after the last catch is the end of that catch's year.
    const bool is_after = rows[i] > static_cast<double>(inputs.numbers("catch").size());
    const int year = static_cast<int>(rows[i]) - (is_after ? 2 : 1);
    const double timing = is_after ? 1.0 : timings[i];
    const auto [measure, is_new] = known.try_emplace({year, timing}, known.size());
    if (is_new) {
      const double time = year + share_of_year(timing);
      declaration.measures.push_back({year, timing == 0.0 ? year : year + 1, time});
      measure_timings.push_back(timing);
    }
    const auto index = static_cast<std::size_t>(indices[i]) - 1;
    declaration.observations.push_back({std::log(values[i]), measure->second, index_q.at(index),
                                        index_sigma.at(index), errors[i] * errors[i], weights[i]});
  }
  return measure_timings;
}

void add_limits(const Parametrisation& parametrisation, const Restrictions& given,
                double largest_catch, Declaration& declaration) {
  double highest_k = 1000.0 * largest_catch;
  for (const Observation& at : declaration.observations) {
    const bool is_absolute = declaration.parameters[at.q].name.empty();
    if (is_absolute) highest_k = std::max(highest_k, 100.0 * std::exp(at.value));
  }
  const bool is_scale_fixed = given.is_fixed(name_of(parametrisation.scale));
  const bool is_rate_fixed = given.is_fixed(name_of(parametrisation.rate)) &&
                             (parametrisation.rate != Quantity::kMsy || is_scale_fixed);
  std::vector<Limit>& limits = declaration.limits;
  if (!is_scale_fixed) limits.push_back({"K", {0.1 * largest_catch, highest_k}, 10.0});
  if (!is_rate_fixed) limits.push_back({"r", {0.01, 2.0}});
  limits.push_back({"initial", {0.01, 2.0}});
  limits.push_back({"shape", {0.1, 10.0}});
}

}  // namespace

ProductionData::ProductionData(const Inputs& inputs, Restrictions& restrictions,
                               Declaration& declaration)
    : dynamics(dynamics_named(inputs.words("dynamics").at(0))),
      catches(inputs.numbers("catch")),
      parametrisation(parametrisation_for(restrictions)),
      has_prior_on_peak(restrictions.has_prior("bmsy_k") && !restrictions.has_prior("shape")) {
  const double largest = *std::max_element(catches.begin(), catches.end());
  log_unit = std::log(largest);
  // Catches to predict under do not set the unit, so a stored fit's parameters keep their meaning.
  if (inputs.has("future_catch")) {
    for (const double future : inputs.numbers("future_catch")) catches.push_back(future);
  }
  for (double& amount : catches) amount /= largest;
  const double first_year = inputs.numbers("year").at(0);
  for (int year = 0; year <= years(); ++year) declaration.times.push_back(first_year + year);

  bound_shape_by_peak(restrictions);
  for (const Quantity quantity :
       {parametrisation.scale, parametrisation.rate, Quantity::kInitial, Quantity::kShape}) {
    declaration.parameters.push_back(
        {name_of(quantity), Kind::kCurve, has_catch_unit(quantity) ? log_unit : 0.0});
  }
  index_q = add_parameters(inputs.words("q_names"), Kind::kCatchability, declaration.parameters);
  timings = add_observations(inputs, index_q, declaration);
  scale_catchabilities(log_unit, declaration);
  add_limits(parametrisation, restrictions, largest, declaration);
}

Named<Prior> ProductionData::default_priors(const Declaration& declaration,
                                            const Restrictions& given, Purpose purpose) const {
  Named<Prior> priors;
  const auto add = [&priors](const std::string& name, double median, double sdlog) {
    priors.emplace_back(name, Prior(PriorFamily::kLognormal, median, sdlog));
  };
  const auto is_any_set = [&given](Quantities family) {
    return std::any_of(family.begin(), family.end(),
                       [&given](Quantity quantity) { return given.is_set(name_of(quantity)); });
  };
  if (purpose == Purpose::kPosterior) {
    if (!is_any_set(kRates)) add("r", 0.3, 1.0);
    if (!is_any_set(kScales)) add("K", 10.0 * std::exp(log_unit), 1.2);
    if (!given.is_set("bmsy_k")) add("shape", 1.5, 0.5);
    add("initial", 0.7, 0.5);
  }
  for (const Parameter& parameter : declaration.parameters) {
    const std::string& name = parameter.name;
    if (parameter.kind == Kind::kSigma) add(name, name == "sigma_proc" ? 0.1 : 0.15, 0.7);
    if (parameter.kind == Kind::kCatchability && !name.empty() && purpose == Purpose::kPosterior) {
      add(name, std::exp(parameter.log_unit) / 5.0, 10.0);
    }
  }
  return priors;
}

}  // namespace surplus
