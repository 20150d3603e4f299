#include "core/numerics/convergence.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

namespace surplus {
namespace {

// R's usual kind.
double quantile_of(Numbers values, double probability) {
  const double place = probability * static_cast<double>(values.size() - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(place);
  std::nth_element(values.begin(), below, values.end());
  const double above = *std::min_element(below + 1, values.end());
  return *below + (place - std::floor(place)) * (above - *below);
}

struct ChainVariances {
  double within;
  double whole;
};

// Takes each chain's mean from its values.
ChainVariances centre_chains(Numbers& values, std::size_t length) {
  const auto count = static_cast<double>(length);
  Numbers means(values.size() / length);
  for (std::size_t chain = 0; chain < means.size(); ++chain) {
    double* own = &values[chain * length];
    means[chain] = std::accumulate(own, own + length, 0.0) / count;
    for (std::size_t i = 0; i < length; ++i) own[i] -= means[chain];
  }
  const auto chains = static_cast<double>(means.size());
  const double mean = std::accumulate(means.begin(), means.end(), 0.0) / chains;
  for (double& own : means) own -= mean;
  const double squares = dot(values, values) / chains;
  return {squares / (count - 1.0), squares / count + dot(means, means) / (chains - 1.0)};
}

// Geyer's rule: the sums of pairs of lags count for as long as they are positive, and may not rise.
double autocorrelation_time(const std::function<double(std::size_t)>& correlation,
                            std::size_t length) {
  // A chain with a longer memory is stuck, and its later pairs are taken to be no smaller.
  constexpr std::size_t kLongestLag = 2000;
  double time = -1.0;
  double least = kInfinity;
  for (std::size_t lag = 0;; lag += 2) {
    const double even = lag > kLongestLag ? 0.5 * least : correlation(lag);
    const double pair = lag > kLongestLag ? least : even + correlation(lag + 1);
    if (!(pair > 0.0) || lag + 5 >= length) {
      return lag == 0 ? 2.0 : time + (pair < 0.0 ? std::max(even, 0.0) : even);
    }
    least = std::min(least, pair);
    time += 2.0 * least;
  }
}

}  // namespace

Convergence::Convergence(int chains, int length,
                         const std::function<double(double)>& normal_quantile)
    : length_(length), half_(length / 2), scores_(4 * half_ * chains - 1) {
  const double count = 2.0 * static_cast<double>(half_) * chains;
  for (std::size_t i = 0; i < scores_.size(); ++i) {
    const double rank = 1.0 + 0.5 * static_cast<double>(i);
    scores_[i] = normal_quantile((rank - 0.375) / (count + 0.25));
  }
}

Convergence::Statistics Convergence::of(const Numbers& draws) const {
  Numbers halves;
  for (std::size_t i = 0; i < draws.size(); ++i) {
    if (length_ % 2 == 0 || i % length_ != half_) halves.push_back(draws[i]);
  }
  Numbers distances = halves;
  const double median = quantile_of(draws, 0.5);
  for (double& distance : distances) distance = std::abs(distance - median);
  const auto tail_size = [&](double probability) {
    const double limit = quantile_of(draws, probability);
    Numbers is_below = halves;
    for (double& value : is_below) value = value <= limit ? 1.0 : 0.0;
    return effective_size(std::move(is_below));
  };
  const Numbers scores = normal_scores(halves);
  const double high = tail_size(0.95);
  return {std::max(potential_reduction(scores), potential_reduction(normal_scores(distances))),
          effective_size(scores), std::isnan(high) ? high : std::min(tail_size(0.05), high)};
}

// A chain that stays put gives ties, which share their mean rank.
Numbers Convergence::normal_scores(const Numbers& values) const {
  std::vector<std::pair<double, std::size_t>> sorted(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) sorted[i] = {values[i], i};
  std::sort(sorted.begin(), sorted.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  Numbers scores(values.size());
  for (std::size_t first = 0, end = 1; first < sorted.size(); first = end++) {
    while (end < sorted.size() && sorted[end].first == sorted[first].first) ++end;
    for (std::size_t i = first; i < end; ++i) scores[sorted[i].second] = scores_[first + end - 1];
  }
  return scores;
}

double Convergence::potential_reduction(Numbers values) const {
  const ChainVariances variances = centre_chains(values, half_);
  return std::sqrt(variances.whole / variances.within);
}

double Convergence::effective_size(Numbers values) const {
  const ChainVariances variances = centre_chains(values, half_);
  if (!(variances.whole > 0.0)) return std::numeric_limits<double>::quiet_NaN();
  const auto count = static_cast<double>(values.size());
  const auto correlation = [&](std::size_t lag) {
    double total = 0.0;
    for (std::size_t first = 0; first < values.size() && lag > 0; first += half_) {
      total += std::inner_product(&values[first + lag], values.data() + first + half_,
                                  &values[first], 0.0);
    }
    return lag == 0 ? 1.0 : 1.0 - (variances.within - total / count) / variances.whole;
  };
  return count / std::max(autocorrelation_time(correlation, half_), 1.0 / std::log10(count));
}

}  // namespace surplus
