// Points along the profile likelihoods of any model. To profile another output, fix it in the
// restrictions and fit again.
#pragma once

#include <vector>

#include "core/inference/fitting/descent.h"

namespace surplus {

// For each parameter of the curve, the points of its profile within a 95% interval.
std::vector<Estimate> plausible_points(Descent& descent, const Estimate& best);

}  // namespace surplus
