// Starting values for the annual production models. Each has the parameters of the curve and of the
// indices, and as its states the log depletion at the start of every year.
#pragma once

#include <vector>

#include "core/models/production_data.h"

namespace surplus {

// The points of a ridge search on the same data, as if the catches alone drove the stock. The best
// comes first.
std::vector<Start> ridge_starts(const ProductionData& data, const Problem& problem,
                                const FitOptions& options, const Progress& progress);

// A fast stock, a slow one, and one too large to feel the fishery. The second function also
// fits each q and sigma.
std::vector<Start> typical_stocks(const ProductionData& data, const Problem& problem);
std::vector<Start> typical_starts(const ProductionData& data, const Problem& problem);

}  // namespace surplus
