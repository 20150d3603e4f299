// Starting values for the extended annual model: those of a stock in which nothing changes.
#pragma once

#include <functional>
#include <vector>

#include "core/models/extended/data.h"

namespace surplus {

// `signal(start, measure)` is the model's, and sets each q.
std::vector<Start> extended_starts(const ExtendedData& data, const Problem& problem,
                                   const Progress& progress,
                                   const std::function<double(const Start&, int)>& signal);

}  // namespace surplus
