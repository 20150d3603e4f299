// The inverse Hessian at an optimum of the ridge search.
#pragma once

#include <vector>

#include "core/models/ridge/coordinates.h"
#include "core/numerics/covariance.h"

namespace surplus::ridge {

// The covariance of the curve's parameters and then the error parameters. The Hessian is taken in
// the coordinate system that suits the optimum, within the surface on which the equality
// constraints hold. A sigma on a bound is held there, and so is anything else on one if
// `holds_bounds`.
inline Covariance covariance_within(ProfiledLikelihood& model, const Point& optimum,
                                    bool holds_bounds) {
  Box<kCurveParameters> box = model.box();
  for (int i = 0; i < kCurveParameters && holds_bounds; ++i) {
    if (optimum[i] <= box.lower[i] || optimum[i] >= box.upper[i]) box = box.pinned(i, optimum[i]);
  }
  CoordinateSystem system(model, optimum, box, true);
  model.run(optimum, system.jacobian());
  model.quadratic();
  const Matrix<kCurveParameters> jacobian = system.jacobian();
  const IndexErrors& errors = model.errors();
  Numbers centre;
  Freedom freedom;
  for (int i = 0; i < kCurveParameters; ++i) {
    centre.push_back(system.coordinates()[i]);
    freedom.is_free.push_back(box.is_free(i));
  }
  for (int i = 0; i < errors.size(); ++i) {
    const ErrorParameter& parameter = errors.parameters()[i];
    centre.push_back(errors.values()[i]);
    freedom.is_free.push_back(parameter.is_sigma || holds_bounds
                                  ? errors.is_interior(i)
                                  : parameter.lower < parameter.upper);
  }
  const auto quantities = model.quantities(model.differentiated_stock());
  for (const auto& [term, constraint] : model.setup().constraints) {
    if (!constraint.is_equality() && !(holds_bounds && constraint.multiplier() != 0.0)) continue;
    const Point normal = quantities(term).gradient;
    freedom.normals.emplace_back(centre.size());
    for (int i = 0; i < kCurveParameters; ++i) freedom.normals.back()[i] = normal[i];
  }

  const auto gradient = [&](const Numbers& at) {
    if (!system.move_to({{at[0], at[1], at[2], at[3]}})) return Numbers(at.size(), kInfinity);
    return model.full_gradient({at.begin() + kCurveParameters, at.end()});
  };
  Covariance covariance = covariance_at(gradient, centre, freedom);
  const std::vector<Numbers> in_system = covariance.root;
  for (int i = 0; i < kCurveParameters; ++i) covariance.root[i] = propagate(jacobian[i], in_system);
  return covariance;
}

// Against a bound the likelihood need not curve downwards, so there the bound may be held.
inline Covariance parameter_covariance(ProfiledLikelihood& model, const Point& optimum) {
  Covariance covariance = covariance_within(model, optimum, false);
  return covariance.is_usable() ? covariance : covariance_within(model, optimum, true);
}

}  // namespace surplus::ridge
