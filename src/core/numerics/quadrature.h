// Integration of smooth functions with a fixed rule, so that results can be differentiated.
#pragma once

#include <array>

namespace surplus {

// Six-point Gauss-Legendre on equal panels. The relative error is near 1e-12 when the integrand
// changes at a rate of no more than one per panel.
template <class T, class Integrand>
T integrate(const Integrand& integrand, double from, double to, int panels) {
  constexpr std::array<double, 3> kNodes = {0.2386191860831969, 0.6612093864662645,
                                            0.9324695142031521};
  constexpr std::array<double, 3> kWeights = {0.4679139345726910, 0.3607615730481386,
                                              0.1713244923791704};
  const double half_width = 0.5 * (to - from) / panels;
  T sum(0.0);
  for (int panel = 0; panel < panels; ++panel) {
    const double centre = from + (2 * panel + 1) * half_width;
    for (std::size_t i = 0; i < kNodes.size(); ++i) {
      const double offset = half_width * kNodes[i];
      sum += kWeights[i] * (integrand(centre - offset) + integrand(centre + offset));
    }
  }
  return sum * half_width;
}

}  // namespace surplus
