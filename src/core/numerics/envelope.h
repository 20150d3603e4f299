// Symmetric matrices whose rows each reach back only to some first column. The states' Hessian is
// one: a step meets the step before it, and the others that share an observation with it. Time and
// memory are in proportion to the rows.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/numerics/dual.h"

namespace surplus {

// Where each element of the lower triangle is kept in a vector.
class Envelope {
 public:
  Envelope() = default;
  // `first` holds each row's first column that is not 0.
  explicit Envelope(std::vector<int> first)
      : first_(std::move(first)), last_(first_.size()), origin_(first_.size()) {
    for (int row = rows() - 1; row > 0; --row) {
      first_[row - 1] = std::min(first_[row - 1], first_[row]);
    }
    for (int row = 0; row < rows(); ++row) {
      origin_[row] = elements_ - first_[row];
      elements_ += row - first_[row] + 1;
      for (int column = first_[row]; column <= row; ++column) last_[column] = row;
    }
  }

  int rows() const { return static_cast<int>(first_.size()); }
  int elements() const { return elements_; }
  int first_column(int row) const { return first_[row]; }
  int last_row(int column) const { return last_[column]; }
  // For column <= row.
  int operator()(int row, int column) const { return origin_[row] + column; }
  int either_way(int i, int j) const { return (*this)(std::max(i, j), std::min(i, j)); }

 private:
  std::vector<int> first_;
  std::vector<int> last_;
  std::vector<int> origin_;
  int elements_ = 0;
};

// The factors L D L' of a positive definite matrix. The diagonal holds 1 / D.
class EnvelopeFactor {
 public:
  explicit EnvelopeFactor(const Envelope& envelope) : at_(envelope) {}

  // Returns whether the matrix is positive definite.
  bool factorise(const Numbers& matrix) {
    Numbers& f = factor_ = matrix;
    for (int i = 0; i < at_.rows(); ++i) {
      const int first = at_.first_column(i);
      for (int j = first + 1; j < i; ++j) {
        for (int k = first; k < j; ++k) f[at_(i, j)] -= f[at_(i, k)] * f[at_(j, k)];
      }
      double pivot = f[at_(i, i)];
      for (int j = first; j < i; ++j) {
        const double times_pivot = f[at_(i, j)];
        f[at_(i, j)] *= f[at_(j, j)];
        pivot -= times_pivot * f[at_(i, j)];
      }
      if (!(pivot > 0.0)) return false;
      f[at_(i, i)] = 1.0 / pivot;
    }
    return true;
  }

  double log_determinant() const {
    LogOfProduct<double> reciprocal;
    for (int i = 0; i < at_.rows(); ++i) reciprocal.multiply(factor_[at_(i, i)]);
    return -reciprocal.total();
  }

  void solve(Numbers& x) const {
    for (int i = 0; i < at_.rows(); ++i) {
      for (int j = at_.first_column(i); j < i; ++j) x[i] -= factor_[at_(i, j)] * x[j];
    }
    for (int i = at_.rows() - 1; i >= 0; --i) {
      x[i] *= factor_[at_(i, i)];
      for (int k = i + 1; k <= at_.last_row(i); ++k) x[i] -= factor_[at_(k, i)] * x[k];
    }
  }

  // The inverse within the envelope, by Takahashi's recursion: S = inv(D) inv(L) + (I - L') S.
  void invert(Numbers& inverse) const {
    inverse.resize(factor_.size());
    for (int i = at_.rows() - 1; i >= 0; --i) {
      const int last = at_.last_row(i);
      for (int j = last; j >= i; --j) {
        double element = j == i ? factor_[at_(i, i)] : 0.0;
        for (int k = i + 1; k <= last; ++k) {
          element -= factor_[at_(k, i)] * inverse[at_.either_way(k, j)];
        }
        inverse[at_(j, i)] = element;
      }
    }
  }

 private:
  const Envelope& at_;
  Numbers factor_;
};

}  // namespace surplus
