// Conversions between R's lists and the engine's models. R/model-engine.R builds the `setup` lists.
#pragma once

#include <memory>
#include <vector>

#include "convert.h"
#include "core/inference/fitting/fit.h"
#include "core/inference/model/model_kind.h"

namespace surplus {

// From a model's name, or from an external pointer to a ModelKind that was compiled elsewhere.
ModelKind kind_from(SEXP model);
Inputs inputs_from(SEXP list);
Restrictions restrictions_from(SEXP setup);
std::unique_ptr<Model> model_from(SEXP setup);

// The columns of `plan[[name]]`, each with the states in `plan$states`.
std::vector<Estimate> estimates_from(SEXP plan, const char* name);
WarmStart warm_start_from(SEXP list);

SEXP describe(const Problem& problem);
SEXP describe(const Fit& fit, const Problem& problem);

}  // namespace surplus
