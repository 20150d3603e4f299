// The first stage of the global search: the best points along lines through the parameters.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/models/ridge/descent.h"

namespace surplus::ridge {

// Walks down the leading parameter, halving each step until the stock's trajectory changes little
// across it. That finds the edge of survival however thin, and spends nothing where the trajectory
// is still.
class LineScan {
 public:
  LineScan(ProfiledLikelihood& model, int lead, double fineness)
      : model_(model), lead_(lead), fineness_(fineness), widest_ratio_(std::exp(0.7 / fineness)) {}

  // The line's local minima.
  std::vector<Sample> operator()(Point point) {
    const double top = model_.box().upper[lead_];
    const double span = top - model_.box().lower[lead_];
    const double stride = (lead_ == kScale ? 1.6 : 0.25) / fineness_;
    const int steps = static_cast<int>(std::ceil(span / stride));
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

  // The first sample of the last line.
  const Sample& top() const { return scored_.front(); }

 private:
  // Scores the point unless its trajectory is all but that of `known`.
  Sample visit(const Point& point, const Sample* known) {
    Sample sample{point, {}};
    if (!(lead_ == kScale && !scored_.empty() ? model_.rescale(point) : model_.run(point))) {
      return sample;
    }
    sample.outline = Outline::of(model_.stock());
    const bool repeats = known != nullptr && sample.outline.ratio_to(known->outline) < 1.05;
    sample.value = repeats ? kUnscored : model_.rough_value();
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
          high.outline.ratio_to(next.outline) > widest_ratio_) {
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

  ProfiledLikelihood& model_;
  int lead_;
  double fineness_;
  double widest_ratio_;
  int budget_ = 0;
  std::vector<Sample> scored_;
  std::vector<Sample> pending_;
};

}  // namespace surplus::ridge
