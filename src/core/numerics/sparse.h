// Sparse symmetric matrices, factorised in the order of their rows. Time and memory are in
// proportion to the rows, as long as each meets only a few others.
#pragma once

#include <vector>

#include "core/numerics/matrix.h"

namespace surplus {

// Where each element of the lower triangle is kept in a vector, with room for the factor's fill.
class SparsePattern {
 public:
  SparsePattern() = default;
  // `below` has, for each column, the later rows that are not 0, in any order.
  explicit SparsePattern(std::vector<std::vector<int>> below);

  int rows() const { return static_cast<int>(first_.size()) - 1; }
  int elements() const { return first_.back(); }
  // A column's elements run from its diagonal up to the next column's.
  int diagonal(int column) const { return first_[column]; }
  int row_of(int element) const { return row_[element]; }
  int operator()(int i, int j) const;
  // For each column in turn, and each pair of its later rows: the element where the two meet.
  const std::vector<int>& meetings() const { return meetings_; }

 private:
  std::vector<int> first_ = {0};
  std::vector<int> row_;
  std::vector<int> meetings_;
};

// The factors L D L', without pivoting. The diagonal holds 1 / D.
class SparseFactor {
 public:
  explicit SparseFactor(const SparsePattern& pattern) : at_(pattern) {}

  Numbers matrix;  // Filled by the caller, and overwritten with the factors.

  // Returns the number of negative eigenvalues, or -1 if a pivot is 0 or not a number.
  int factorise();
  double log_abs_determinant() const;
  void solve(Numbers& x) const;
  // The inverse within the pattern.
  void invert(Numbers& inverse) const;
  // Turns standard normal numbers into a draw whose precision is the matrix, if that is positive.
  void correlate(Numbers& x) const;

 private:
  void solve_upper(Numbers& x) const;

  const SparsePattern& at_;
};

}  // namespace surplus
