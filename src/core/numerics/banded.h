// Symmetric banded matrices, whose algebra takes time and memory in proportion to their size.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace surplus {

// `Width` is the number of bands below the diagonal.
template <class T, int Width>
class Banded {
 public:
  void reset(int size) { elements_.assign(static_cast<std::size_t>(size) * (Width + 1), T(0.0)); }
  int size() const { return static_cast<int>(elements_.size()) / (Width + 1); }

  // The element `lag` places left of the diagonal in a row.
  T& operator()(int row, int lag) { return elements_[row * (Width + 1) + lag]; }
  const T& operator()(int row, int lag) const { return elements_[row * (Width + 1) + lag]; }

 private:
  std::vector<T> elements_;
};

// The factors L D L' of a positive definite banded matrix.
template <int Width>
class BandedFactor {
 public:
  // Returns whether the matrix is positive definite.
  bool factorise(const Banded<double, Width>& matrix) {
    Banded<double, Width>& f = factor_ = matrix;
    for (int i = 0; i < f.size(); ++i) {
      for (int lag = std::min(i, Width); lag >= 0; --lag) {
        for (int further = lag + 1; further <= std::min(i, Width); ++further) {
          f(i, lag) -= f(i, further) * f(i - lag, further - lag) * f(i - further, 0);
        }
        if (lag > 0) f(i, lag) /= f(i - lag, 0);
      }
      if (!(f(i, 0) > 0.0)) return false;
    }
    return true;
  }

  double log_determinant() const {
    double sum = 0.0;
    for (int i = 0; i < factor_.size(); ++i) sum += std::log(factor_(i, 0));
    return sum;
  }

  void solve(std::vector<double>& x) const {
    const int n = factor_.size();
    for (int i = 0; i < n; ++i) {
      for (int lag = 1; lag <= std::min(i, Width); ++lag) x[i] -= factor_(i, lag) * x[i - lag];
    }
    for (int i = n - 1; i >= 0; --i) {
      x[i] /= factor_(i, 0);
      for (int lag = 1; lag <= Width && i + lag < n; ++lag)
        x[i] -= factor_(i + lag, lag) * x[i + lag];
    }
  }

  // The bands of the inverse, by Takahashi's recursion.
  void invert(Banded<double, Width>& inverse) const {
    const int n = factor_.size();
    inverse.reset(n);
    for (int i = n - 1; i >= 0; --i) {
      const int reach = std::min(Width, n - 1 - i);
      for (int lag = reach; lag >= 0; --lag) {
        double element = lag == 0 ? 1.0 / factor_(i, 0) : 0.0;
        for (int k = 1; k <= reach; ++k) {
          element -= factor_(i + k, k) * inverse(i + std::max(k, lag), std::abs(k - lag));
        }
        inverse(i + lag, lag) = element;
      }
    }
  }

 private:
  Banded<double, Width> factor_;
};

}  // namespace surplus
