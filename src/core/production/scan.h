// The first stage of the global search: the best points along lines through the parameters.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/production/ridge.h"

namespace surplus {

// Two numbers that tell one course of the stock from another. A collapse has both at 0.
struct Course {
  double lowest = 0.0;
  double last = 0.0;

  // The larger ratio of the two. The offset stops a search from dwelling on a stock that is gone.
  double ratio_to(const Course& other) const {
    const auto ratio = [](double a, double b) {
      constexpr double kOffset = 0.02;
      return (std::max(a, b) + kOffset) / (std::min(a, b) + kOffset);
    };
    return std::max(ratio(lowest, other.lowest), ratio(last, other.last));
  }
};

struct Sample {
  Point point;
  Course course;
  double value = kInfinity;

  bool survives() const { return course.last > 0.0; }
};

// Walks down the leading slot, halving each step until the stock's course changes little across
// it. That finds the edge of survival however thin, and spends nothing where the course is still.
class LineScan {
 public:
  LineScan(CatchModel& model, int lead, double fineness)
      : model_(model), lead_(lead), fineness_(fineness), widest_ratio_(std::exp(0.7 / fineness)) {}

  // The line's local minima.
  std::vector<Sample> operator()(Point point) {
    const double top = model_.box().upper[lead_];
    const double span = top - model_.box().lower[lead_];
    const int steps = static_cast<int>(std::ceil(span * fineness_ * (lead_ == kScaleSlot ? 1 : 4)));
    scored_.clear();
    budget_ = static_cast<int>(200 * fineness_);
    point[lead_] = top;
    Sample previous = visit(point, nullptr);
    record(previous);
    for (int step = 1; step <= steps; ++step) {
      point[lead_] = top - span * step / steps;
      const Sample next = visit(point, nullptr);
      subdivide(previous, next);
      record(next);
      previous = next;
    }
    return local_minima();
  }

 private:
  // Scores the point unless its course is all but that of `known`.
  Sample visit(const Point& point, const Sample* known) {
    Sample sample{point, {}};
    if (!model_.run(point)) return sample;
    const Stock<double>& stock = model_.stock();
    sample.course = {kInfinity, stock.depletion(stock.years())};
    for (int year = 1; year <= stock.years(); ++year) {
      sample.course.lowest = std::min(sample.course.lowest, stock.depletion(year));
    }
    const bool repeats = known != nullptr && sample.course.ratio_to(known->course) < 1.05;
    sample.value = repeats ? kUnscored : model_.value();
    return sample;
  }

  void record(const Sample& sample) {
    if (!std::isnan(sample.value)) scored_.push_back(sample);
  }

  // Visits the points between two samples in descending order.
  void subdivide(Sample high, const Sample& low) {
    pending_.assign(1, low);
    while (true) {
      const Sample next = pending_.back();
      if (budget_ > 0 && high.point[lead_] - next.point[lead_] > 1e-12 &&
          high.course.ratio_to(next.course) > widest_ratio_) {
        --budget_;
        pending_.push_back(visit(0.5 * (high.point + next.point), &scored_.back()));
        continue;
      }
      pending_.pop_back();
      if (pending_.empty()) return;
      record(next);
      high = next;
    }
  }

  std::vector<Sample> local_minima() {
    std::vector<Sample> minima;
    for (std::size_t i = 0; i < scored_.size(); ++i) {
      const Sample& here = scored_[i];
      const Sample& above = scored_[i == 0 ? i : i - 1];
      const Sample& below = scored_[std::min(i + 1, scored_.size() - 1)];
      if (std::isfinite(here.value) && here.value <= above.value && here.value <= below.value) {
        minima.push_back(refine(above, here, below));
      }
    }
    return minima;
  }

  // One step to the vertex of the parabola through three samples.
  Sample refine(const Sample& above, const Sample& here, const Sample& below) {
    const double up = above.point[lead_] - here.point[lead_];
    const double down = below.point[lead_] - here.point[lead_];
    const double rise_up = (above.value - here.value) * down;
    const double rise_down = (below.value - here.value) * up;
    const double shift = 0.5 * (rise_up * down - rise_down * up) / (rise_up - rise_down);
    if (!std::isfinite(shift)) return here;
    Point point = here.point;
    point[lead_] += shift;
    const Sample vertex = visit(point, nullptr);
    return vertex.value < here.value ? vertex : here;
  }

  static constexpr double kUnscored = std::numeric_limits<double>::quiet_NaN();

  CatchModel& model_;
  int lead_;
  double fineness_;
  double widest_ratio_;
  int budget_ = 0;
  std::vector<Sample> scored_;
  std::vector<Sample> pending_;
};

}  // namespace surplus
