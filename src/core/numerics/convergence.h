// R-hat and the effective sample sizes of Vehtari and others (2021, Bayesian Analysis 16:667-718).
// The posterior package gives the same, but takes half as long over it as the sampler does.
#pragma once

#include <functional>

#include "core/numerics/matrix.h"

namespace surplus {

class Convergence {
 public:
  // Each is NaN if the draws that it rests on are all the same.
  struct Statistics {
    double rhat;
    double ess_bulk;
    double ess_tail;
  };

  Convergence(int chains, int length, const std::function<double(double)>& normal_quantile);

  // The draws run chain by chain.
  Statistics of(const Numbers& draws) const;

 private:
  Numbers normal_scores(const Numbers& values) const;
  double potential_reduction(Numbers values) const;
  double effective_size(Numbers values) const;

  std::size_t length_;
  std::size_t half_;  // Each chain counts as two of this length.
  Numbers scores_;    // Of the ranks 1, 1.5, 2 and so on.
};

}  // namespace surplus
