// Minimisation over many parameters that hardly bear on each other, such as each index's q.
//
// A full Hessian would cost a gradient for each of them. So two moves take turns: a quasi-Newton
// descent in which the members of a group shift together, and a Newton step for each member alone.
#pragma once

#include <functional>
#include <vector>

#include "core/numerics/quasi_newton.h"

namespace surplus {

// The turns cannot tell a gain smaller than this from rounding.
inline constexpr double kLeastGroupedGain = 1e-8;

struct Grouping {
  // For each parameter, its coordinate in the descent. Those with the same one are a group.
  std::vector<int> coordinate;
  // Each parameter's own curvature at a point, which need only be rough.
  std::function<Numbers(const Numbers&)> curvatures;
};

// Where the members do bear on each other and the turns gain slowly, it ends with a full Hessian.
void minimise_in_groups(const Differentiated& function, const Bounds& bounds,
                        const Grouping& grouping, const QuasiNewtonOptions& options, Iterate& at);

}  // namespace surplus
