#include "core/numerics/nuts.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace surplus {
namespace {

// Maps standard coordinates to the target's: by a Cholesky factor for the leading ones.
class Metric {
 public:
  Metric(std::size_t size, std::size_t correlated)
      : factor_(correlated, Numbers(correlated)), scales_(size, 1.0) {
    for (std::size_t i = 0; i < correlated; ++i) factor_[i][i] = 0.1;
  }

  void move(Numbers& position, double time, const Numbers& momentum) const {
    for (std::size_t i = 0; i < factor_.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) position[i] += time * factor_[i][j] * momentum[j];
    }
    for (std::size_t i = factor_.size(); i < scales_.size(); ++i) {
      position[i] += time * scales_[i] * momentum[i];
    }
  }

  void kick(Numbers& momentum, double time, const Numbers& gradient) const {
    for (std::size_t i = 0; i < factor_.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) momentum[j] -= time * factor_[i][j] * gradient[i];
    }
    for (std::size_t i = factor_.size(); i < scales_.size(); ++i) {
      momentum[i] -= time * scales_[i] * gradient[i];
    }
  }

  // The draws' covariance, shrunk a little towards the present one in case they are few.
  void learn(const Rows& positions) {
    const auto count = static_cast<double>(positions.size());
    Numbers mean(scales_.size());
    for (const Numbers& position : positions) {
      for (std::size_t i = 0; i < mean.size(); ++i) mean[i] += position[i] / count;
    }
    const auto covariance = [&](std::size_t i, std::size_t j, double known, double weight) {
      double sum = weight * known;
      for (const Numbers& at : positions) sum += (at[i] - mean[i]) * (at[j] - mean[j]);
      return sum / (count + weight);
    };
    Rows matrix = factor_;
    for (std::size_t i = 0; i < factor_.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        matrix[i][j] = covariance(i, j, dot(factor_[i], factor_[j]), 0.5);
      }
    }
    const Cholesky<kAnySize> factor(matrix);
    if (factor.exists()) factor_ = factor.lower();
    for (std::size_t i = factor_.size(); i < scales_.size(); ++i) {
      scales_[i] = std::sqrt(covariance(i, i, scales_[i] * scales_[i], 30.0));
    }
  }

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

struct State {
  Numbers position;
  Numbers gradient;
  double energy = kInfinity;
};

// A stretch of trajectory, in the order in which it was built.
struct Stretch {
  Numbers first_momentum;
  Numbers last_momentum;
  Numbers total_momentum;
  State proposal;
  double log_weight = 0.0;
};

class Chain {
 public:
  Chain(Target& target, int max_depth, const Random& random)
      : target_(target),
        random_(random),
        state_{target.start(), target.start()},
        metric_(state_.position.size(), target.correlated()),
        spare_(max_depth + 1) {}

  const Numbers& position() const { return state_.position; }
  Numbers outputs() { return target_.outputs(state_.position, random_); }
  Metric& metric() { return metric_; }
  double acceptance() const { return acceptance_ / std::max(steps_, 1); }
  bool is_divergent() const { return is_divergent_; }

  // Scatters the chain's start as far as the density allows.
  bool begin() {
    const Numbers centre = state_.position;
    const double lowest = target_.energy(centre, state_.gradient);
    if (!std::isfinite(lowest)) return false;
    for (double spread = 1.0;; spread *= 0.7) {
      for (std::size_t i = 0; i < centre.size(); ++i) {
        state_.position[i] = centre[i] + spread * random_.normal();
      }
      state_.energy = target_.energy(state_.position, state_.gradient);
      if (state_.energy < lowest + 20.0 + static_cast<double>(centre.size())) return true;
    }
  }

  // One transition. Returns the depth of its tree.
  int advance(double step_size) {
    Numbers momentum(state_.position.size());
    for (double& element : momentum) element = random_.normal();
    initial_energy_ = state_.energy + 0.5 * dot(momentum, momentum);
    acceptance_ = 0.0;
    steps_ = 0;
    is_divergent_ = false;
    Stretch whole{momentum, momentum, momentum, state_, 0.0};
    State first = state_;
    State last = state_;
    double direction = 1.0;
    int depth = 0;
    while (depth + 1 < static_cast<int>(spare_.size())) {
      // Always extend the last end, turning the trajectory round to go back in time.
      if (random_.uniform() < 0.5) {
        direction = -direction;
        std::swap(first, last);
        std::swap(whole.first_momentum, whole.last_momentum);
      }
      momentum = whole.last_momentum;
      Stretch& added = spare_.back();
      if (!build(depth++, direction * step_size, last, momentum, added)) break;
      if (!join(whole, added, added.log_weight - whole.log_weight)) break;
    }
    state_ = whole.proposal;
    return depth;
  }

 private:
  // Returns false if the stretch diverged or turned back on itself.
  // NOLINTNEXTLINE(misc-no-recursion): no deeper than the tree.
  bool build(int depth, double step_size, State& end, Numbers& momentum, Stretch& stretch) {
    if (depth == 0) return leap(step_size, end, momentum, stretch);
    Stretch& second = spare_[depth - 1];
    if (!build(depth - 1, step_size, end, momentum, stretch)) return false;
    if (!build(depth - 1, step_size, end, momentum, second)) return false;
    return join(stretch, second,
                second.log_weight - log_sum(stretch.log_weight, second.log_weight));
  }

  bool leap(double step_size, State& end, Numbers& momentum, Stretch& stretch) {
    metric_.kick(momentum, 0.5 * step_size, end.gradient);
    metric_.move(end.position, step_size, momentum);
    end.energy = target_.energy(end.position, end.gradient);
    ++steps_;
    if (std::isnan(end.energy)) return false;
    metric_.kick(momentum, 0.5 * step_size, end.gradient);
    const double error = end.energy + 0.5 * dot(momentum, momentum) - initial_energy_;
    if (!(error < 1000.0)) {
      is_divergent_ = true;
      return false;
    }
    acceptance_ += std::exp(std::min(-error, 0.0));
    stretch.first_momentum = stretch.last_momentum = stretch.total_momentum = momentum;
    stretch.proposal = end;
    stretch.log_weight = -error;
    return true;
  }

  // Appends `second`. Returns false on a U-turn, of the whole or across the join.
  bool join(Stretch& first, Stretch& second, double log_chance) {
    const auto keeps_going = [](const Numbers& from, const Numbers& to, const Numbers& part,
                                const Numbers& rest) {
      return dot(from, part) + dot(from, rest) > 0.0 && dot(to, part) + dot(to, rest) > 0.0;
    };
    const bool is_open = keeps_going(first.first_momentum, second.last_momentum,
                                     first.total_momentum, second.total_momentum) &&
                         keeps_going(first.first_momentum, second.first_momentum,
                                     first.total_momentum, second.first_momentum) &&
                         keeps_going(first.last_momentum, second.last_momentum, first.last_momentum,
                                     second.total_momentum);
    if (random_.uniform() < std::exp(log_chance)) std::swap(first.proposal, second.proposal);
    first.log_weight = log_sum(first.log_weight, second.log_weight);
    std::swap(first.last_momentum, second.last_momentum);
    for (std::size_t i = 0; i < first.total_momentum.size(); ++i) {
      first.total_momentum[i] += second.total_momentum[i];
    }
    return is_open;
  }

  static double log_sum(double a, double b) {
    return std::max(a, b) + std::log(1.0 + std::exp(-std::abs(a - b)));
  }

  Target& target_;
  Random random_;
  State state_;
  Metric metric_;
  std::vector<Stretch> spare_;  // One for each depth, so that building a tree allocates nothing.
  double initial_energy_ = 0.0;
  double acceptance_ = 0.0;
  int steps_ = 0;
  bool is_divergent_ = false;
};

}  // namespace

bool sample_chain(Target& target, const SamplerSettings& settings, Random random, Work& work,
                  const std::function<void(int, const Draw&)>& keep) {
  Chain chain(target, settings.max_depth, random);
  if (!chain.begin()) return false;
  StepSize step_size(0.1, settings.target_acceptance);
  // The metric is learned over windows that double, ending at these shares of the warm-up.
  const Numbers window_ends = {0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 2.0};
  std::size_t window = 0;
  Rows positions;
  for (int iteration = 1; iteration <= settings.warmup && !work.should_stop;
       ++iteration, ++work.done) {
    chain.advance(step_size.current());
    step_size.learn(chain.acceptance());
    positions.push_back(chain.position());
    if (iteration < window_ends[window] * settings.warmup) continue;
    if (window++ > 0) {
      chain.metric().learn(positions);
      step_size = StepSize(step_size.settled(), settings.target_acceptance);
    }
    positions.clear();
  }
  for (int draw = 0; draw < settings.draws && !work.should_stop; ++draw, ++work.done) {
    const int depth = chain.advance(step_size.settled());
    keep(draw, {chain.outputs(), chain.is_divergent(), depth, step_size.settled()});
  }
  return true;
}

}  // namespace surplus
