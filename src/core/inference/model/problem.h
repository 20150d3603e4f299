// A model's declaration with the user's restrictions attached: all that inference needs of it,
// apart from its equations.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "core/inference/model/layout.h"
#include "core/inference/model/state_structure.h"
#include "core/numerics/constraint.h"
#include "core/numerics/trust_region.h"

namespace surplus {

// Without a floor, an index that can be fitted exactly would have an infinite likelihood.
inline constexpr Range kSigmaLimits{1e-6, 100.0};
// Below this, a sigma that has no prior has collapsed to 0.
inline constexpr double kCollapsedSigma = 2e-3;

struct Problem : Declaration {
  // `defaults` are priors for the outputs that the restrictions neither fix nor give one.
  Problem(Declaration declaration, const ReportedNames& names, Restrictions restrictions,
          const Named<Prior>& defaults);

  int states_per_step;
  Layout layout;
  std::shared_ptr<const StateStructure> structure;
  Bounds bounds;  // Of the parameters.
  std::vector<std::pair<Output, Prior>> priors;
  // Soft bounds on any output, and hard ones on a latent output.
  std::vector<std::pair<Output, SoftRange>> soft_ranges;
  // Fixed values and limits that are not those of a parameter.
  std::vector<std::pair<Output, Constraint>> constraints;
  Named<Prior> default_priors;  // Those that were taken.
  int degrees_of_freedom = 0;
  bool has_penalty = true;  // Whether the model's own penalty counts.
  // The Hessian whose determinant enters Laplace's approximation.
  Curvature determinant = Curvature::kExact;
  // Whether the gradient may use the states' Hessian from just short of their mode, to save time.
  bool is_rough = false;
  // The search for that mode ends with the first step that promises under half this.
  double least_state_gain = 1e-9;

  int size() const { return static_cast<int>(parameters.size()); }
  int steps() const { return static_cast<int>(times.size()); }
  bool has_states() const { return states_per_step > 0; }
  bool is_latent(const Output& output) const { return has_states() && output.step >= 0; }
  bool has_bounded_states() const {
    return std::any_of(soft_ranges.begin(), soft_ranges.end(),
                       [this](const auto& entry) { return is_latent(entry.first); });
  }
  bool is_sigma(int i) const { return parameters[i].kind == Parameter::Kind::kSigma; }
  const Prior* prior_on(int parameter) const {
    for (const auto& [output, prior] : priors) {
      if (output.parameter == parameter) return &prior;
    }
    return nullptr;
  }
};

}  // namespace surplus
