#include "core/numerics/covariance.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cmath>

namespace surplus {
namespace {

Numbers moved(Numbers from, double distance, const Numbers& direction) {
  for (std::size_t i = 0; i < from.size(); ++i) from[i] += distance * direction[i];
  return from;
}

// Orthonormal directions within the free coordinates and at right angles to every normal.
std::vector<Numbers> tangent_basis(const Freedom& freedom) {
  const Numbers origin(freedom.is_free.size());
  std::vector<Numbers> spanned;
  const auto add = [&](Numbers direction, double least) {
    for (const Numbers& known : spanned)
      direction = moved(direction, -dot(known, direction), known);
    const double length = std::sqrt(dot(direction, direction));
    if (length > least) spanned.push_back(moved(origin, 1.0 / length, direction));
  };
  const auto add_axes = [&](bool free) {
    for (std::size_t i = 0; i < origin.size(); ++i) {
      Numbers axis = origin;
      axis[i] = 1.0;
      if (freedom.is_free[i] == free) add(axis, 1e-3);
    }
  };
  add_axes(false);
  for (const Numbers& normal : freedom.normals) add(normal, 1e-10 * std::sqrt(dot(normal, normal)));
  const auto excluded = static_cast<std::ptrdiff_t>(spanned.size());
  add_axes(true);
  return {spanned.begin() + excluded, spanned.end()};
}

// `hessian` is taken along `basis`; the result is in the `size` original coordinates.
Covariance invert(const Eigen::MatrixXd& hessian, const std::vector<Numbers>& basis,
                  std::size_t size) {
  Covariance result{std::vector<Numbers>(size, Numbers(basis.size())), 0.0};
  const Eigen::LLT<Eigen::MatrixXd> factor(hessian);
  if (factor.info() != Eigen::Success) return result;
  double least_pivot = 1.0;
  for (Eigen::Index j = 0; j < hessian.rows(); ++j) {
    const double pivot = std::pow(factor.matrixLLT()(j, j), 2) / hessian(j, j);
    if (!std::isfinite(pivot)) return result;
    least_pivot = std::min(least_pivot, pivot);
  }
  result.least_pivot = least_pivot;
  for (std::size_t i = 0; i < size && !basis.empty(); ++i) {
    Numbers& row = result.root[i];
    for (std::size_t j = 0; j < basis.size(); ++j) row[j] = basis[j][i];
    Eigen::Map<Eigen::VectorXd> solution(row.data(), hessian.rows());
    factor.matrixL().solveInPlace(solution);
  }
  return result;
}

}  // namespace

Covariance covariance_at(const std::function<Numbers(const Numbers&)>& gradient,
                         const Numbers& optimum, const Freedom& freedom) {
  const std::vector<Numbers> basis = tangent_basis(freedom);
  const auto size = static_cast<Eigen::Index>(basis.size());
  Eigen::MatrixXd hessian(size, size);
  for (Eigen::Index j = 0; j < size; ++j) {
    // A step is short enough once it spans under a hundredth of a standard error.
    double step = 1e-5;
    for (int attempt = 0; attempt < 4; ++attempt, step *= 0.05) {
      const Numbers change = moved(gradient(moved(optimum, step, basis[j])), -1.0,
                                   gradient(moved(optimum, -step, basis[j])));
      for (Eigen::Index i = 0; i < size; ++i) hessian(i, j) = dot(basis[i], change) / (2.0 * step);
      if (std::abs(hessian(j, j)) * step * step < 1e-4) break;
    }
    for (Eigen::Index i = 0; i < j; ++i) {
      hessian(j, i) = hessian(i, j) = 0.5 * (hessian(i, j) + hessian(j, i));
    }
  }
  return invert(hessian, basis, optimum.size());
}

Covariance invert_information(const std::vector<Numbers>& information,
                              const std::vector<bool>& is_free) {
  const std::vector<Numbers> basis = tangent_basis({is_free, {}});
  std::vector<std::size_t> free;
  for (std::size_t i = 0; i < is_free.size(); ++i) {
    if (is_free[i]) free.push_back(i);
  }
  const auto size = static_cast<Eigen::Index>(free.size());
  Eigen::MatrixXd matrix(size, size);
  for (Eigen::Index i = 0; i < size; ++i) {
    for (Eigen::Index j = 0; j < size; ++j) matrix(i, j) = information[free[i]][free[j]];
  }
  return invert(matrix, basis, is_free.size());
}

}  // namespace surplus
