// The pieces of an objective that every taped model has.
#pragma once

#include <vector>

#include "core/numerics/constraint.h"
#include "core/numerics/quasi_newton.h"
#include "core/numerics/tape.h"

namespace surplus {

// A fixed parameter is a constant, which costs nothing to differentiate.
inline std::vector<Taped> free_inputs(const Numbers& parameters, const Bounds& bounds, Tape& tape) {
  std::vector<Taped> inputs(parameters.size());
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    inputs[i] = bounds.is_free(i) ? Taped::input(parameters[i], tape) : Taped(parameters[i]);
  }
  return inputs;
}

inline Taped penalised(const Taped& at, const Penalty& penalty) {
  return at.chain(penalty.value, penalty.slope);
}

// With `as_lagrangian`, the constraint counts by its multiplier alone.
inline Taped constrained(const Taped& at, const Constraint& constraint, bool as_lagrangian) {
  return as_lagrangian ? at.chain(0.0, constraint.multiplier())
                       : penalised(at, constraint.penalty(at.value));
}

}  // namespace surplus
