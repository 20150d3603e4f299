// Local minimisation of any model's objective, within its bounds and constraints.
#pragma once

#include <functional>
#include <utility>

#include "core/inference/model/model.h"

namespace surplus {

// The width, in standard deviations, to which a search rounds the corners of absolute residuals.
inline constexpr double kWideRounding = 0.2;

class Descent {
 public:
  Descent(Model& model, Progress progress) : model_(model), progress_(std::move(progress)) {}

  Model& model() { return model_; }
  // For a start whose Hessian is nearly right, which is then updated and seldom taken afresh.
  void trust_hessian() { trusts_hessian_ = true; }
  void add_progress(double share) { done_ += share; }

  // A local optimum, which meets the constraints or has an infinite value. The model keeps its
  // multipliers. `is_known` may end the descent at a point that leads nowhere new.
  void descend(Estimate& estimate, const Bounds& bounds, double least_gain,
               const std::function<bool()>& is_known = nullptr);
  void descend(Estimate& estimate, double least_gain) {
    descend(estimate, model_.problem.bounds, least_gain);
  }

  // Narrows the corners of absolute residuals step by step, and ends with the exact value.
  void sharpen(Estimate& estimate, double rounding, double finest = 1e-5);

  // Whichever of the two suits the errors, from a start near the optimum.
  void refit(Estimate& estimate, double least_gain);

 private:
  void minimise_penalised(Estimate& estimate, const Bounds& bounds, double least_gain,
                          const std::function<bool()>& is_known);

  Model& model_;
  Progress progress_;
  double done_ = 0.05;
  bool trusts_hessian_ = false;
};

}  // namespace surplus
