// The continuous-time model on the engine. It is compiled apart from the others, as it is large.
#pragma once

#include "core/inference/model/model_kind.h"

namespace surplus {

ModelKind continuous_time_kind();

}  // namespace surplus
