// All that a caller needs to use a kind of model. engine.h makes one from a header of equations.
#pragma once

#include <memory>

#include "core/inference/model/model.h"
#include "core/inference/prediction/projection.h"

namespace surplus {

struct ModelKind {
  std::unique_ptr<Model> (*make_model)(const Inputs& data, Restrictions restrictions,
                                       Purpose purpose);
  std::unique_ptr<Stocks> (*make_stocks)(const Inputs& draws);
};

}  // namespace surplus
