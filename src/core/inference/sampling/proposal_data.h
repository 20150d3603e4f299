// The observations and the priors on states, as Gaussian evidence on each step's departure from the
// mode. It need only be rough: it shapes the sampler's proposal, not the posterior.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/inference/likelihood/linearise.h"
#include "core/inference/sampling/step_evidence.h"

namespace surplus {

// A reference trajectory is taken to be within about 0.5 of the states, on their log scale.
inline constexpr double kReferencePrecision = 4.0;

template <class E>
class ProposalData {
 public:
  static constexpr int N = E::kStates - E::kDrivers;
  using Slopes = std::array<double, N>;

  ProposalData(const Evaluator<E, double>& model, Numbers mode)
      : problem_(model.problem()),
        mode_(std::move(mode)),
        first_seen_(problem_.steps()),
        ranges_(problem_.steps()) {
    for (const Observation& at : problem_.observations) {
      if (at.weight > 0.0)
        last_seen_ = std::max(last_seen_, problem_.measures[at.measure].last_step);
    }
    limit_unseen_fall(model);
    const Linearisation linear = linearise(model, mode_);
    for (std::size_t measure = 0; measure < problem_.measures.size(); ++measure) {
      Numbers slopes = linear.signal_slopes[measure];
      for (double& slope : slopes) slope /= model.steepness(static_cast<int>(measure));
      add_shares(static_cast<int>(measure), slopes);
    }
    for (const auto& [output, prior] : problem_.priors) {
      if (!problem_.is_latent(output)) continue;
      const double at = model.output(output, mode_);
      const Penalty penalty = prior.penalty(at);
      if (!(penalty.curvature > 1.0)) continue;
      add_quadratic(output, at - penalty.slope / penalty.curvature, penalty.curvature, linear);
    }
    for (const auto& entry : problem_.soft_ranges) {
      if (!problem_.is_latent(entry.first)) continue;
      ranges_[entry.first.step].push_back(&entry);
      add_range(entry.first, entry.second, linear);
    }
    std::vector<StepEvidence<double, N>> evidence;
    level_at_mode_ = observe(model, mode_, evidence);
  }

  const Numbers& mode() const { return mode_; }
  int steps() const { return problem_.steps(); }
  // The last steps with an observation, and with either that or a prior.
  int last_seen() const { return last_seen_; }
  int last_informed() const { return std::max(last_seen_, last_with_prior_); }
  // The bounds on a step's outputs.
  const auto& ranges(int step) const { return ranges_[step]; }

  // The reference is the mode's trajectory, moved to the level that the observations now imply.
  // `mode` has the drivers as they were drawn.
  template <class S>
  void gather(const Evaluator<E, S>& model, const std::vector<S>& mode,
              std::vector<StepEvidence<S, N>>& evidence,
              std::vector<std::array<S, N>>& reference) const {
    std::array<S, N> shift = observe(model, mode, evidence);
    for (int j = 0; j < N; ++j) shift[j] = shift[j] - level_at_mode_[j];
    reference.assign(problem_.steps(), shift);
    for (int step = 0; step < first_seen_; ++step) {
      for (S& part : reference[step]) part = part * (1.0 * step / first_seen_);
    }
    for (const QuadraticPrior& prior : priors_) {
      const S gap = prior.centre - model.output(prior.output, mode);
      evidence[prior.output.step].observe(prior.slopes, S(prior.precision), prior.precision * gap);
    }
  }

 private:
  // A measure counts as if the states that it spans moved together, and is shared out among its
  // steps by how much each bears on it.
  struct Share {
    int measure;
    int step;
    double share;
    Slopes slopes;
  };

  struct QuadraticPrior {
    Output output;
    double precision;
    double centre;
    Slopes slopes;
  };

  // After the last observation the mode may collapse, which few of the draws will.
  void limit_unseen_fall(const Evaluator<E, double>& model) {
    const int n = model.per_step();
    for (int i = (last_seen_ + 1) * n; i < static_cast<int>(mode_.size()); ++i) {
      if (model.is_amount(i % n))
        mode_[i] = std::max(mode_[i], mode_[last_seen_ * n + i % n] - 1.5);
    }
  }

  void add_quadratic(const Output& output, double centre, double precision,
                     const Linearisation& linear) {
    QuadraticPrior& quadratic = priors_.emplace_back(QuadraticPrior{output, precision, centre, {}});
    last_with_prior_ = std::max(last_with_prior_, output.step);
    std::copy_n(linear.output_slopes[output.row].begin(), N, quadratic.slopes.begin());
  }

  // A range counts as a normal prior about its middle, unless it holds year after year. It would
  // then draw the whole trajectory there.
  void add_range(const Output& output, const SoftRange& range, const Linearisation& linear) {
    const auto is_same = [&output](const auto& other) { return other.first.name == output.name; };
    const auto has_prior = [&output](const auto& other) { return other.output.row == output.row; };
    const auto& all = problem_.soft_ranges;
    if (2 * std::count_if(all.begin(), all.end(), is_same) > problem_.steps() ||
        std::any_of(priors_.begin(), priors_.end(), has_prior) || std::isinf(range.log_upper())) {
      return;
    }
    const double lower = std::exp(range.log_lower());
    const double upper = std::exp(range.log_upper());
    const double sd = 0.8 * (upper - lower) / (upper + lower) + range.sdlog();
    add_quadratic(output, std::log(0.5 * (lower + upper)), 1.0 / (sd * sd), linear);
  }

  void add_shares(int measure, const Numbers& slopes) {
    const auto n = static_cast<std::size_t>(problem_.states_per_step);
    const int first = problem_.measures[measure].first_step;
    first_seen_ = std::min(first_seen_, first);
    Slopes together{};
    Numbers sizes(slopes.size() / n);
    double total = 0.0;
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      if (i % n >= N) continue;
      together[i % n] += slopes[i];
      sizes[i / n] += std::abs(slopes[i]);
      total += std::abs(slopes[i]);
    }
    for (int i = 0; i < static_cast<int>(sizes.size()); ++i) {
      if (sizes[i] > 0.0) shares_.push_back({measure, first + i, sizes[i] / total, together});
    }
  }

  // Returns the departure, common to all steps, that best explains the observations.
  template <class S>
  std::array<S, N> observe(const Evaluator<E, S>& model, const std::vector<S>& mode,
                           std::vector<StepEvidence<S, N>>& evidence) const {
    struct Sums {
      S signal{};
      S precision{};
      S weighted_residual{};
    };
    std::vector<Sums> sums(problem_.measures.size());
    for (int i = 0; i < static_cast<int>(sums.size()); ++i) sums[i].signal = model.signal(i, mode);
    const Observation* last = nullptr;
    S variance(0.0);
    S precision(0.0);
    for (const Observation& at : problem_.observations) {
      const bool is_new = last == nullptr || at.sigma != last->sigma;
      if (is_new) variance = exp(2.0 * model.log_parameter(at.sigma));
      if (is_new || at.known_variance != last->known_variance || at.weight != last->weight) {
        precision = at.weight * problem_.errors.information() / (variance + at.known_variance);
      }
      last = &at;
      Sums& own = sums[at.measure];
      const S fitted = own.signal + model.log_parameter(at.q) + problem_.parameters[at.q].log_unit;
      own.precision += precision;
      own.weighted_residual -= precision * (fitted - at.value);
    }
    evidence.assign(problem_.steps(), {});
    StepEvidence<S, N> pooled;
    for (const Share& part : shares_) {
      const auto steepness = model.steepness(part.measure);
      const S weight = sums[part.measure].precision * (steepness * steepness * part.share);
      const S weighted = sums[part.measure].weighted_residual * (steepness * part.share);
      evidence[part.step].observe(part.slopes, weight, weighted);
      pooled.observe(part.slopes, weight, weighted);
    }
    // Observations that are all noise imply no level, so it has a prior.
    std::array<S, N> variances;
    variances.fill(S(1.0 / kReferencePrecision));
    ConditionedStep<S, N> level;
    level.set(pooled, variances);
    return level.expected({}, variances);
  }

  const Problem& problem_;
  Numbers mode_;
  int first_seen_;
  int last_seen_ = 0;
  int last_with_prior_ = 0;
  std::vector<std::vector<const std::pair<Output, SoftRange>*>> ranges_;
  std::vector<Share> shares_;
  std::vector<QuadraticPrior> priors_;
  Slopes level_at_mode_{};
};

}  // namespace surplus
