// The inverse Hessian at an optimum, from differences of an exact gradient.
#pragma once

#include <functional>
#include <vector>

#include "core/numerics/matrix.h"

namespace surplus {

// The covariance is root * root'. On a thin ridge the root keeps digits that the product loses.
struct Covariance {
  Rows root;  // A row for each parameter.
  // The least squared pivot of the Hessian's correlation form. It is 1 for independent parameters,
  // and 0 when some can be traded against each other without changing the fit.
  double least_pivot = 0.0;

  bool is_usable() const { return least_pivot > 1e-10; }
};

// The delta method: the root's row for a function of the first N parameters.
template <int N>
Numbers propagate(const Vector<N>& gradient, const Rows& root) {
  Numbers row(root.front().size());
  for (int i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < row.size(); ++j) row[j] += gradient[i] * root[i][j];
  }
  return row;
}

// The directions in which the parameters may move.
struct Freedom {
  std::vector<bool> is_free;
  Rows normals;  // Gradients of the equality constraints.
};

// `gradient` returns non-finite numbers where the objective is undefined.
Covariance covariance_at(const std::function<Numbers(const Numbers&)>& gradient,
                         const Numbers& optimum, const Freedom& freedom);

// The inverse of a known matrix within the free parameters.
Covariance invert_information(const Rows& information, const std::vector<bool>& is_free);

}  // namespace surplus
