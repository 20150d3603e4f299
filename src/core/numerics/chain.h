// One chain of the sampler, a transition at a time. inference/sampling/chains.h has the method.
#pragma once

#include <vector>

#include "core/numerics/adaptation.h"
#include "core/numerics/target.h"

namespace surplus {

class Chain {
 public:
  static constexpr int kDeepest = 10;

  // Keeps references to the first two.
  Chain(Target& target, const Metric& metric, const Random& random);

  // Scatters the chain's start as far as the density allows. Returns false if there is none.
  bool begin();
  // One transition. Returns the depth of its tree.
  int advance(double step_size, int max_depth);

  const Numbers& position() const { return state_.position; }
  const Numbers& gradient() const { return state_.gradient; }
  Numbers outputs() { return target_.outputs(state_.position, random_); }
  // Of the last transition. The acceptance is that of its steps before any halving.
  double acceptance() const { return acceptance_ / steps_; }
  bool is_divergent() const { return is_divergent_; }
  // Whether it reached the greatest depth, or a lesser limit before it had turned back.
  bool is_cut_short() const { return is_cut_short_; }
  // Since the chain began.
  double gradients_taken() const { return gradients_taken_; }

 private:
  struct State {
    Numbers position;
    Numbers gradient;
    double energy = kInfinity;
  };

  // A state in motion. The momentum and the slope are in the metric's standard coordinates.
  struct Particle : State {
    Numbers momentum;
    Numbers slope;
    double hamiltonian = kInfinity;
  };

  // A stretch of trajectory, in the order in which it was built.
  struct Stretch {
    Numbers first_momentum;
    Numbers last_momentum;
    Numbers total_momentum;
    State proposal;
    double log_weight = 0.0;
  };

  bool build(int depth, double step_size, Particle& end, Stretch& stretch);
  bool step(double step_size, Particle& end, Stretch& stretch);
  double leapfrog(const Particle& from, double time, int halvings, Particle& to);
  bool join(Stretch& first, Stretch& second, double log_weight, double log_chance);

  Target& target_;
  const Metric& metric_;
  Random random_;
  int most_halvings_;
  State state_;
  Particle trial_;
  std::vector<Stretch> spare_;  // One for each depth, so that building a tree allocates nothing.
  double initial_hamiltonian_ = 0.0;
  double acceptance_ = 0.0;
  int steps_ = 0;
  bool is_divergent_ = false;
  bool is_cut_short_ = false;
  double gradients_taken_ = 0.0;
};

}  // namespace surplus
