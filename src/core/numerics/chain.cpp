#include "core/numerics/chain.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace surplus {
namespace {

constexpr double kLargestStepError = 1.0;
constexpr double kDivergentError = 1000.0;

double log_sum(double a, double b) {
  return std::max(a, b) + std::log(1.0 + std::exp(-std::abs(a - b)));
}

// Whether the momenta at both ends still point along the total of `part` and `rest`.
bool keeps_going(const Numbers& from, const Numbers& to, const Numbers& part, const Numbers& rest) {
  double along_from = 0.0;
  double along_to = 0.0;
  for (std::size_t i = 0; i < from.size(); ++i) {
    const double total = part[i] + rest[i];
    along_from += from[i] * total;
    along_to += to[i] * total;
  }
  return along_from > 0.0 && along_to > 0.0;
}

}  // namespace

Chain::Chain(Target& target, const Metric& metric, const Random& random)
    : target_(target),
      metric_(metric),
      random_(random),
      most_halvings_(target.is_smooth() ? 8 : 2),
      state_{target.start(), target.start()},
      spare_(kDeepest + 1) {}

bool Chain::begin() {
  const Numbers centre = state_.position;
  const double lowest = target_.energy(centre, state_.gradient);
  if (!std::isfinite(lowest)) return false;
  double spread = 2.0;
  for (int attempt = 0; attempt < 200; ++attempt, spread *= 0.7) {
    Numbers normals = state_.position = centre;
    for (double& normal : normals) normal = random_.normal();
    metric_.move(state_.position, spread, normals);
    state_.energy = target_.energy(state_.position, state_.gradient);
    if (state_.energy < lowest + 20.0 + static_cast<double>(centre.size())) return true;
  }
  return false;
}

int Chain::advance(double step_size, int max_depth) {
  Particle last{state_, state_.position, state_.gradient};
  for (double& element : last.momentum) element = random_.normal();
  metric_.standardise(last.gradient, last.slope);
  initial_hamiltonian_ = last.hamiltonian = last.energy + 0.5 * dot(last.momentum, last.momentum);
  acceptance_ = 0.0;
  steps_ = 0;
  is_divergent_ = false;
  Particle first = last;
  Stretch whole{last.momentum, last.momentum, last.momentum, state_, 0.0};
  double direction = 1.0;
  int depth = 0;
  bool is_open = true;
  while (is_open && depth < std::min(max_depth, kDeepest)) {
    // Always extend the last end, turning the trajectory round to go back in time.
    if (random_.uniform() < 0.5) {
      direction = -direction;
      std::swap(first, last);
      std::swap(whole.first_momentum, whole.last_momentum);
    }
    Stretch& added = spare_.back();
    is_open = build(depth++, direction * step_size, last, added);
    if (!is_open) break;
    const double log_weight = log_sum(whole.log_weight, added.log_weight);
    is_open = join(whole, added, log_weight, added.log_weight - whole.log_weight);
  }
  is_cut_short_ = is_open || depth == kDeepest;
  state_ = std::move(whole.proposal);
  return depth;
}

// Returns false if a step failed, or the stretch turned back on itself.
// NOLINTNEXTLINE(misc-no-recursion): no deeper than the tree.
bool Chain::build(int depth, double step_size, Particle& end, Stretch& stretch) {
  if (depth == 0) return step(step_size, end, stretch);
  Stretch& second = spare_[depth - 1];
  if (!build(depth - 1, step_size, end, stretch)) return false;
  if (!build(depth - 1, step_size, end, second)) return false;
  const double log_weight = log_sum(stretch.log_weight, second.log_weight);
  return join(stretch, second, log_weight, second.log_weight - log_weight);
}

// Returns false if the step diverges, leaves a user's bounds or could not be retraced.
bool Chain::step(double step_size, Particle& end, Stretch& stretch) {
  ++steps_;
  int halvings = 0;
  double error = leapfrog(end, step_size, halvings, trial_);
  if (std::isfinite(error)) {
    acceptance_ += std::exp(std::min(initial_hamiltonian_ - trial_.hamiltonian, 0.0));
  }
  while (std::abs(error) > kLargestStepError && halvings < most_halvings_) {
    error = leapfrog(end, step_size, ++halvings, trial_);
  }
  if (std::isnan(error)) return false;
  is_divergent_ = std::isinf(error) || trial_.hamiltonian > initial_hamiltonian_ + kDivergentError;
  if (is_divergent_) return false;
  while (halvings-- > 0) {
    if (!(std::abs(leapfrog(trial_, -step_size, halvings, end)) > kLargestStepError)) return false;
  }
  std::swap(end, trial_);
  stretch.first_momentum = stretch.last_momentum = stretch.total_momentum = end.momentum;
  stretch.proposal = static_cast<const State&>(end);
  stretch.log_weight = initial_hamiltonian_ - end.hamiltonian;
  return true;
}

// Returns the change in the Hamiltonian, or an energy on the way that is not finite.
double Chain::leapfrog(const Particle& from, double time, int halvings, Particle& to) {
  to = from;
  const int parts = 1 << halvings;
  const double part = time / parts;
  const auto kick = [&] {
    for (std::size_t i = 0; i < to.slope.size(); ++i) to.momentum[i] -= 0.5 * part * to.slope[i];
  };
  for (int done = 0; done < parts; ++done) {
    kick();
    metric_.move(to.position, part, to.momentum);
    to.energy = target_.energy(to.position, to.gradient);
    ++gradients_taken_;
    if (!std::isfinite(to.energy)) return to.energy;
    metric_.standardise(to.gradient, to.slope);
    kick();
  }
  to.hamiltonian = to.energy + 0.5 * dot(to.momentum, to.momentum);
  return std::isnan(to.hamiltonian) ? kInfinity : to.hamiltonian - from.hamiltonian;
}

// Appends `second`. Returns false on a U-turn, of the whole or across the join.
bool Chain::join(Stretch& first, Stretch& second, double log_weight, double log_chance) {
  const bool is_open = keeps_going(first.first_momentum, second.last_momentum, first.total_momentum,
                                   second.total_momentum) &&
                       keeps_going(first.first_momentum, second.first_momentum,
                                   first.total_momentum, second.first_momentum) &&
                       keeps_going(first.last_momentum, second.last_momentum, first.last_momentum,
                                   second.total_momentum);
  if (random_.uniform() < std::exp(log_chance)) std::swap(first.proposal, second.proposal);
  first.log_weight = log_weight;
  std::swap(first.last_momentum, second.last_momentum);
  first.total_momentum = std::move(first.total_momentum) + second.total_momentum;
  return is_open;
}

}  // namespace surplus
