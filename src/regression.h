// The binding of any least-squares model. R/fit-least-squares.R builds the `setup` lists.
#pragma once

#include "convert.h"
#include "core/numerics/least_squares.h"

namespace surplus {

template <int N>
LeastSquaresSetup<N> least_squares_setup(SEXP list) {
  LeastSquaresSetup<N> setup{doubles(list, "observed"),
                             choice<Errors>(list, "errors"),
                             box_from<N>(list),
                             {},
                             {},
                             static_cast<int>(number(list, "held_output")),
                             number(list, "held_value"),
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
  Rows output_root;
  for (std::size_t j = 0; j < points.size(); ++j) {
    for (const Dual<N>& output : problem.outputs(fixed_vector<N>(points[j]))) {
      values[j].push_back(output.value);
      if (j > 0) continue;
      output_root.push_back(propagate(output.gradient, root));
      errors.push_back(std::sqrt(dot(output_root.back(), output_root.back())));
    }
  }
  Result result;
  result.add("outputs", values).add("se", errors).add("output_root", output_root);
  return result;
}

// Column i of `plan$observed` is replicate i. Its row of the result holds the outputs of a descent
// from `plan$start`, then the sum of squares.
template <int N>
SEXP regression_replicates(const Regression<N>& model, SEXP setup, SEXP plan, SEXP report) {
  const LeastSquaresSetup<N> original = least_squares_setup<N>(setup);
  const Numbers observed = doubles(plan, "observed");
  const Vector<N> start = fixed_vector<N>(doubles(plan, "start"));
  const std::size_t n = original.observed.size();
  const auto make = [&]() -> Refitter {
    return [&, problem = LeastSquares<N>(model, original)](int replicate) mutable {
      const auto found = problem.refit(observed.data() + n * replicate, start);
      Numbers row;
      if (!std::isfinite(found.squares)) return row;
      for (const Dual<N>& output : problem.outputs(found.minimum.x)) row.push_back(output.value);
      row.push_back(found.squares);
      return row;
    };
  };
  return refit_replicates(plan, static_cast<int>(observed.size() / n),
                          integers(plan, "outputs").at(0) + 1, make, report);
}

// Searches if `core` is NULL, and returns NULL if the model is defined nowhere. Otherwise refits to
// the replicates in `core`, or gives the outputs at its points.
template <int N>
SEXP run_regression(const Regression<N>& model, SEXP setup, SEXP core, SEXP report) {
  if (Rf_inherits(core, "replicates") != FALSE)
    return regression_replicates(model, setup, core, report);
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
      .add("gradient", best.gradient_size(box_from<N>(setup)))
      .list();
}

}  // namespace surplus
