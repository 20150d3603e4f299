// The global search of any model: a descent from each of its starts.
#pragma once

#include <vector>

#include "core/inference/fitting/descent.h"

namespace surplus {

// The distinct ends of the descents, found roughly. Those that converged come first, best first.
std::vector<Estimate> explore(Descent& descent, const std::vector<Start>& starts);

// The distinct optima, with the best first and found to full precision. There may be none.
std::vector<Estimate> find_optima(Descent& descent, const std::vector<Start>& starts);

// From an estimate of a like problem. The global search follows if that fails, or if asked for.
Estimate refit_from(Descent& descent, Estimate start, double least_gain, bool always_searches);

}  // namespace surplus
