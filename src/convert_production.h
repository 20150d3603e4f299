// Reads the lists that R/fit-production-model.R builds.
#pragma once

#include "convert.h"
#include "core/production/catch_model.h"

namespace surplus {

inline std::vector<Term> terms_from(SEXP list) {
  const std::vector<int> quantity = integers(list, "quantity");
  const std::vector<int> year = integers(list, "year");
  std::vector<Term> terms(quantity.size());
  for (std::size_t i = 0; i < terms.size(); ++i) {
    terms[i] = {static_cast<Quantity>(quantity[i] - 1), year[i] - 1};
  }
  return terms;
}

inline std::vector<Observation> observations_from(SEXP list) {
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

inline std::vector<ErrorParameter> error_parameters_from(SEXP list) {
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

inline CatchModelSetup catch_setup_from(SEXP list) {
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
  return setup;
}

}  // namespace surplus
