// What the continuous-time model assumes before it has been fitted: its starts and default priors.
#pragma once

#include <vector>

#include "core/models/continuous/data.h"

namespace surplus {

// A `thoroughness` above 1 adds that many times as many, spread over plausible values.
std::vector<Start> continuous_starts(const ContinuousData& data, const Problem& problem,
                                     double thoroughness);

Named<Prior> continuous_priors(const ContinuousData& data, const Declaration& declaration,
                               const Restrictions& given, Purpose purpose);

}  // namespace surplus
