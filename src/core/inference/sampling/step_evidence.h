// What data say of one step's states d, as the Gaussian factor exp(h'd - d'Pd / 2), and the steps
// of a backward information filter on it.
#pragma once

#include <array>

#include "core/numerics/tape.h"

namespace surplus {

template <class S, int N>
struct StepEvidence {
  using Vector = std::array<S, N>;

  std::array<Vector, N> precision{};  // P
  Vector information{};               // h

  // An observation of slopes'd, given its precision and that times its value.
  void observe(const std::array<double, N>& slopes, const S& weight, const S& weighted_value) {
    for (int i = 0; i < N; ++i) {
      information[i] += weighted_value * slopes[i];
      for (int j = 0; j < N; ++j) precision[i][j] += weight * (slopes[i] * slopes[j]);
    }
  }

  // Adds the evidence on intercepts + A d, where row k of A is `slopes[k]`:
  // P gains A'PA, and h gains A'(h - P intercepts).
  void add_later(const StepEvidence& later, const Vector& intercepts,
                 const std::array<Vector, N>& slopes) {
    for (int k = 0; k < N; ++k) {
      const S score = later.score(k, intercepts);
      for (int i = 0; i < N; ++i) {
        information[i] += slopes[k][i] * score;
        for (int l = 0; l < N; ++l) {
          const S reach = slopes[k][i] * later.precision[k][l];
          for (int j = 0; j < N; ++j) precision[i][j] += reach * slopes[l][j];
        }
      }
    }
  }

  // The slope of the factor's logarithm in state j.
  S score(int j, const Vector& at) const {
    S total = information[j];
    for (int k = 0; k < N; ++k) total -= precision[j][k] * at[k];
    return total;
  }
};

// Evidence on states that are each normal about a mean. Integrating the states out, from the last
// to the first, leaves evidence on the means. Each state's distribution given the ones before it
// falls out on the way.
template <class S, int N>
class ConditionedStep {
 public:
  using Vector = std::array<S, N>;

  void set(const StepEvidence<S, N>& evidence, const Vector& variances) {
    on_means_ = evidence;
    auto& [precision, information] = on_means_;
    for (int j = N - 1; j >= 0; --j) {
      share_left_[j] = 1.0 / (1.0 + variances[j] * precision[j][j]);
      const Vector row = precision[j];
      const S own = information[j];
      for (int i = 0; i < N; ++i) precision[j][i] = precision[i][j] = share_left_[j] * row[i];
      information[j] = share_left_[j] * own;
      for (int i = 0; i < N; ++i) {
        if (i == j) continue;
        const S lost = variances[j] * precision[j][i];
        information[i] -= lost * own;
        for (int k = 0; k < N; ++k) {
          if (k != j) precision[i][k] -= lost * row[k];
        }
      }
      by_state_.precision[j] = precision[j];
      by_state_.information[j] = information[j];
    }
  }

  const StepEvidence<S, N>& on_means() const { return on_means_; }
  // The share of state j's variance that the evidence leaves.
  const S& share_left(int j) const { return share_left_[j]; }
  // State j's expected error over its variance. `at` holds the states before it, then the means.
  S scaled_error(int j, const Vector& at) const { return by_state_.score(j, at); }

  // The states expected given their means.
  Vector expected(Vector at, const Vector& variances) const {
    for (int j = 0; j < N; ++j) at[j] += variances[j] * scaled_error(j, at);
    return at;
  }

 private:
  StepEvidence<S, N> on_means_;
  StepEvidence<S, N> by_state_;  // Row j as it stood when state j had been integrated out.
  Vector share_left_{};
};

}  // namespace surplus
