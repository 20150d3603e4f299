#include "core/models/extended/kind.h"

#include "core/inference/engine.h"
#include "core/models/extended/extended_annual.h"

namespace surplus {

ModelKind extended_annual_kind() { return kind_of<ExtendedAnnual>(); }

}  // namespace surplus
