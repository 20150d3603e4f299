#include "core/numerics/adaptation.h"

#include <optional>
#include <utility>

namespace surplus {
namespace {

Rows centred(Rows rows) {
  Numbers total(rows.front().size());
  for (const Numbers& row : rows) total = std::move(total) + row;
  const Numbers mean = (1.0 / static_cast<double>(rows.size())) * total;
  for (Numbers& row : rows) row = std::move(row) - mean;
  return rows;
}

// Of the leading columns, with `known` counted as half a row in case the rows are few.
Rows mean_square(const Rows& rows, Rows known) {
  const double weight = 1.0 / (static_cast<double>(rows.size()) + 0.5);
  for (Numbers& row : known) row = (0.5 * weight) * row;
  for (Numbers row : rows) {
    row.resize(known.size());
    add_outer(known, weight, row);
  }
  return known;
}

std::optional<Rows> inverse_of(const Rows& matrix) {
  const Cholesky<kAnySize> factor(matrix);
  if (!factor.exists()) return std::nullopt;
  Rows inverse(matrix.size(), Numbers(matrix.size()));
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    inverse[i][i] = 1.0;
    inverse[i] = factor.solve(inverse[i]);
  }
  return inverse;
}

// Of a and the inverse of b. Arithmetic and harmonic means, taken in turn, close in on it.
std::optional<Rows> geometric_mean(Rows a, Rows b) {
  for (int iteration = 0; iteration < 30; ++iteration) {
    const std::optional<Rows> inverse_a = inverse_of(a);
    const std::optional<Rows> inverse_b = inverse_of(b);
    if (!inverse_a || !inverse_b) return std::nullopt;
    double gap = 0.0;
    for (std::size_t i = 0; i < a.size(); ++i) {
      a[i] = 0.5 * (a[i] + (*inverse_b)[i]);
      b[i] = 0.5 * (b[i] + (*inverse_a)[i]);
      gap += dot(a[i], b[i]) - 1.0;
    }
    if (gap < 1e-3) break;
  }
  return a;
}

// Of the leading coordinates, by differences. One along which the density ends is taken as narrow.
Rows curvature_at_start(Target& target) {
  constexpr double kStep = 1e-3;
  const Numbers start = target.start();
  Numbers gradient = start;
  Numbers moved_gradient = start;
  const bool exists = std::isfinite(target.energy(start, gradient));
  Rows hessian(target.correlated(), Numbers(target.correlated()));
  for (std::size_t i = 0; i < hessian.size(); ++i) {
    Numbers moved = start;
    moved[i] += kStep;
    if (!exists || !std::isfinite(target.energy(moved, moved_gradient))) {
      hessian[i][i] += 100.0;
      continue;
    }
    for (std::size_t j = 0; j < hessian.size(); ++j) {
      const double half = 0.5 * (moved_gradient[j] - gradient[j]) / kStep;
      hessian[i][j] += half;
      hessian[j][i] += half;
    }
  }
  return hessian;
}

}  // namespace

Metric::Metric(Target& target)
    : factor_(target.correlated(), Numbers(target.correlated())),
      scales_(target.start().size(), 1.0) {
  for (std::size_t i = 0; i < factor_.size(); ++i) factor_[i][i] = 0.1;
  // The start need not be a peak, so the curvature is raised until it is well above 0.
  Rows hessian = curvature_at_start(target);
  double ridge = 0.25;
  while (ridge < 1e6 && !Cholesky<kAnySize>(hessian, ridge).exists()) ridge *= 2.0;
  for (std::size_t i = 0; i < hessian.size(); ++i) hessian[i][i] += 2.0 * ridge;
  const Cholesky<kAnySize> factor(inverse_of(hessian).value_or(factor_));
  if (factor.exists()) factor_ = factor.lower();
}

void Metric::move(Numbers& position, double time, const Numbers& momentum) const {
  for (std::size_t i = 0; i < factor_.size(); ++i) {
    double velocity = 0.0;
    for (std::size_t j = 0; j <= i; ++j) velocity += factor_[i][j] * momentum[j];
    position[i] += time * velocity;
  }
  for (std::size_t i = factor_.size(); i < scales_.size(); ++i) {
    position[i] += time * scales_[i] * momentum[i];
  }
}

void Metric::standardise(const Numbers& gradient, Numbers& standard) const {
  for (std::size_t j = 0; j < factor_.size(); ++j) {
    double total = 0.0;
    for (std::size_t i = j; i < factor_.size(); ++i) total += factor_[i][j] * gradient[i];
    standard[j] = total;
  }
  for (std::size_t i = factor_.size(); i < scales_.size(); ++i) {
    standard[i] = scales_[i] * gradient[i];
  }
}

void Metric::learn(const Rows& positions, const Rows& gradients) {
  const Rows moves = centred(positions);
  const Rows slopes = centred(gradients);
  Rows present = factor_;
  for (std::size_t i = 0; i < factor_.size(); ++i) present[i] = product(factor_, factor_[i]);
  if (const std::optional<Rows> precision = inverse_of(present)) {
    const Rows mean = geometric_mean(mean_square(moves, present), mean_square(slopes, *precision))
                          .value_or(present);
    const Cholesky<kAnySize> factor(mean);
    if (factor.exists()) factor_ = factor.lower();
  }
  // The other scales are near 1 by design, so the present ones count as 30 draws.
  for (std::size_t i = factor_.size(); i < scales_.size(); ++i) {
    double of_moves = 30.0 * scales_[i] * scales_[i];
    double of_slopes = 30.0 / (scales_[i] * scales_[i]);
    for (const Numbers& move : moves) of_moves += move[i] * move[i];
    for (const Numbers& slope : slopes) of_slopes += slope[i] * slope[i];
    scales_[i] = std::sqrt(std::sqrt(of_moves / of_slopes));
  }
}

}  // namespace surplus
