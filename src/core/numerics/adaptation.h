// What the sampler learns during its warm-up: a metric and a step size.
#pragma once

#include <cmath>

#include "core/numerics/target.h"

namespace surplus {

// The map A from standard coordinates to the target's: a Cholesky factor for the leading ones, and
// a scale for each of the rest.
class Metric {
 public:
  // The first guess follows the curvature at the target's start.
  explicit Metric(Target& target);

  // Adds time A momentum to the position.
  void move(Numbers& position, double time, const Numbers& momentum) const;
  // Sets `standard` to A' gradient.
  void standardise(const Numbers& gradient, Numbers& standard) const;

  // AA' becomes the geometric mean of the draws' covariance and the inverse of their gradients'
  // (Seyboldt, Carlson and Carpenter's Fisher adaptation, as in nutpie). For a normal target that
  // is exact once there are more draws than coordinates.
  void learn(const Rows& positions, const Rows& gradients);

 private:
  Rows factor_;
  Numbers scales_;
};

// Nesterov's dual averaging of the log step size.
class StepSize {
 public:
  StepSize(double initial, double target)
      : target_(target), centre_(std::log(4.0 * initial)), current_(initial) {}

  double current() const { return current_; }
  double settled() const { return count_ > 0 ? std::exp(average_) : current_; }

  void learn(double acceptance) {
    ++count_;
    shortfall_ += (target_ - acceptance - shortfall_) / (count_ + 10.0);
    const double log_step = centre_ - std::sqrt(count_) * shortfall_ / 0.05;
    average_ += (log_step - average_) * std::pow(count_, -0.75);
    current_ = std::exp(log_step);
  }

 private:
  double target_;
  double centre_;
  double current_;
  double shortfall_ = 0.0;
  double average_ = 0.0;
  int count_ = 0;
};

}  // namespace surplus
