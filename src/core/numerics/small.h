// Vectors and matrices of a few elements, for inner loops.
//
// Eigen does the general linear algebra. Its expression templates are kept out of the models
// because they multiply the time that the package takes to install.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace surplus {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

template <int N>
struct Vector {
  double elements[N] = {};  // NOLINT(modernize-avoid-c-arrays): std::array slows the compiler

  static Vector unit(int i) {
    Vector result;
    result[i] = 1.0;
    return result;
  }

  double& operator[](int i) { return elements[i]; }
  double operator[](int i) const { return elements[i]; }

  friend Vector operator+(const Vector& a, const Vector& b) { return add(a, b, Indices()); }
  friend Vector operator-(const Vector& a, const Vector& b) { return subtract(a, b, Indices()); }
  friend Vector operator*(double factor, const Vector& a) { return scale(factor, a, Indices()); }
  Vector& operator+=(const Vector& other) { return *this = *this + other; }
  Vector& operator-=(const Vector& other) { return *this = *this - other; }

  double dot(const Vector& other) const {
    double sum = 0.0;
    for (int i = 0; i < N; ++i) sum += elements[i] * other[i];
    return sum;
  }
  double norm() const { return std::sqrt(dot(*this)); }

 private:
  // Written out element by element, as R's default optimisation does not unroll loops.
  using Indices = std::make_integer_sequence<int, N>;
  template <int... I>
  static Vector add(const Vector& a, const Vector& b, std::integer_sequence<int, I...> /*all*/) {
    return {{(a.elements[I] + b.elements[I])...}};
  }
  template <int... I>
  static Vector subtract(const Vector& a, const Vector& b,
                         std::integer_sequence<int, I...> /*all*/) {
    return {{(a.elements[I] - b.elements[I])...}};
  }
  template <int... I>
  static Vector scale(double factor, const Vector& a, std::integer_sequence<int, I...> /*all*/) {
    return {{(factor * a.elements[I])...}};
  }
};

template <int N>
struct Matrix {
  std::array<Vector<N>, N> rows{};

  Vector<N>& operator[](int i) { return rows[i]; }
  const Vector<N>& operator[](int i) const { return rows[i]; }

  friend Matrix operator+(Matrix a, const Matrix& b) {
    for (int i = 0; i < N; ++i) a[i] += b[i];
    return a;
  }
  friend Vector<N> operator*(const Matrix& matrix, const Vector<N>& x) {
    Vector<N> product;
    for (int i = 0; i < N; ++i) product[i] = matrix[i].dot(x);
    return product;
  }

  // Adds weight * x * x'.
  void add_outer(double weight, const Vector<N>& x) {
    for (int i = 0; i < N; ++i) rows[i] += (weight * x[i]) * x;
  }
};

// The factor L of a matrix plus a multiple of the identity.
template <int N>
class Cholesky {
 public:
  Cholesky(const Matrix<N>& matrix, double ridge) {
    for (int i = 0; i < N && exists_; ++i) {
      for (int j = 0; j <= i; ++j) {
        double rest = matrix[i][j];
        for (int k = 0; k < j; ++k) rest -= lower_[i][k] * lower_[j][k];
        if (j < i) {
          lower_[i][j] = rest * reciprocal_[j];
        } else {
          exists_ = rest + ridge > 0.0;
          if (exists_) reciprocal_[i] = 1.0 / std::sqrt(rest + ridge);
        }
      }
    }
  }

  bool exists() const { return exists_; }

  Vector<N> solve_lower(Vector<N> x) const {
    for (int i = 0; i < N; ++i) {
      for (int k = 0; k < i; ++k) x[i] -= lower_[i][k] * x[k];
      x[i] *= reciprocal_[i];
    }
    return x;
  }

  Vector<N> solve(const Vector<N>& right) const {
    Vector<N> x = solve_lower(right);
    for (int i = N - 1; i >= 0; --i) {
      for (int k = i + 1; k < N; ++k) x[i] -= lower_[k][i] * x[k];
      x[i] *= reciprocal_[i];
    }
    return x;
  }

 private:
  Matrix<N> lower_;
  Vector<N> reciprocal_;  // Of the diagonal.
  bool exists_ = true;
};

}  // namespace surplus
