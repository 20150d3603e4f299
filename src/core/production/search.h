// The deterministic global search: scan a grid of lines, descend from its most promising points,
// then find how well each face of the box can fit.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "core/production/extent.h"
#include "core/production/scan.h"

namespace surplus {

// Receives the fraction of the work done, and may throw to interrupt it.
using Progress = std::function<void(double)>;

struct SearchResult {
  std::vector<Optimum> optima;  // Distinct local optima, best first; none if no stock survives.
  std::vector<Optimum> others;  // The best of each face, and the extremes of the plausible.
};

class Search {
 public:
  // `fineness` multiplies the density of the scan and the number of descents.
  Search(CatchModel& model, double fineness, Progress progress)
      : model_(model),
        lead_(leading_slot(model.box())),
        fineness_(fineness),
        progress_(std::move(progress)) {
    // Grid steps on the log scale; the scale slot is free only as the lead.
    const std::array<double, kSlots> spacing = {1.0, box().free_count() > 2 ? 0.6 : 0.3, 1.8, 0.9};
    for (int slot = 0; slot < kSlots; ++slot) {
      const double span = slot == lead_ ? 0.0 : box().upper[slot] - box().lower[slot];
      const double steps = std::ceil(std::min(span / spacing[slot], 30.0) * fineness);
      counts_[slot] = 1 + static_cast<int>(span > 0.0 ? std::max(steps, 2.0) : 0.0);
    }
  }

  SearchResult run() {
    scan();
    for (const Sample& start : promising_samples()) {
      progress_(0.9);
      descend_from(start.point);
    }
    for (int slot = 0; slot < kSlots; ++slot) {
      if (!box().is_free(slot)) continue;
      explore_face(slot, box().lower[slot]);
      explore_face(slot, box().upper[slot]);
    }
    if (result_.optima.empty()) return result_;

    polish();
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

  using Node = std::array<int, kSlots>;

  const Box<kSlots>& box() const { return model_.box(); }

  Node node_of(int line) const {
    Node node{};
    for (int slot = 0; slot < kSlots; ++slot) {
      node[slot] = line % counts_[slot];
      line /= counts_[slot];
    }
    return node;
  }

  double grid_value(int slot, int position) const {
    if (position == 0) return box().lower[slot];
    if (position == counts_[slot] - 1) return box().upper[slot];
    const double fraction = static_cast<double>(position) / (counts_[slot] - 1);
    const double span = box().upper[slot] - box().lower[slot];
    if (slot != kInitialSlot) return box().lower[slot] + fraction * span;
    // Even steps in the square root of the initial depletion, as most stocks start high.
    return box().lower[slot] + 2.0 * std::log1p(fraction * std::expm1(0.5 * span));
  }

  void scan() {
    LineScan scan_line(model_, lead_, fineness_);
    const int lines = counts_[0] * counts_[1] * counts_[2] * counts_[3];
    for (int line = 0; line < lines; ++line) {
      progress_(0.9 * line / lines);
      const Node node = node_of(line);
      Point point;
      for (int slot = 0; slot < kSlots; ++slot) point[slot] = grid_value(slot, node[slot]);
      lines_.push_back(scan_line(point));
      tops_.push_back(scan_line.top());
    }
  }

  // Whether a neighbouring line holds a better point with a like course.
  bool is_outdone(const Sample& sample, int line) const {
    const Node node = node_of(line);
    int stride = 1;
    for (int slot = 0; slot < kSlots; stride *= counts_[slot++]) {
      for (const int direction : {-1, 1}) {
        const int position = node[slot] + direction;
        if (position < 0 || position >= counts_[slot]) continue;
        for (const Sample& other : lines_[line + direction * stride]) {
          if (other.value < sample.value && other.course.ratio_to(sample.course) < 1.5) return true;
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
    const Optimum found = descend(model_, start, box(), kRough, &trails_);
    trails_.finish_trail(found.value, found.converged);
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

  // The best point found so far on a face, and the best with an unlike course.
  std::vector<Point> starts_on_face(int slot, double edge) {
    std::vector<Sample> samples;
    for (const std::vector<Sample>& line : lines_) {
      for (const Sample& sample : line) {
        if (sample.point[slot] == edge) samples.push_back(sample);
      }
    }
    if (slot == lead_ && edge == box().upper[slot]) samples = tops_;
    model_.reset_constraints();
    for (const Optimum& optimum : result_.optima) {
      Point point = optimum.point;
      point[slot] = edge;
      if (model_.run(point)) samples.push_back({point, Course::of(model_.stock()), model_.value()});
    }
    Sample best;
    Sample unlike;
    for (const Sample& sample : samples) {
      if (sample.value < best.value) best = sample;
    }
    for (const Sample& sample : samples) {
      if (sample.value < unlike.value && sample.course.ratio_to(best.course) > 4.0) unlike = sample;
    }
    std::vector<Point> starts;
    if (std::isfinite(best.value)) starts.push_back(best.point);
    if (std::isfinite(unlike.value) && slot == lead_) starts.push_back(unlike.point);
    return starts;
  }

  void explore_face(int slot, double edge) {
    progress_(0.95);
    for (const Point& start : starts_on_face(slot, edge)) {
      const Optimum best = descend(model_, start, box().pinned(slot, edge), {0.02, 55});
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

  void keep_plausible_points() {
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
    for (std::vector<Optimum>* points : {&result_.optima, &result_.others}) {
      points->erase(std::remove_if(points->begin(), points->end(),
                                   [worst](const Optimum& point) { return point.value > worst; }),
                    points->end());
    }
  }

  CatchModel& model_;
  int lead_;
  double fineness_;
  Progress progress_;
  Node counts_{};
  std::vector<std::vector<Sample>> lines_;
  std::vector<Sample> tops_;  // Each line's sample at the upper bound of the lead.
  Trails trails_;
  SearchResult result_;
};

}  // namespace surplus
