// The covariance of any model's parameters, and that of its outputs by the delta method.
#pragma once

#include <vector>

#include "core/inference/model.h"

namespace surplus {

// A sigma that has collapsed, or is on a bound, is held there.
std::vector<bool> held_sigmas(const Problem& problem, const Numbers& parameters);

// Uses the multipliers that the model's last descent left.
Covariance parameter_covariance(Model& model, const Estimate& best);

// For each output, its row of the covariance's root, the states' mode moving with the parameters.
Rows output_root(Model& model, const Estimate& best, const Rows& root);

// The same for the states given the parameters. It gives the covariance of outputs within a step,
// and the variance of a fitted value, but not how steps vary together.
Rows state_root(Model& model, const Estimate& best);

// Of each state less its mean from the step before, given the parameters and the data.
Numbers process_error_variances(Model& model, Start point);

}  // namespace surplus
