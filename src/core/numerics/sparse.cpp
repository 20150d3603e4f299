#include "core/numerics/sparse.h"

#include <algorithm>
#include <cmath>

#include "core/numerics/dual.h"

namespace surplus {

SparsePattern::SparsePattern(std::vector<std::vector<int>> below) {
  for (int column = 0; column < static_cast<int>(below.size()); ++column) {
    std::vector<int>& later = below[column];
    std::sort(later.begin(), later.end());
    later.erase(std::unique(later.begin(), later.end()), later.end());
    row_.push_back(column);
    row_.insert(row_.end(), later.begin(), later.end());
    first_.push_back(static_cast<int>(row_.size()));
    // Eliminating a column joins all its rows, and the first of them inherits the rest.
    if (later.size() > 1) {
      below[later[0]].insert(below[later[0]].end(), later.begin() + 1, later.end());
    }
  }
  for (int column = 0; column < rows(); ++column) {
    for (int a = first_[column] + 1; a < first_[column + 1]; ++a) {
      int element = first_[row_[a]];
      for (int b = a; b < first_[column + 1]; ++b) {
        while (row_[element] != row_[b]) ++element;
        meetings_.push_back(element);
      }
    }
  }
}

int SparsePattern::operator()(int i, int j) const {
  const int column = std::min(i, j);
  const auto found = std::lower_bound(row_.begin() + first_[column],
                                      row_.begin() + first_[column + 1], std::max(i, j));
  return static_cast<int>(found - row_.begin());
}

int SparseFactor::factorise() {
  const int* meeting = at_.meetings().data();
  int negatives = 0;
  for (int column = 0; column < at_.rows(); ++column) {
    const int first = at_.diagonal(column);
    const int end = at_.diagonal(column + 1);
    const double per_pivot = matrix[first] = 1.0 / matrix[first];
    if (!std::isfinite(per_pivot)) return -1;
    negatives += static_cast<int>(per_pivot < 0.0);
    for (int a = first + 1; a < end; ++a) {
      const double multiplier = matrix[a] * per_pivot;
      for (int b = a; b < end; ++b) matrix[*meeting++] -= multiplier * matrix[b];
      matrix[a] = multiplier;
    }
  }
  return negatives;
}

double SparseFactor::log_abs_determinant() const {
  LogOfProduct<double> reciprocal;
  for (int i = 0; i < at_.rows(); ++i) reciprocal.multiply(std::abs(matrix[at_.diagonal(i)]));
  return -reciprocal.total();
}

void SparseFactor::solve(Numbers& x) const {
  for (int column = 0; column < at_.rows(); ++column) {
    const int first = at_.diagonal(column);
    const double own = x[column];
    for (int a = first + 1; a < at_.diagonal(column + 1); ++a) x[at_.row_of(a)] -= matrix[a] * own;
    x[column] = own * matrix[first];
  }
  solve_upper(x);
}

void SparseFactor::correlate(Numbers& x) const {
  for (int i = 0; i < at_.rows(); ++i) x[i] *= std::sqrt(matrix[at_.diagonal(i)]);
  solve_upper(x);
}

void SparseFactor::solve_upper(Numbers& x) const {
  for (int column = at_.rows() - 1; column >= 0; --column) {
    double own = x[column];
    for (int a = at_.diagonal(column + 1) - 1; a > at_.diagonal(column); --a) {
      own -= matrix[a] * x[at_.row_of(a)];
    }
    x[column] = own;
  }
}

// Takahashi's recursion: S = inv(D) inv(L) + (I - L') S.
void SparseFactor::invert(Numbers& inverse) const {
  inverse.assign(matrix.size(), 0.0);
  const int* meeting = at_.meetings().data() + at_.meetings().size();
  for (int column = at_.rows() - 1; column >= 0; --column) {
    const int first = at_.diagonal(column);
    const int last = at_.diagonal(column + 1) - 1;
    for (int a = last; a > first; --a) {
      double own = 0.0;
      for (int b = last; b > a; --b) {
        const double shared = inverse[*--meeting];
        own -= matrix[b] * shared;
        inverse[b] -= matrix[a] * shared;
      }
      inverse[a] = own - matrix[a] * inverse[*--meeting];
    }
    double variance = matrix[first];
    for (int a = first + 1; a <= last; ++a) variance -= matrix[a] * inverse[a];
    inverse[first] = variance;
  }
}

}  // namespace surplus
