// The inverse Hessian at an optimum, from differences of an exact gradient.
#pragma once

#include <functional>
#include <vector>

#include "core/numerics/dense.h"
#include "core/numerics/small.h"

namespace surplus {

// The covariance is root * root'. On a thin ridge the root keeps digits that the product loses.
struct Covariance {
  std::vector<Numbers> root;  // A row for each parameter.
  // The least share of any direction's curvature that the others do not explain: 1 for
  // independent parameters, 0 when the Hessian is not positive definite.
  double least_pivot = 0.0;

  bool is_usable() const { return least_pivot > 1e-10; }
};

// The delta method: the root's row for a function of the first N parameters.
template <int N>
Numbers propagate(const Vector<N>& gradient, const std::vector<Numbers>& root) {
  Numbers row(root.front().size());
  for (int i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < row.size(); ++j) row[j] += gradient[i] * root[i][j];
  }
  return row;
}

// The directions in which the parameters may move.
struct Freedom {
  std::vector<bool> is_free;
  std::vector<Numbers> normals;  // Gradients of the equality constraints.
};

// `gradient` returns non-finite numbers where the objective is undefined.
Covariance covariance_at(const std::function<Numbers(const Numbers&)>& gradient,
                         const Numbers& optimum, const Freedom& freedom);

// The inverse of a known matrix within the free parameters.
Covariance invert_information(const std::vector<Numbers>& information,
                              const std::vector<bool>& is_free);

}  // namespace surplus
