// Each observation's error when predicted from those before it, by a Kalman filter on any model
// linearised about its fitted trajectory.
#pragma once

#include "core/inference/model/model.h"

namespace surplus {

// By observation.
struct OneStepErrors {
  Numbers errors;
  Numbers state_variances;  // What not knowing the states adds to the error's own variance.
};

// `outputs` may be those of a fit, or a posterior's medians.
OneStepErrors filter(const Model& model, const Numbers& outputs);

// The parameters that a set of outputs holds, and the states too if the model reports them all.
Numbers parameters_of(const Problem& problem, const Numbers& outputs);
Start point_of(const Model& model, const Numbers& outputs);

}  // namespace surplus
