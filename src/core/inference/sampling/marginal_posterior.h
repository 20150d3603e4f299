// A posterior with the states integrated out by Laplace's approximation. The sampler moves only the
// parameters, and each draw's states come from the normal distribution about their mode. It serves
// models with too many states to sample in full.
#pragma once

#include <memory>

#include "core/inference/model/model.h"

namespace surplus {

std::unique_ptr<Target> marginal_posterior(const Model& model, const Estimate& mode);

}  // namespace surplus
