// One-step-ahead residuals from Laplace's approximation itself, with no linearisation.
#pragma once

#include "core/inference/model/model.h"

namespace surplus {

// By observation. Both are NaN for one that is only conditioned on, or cannot be predicted.
struct SequentialResiduals {
  Numbers errors;  // The log of observed over predicted.
  Numbers standardised;
};

// The observations that start before `first_time` are conditioned on. The weights of the model's
// observations are left at 0.
SequentialResiduals sequential_residuals(Model& model, Start point, double first_time,
                                         const Progress& progress);

}  // namespace surplus
