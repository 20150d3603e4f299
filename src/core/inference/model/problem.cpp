#include "core/inference/model/problem.h"

#include <algorithm>
#include <cmath>

#include "core/inference/model/inputs.h"

namespace surplus {
namespace {

// The user's range, with the default on any side that it leaves open.
Limit with_range(Limit limit, Range range) {
  limit.is_lower_default = range.lower == 0.0 && !range.is_fixed();
  limit.is_upper_default = range.upper == kInfinity;
  if (limit.is_lower_default) range.lower = std::min(limit.range.lower, range.upper / 10.0);
  if (limit.is_upper_default) {
    range.upper = std::max(limit.range.upper, range.lower * limit.least_span);
  }
  limit.range = range;
  return limit;
}

void impose(Problem& problem, const std::string& name, const Range& range) {
  for (Limit& limit : problem.limits) {
    if (limit.name != name) continue;
    limit = with_range(limit, range);
    return;
  }
  problem.limits.push_back({name, range, 1.0, false, false});
}

void bound_parameters(Problem& problem, const Restrictions& restrictions) {
  // Below this, the states' Hessian is too ill-conditioned for Laplace's approximation.
  constexpr double kLeastSigmaWithStates = 1e-4;
  for (const Parameter& parameter : problem.parameters) {
    Range range = parameter.name.empty() ? Range{1.0, 1.0} : restrictions.range(parameter.name);
    if (parameter.kind == Parameter::Kind::kSigma && !range.is_fixed()) {
      range = with_range({parameter.name, kSigmaLimits, 10.0}, range).range;
      if (problem.has_states()) {
        range.lower = std::min(std::max(range.lower, kLeastSigmaWithStates), 0.999 * range.upper);
      }
    } else if (parameter.kind == Parameter::Kind::kCurve) {
      for (const Limit& limit : problem.limits) {
        if (limit.name == parameter.name) range = limit.range;
      }
    }
    problem.bounds.lower.push_back(std::log(range.lower) - parameter.log_unit);
    problem.bounds.upper.push_back(std::log(range.upper) - parameter.log_unit);
  }
}

// To fix a latent output is to observe it precisely.
void restrict_latent(Problem& problem, const Output& output, const Range& range) {
  if (range.is_fixed()) {
    problem.priors.emplace_back(output, Prior(PriorFamily::kLognormal, range.lower, 1e-4));
  } else if (range.lower > 0.0 || range.upper < kInfinity) {
    problem.soft_ranges.emplace_back(output, SoftRange(range.lower, range.upper, 0.0));
  }
}

}  // namespace

Problem::Problem(Declaration declaration, const ReportedNames& names, Restrictions restrictions,
                 const Named<Prior>& defaults)
    : Declaration(std::move(declaration)),
      states_per_step(static_cast<int>(names.states.size())),
      layout(*this, names),
      structure(std::make_shared<StateStructure>(*this, states_per_step)) {
  for (const auto& [name, prior] : defaults) {
    if (restrictions.is_set(name)) continue;
    restrictions.add_prior(name, prior);
    default_priors.emplace_back(name, prior);
  }
  for (const auto& [name, prior] : restrictions.priors()) {
    priors.emplace_back(layout.find(name), prior);
  }
  for (const auto& [name, range] : restrictions.ranges()) {
    const Output& output = layout.find(name);
    if (output.parameter < 0 && range.is_fixed()) --degrees_of_freedom;
    is_latent(output) ? restrict_latent(*this, output, range) : impose(*this, name, range);
  }
  for (const auto& [name, range] : restrictions.soft_ranges()) {
    soft_ranges.emplace_back(layout.find(name), range);
  }
  for (const Limit& limit : limits) {
    const Output& output = layout.find(limit.name);
    const Range& range = limit.range;
    if (output.parameter >= 0 || (range.lower == 0.0 && range.upper == kInfinity)) continue;
    constraints.emplace_back(output, Constraint(std::log(range.lower), std::log(range.upper)));
  }
  bound_parameters(*this, restrictions);
  degrees_of_freedom += bounds.free_count();
}

}  // namespace surplus
