// Hands the test's model to R. A model of the package has a line in its catalogue instead.
#include "gompertz.h"

#include "core/inference/engine.h"

#define R_NO_REMAP
#include <Rinternals.h>

extern "C" SEXP gompertz_kind() {
  static surplus::ModelKind kind = surplus::kind_of<surplus::Gompertz>();
  return R_MakeExternalPtr(&kind, R_NilValue, R_NilValue);
}
