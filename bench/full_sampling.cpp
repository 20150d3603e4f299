// The continuous-time model with every state sampled, for continuous-posterior.R. This sampler
// gives the first log depletion and the first log F standard normal densities.
#include "core/inference/engine.h"
#include "core/models/continuous/continuous_time.h"

#define R_NO_REMAP
#include <Rinternals.h>

namespace surplus {

struct FullySampled : ContinuousTime<2> {
  using ContinuousTime<2>::ContinuousTime;
  static constexpr bool kIsSampledInFull = true;
};

}  // namespace surplus

extern "C" SEXP full_sampling_kind() {
  static surplus::ModelKind kind = surplus::kind_of<surplus::FullySampled>();
  return R_MakeExternalPtr(&kind, R_NilValue, R_NilValue);
}
