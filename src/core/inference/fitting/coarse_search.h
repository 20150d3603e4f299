// Starts for a model with a fine grid, from the optima of the same model on a coarse one.
#pragma once

#include <vector>

#include "core/inference/model/model.h"

namespace surplus {

// The model must have a coarser form. There may be none.
std::vector<Start> coarse_starts(const Model& model, const FitOptions& options,
                                 const Progress& progress);

}  // namespace surplus
