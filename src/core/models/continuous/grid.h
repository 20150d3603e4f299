// The evenly spaced times on which the continuous-time model is solved, and the seasons on them.
#pragma once

#include <vector>

#include "core/inference/model/declaration.h"

namespace surplus {

class Grid {
 public:
  // From `spin_up` years before `first`, up to the first point that is not before `end`.
  Grid(double first, double end, int steps_per_year, double spin_up);

  int steps() const { return steps_; }
  int per_year() const { return per_year_; }
  double time(int step) const { return first_ + static_cast<double>(step - spin_up_) / per_year_; }

  int step_not_after(double time) const;
  int step_not_before(double time) const;
  int nearest_step(double time) const;  // A tie goes to the earlier.
  // An interval starts at the last point not after its start, and takes as many steps as it holds
  // points. Throws an InputError if that is none.
  Measure interval(double start, double duration) const;

  // With a year cut into `parts`, which of them a step is in, counted from the year 0.
  int part_of(int step, int parts) const;
  // Which of the year's steps it is, from 0.
  int phase(int step) const;

 private:
  double position(double time) const { return (time - first_) * per_year_ + spin_up_; }

  double first_;
  int per_year_;
  int spin_up_;
  int steps_;
};

// The periodic uniform B-splines of this order, one for each season, at a fraction of the year. The
// jth is above 0 from (j - order) / seasons to j / seasons.
Numbers seasonal_splines(double fraction, int seasons, int order);

}  // namespace surplus
