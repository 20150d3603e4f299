// Standard errors for a fitted catch-driven model, by the inverse Hessian and the delta method.
#pragma once

#include <vector>

#include "core/numerics/covariance.h"
#include "core/production/ridge.h"

namespace surplus {

// The covariance of the slots and then the error parameters. The Hessian is taken in the chart
// that suits the optimum, within the surface on which the equality constraints hold. A sigma on
// a bound is held there.
inline Covariance parameter_covariance(CatchModel& model, const Point& optimum) {
  Chart chart(model, optimum, model.box(), true);
  model.run(optimum, chart.jacobian());
  model.quadratic();
  const Matrix<kSlots> jacobian = chart.jacobian();
  const IndexErrors& errors = model.errors();
  Numbers centre;
  Freedom freedom;
  for (int i = 0; i < kSlots; ++i) {
    centre.push_back(chart.coordinates()[i]);
    freedom.is_free.push_back(model.box().is_free(i));
  }
  for (int i = 0; i < errors.size(); ++i) {
    const ErrorParameter& parameter = errors.parameters()[i];
    centre.push_back(errors.values()[i]);
    freedom.is_free.push_back(parameter.is_sigma ? errors.is_interior(i)
                                                 : parameter.lower < parameter.upper);
  }
  const LogQuantities<Differentiable> quantities(model.differentiated_stock());
  for (const auto& [term, constraint] : model.setup().constraints) {
    if (!constraint.is_equality()) continue;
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

// Visits, for the last run, the terms, then the error parameters, then the fitted indices. The
// visitor receives the part that depends on the slots and the error parameter to add, or -1.
template <class T, class Visitor>
void for_each_output(const CatchModel& model, const Stock<T>& stock, const std::vector<Term>& terms,
                     const Visitor& visit) {
  const LogQuantities<T> quantities(stock);
  for (const Term& term : terms) {
    const bool reached = !term.changes_with_time() ||
                         term.year + (term.is_rate() ? 1 : 0) <= stock.years_survived();
    visit(reached ? quantities(term) : T(term.is_rate() ? kInfinity : -kInfinity), -1);
  }
  for (int i = 0; i < model.errors().size(); ++i) visit(T(0.0), i);
  for (const Observation& observation : model.setup().observations) {
    visit(CatchModel::log_biomass(stock, observation), observation.q);
  }
}

// The logarithm of every output at a point. After a collapse, which only future catches can
// cause, biomass is 0 and F infinite.
inline Numbers log_outputs(CatchModel& model, const Point& point, const std::vector<Term>& terms) {
  model.run(point);
  model.value();
  Numbers outputs;
  for_each_output(model, model.stock(), terms, [&](double value, int error) {
    outputs.push_back(error < 0 ? value : value + model.errors().values()[error]);
  });
  return outputs;
}

// A row of the covariance root for each log output.
inline std::vector<Numbers> output_root(CatchModel& model, const Point& point,
                                        const std::vector<Numbers>& parameter_root,
                                        const std::vector<Term>& terms) {
  model.run(point, model.free_seeds());
  std::vector<Numbers> root;
  for_each_output(model, model.differentiated_stock(), terms,
                  [&](const Differentiable& value, int error) {
                    Numbers& row = root.emplace_back(propagate(value.gradient, parameter_root));
                    for (std::size_t j = 0; j < row.size() && error >= 0; ++j) {
                      row[j] += parameter_root[kSlots + error][j];
                    }
                  });
  return root;
}

}  // namespace surplus
