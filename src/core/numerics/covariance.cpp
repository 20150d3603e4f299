#include "core/numerics/covariance.h"

#include <cmath>

namespace surplus {
namespace {

// Orthonormal directions within the free coordinates and at right angles to every normal.
Rows tangent_basis(const Freedom& freedom) {
  const std::size_t size = freedom.is_free.size();
  Rows spanned;
  const auto add = [&](Numbers direction, double least) {
    for (const Numbers& known : spanned) {
      const double overlap = dot(known, direction);
      if (overlap != 0.0) direction = direction - overlap * known;
    }
    const double length = norm(direction);
    if (length > least) spanned.push_back((1.0 / length) * direction);
  };
  const auto add_axes = [&](bool free) {
    for (std::size_t i = 0; i < size; ++i) {
      if (freedom.is_free[i] != free) continue;
      Numbers axis(size);
      axis[i] = 1.0;
      // Axes are already at right angles to each other.
      freedom.normals.empty() ? spanned.push_back(axis) : add(axis, 1e-3);
    }
  };
  add_axes(false);
  for (const Numbers& normal : freedom.normals) add(normal, 1e-10 * norm(normal));
  const auto excluded = static_cast<std::ptrdiff_t>(spanned.size());
  add_axes(true);
  return {spanned.begin() + excluded, spanned.end()};
}

// `hessian` is taken along `basis`; the result is in the `size` original coordinates.
Covariance invert(const Rows& hessian, const Rows& basis, std::size_t size) {
  Covariance result{Rows(size, Numbers(basis.size())), 0.0};
  const Cholesky<kAnySize> factor(hessian);
  if (!factor.exists()) return result;
  const Rows lower = factor.lower();
  result.least_pivot = 1.0;
  for (std::size_t j = 0; j < basis.size(); ++j) {
    result.least_pivot = std::min(result.least_pivot, lower[j][j] * lower[j][j] / hessian[j][j]);
  }
  for (std::size_t i = 0; i < size; ++i) {
    Numbers& row = result.root[i];
    for (std::size_t j = 0; j < basis.size(); ++j) row[j] = basis[j][i];
    row = factor.solve_lower(row);
  }
  return result;
}

}  // namespace

Covariance covariance_at(const std::function<Numbers(const Numbers&)>& gradient,
                         const Numbers& optimum, const Freedom& freedom) {
  const Rows basis = tangent_basis(freedom);
  Rows hessian(basis.size(), Numbers(basis.size()));
  for (std::size_t j = 0; j < basis.size(); ++j) {
    // A step is short enough once it spans under a hundredth of a standard error.
    double step = 1e-5;
    Numbers change;
    for (int attempt = 0; attempt < 4; ++attempt, step *= 0.05) {
      change = (0.5 / step) *
               (gradient(optimum + step * basis[j]) - gradient(optimum - step * basis[j]));
      if (std::abs(dot(basis[j], change)) * step * step < 1e-4) break;
    }
    for (std::size_t i = 0; i < basis.size(); ++i) hessian[i][j] = dot(basis[i], change);
    for (std::size_t i = 0; i < j; ++i) hessian[j][i] = 0.5 * (hessian[i][j] + hessian[j][i]);
  }
  return invert(hessian, basis, optimum.size());
}

Covariance invert_information(const Rows& information, const std::vector<bool>& is_free) {
  Rows within;
  for (std::size_t i = 0; i < is_free.size(); ++i) {
    if (!is_free[i]) continue;
    Numbers& row = within.emplace_back();
    for (std::size_t j = 0; j < is_free.size(); ++j) {
      if (is_free[j]) row.push_back(information[i][j]);
    }
  }
  return invert(within, tangent_basis({is_free, {}}), is_free.size());
}

}  // namespace surplus
