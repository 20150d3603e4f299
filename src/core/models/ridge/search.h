// The deterministic global search: scan a grid of lines, descend from its most promising points,
// then find how well each face of the box can fit.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "core/inference/model/model.h"
#include "core/models/ridge/extent.h"
#include "core/models/ridge/scan.h"

namespace surplus::ridge {

struct SearchResult {
  std::vector<Optimum> optima;  // Distinct local optima, best first; none if no stock survives.
  std::vector<Optimum> others;  // The best of each face, and the extremes of the plausible.
};

class Search {
 public:
  // `fineness` multiplies the density of the scan and the number of descents.
  Search(ProfiledLikelihood& model, double fineness, Progress progress)
      : model_(model),
        lead_(leading_parameter(model.box())),
        fineness_(fineness),
        progress_(std::move(progress)) {
    // Grid steps on the log scale; the scale parameter is free only as the lead.
    const std::array<double, kCurveParameters> spacing = {1.0, box().free_count() > 2 ? 0.6 : 0.3,
                                                          1.8, 0.9};
    for (int axis = 0; axis < kCurveParameters; ++axis) {
      const double span = axis == lead_ ? 0.0 : box().upper[axis] - box().lower[axis];
      const double steps = std::ceil(std::min(span / spacing[axis], 30.0) * fineness);
      counts_[axis] = 1 + static_cast<int>(span > 0.0 ? std::max(steps, 2.0) : 0.0);
    }
  }

  // Following the profiles changes no optimum. It gives the extremes of the plausible.
  SearchResult run(bool follows_profiles) {
    scan();
    for (const Sample& start : promising_samples()) {
      progress_(0.9);
      descend_from(start.point);
    }
    for (int axis = 0; axis < kCurveParameters; ++axis) {
      if (!box().is_free(axis)) continue;
      explore_face(axis, box().lower[axis]);
      explore_face(axis, box().upper[axis]);
    }
    if (result_.optima.empty()) return result_;

    polish();
    if (follows_profiles) add_extremes();
    keep_plausible_points();
    // Again, so that the model is left with this optimum's multipliers.
    if (!model_.setup().constraints.empty()) polish();
    return result_;
  }

 private:
  static constexpr Stopping kRough{1e-3, 120};
  static constexpr Stopping kFine{1e-18, 600};
  // Minus log-likelihoods further above the best than this bear on no interval.
  static constexpr double kPlausible = 3.5;

  using Node = std::array<int, kCurveParameters>;

  const Box<kCurveParameters>& box() const { return model_.box(); }

  Node node_of(int line) const {
    Node node{};
    for (int axis = 0; axis < kCurveParameters; ++axis) {
      node[axis] = line % counts_[axis];
      line /= counts_[axis];
    }
    return node;
  }

  double grid_value(int axis, int position) const {
    if (position == 0) return box().lower[axis];
    if (position == counts_[axis] - 1) return box().upper[axis];
    const double fraction = static_cast<double>(position) / (counts_[axis] - 1);
    const double span = box().upper[axis] - box().lower[axis];
    if (axis != kInitial) return box().lower[axis] + fraction * span;
    // Even steps in the square root of the initial depletion, as most stocks start high.
    return box().lower[axis] + 2.0 * std::log1p(fraction * std::expm1(0.5 * span));
  }

  void scan() {
    LineScan scan_line(model_, lead_, fineness_);
    const int lines = counts_[0] * counts_[1] * counts_[2] * counts_[3];
    for (int line = 0; line < lines; ++line) {
      progress_(0.9 * line / lines);
      const Node node = node_of(line);
      Point point;
      for (int axis = 0; axis < kCurveParameters; ++axis)
        point[axis] = grid_value(axis, node[axis]);
      lines_.push_back(scan_line(point));
      tops_.push_back(scan_line.top());
    }
  }

  // Whether a neighbouring line holds a better point with a like trajectory.
  bool is_outdone(const Sample& sample, int line) const {
    const Node node = node_of(line);
    int stride = 1;
    for (int axis = 0; axis < kCurveParameters; stride *= counts_[axis++]) {
      for (const int direction : {-1, 1}) {
        const int position = node[axis] + direction;
        if (position < 0 || position >= counts_[axis]) continue;
        for (const Sample& other : lines_[line + direction * stride]) {
          if (other.value < sample.value && other.outline.ratio_to(sample.outline) < 1.5)
            return true;
        }
      }
    }
    return false;
  }

  std::vector<Sample> promising_samples() const {
    std::vector<Sample> samples;
    for (int line = 0; line < static_cast<int>(lines_.size()); ++line) {
      for (const Sample& sample : lines_[line]) {
        if (!is_outdone(sample, line)) samples.push_back(sample);
      }
    }
    std::sort(samples.begin(), samples.end(),
              [](const Sample& a, const Sample& b) { return a.value < b.value; });
    const auto dimensions = box().free_count();
    const auto most = static_cast<std::size_t>((2.0 + 3.0 * dimensions) * fineness_ * fineness_);
    if (samples.size() > most) samples.resize(most);
    // A gap of one for each observation means a sum of squares e^2 times the best start's.
    const double gap = fineness_ * std::max<double>(model_.setup().observations.size(), 25.0);
    while (!samples.empty() && samples.back().value > samples.front().value + gap) {
      samples.pop_back();
    }
    return samples;
  }

  void descend_from(const Point& start) {
    const Optimum found = descend(model_, start, box(), kRough, &earlier_descents_);
    earlier_descents_.finish_descent(found.value, found.converged);
    if (!std::isfinite(found.value) || found.ended_early) return;
    std::vector<Optimum>& optima = result_.optima;
    const auto same = std::find_if(optima.begin(), optima.end(), [&found](const Optimum& known) {
      return norm(known.point - found.point) < 0.05 && std::abs(known.value - found.value) < 0.01;
    });
    if (same != optima.end()) {
      if (found.value >= same->value) return;
      optima.erase(same);
    }
    const auto worse = std::find_if(optima.begin(), optima.end(), [&found](const Optimum& known) {
      return known.value > found.value;
    });
    optima.insert(worse, found);
  }

  // The best point found so far on a face, and the best with an unlike trajectory.
  std::vector<Point> starts_on_face(int axis, double edge) {
    std::vector<Sample> samples;
    for (const std::vector<Sample>& line : lines_) {
      for (const Sample& sample : line) {
        if (sample.point[axis] == edge) samples.push_back(sample);
      }
    }
    if (axis == lead_ && edge == box().upper[axis]) samples = tops_;
    model_.reset_constraints();
    for (const Optimum& optimum : result_.optima) {
      Point point = optimum.point;
      point[axis] = edge;
      if (model_.run(point))
        samples.push_back({point, Outline::of(model_.stock()), model_.value()});
    }
    Sample best;
    Sample unlike;
    for (const Sample& sample : samples) {
      if (sample.value < best.value) best = sample;
    }
    for (const Sample& sample : samples) {
      if (sample.value < unlike.value && sample.outline.ratio_to(best.outline) > 4.0)
        unlike = sample;
    }
    std::vector<Point> starts;
    if (std::isfinite(best.value)) starts.push_back(best.point);
    if (std::isfinite(unlike.value) && axis == lead_) starts.push_back(unlike.point);
    return starts;
  }

  void explore_face(int axis, double edge) {
    progress_(0.95);
    for (const Point& start : starts_on_face(axis, edge)) {
      const Optimum best = descend(model_, start, box().pinned(axis, edge), {0.02, 55});
      if (!std::isfinite(best.value)) continue;
      result_.others.push_back(best);
      if (result_.optima.empty() || best.value < result_.optima[0].value + kPlausible) {
        descend_from(best.point);
      }
    }
  }

  void polish() {
    const Optimum polished = descend(model_, result_.optima[0].point, box(), kFine);
    if (std::isfinite(polished.value)) result_.optima[0] = polished;
  }

  void add_extremes() {
    const double worst = result_.optima[0].value + kPlausible;
    progress_(0.97);
    Extent extent(model_, result_.optima[0]);
    extent.explore();
    for (const std::vector<Sample>& line : lines_) {
      for (const Sample& sample : line) {
        if (sample.value < worst && model_.run(sample.point)) {
          extent.consider({sample.point, sample.value});
        }
      }
    }
    for (const Optimum& point : extent.extremes()) result_.others.push_back(point);
  }

  void keep_plausible_points() {
    const double worst = result_.optima[0].value + kPlausible;
    for (std::vector<Optimum>* points : {&result_.optima, &result_.others}) {
      points->erase(std::remove_if(points->begin(), points->end(),
                                   [worst](const Optimum& point) { return point.value > worst; }),
                    points->end());
    }
  }

  ProfiledLikelihood& model_;
  int lead_;
  double fineness_;
  Progress progress_;
  Node counts_{};
  std::vector<std::vector<Sample>> lines_;
  std::vector<Sample> tops_;  // Each line's sample at the upper bound of the lead.
  EarlierDescents earlier_descents_;
  SearchResult result_;
};

}  // namespace surplus::ridge
