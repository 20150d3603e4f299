// The models, by name.
#pragma once

#include <string>

#include "core/inference/model/model_kind.h"

namespace surplus {

// Throws an InputError if there is none.
ModelKind model_named(const std::string& name);

}  // namespace surplus
