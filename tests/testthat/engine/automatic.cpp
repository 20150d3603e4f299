// The continuous-time model with the engine's own derivatives in place of those worked by hand.
#include "core/inference/engine.h"
#include "core/models/continuous/continuous_time.h"

#define R_NO_REMAP
#include <Rinternals.h>

namespace surplus {

struct AutomaticContinuous : ContinuousTime<5> {
  using ContinuousTime<5>::ContinuousTime;
  using ByHand = Automatic;
  Automatic by_hand(const Problem& /*problem*/) const { return {}; }
};

}  // namespace surplus

extern "C" SEXP automatic_kind() {
  static surplus::ModelKind kind = surplus::kind_of<surplus::AutomaticContinuous>();
  return R_MakeExternalPtr(&kind, R_NilValue, R_NilValue);
}
