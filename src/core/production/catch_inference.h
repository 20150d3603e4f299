// Standard errors for a fitted catch-driven model, by the inverse Hessian and the delta method.
#pragma once

#include <vector>

#include "core/numerics/covariance.h"
#include "core/production/ridge.h"

namespace surplus {

// The covariance of the slots and then the error parameters. The Hessian is taken in the chart
// that suits the optimum, within the surface on which the equality constraints hold. A sigma on
// a bound is held there, and so is anything else on one if `holds_bounds`.
inline Covariance covariance_within(CatchModel& model, const Point& optimum, bool holds_bounds) {
  Box<kSlots> box = model.box();
  for (int i = 0; i < kSlots && holds_bounds; ++i) {
    if (optimum[i] <= box.lower[i] || optimum[i] >= box.upper[i]) box = box.pinned(i, optimum[i]);
  }
  Chart chart(model, optimum, box, true);
  model.run(optimum, chart.jacobian());
  model.quadratic();
  const Matrix<kSlots> jacobian = chart.jacobian();
  const IndexErrors& errors = model.errors();
  Numbers centre;
  Freedom freedom;
  for (int i = 0; i < kSlots; ++i) {
    centre.push_back(chart.coordinates()[i]);
    freedom.is_free.push_back(box.is_free(i));
  }
  for (int i = 0; i < errors.size(); ++i) {
    const ErrorParameter& parameter = errors.parameters()[i];
    centre.push_back(errors.values()[i]);
    freedom.is_free.push_back(parameter.is_sigma || holds_bounds
                                  ? errors.is_interior(i)
                                  : parameter.lower < parameter.upper);
  }
  const LogQuantities<Differentiable> quantities(model.differentiated_stock());
  for (const auto& [term, constraint] : model.setup().constraints) {
    if (!constraint.is_equality() && !(holds_bounds && constraint.multiplier() != 0.0)) continue;
    const Point normal = quantities(term).gradient;
    freedom.normals.emplace_back(centre.size());
    for (int i = 0; i < kSlots; ++i) freedom.normals.back()[i] = normal[i];
  }

  const auto gradient = [&](const Numbers& at) {
    if (!chart.move_to({{at[0], at[1], at[2], at[3]}})) return Numbers(at.size(), kInfinity);
    return model.full_gradient({at.begin() + kSlots, at.end()});
  };
  Covariance covariance = covariance_at(gradient, centre, freedom);
  const std::vector<Numbers> in_chart = covariance.root;
  for (int i = 0; i < kSlots; ++i) covariance.root[i] = propagate(jacobian[i], in_chart);
  return covariance;
}

// Against a bound the likelihood need not curve downwards, so there the bound may be held.
inline Covariance parameter_covariance(CatchModel& model, const Point& optimum) {
  Covariance covariance = covariance_within(model, optimum, false);
  return covariance.is_usable() ? covariance : covariance_within(model, optimum, true);
}

// Visits, for the last run, the quantities, then the error parameters, then the fitted indices.
// The visitor receives the part that depends on the slots and the error parameter to add, or -1.
template <class T, class Visitor>
void for_each_output(const CatchModel& model, const Stock<T>& stock, const Visitor& visit) {
  LogQuantities<T>(stock).for_each([&visit](const T& value) { visit(value, -1); });
  for (int i = 0; i < model.errors().size(); ++i) visit(T(0.0), i);
  for (const Observation& observation : model.setup().observations) {
    visit(CatchModel::log_biomass(stock, observation), observation.q);
  }
}

// The logarithm of every output at a point.
inline Numbers log_outputs(CatchModel& model, const Point& point) {
  model.run(point);
  model.value();
  Numbers parameters(point.elements, point.elements + kSlots);
  parameters.insert(parameters.end(), model.errors().values().begin(),
                    model.errors().values().end());
  return course_outputs(model.setup(), model.stock(), parameters);
}

// Each log output's row of the covariance root, by the delta method.
inline Rows output_root(CatchModel& model, const Point& point, const Rows& root) {
  model.run(point, model.free_seeds());
  Rows rows;
  for_each_output(model, model.differentiated_stock(), [&](const Differentiable& value, int error) {
    Numbers& row = rows.emplace_back(propagate(value.gradient, root));
    for (std::size_t j = 0; j < row.size() && error >= 0; ++j) row[j] += root[kSlots + error][j];
  });
  return rows;
}

}  // namespace surplus
