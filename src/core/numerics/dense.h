// Square matrices of a size known only at run time.
#pragma once

#include <cmath>
#include <vector>

namespace surplus {

using Numbers = std::vector<double>;
using Rows = std::vector<Numbers>;

inline double dot(const Numbers& a, const Numbers& b) {
  double sum = 0.0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

// Replaces the lower triangle with its Cholesky factor. Returns whether there is one.
inline bool cholesky(Rows& matrix) {
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = matrix[i][j];
      for (std::size_t k = 0; k < j; ++k) rest -= matrix[i][k] * matrix[j][k];
      if (j == i && !(rest > 0.0)) return false;
      matrix[i][j] = j == i ? std::sqrt(rest) : rest / matrix[j][j];
    }
  }
  return true;
}

inline void solve_lower(const Rows& factor, Numbers& x) {
  for (std::size_t i = 0; i < factor.size(); ++i) {
    for (std::size_t k = 0; k < i; ++k) x[i] -= factor[i][k] * x[k];
    x[i] /= factor[i][i];
  }
}

inline void solve_upper(const Rows& factor, Numbers& x) {
  for (std::size_t i = factor.size(); i-- > 0;) {
    for (std::size_t k = i + 1; k < factor.size(); ++k) x[i] -= factor[k][i] * x[k];
    x[i] /= factor[i][i];
  }
}

}  // namespace surplus
