#include "core/inference/fitting/coarse_search.h"

#include <algorithm>
#include <cmath>
#include <memory>

#include "core/inference/fitting/search.h"
#include "core/numerics/profile.h"

namespace surplus {
namespace {

// Each state follows a straight line between the coarse steps.
Numbers interpolated(const Problem& coarse, const Numbers& states, const Numbers& times) {
  const int n = coarse.states_per_step;
  Numbers fine;
  int step = 0;
  for (const double time : times) {
    while (step + 2 < coarse.steps() && coarse.times[step + 1] <= time) ++step;
    const double length = coarse.times[step + 1] - coarse.times[step];
    const double late = std::clamp((time - coarse.times[step]) / length, 0.0, 1.0);
    for (int j = 0; j < n; ++j) {
      fine.push_back((1.0 - late) * states[step * n + j] + late * states[(step + 1) * n + j]);
    }
  }
  return fine;
}

// Descents stop at different points of a flat ridge, and nothing rises between those.
bool is_on_same_ridge(Model& model, const Estimate& a, const Estimate& b) {
  constexpr double kLevel = 0.03;
  if (std::abs(a.value - b.value) > kLevel) return false;
  Numbers states = 0.5 * (a.states + b.states);
  Numbers gradient;
  const double between =
      model.objective(0.5 * (a.x + b.x), states, gradient, Model::Objective::kPenalised);
  return between < std::max(a.value, b.value) + kLevel;
}

}  // namespace

std::vector<Start> coarse_starts(const Model& model, const FitOptions& options,
                                 const Progress& progress) {
  // The two grids can rank optima differently, so those this much worse are followed too.
  constexpr double kMargin = 4.0;
  const std::unique_ptr<Model> coarse = model.make_coarser();
  // The exact determinant has spikes, in which a descent would spend all its steps.
  coarse->problem.determinant = Curvature::kGaussNewton;
  coarse->problem.is_rough = true;
  Descent descent(*coarse, progress);
  const std::vector<Estimate> optima = explore(descent, coarse->starts(options, progress));
  std::vector<Start> starts;
  for (const Estimate& optimum : optima) {
    if (!optimum.converged || optimum.value > optima.front().value + kMargin) continue;
    // It may stand for a fast stock, but is most often chance, and costly to follow.
    const bool is_outstanding = optimum.value < optima.front().value - kProfileThreshold;
    if (!starts.empty() && coarse->is_artefact(optimum.x) && !is_outstanding) continue;
    if (!starts.empty() && is_on_same_ridge(*coarse, optima.front(), optimum)) continue;
    starts.push_back({optimum.x, interpolated(coarse->problem, optimum.states, model.problem.times),
                      true, optimum.hessian});
  }
  return starts;
}

}  // namespace surplus
