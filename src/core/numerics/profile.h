// Walks out along a profile likelihood to where it crosses a threshold.
#pragma once

#include <algorithm>
#include <cmath>

namespace surplus {

// Half the 95% point of chi-squared on one degree of freedom.
inline constexpr double kProfileThreshold = 1.9207;

struct ProfileWalk {
  double centre;
  double bound;  // The bound towards which to walk.
  double threshold;
  double first_step;
  double longest_step;
};

// `probe(value)` minimises with the coordinate held there, and returns the rise from the optimum.
// Its root is near linear in the coordinate, so each step aims by a secant for just inside the
// threshold.
template <class Probe>
void walk_profile(const ProfileWalk& walk, const Probe& probe) {
  const double reach = std::abs(walk.bound - walk.centre);
  const double direction = walk.bound > walk.centre ? 1.0 : -1.0;
  const double target = std::sqrt(0.985 * walk.threshold);
  double inside = 0.0;
  double inside_root = 0.0;
  double outside = 2.0 * reach;
  double distance = std::min(walk.first_step, reach);
  for (int attempt = 0; attempt < 25 && distance > inside; ++attempt) {
    const double rise = probe(distance == reach ? walk.bound : walk.centre + direction * distance);
    const double root = std::sqrt(std::max(rise, 0.0));
    const double slope = (root - inside_root) / (distance - inside);
    if (rise <= walk.threshold) {
      if (rise > 0.95 * walk.threshold) return;
      inside = distance;
      inside_root = root;
    } else {
      outside = distance;
    }
    double aim = slope > 0.0 ? (target - inside_root) / slope : walk.longest_step;
    if (std::isinf(rise)) aim = 0.5 * (outside - inside);
    const double room = outside - inside;
    const double step = std::min({aim, walk.longest_step, 0.9 * room});
    distance = std::min(inside + (outside <= reach ? std::max(step, 0.1 * room) : step), reach);
    if (room < 1e-3 * outside) return;
  }
}

}  // namespace surplus
