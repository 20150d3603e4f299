#include "core/inference/fitting/profile.h"

#include "core/numerics/profile.h"

namespace surplus {
namespace {

void walk_towards(Descent& descent, const Estimate& best, int parameter, double bound,
                  std::vector<Estimate>& points) {
  const Bounds& bounds = descent.model().problem.bounds;
  Estimate last = best;
  last.is_optimum = false;
  Numbers drift(best.x.size());  // Of the optimum, for each unit of the parameter.
  walk_profile({best.x[parameter], bound, kProfileThreshold, 0.25, 0.8}, [&](double value) {
    const double distance = value - last.x[parameter];
    Estimate next = last;
    next.x = last.x + distance * drift;
    descent.descend(next, bounds.pinned(parameter, value), 0.01);
    const double rise = next.value - best.value;
    if (rise > kProfileThreshold) return rise;
    for (int i = 0; i < bounds.size(); ++i) {
      if (bounds.is_free(i)) drift[i] = (next.x[i] - last.x[i]) / distance;
    }
    points.push_back(last = next);
    return rise;
  });
}

}  // namespace

std::vector<Estimate> plausible_points(Descent& descent, const Estimate& best) {
  Problem& problem = descent.model().problem;
  // Absolute residuals are profiled with their corners rounded.
  Estimate centre = best;
  if (problem.errors.has_corner()) {
    problem.errors.rounding = kWideRounding;
    centre.hessian.clear();
    descent.descend(centre, 1e-6);
  }
  std::vector<Estimate> points;
  for (int i = 0; i < problem.size(); ++i) {
    const Parameter& parameter = problem.parameters[i];
    if (parameter.kind != Parameter::Kind::kCurve || parameter.is_history) continue;
    descent.add_progress(0.1);
    if (!problem.bounds.is_free(i)) continue;
    walk_towards(descent, centre, i, problem.bounds.lower[i], points);
    walk_towards(descent, centre, i, problem.bounds.upper[i], points);
  }
  for (Estimate& point : points) point.value += best.value - centre.value;
  problem.errors.rounding = 0.0;
  return points;
}

}  // namespace surplus
