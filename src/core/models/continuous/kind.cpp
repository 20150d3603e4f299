#include "core/models/continuous/kind.h"

#include <utility>

#include "core/inference/engine.h"
#include "core/models/continuous/continuous_time.h"

namespace surplus {
namespace {

std::unique_ptr<Model> make_continuous(const Inputs& inputs, Restrictions restrictions,
                                       Purpose purpose) {
  const auto make = ContinuousData::needs_all_states(inputs)
                        ? &make_model<ContinuousTime<kAllStates>>
                        : &make_model<ContinuousTime<kFishingState + 1>>;
  return make(inputs, std::move(restrictions), purpose);
}

}  // namespace

ModelKind continuous_time_kind() { return {&make_continuous, &make_stocks<ContinuousFuture>}; }

}  // namespace surplus
