// The sampler of every posterior: chains that warm up together, and can be asked for more draws.
//
// A transition is one of Hoffman and Gelman's (2014) No-U-Turn sampler, with Betancourt's (2017)
// choice along the trajectory. Given the target's energy U and the metric A, it draws a standard
// normal momentum p and follows H = U(x) + p'p / 2 by leapfrog steps of length h:
//
//   p <- p - (h / 2) A' dU(x);   x <- x + h A p;   p <- p - (h / 2) A' dU(x)
//
// The trajectory doubles until it turns back, and each point on it has the weight exp(-H).
//
// A stock near collapse needs far shorter steps than the rest of a posterior does. So a step that
// changes H by over 1 is taken again in 2, 4, ... parts, until it does not. If the way back would
// settle for fewer parts, the trajectory ends there, which keeps the chain reversible. This is the
// within-orbit adaptation of Bou-Rabee, Carpenter, Kleppe and Liu (2025, arXiv:2506.18746). A
// transition *diverges* if, even in the most parts, H has risen by 1000. Those are 256, or 4 for a
// target with jumps.
//
// numerics/chain.h makes the transitions, and numerics/adaptation.h learns A and h.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/inference/model/model.h"
#include "core/numerics/chain.h"

namespace surplus {

struct Draw {
  Numbers outputs;
  bool is_divergent;
  int depth;
  double step_size;
  bool is_cut_short;
};

class Chains {
 public:
  // There is a chain for each seed.
  Chains(std::unique_ptr<Model> model, const Estimate& mode, const Numbers& seeds, int threads);
  Chains(const Chains&) = delete;
  Chains& operator=(const Chains&) = delete;

  int size() const { return static_cast<int>(chains_.size()); }
  const Model& model() const { return *model_; }
  const Target& target() const { return *targets_.front(); }
  double gradients_taken() const;

  // Returns false if the posterior has no density at the start.
  bool begin();
  // No tree is deeper than `max_depth`, then or later.
  void warm_up(int iterations, double target_acceptance, int max_depth, const Progress& progress);
  void tune_step_size(int iterations, double target_acceptance, const Progress& progress);

  // Keeps one transition in every `spacing`, with the rows running chain by chain. Returns false,
  // and may stop early, if more than `most_divergences` of all transitions diverge.
  bool draw(int draws, int spacing, int most_divergences,
            const std::function<void(int, const Draw&)>& keep, const Progress& progress);

 private:
  struct Visits {
    Rows positions;
    Rows gradients;
  };

  // Adapts the step size, and returns where all the chains went.
  Visits adapt(int iterations, double target_acceptance, int max_depth, const Progress& progress);

  std::unique_ptr<Model> model_;
  std::vector<std::unique_ptr<Target>> targets_;
  Metric metric_;
  std::vector<Chain> chains_;
  int threads_;
  int max_depth_ = Chain::kDeepest;
  double step_size_ = 0.2;
};

}  // namespace surplus
