// The observation-error model's fast path: a global search that profiles out every q and sigma, and
// follows the likelihood's thin ridges. docs/parts.md describes it.
#pragma once

#include <memory>

#include "core/models/production_data.h"

namespace surplus {

// It takes the errors as normal and the stock as driven by its catches alone, whatever the problem
// is, so it can also give other models their starts. Its points end at the last observed sigma.
std::unique_ptr<FastPath> ridge_fast_path(const ProductionData& data, const Problem& problem);

// The curve's parameters, then each q and sigma at its optimum for these log depletions by year.
Numbers with_best_errors(const ProductionData& data, const Problem& problem, const Numbers& curve,
                         const Numbers& log_depletion);

}  // namespace surplus
