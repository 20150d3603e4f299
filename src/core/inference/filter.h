// Each observation's error when predicted from those before it, by a Kalman filter on any model
// linearised about its fitted trajectory.
#pragma once

#include "core/inference/model.h"

namespace surplus {

// By observation.
struct OneStepErrors {
  Numbers errors;
  Numbers state_variances;  // What not knowing the states adds to the error's own variance.
};

// `outputs` may be those of a fit, or a posterior's medians.
OneStepErrors filter(const Model& model, const Numbers& outputs);

// The parameters and states that a set of outputs holds.
Start point_of(const Model& model, const Numbers& outputs);

}  // namespace surplus
