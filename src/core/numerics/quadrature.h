// Integration of smooth functions with a fixed rule, so that results can be differentiated.
#pragma once

#include <array>

namespace surplus {

// Visits the six Gauss-Legendre nodes of a panel with their weights. The relative error is near
// 1e-12 when the integrand changes at a rate of no more than one per panel.
template <class Visitor>
void for_each_node(double from, double to, const Visitor& visit) {
  constexpr std::array<double, 3> kNodes = {0.2386191860831969, 0.6612093864662645,
                                            0.9324695142031521};
  constexpr std::array<double, 3> kWeights = {0.4679139345726910, 0.3607615730481386,
                                              0.1713244923791704};
  const double half_width = 0.5 * (to - from);
  for (std::size_t i = 0; i < kNodes.size(); ++i) {
    visit(from + half_width * (1.0 - kNodes[i]), half_width * kWeights[i]);
    visit(from + half_width * (1.0 + kNodes[i]), half_width * kWeights[i]);
  }
}

}  // namespace surplus
