// Summaries of each column of a matrix of draws.
#include <algorithm>
#include <cmath>

#include "convert.h"
#include "core/numerics/convergence.h"

// Draws have many columns, and R's median() copies each twice. A column with NaN gives NA.
// [[Rcpp::export(rng = false)]]
std::vector<double> column_medians(SEXP matrix) {
  const std::ptrdiff_t rows = Rf_nrows(matrix);
  std::vector<double> medians(Rf_ncols(matrix), NA_REAL);
  std::vector<double> column;
  const double* next = REAL(matrix);
  for (double& median : medians) {
    column.assign(next, next + rows);
    next += rows;
    const auto is_missing = [](double value) { return std::isnan(value); };
    if (rows == 0 || std::any_of(column.begin(), column.end(), is_missing)) continue;
    const auto middle = column.begin() + rows / 2;
    std::nth_element(column.begin(), middle, column.end());
    median = rows % 2 == 1 ? *middle : 0.5 * (*middle + *std::max_element(column.begin(), middle));
  }
  return medians;
}

// R-hat and the bulk and tail effective sizes. The rows run chain by chain, and hold no NaN.
// [[Rcpp::export(rng = false)]]
SEXP column_convergence(SEXP matrix, int chains) {
  using namespace surplus;
  const Convergence convergence(chains, Rf_nrows(matrix) / chains,
                                [](double p) { return R::qnorm(p, 0.0, 1.0, 1, 0); });
  Numbers rhat;
  Numbers bulk;
  Numbers tail;
  for (const Numbers& column : columns_from(matrix)) {
    const Convergence::Statistics found = convergence.of(column);
    rhat.push_back(found.rhat);
    bulk.push_back(found.ess_bulk);
    tail.push_back(found.ess_tail);
    Rcpp::checkUserInterrupt();
  }
  return Result().add("rhat", rhat).add("ess_bulk", bulk).add("ess_tail", tail).list();
}
