// A trust-region minimiser for any number of bounded parameters, when only the gradient is known.
//
// The Hessian comes from differences of the gradient. It is then updated by rank one for as long as
// it predicts well, and can be carried from one problem to a like one.
#pragma once

#include <functional>

#include "core/numerics/trust_region.h"

namespace surplus {

// Returns the value, infinite where undefined, and fills the gradient.
using Differentiated = std::function<double(const Numbers&, Numbers&)>;

// Where a minimisation starts, and then where it has come to.
struct Iterate {
  Numbers x;
  double value = kInfinity;
  Rows hessian;  // Computed afresh unless it has a row for each coordinate.
  bool converged = false;
  double gradient_size = kInfinity;  // As scaled_gradient().
};

struct QuasiNewtonOptions {
  double least_gain;         // Converged when a Newton step promises less than this.
  double difference = 1e-5;  // Must be less than the width of any sharp bend.
  // Is told of each accepted point, and may end the search there.
  std::function<bool()> is_done;
  // Whether to learn from poor steps too, and take new differences only after three in a row. That
  // saves about a third of the gradients far from an optimum.
  bool is_thrifty = false;
};

void minimise(const Differentiated& function, const Bounds& bounds,
              const QuasiNewtonOptions& options, Iterate& at);

}  // namespace surplus
