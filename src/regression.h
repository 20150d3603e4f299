// The binding of any least-squares model. R/fit-least-squares.R builds the `setup` lists.
#pragma once

#include "convert.h"
#include "core/numerics/least_squares.h"

namespace surplus {

template <int N>
LeastSquaresSetup<N> least_squares_setup(SEXP list) {
  LeastSquaresSetup<N> setup{
      doubles(list, "observed"),      choice<Errors>(list, "errors"), box_from<N>(list), {}, {},
      number(list, "plausible_ratio")};
  const std::vector<int> is_estimated = integers(list, "is_estimated");
  for (int i = 0; i < N; ++i) {
    setup.grid[i] = Rcpp::as<Numbers>(VECTOR_ELT(element(list, "grid"), i));
    setup.is_estimated[i] = is_estimated.at(i) != 0;
  }
  return setup;
}

// The outputs at every point, and their standard errors at the first.
template <int N>
Result regression_outputs(LeastSquares<N>& problem, const std::vector<Numbers>& points,
                          const std::vector<Numbers>& root) {
  std::vector<Numbers> values(points.size());
  Numbers errors;
  for (std::size_t j = 0; j < points.size(); ++j) {
    for (const Dual<N>& output : problem.outputs(fixed_vector<N>(points[j]))) {
      values[j].push_back(output.value);
      if (j > 0) continue;
      double variance = 0.0;
      for (const double part : propagate(output.gradient, root)) variance += part * part;
      errors.push_back(std::sqrt(variance));
    }
  }
  Result result;
  result.add("outputs", values).add("se", errors);
  return result;
}

// Searches if `core` is NULL, and returns NULL if the model is defined nowhere. Otherwise gives
// the outputs at the stored points.
template <int N>
SEXP run_regression(const Regression<N>& model, SEXP setup, SEXP core, SEXP report) {
  LeastSquares<N> problem(model, least_squares_setup<N>(setup));
  if (core != R_NilValue) {
    return regression_outputs(problem, columns_from(element(core, "points")),
                              columns_from(element(core, "root")))
        .list();
  }
  const auto solutions = problem.solve(ProgressReporter(report));
  if (solutions.empty()) return R_NilValue;
  std::vector<Numbers> points;
  Numbers squares;
  Numbers is_optimum;
  for (const auto& solution : solutions) {
    points.push_back(numbers(solution.minimum.x));
    squares.push_back(solution.squares);
    is_optimum.push_back(solution.is_optimum ? 1.0 : 0.0);
  }
  const Minimum<N>& best = solutions.front().minimum;
  const Covariance covariance = problem.covariance(solutions.front(), number(setup, "residual_df"));
  return regression_outputs(problem, points, covariance.root)
      .add("points", points)
      .add("squares", squares)
      .add("is_optimum", is_optimum)
      .add("root", covariance.root)
      .add("pivot", covariance.least_pivot)
      .add("hessian_usable", covariance.is_usable())
      .add("converged", best.converged)
      .add("gradient", scaled_gradient<N>(best.x, best.at, box_from<N>(setup)))
      .list();
}

}  // namespace surplus
