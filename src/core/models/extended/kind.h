// The extended annual model, compiled apart from the others so that they can be built side by side.
#pragma once

#include "core/inference/model/model_kind.h"

namespace surplus {

ModelKind extended_annual_kind();

}  // namespace surplus
