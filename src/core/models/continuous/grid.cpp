#include "core/models/continuous/grid.h"

#include <algorithm>
#include <cmath>

#include "core/inference/model/inputs.h"

namespace surplus {
namespace {

// In steps. A time this close to a point of the grid is on it.
constexpr double kRounding = 1e-6;

// Cox and de Boor's recursion, for the spline that is above 0 from 0 to `order`.
double cardinal_spline(double x, int order) {
  Numbers shifted(order);
  for (int i = 0; i < order; ++i) shifted[i] = x >= i && x < i + 1 ? 1.0 : 0.0;
  for (int k = 2; k <= order; ++k) {
    for (int i = 0; i + k <= order; ++i) {
      shifted[i] = ((x - i) * shifted[i] + (k + i - x) * shifted[i + 1]) / (k - 1);
    }
  }
  return shifted[0];
}

}  // namespace

Grid::Grid(double first, double end, int steps_per_year, double spin_up)
    : first_(first),
      per_year_(steps_per_year),
      spin_up_(static_cast<int>(std::lround(spin_up * steps_per_year))),
      steps_(step_not_before(end) + 1) {}

int Grid::step_not_after(double time) const {
  return static_cast<int>(std::floor(position(time) + kRounding));
}

int Grid::step_not_before(double time) const {
  return static_cast<int>(std::ceil(position(time) - kRounding));
}

int Grid::nearest_step(double time) const {
  return static_cast<int>(std::ceil(position(time) - 0.5 - kRounding));
}

Measure Grid::interval(double start, double duration) const {
  const int first = step_not_after(start);
  const int count = step_not_before(start + duration) - step_not_before(start);
  if (count < 1) throw InputError("A catch or effort covers less than one step of the grid.");
  return {first, first + count - 1, static_cast<double>(first + count)};
}

int Grid::part_of(int step, int parts) const {
  return static_cast<int>(std::floor(time(step) * parts + kRounding));
}

int Grid::phase(int step) const { return part_of(step, per_year_) - per_year_ * part_of(step, 1); }

Numbers seasonal_splines(double fraction, int seasons, int order) {
  Numbers values(seasons);
  for (int j = 1; j <= seasons; ++j) {
    const double from_start = std::fmod(fraction * seasons + order - j + seasons, seasons);
    // A spline that is longer than the year overlaps itself.
    for (int turn = 0; turn * seasons < order; ++turn) {
      values[j - 1] += cardinal_spline(from_start + turn * seasons, order);
    }
  }
  return values;
}

}  // namespace surplus
