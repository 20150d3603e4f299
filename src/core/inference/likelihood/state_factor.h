// Solves, determinants, covariances and draws from the states' Hessian H = T + sum of w a a', as
// state_structure.h stores it.
#pragma once

#include <vector>

#include "core/inference/model/state_structure.h"

namespace surplus {

// Factorises [T a; a' -1/w], from which eliminating the borders leaves H.
class StateFactor {
 public:
  explicit StateFactor(const StateStructure& structure)
      : structure_(structure), factor_(structure.pattern()) {}

  // Returns whether H is positive definite.
  bool factorise(const Numbers& hessian);
  double log_determinant() const;
  // `x` is 0 in the rows of borders, where the result has no meaning.
  void solve(Numbers& x) const { factor_.solve(x); }
  // With S the inverse of H: S where T is kept, w S a where a is, and a' S a where w is. Each is
  // the derivative of log det H in its element, halved if that is off the diagonal.
  void invert(const Numbers& hessian, Numbers& inverse) const;

 private:
  const StateStructure& structure_;
  SparseFactor factor_;
  double log_weights_ = 0.0;
};

// Draws from the normal distribution whose precision is H. That needs a positive factor, so here
// the borders are multiplied out, at a cost quadratic in the length of a measure.
class StateSampler {
 public:
  explicit StateSampler(const StateStructure& structure);
  StateSampler(const StateSampler&) = delete;
  StateSampler& operator=(const StateSampler&) = delete;

  // Returns whether H is positive definite.
  bool factorise(const Numbers& hessian);
  // `normals` has a standard normal number for each state.
  Numbers draw(const Numbers& mode, const Numbers& normals) const;

 private:
  // A border's slopes, each once, and where each pair of them meets in the wide pattern.
  struct Product {
    int diagonal;
    std::vector<int> slopes;
    std::vector<int> pairs;
  };

  const StateStructure& structure_;
  SparsePattern wide_;
  SparseFactor factor_{wide_};
  std::vector<int> places_;  // Of each narrow element in the wide pattern; -1 in a border.
  std::vector<Product> products_;
};

}  // namespace surplus
