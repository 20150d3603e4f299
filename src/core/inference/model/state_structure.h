// How a model's states hang together, and where each part of their Hessian is kept.
//
// A step meets the step before it, or two if errors are autocorrelated. A measure that spans many
// steps joins them all, but only through the slopes a of its signal, by a term w a a'. That term is
// never multiplied out. The measure gets a row of its own instead, a *border*, which holds a, and w
// on its diagonal. So the cost is linear in the steps however long the measures are.
#pragma once

#include <vector>

#include "core/inference/model/declaration.h"
#include "core/numerics/sparse.h"

namespace surplus {

// A state's number is step * states_per_step + its place within the step.
class StateStructure {
 public:
  // Where a state's value comes from.
  enum class Origin {
    kAbsent,    // Nowhere: it is 0.
    kFlat,      // It has no density.
    kInitial,   // The model's initial distribution.
    kLastStep,  // The step before.
    kHeld,      // It is the same number as in the step before.
    kRecurring  // Its own value in an earlier period.
  };

  struct Border {
    int diagonal = -1;        // None for a measure that fits in the band.
    std::vector<int> slopes;  // For each state that the measure spans.
  };

  StateStructure(const Declaration& declaration, int states_per_step);

  int states() const { return static_cast<int>(origins_.size()); }
  Origin origin(int state) const { return origins_[state]; }
  bool is_own_number(int state) const {
    return origin(state) != Origin::kAbsent && origin(state) != Origin::kHeld;
  }
  int source(int state) const { return sources_[state]; }  // Of a recurring state.
  int flat_states() const { return flat_states_; }

  // Absent states share a spare row, and a spare element, beyond those of the pattern.
  const SparsePattern& pattern() const { return pattern_; }
  int rows() const { return pattern_.rows() + 1; }
  int elements() const { return pattern_.elements() + 1; }
  int row(int state) const { return rows_[state]; }

  // The element where a state meets the jth of its own step, or of the step before.
  int within(int state, int j) const { return within_[state * per_step_ + j]; }
  int across(int state, int j) const { return across_[state * per_step_ + j]; }
  int between(int state, int other) const;
  const std::vector<Border>& borders() const { return borders_; }  // By measure.

 private:
  void find_origins(const std::vector<StateKind>& kinds, int steps);
  std::vector<int> number_rows(const std::vector<Measure>& measures, int band_steps);
  void find_pattern(const std::vector<Measure>& measures, const std::vector<int>& border_rows,
                    int steps_back);
  void find_elements(const std::vector<Measure>& measures, const std::vector<int>& border_rows);

  int per_step_;
  int flat_states_ = 0;
  int used_rows_ = 0;
  std::vector<Origin> origins_;
  std::vector<int> sources_;
  std::vector<int> rows_;
  std::vector<int> within_;
  std::vector<int> across_;
  std::vector<Border> borders_;
  SparsePattern pattern_;
};

}  // namespace surplus
