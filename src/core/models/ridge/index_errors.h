// Lognormal errors of abundance indices, with catchabilities and variances profiled out.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "core/numerics/prior.h"
#include "core/numerics/roots.h"

namespace surplus::ridge {

struct IndexValue {
  int year;
  double timing;
  double log_index;
  double known_variance;  // The square of its standard error, added to sigma's.
  double weight;          // Multiplies its log-likelihood.
  int q;                  // Positions in the vector of error parameters.
  int sigma;
};

// A log q or log sigma. Equal bounds fix it.
struct ErrorParameter {
  bool is_sigma;
  double lower;
  double upper;
  std::optional<Prior> prior{};

  Penalty penalty(double value) const { return prior ? prior->penalty(value) : Penalty(); }
};

class IndexErrors {
 public:
  // Neighbouring observations with the same error distribution are summarised together.
  struct Cell {
    IndexValue like;
    int begin;
    int size;
    double mean = 0.0;  // Of log index minus log biomass.
    double spread = 0.0;

    double squares(double log_q) const { return spread + size * (mean - log_q) * (mean - log_q); }
  };

  IndexErrors(const std::vector<IndexValue>& observations, std::vector<ErrorParameter> parameters)
      : parameters_(std::move(parameters)),
        cells_of_(parameters_.size()),
        values_(parameters_.size()),
        variances_(values_) {
    int position = 0;
    for (const IndexValue& next : observations) {
      if (cells_.empty() || !same_distribution(cells_.back().like, next)) {
        cells_of_[next.q].push_back(cells_.size());
        cells_of_[next.sigma].push_back(cells_.size());
        cells_.push_back({next, position, 0});
      }
      ++cells_.back().size;
      ++position;
    }
    for (const Cell& cell : cells_) {
      const IndexValue& first = cells_[cells_of_[cell.like.q].front()].like;
      const ErrorParameter& q = parameters_[cell.like.q];
      const bool mixed =
          first.sigma != cell.like.sigma || first.known_variance != cell.like.known_variance;
      if (q.lower < q.upper && (q.prior || mixed)) q_depends_on_sigma_ = true;
    }
  }

  int size() const { return static_cast<int>(parameters_.size()); }
  const std::vector<Cell>& cells() const { return cells_; }
  const std::vector<ErrorParameter>& parameters() const { return parameters_; }
  const std::vector<double>& values() const { return values_; }
  bool is_interior(int i) const {
    return values_[i] > parameters_[i].lower && values_[i] < parameters_[i].upper;
  }
  double variance(const Cell& cell) const {
    return cell.like.known_variance + variances_[cell.like.sigma];
  }

  void summarise(const std::vector<double>& log_ratios) {
    for (Cell& cell : cells_) {
      // Sums about the first ratio lose no digits, and need one pass.
      const double first = log_ratios[cell.begin];
      double sum = 0.0;
      double squares = 0.0;
      for (int i = cell.begin + 1; i < cell.begin + cell.size; ++i) {
        sum += log_ratios[i] - first;
        squares += (log_ratios[i] - first) * (log_ratios[i] - first);
      }
      cell.mean = first + sum / cell.size;
      cell.spread = std::max(squares - sum * sum / cell.size, 0.0);
    }
  }

  void take_priors(const std::vector<ErrorParameter>& from) {
    for (int i = 0; i < size(); ++i) parameters_[i].prior = from[i].prior;
  }

  void hold(const std::vector<double>& values) {
    for (int i = 0; i < size(); ++i) set(i, values[i]);
  }

  // Sets every q and sigma to its optimum: in closed form where there is one, otherwise by turns.
  // The start does not depend on earlier calls, so neither does the result.
  void profile() {
    for (int i = 0; i < size(); ++i) {
      if (!parameters_[i].is_sigma) continue;
      if (q_depends_on_sigma_) {
        set(i, std::clamp(-1.5, parameters_[i].lower, parameters_[i].upper));
      } else {
        variances_[i] = 1.0;
      }
    }
    for (int sweep = 0; sweep < 500; ++sweep) {
      double change = 0.0;
      for (int i = 0; i < size(); ++i) {
        if (parameters_[i].is_sigma) continue;
        const double best = best_log_q(i);
        change = std::max(change, std::abs(best - values_[i]));
        values_[i] = best;
      }
      for (int i = 0; i < size(); ++i) {
        if (parameters_[i].is_sigma) profile_sigma(i);
      }
      if (!q_depends_on_sigma_ || (sweep > 0 && change < 1e-12)) break;
    }
  }

  double minus_log_likelihood() const {
    constexpr double kLogTwoPi = 1.8378770664093453;
    double total = 0.0;
    for (const Cell& cell : cells_) {
      const double v = variance(cell);
      const double log_v =
          cell.like.known_variance == 0.0 ? 2.0 * values_[cell.like.sigma] : std::log(v);
      total += cell.like.weight *
               (cell.size * (kLogTwoPi + log_v) + cell.squares(values_[cell.like.q]) / v);
    }
    return 0.5 * total;
  }

  double minus_log_prior() const {
    double total = 0.0;
    for (int i = 0; i < size(); ++i) total += parameters_[i].penalty(values_[i]).value;
    return total;
  }

  // The objective's first and second derivatives in one error parameter.
  Tangent score(int i) const {
    return parameters_[i].is_sigma ? sigma_score(i, values_[i]) : q_score(i, values_[i]);
  }

 private:
  static bool same_distribution(const IndexValue& a, const IndexValue& b) {
    return a.q == b.q && a.sigma == b.sigma && a.weight == b.weight &&
           a.known_variance == b.known_variance;
  }

  void set(int i, double value) {
    values_[i] = value;
    if (parameters_[i].is_sigma) variances_[i] = std::exp(2.0 * value);
  }

  Tangent q_score(int i, double log_q, bool with_prior = true) const {
    const Penalty prior = with_prior ? parameters_[i].penalty(log_q) : Penalty();
    Tangent score{prior.slope, prior.curvature};
    for (const std::size_t member : cells_of_[i]) {
      const Cell& cell = cells_[member];
      const double precision = cell.like.weight * cell.size / variance(cell);
      score.value += precision * (log_q - cell.mean);
      score.slope += precision;
    }
    return score;
  }

  Tangent sigma_score(int i, double log_sigma) const {
    const Penalty prior = parameters_[i].penalty(log_sigma);
    Tangent score{prior.slope, prior.curvature};
    const double estimated = std::exp(2.0 * log_sigma);
    for (const std::size_t member : cells_of_[i]) {
      const Cell& cell = cells_[member];
      const double precision = 1.0 / (cell.like.known_variance + estimated);
      const double share = estimated * precision;
      const double misfit = cell.squares(values_[cell.like.q]) * precision;
      const double slope = cell.like.weight * share * (cell.size - misfit);
      score.value += slope;
      score.slope += 2.0 * ((1.0 - share) * slope + cell.like.weight * share * share * misfit);
    }
    return score;
  }

  double best_log_q(int i) const {
    const ErrorParameter& q = parameters_[i];
    if (q.lower == q.upper) return q.lower;
    const Tangent at_zero = q_score(i, 0.0, false);
    const double mean = std::clamp(-at_zero.value / at_zero.slope, q.lower, q.upper);
    if (!q.prior) return mean;
    return increasing_root([this, i](double log_q) { return q_score(i, log_q); }, mean,
                           std::max(q.lower, mean - 100.0), std::min(q.upper, mean + 100.0));
  }

  void profile_sigma(int i) {
    const ErrorParameter& sigma = parameters_[i];
    double squares = 0.0;
    double known = 0.0;
    double count = 0.0;
    for (const std::size_t member : cells_of_[i]) {
      const Cell& cell = cells_[member];
      squares += cell.like.weight * cell.squares(values_[cell.like.q]);
      known += cell.like.weight * cell.size * cell.like.known_variance;
      count += cell.like.weight * cell.size;
    }
    const double moment = std::max(squares - known, 0.1 * squares) / count;
    const double unbounded = 0.5 * std::log(moment);
    const double start = std::clamp(unbounded, sigma.lower, sigma.upper);
    if ((known > 0.0 || sigma.prior) && sigma.lower < sigma.upper) {
      set(i, increasing_root([this, i](double value) { return sigma_score(i, value); }, start,
                             sigma.lower, sigma.upper));
    } else if (start != unbounded) {
      set(i, start);
    } else {
      values_[i] = start;
      variances_[i] = moment;
    }
  }

  std::vector<ErrorParameter> parameters_;
  std::vector<Cell> cells_;
  std::vector<std::vector<std::size_t>> cells_of_;
  std::vector<double> values_;
  std::vector<double> variances_;
  bool q_depends_on_sigma_ = false;
};

}  // namespace surplus::ridge
