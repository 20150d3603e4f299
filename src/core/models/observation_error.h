// The observation-error model: the catches drive the stock, and all error is in the indices.
// With x = B / K and P the production curve, a year is one of
//
//   discrete      x' = x + P(x) - C / K
//   catch_first   x' = a + P(a), where a = x - C / K
//   continuous    dx/dt = P(x) - F x, where F is solved to give the catch
#pragma once

#include <memory>
#include <vector>

#include "core/models/deterministic_stock.h"
#include "core/models/ridge/fast_path.h"

namespace surplus {

class ObservationError : public DeterministicStock {
 public:
  using DeterministicStock::DeterministicStock;

  template <class S>
  Parameters<S> parameters(const std::vector<S>& logs) const {
    const Decoded<S> decoded = decode<S>(data_.parametrisation, logs);
    Parameters<S> p = unfished(decoded, logs);
    p.stock.run(decoded.log_k, decoded.curve, exp(decoded.log_initial));
    return p;
  }

  // The ridge search profiles out q and sigma, which takes normal errors and no penalty.
  std::unique_ptr<FastPath> fast_path(const Problem& problem) const {
    const bool applies = declaration.errors.is_normal() && initial_penalty_ == 0.0;
    return applies ? ridge_fast_path(data_, problem) : nullptr;
  }
};

}  // namespace surplus
