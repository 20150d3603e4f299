#include "core/inference/sampling/chains.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <utility>

#include "core/numerics/parallel.h"

namespace surplus {
namespace {

double energy_at_start(const Model& model, const Estimate& point) {
  const std::unique_ptr<Target> target = model.posterior(point);
  Numbers gradient = target->start();
  const double energy = target->energy(target->start(), gradient);
  return std::isfinite(energy) ? energy : kInfinity;
}

// Laplace's approximation does not see that most stocks near a collapse fail, so a search can end
// on one. The model's own starts then compete with it.
Estimate starting_point(const Model& model, Estimate best) {
  double least = energy_at_start(model, best);
  if (!model.problem.has_states() || (best.converged && least < kInfinity)) return best;
  const std::unique_ptr<Model> searched = model.clone();
  for (const Start& start : model.starts({FitOptions::Detail::kEstimates}, without_progress)) {
    Estimate other(start);
    if (!searched->find_states(other.x, other.states)) continue;
    if (const double energy = energy_at_start(model, other); energy < least) {
      least = energy;
      best = other;
    }
  }
  return best;
}

std::vector<std::unique_ptr<Target>> targets_for(const Model& model, const Estimate& mode,
                                                 std::size_t count) {
  const Estimate start = starting_point(model, mode);
  std::vector<std::unique_ptr<Target>> targets(count);
  for (std::unique_ptr<Target>& target : targets) target = model.posterior(start);
  return targets;
}

}  // namespace

Chains::Chains(std::unique_ptr<Model> model, const Estimate& mode, const Numbers& seeds,
               int threads)
    : model_(std::move(model)),
      targets_(targets_for(*model_, mode, seeds.size())),
      metric_(*targets_.at(0)),
      threads_(threads) {
  for (std::size_t i = 0; i < seeds.size(); ++i) {
    chains_.emplace_back(*targets_[i], metric_, Random(static_cast<std::uint64_t>(seeds[i])));
  }
}

double Chains::gradients_taken() const {
  double total = 0.0;
  for (const Chain& chain : chains_) total += chain.gradients_taken();
  return total;
}

bool Chains::begin() {
  return std::all_of(chains_.begin(), chains_.end(), [](Chain& chain) { return chain.begin(); });
}

void Chains::warm_up(int iterations, double target_acceptance, int max_depth,
                     const Progress& progress) {
  max_depth_ = max_depth;
  // The metric is learned over windows that double. Until it is roughly right, long trajectories
  // cost much and teach little.
  double done = 0.0;
  for (const double share : {0.05, 0.05, 0.1, 0.2, 0.4}) {
    const int depth = done < 0.15 ? std::min(max_depth_, 6) : max_depth_;
    const Visits visits = adapt(static_cast<int>(share * iterations), 0.8, depth,
                                [&](double part) { progress(done + share * part); });
    if (done > 0.0) metric_.learn(visits.positions, visits.gradients);
    done += share;
  }
  tune_step_size(iterations / 5, target_acceptance,
                 [&](double part) { progress(done + (1.0 - done) * part); });
}

void Chains::tune_step_size(int iterations, double target_acceptance, const Progress& progress) {
  adapt(iterations, target_acceptance, max_depth_, progress);
}

Chains::Visits Chains::adapt(int iterations, double target_acceptance, int max_depth,
                             const Progress& progress) {
  Visits visits{Rows(chains_.size() * iterations), Rows(chains_.size() * iterations)};
  Numbers log_steps(chains_.size());
  const auto run = [&](int i, Work& work) {
    StepSize step_size(step_size_, target_acceptance);
    for (int iteration = 0; iteration < iterations && !work.should_stop; ++iteration, ++work.done) {
      chains_[i].advance(step_size.current(), max_depth);
      step_size.learn(chains_[i].acceptance());
      visits.positions[i * iterations + iteration] = chains_[i].position();
      visits.gradients[i * iterations + iteration] = chains_[i].gradient();
    }
    log_steps[i] = std::log(step_size.settled());
  };
  run_in_parallel(size(), threads_, 1.0 * size() * iterations, run, progress);
  // The median, as one chain may have been in a corner.
  std::sort(log_steps.begin(), log_steps.end());
  step_size_ = std::exp(0.5 * (log_steps[size() / 2] + log_steps[(size() - 1) / 2]));
  return visits;
}

bool Chains::draw(int draws, int spacing, int most_divergences,
                  const std::function<void(int, const Draw&)>& keep, const Progress& progress) {
  // Each chain stops on its own count, so that the threads' timing cannot change where it ends.
  std::atomic<int> divergences{0};
  const auto run = [&](int i, Work& work) {
    Chain& chain = chains_[i];
    int own = 0;
    for (int transition = 1; transition <= draws * spacing; ++transition, ++work.done) {
      if (work.should_stop || own > most_divergences) break;
      const int depth = chain.advance(step_size_, max_depth_);
      if (chain.is_divergent()) ++own;
      if (transition % spacing != 0) continue;
      keep(i * draws + transition / spacing - 1,
           {chain.outputs(), chain.is_divergent(), depth, step_size_, chain.is_cut_short()});
    }
    divergences += own;
  };
  run_in_parallel(size(), threads_, 1.0 * size() * draws * spacing, run, progress);
  return divergences <= most_divergences;
}

}  // namespace surplus
