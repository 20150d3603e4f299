// The medians of a matrix of draws.
#include <algorithm>
#include <cmath>

#include "convert.h"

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
