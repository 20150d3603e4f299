// A whole fit of any model, from its data to estimates and a status. It calls nothing outside the
// core, so it can run on a thread.
#pragma once

#include <vector>

#include "core/inference/model/model.h"

namespace surplus {

// The first fault found. Curvature is judged only if standard errors are asked for.
enum class Status { kSound, kNoStock, kNotConverged, kNoCurvature, kWipedOut, kOnLimit };

// What a later fit needs to start from an earlier one. It holds across changes of the data's scale,
// length and indices.
struct WarmStart {
  Named<double> parameters;  // Logarithms, in the user's units.
  Numbers states;
  Rows hessian;
};

struct Fit : Findings {
  Status status = Status::kNoStock;
  bool is_wiped_out = false;
  Rows outputs;  // For each estimate.
  // These three are as in standard_errors.h. A held sigma's standard error is infinite.
  Rows output_root;
  Rows state_root;
  Numbers standard_errors;
  WarmStart warm_start;
};

// The model's problem is left with the form of Laplace's approximation that the fit used.
Fit fit_model(Model& model, const FitOptions& options, const Progress& progress);

// One descent from the start. It has no estimates if that fails, or the start lacks a parameter.
// Asked for the estimates alone, it spares even the log-likelihood.
Fit refit_nearby(Model& model, const WarmStart& start, const FitOptions& options,
                 const Progress& progress);

// The same, and failing that, fit_model().
Fit refit_model(Model& model, const WarmStart& start, const FitOptions& options,
                const Progress& progress);

// Where one descent from each start ends, with no second try.
std::vector<Estimate> descend_from(Model& model, const std::vector<Start>& starts,
                                   const Progress& progress);

// The outputs of stored estimates, with their standard errors at the first. `root` is that of the
// parameters' covariance, and may be empty for the states' part alone.
Fit fit_at(Model& model, std::vector<Estimate> estimates, const Rows& root);

}  // namespace surplus
