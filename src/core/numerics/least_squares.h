// Nonlinear least squares without starting values: descents from the best nodes of a coarse grid,
// then the best point on each face of the box and the ends of each parameter's profile.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include "core/numerics/covariance.h"
#include "core/numerics/dual.h"
#include "core/numerics/gauss_newton.h"
#include "core/numerics/profile.h"

namespace surplus {

// A residual is y - fit, y / fit - 1, or log(y / fit).
enum class Errors { kAdditive, kMultiplicative, kLognormal };

template <int N>
class Regression {
 public:
  using Number = Dual<N>;
  using Parameters = std::array<Number, N>;

  virtual ~Regression() = default;
  // Appends the fitted value of each observation.
  virtual void predict(const Parameters& parameters, std::vector<Number>& fitted) const = 0;
  // Appends whatever else is reported.
  virtual void derive(const Parameters& parameters, std::vector<Number>& derived) const = 0;
};

template <int N>
struct LeastSquaresSetup {
  Numbers observed;  // Scaled to be near 1.
  Errors errors;
  Box<N> box;
  std::array<Numbers, N> grid;
  // What counts as estimated in the covariance: a parameter chosen from a list is fixed in the box.
  std::array<bool, N> is_estimated;
  // For a profile: a derived output, or -1, and the value near which a stiff penalty holds it.
  int held_output;
  double held_value;
  double plausible_ratio;  // Of a sum of squares to the least, at the limit of a 95% interval.
};

template <int N>
class LeastSquares {
 public:
  struct Solution {
    Minimum<N> minimum;
    double squares;
    bool is_optimum;  // As against the best point on a face.
  };

  LeastSquares(const Regression<N>& model, LeastSquaresSetup<N> setup)
      : model_(model), setup_(std::move(setup)) {}

  // The best solution comes first. There is none if the model is undefined at every node.
  std::vector<Solution> solve(const std::function<void(double)>& progress) {
    const std::vector<Node> nodes = scan();
    std::vector<const Node*> tried;
    // The best node at each value of each parameter.
    for (int i = 0; i < N; ++i) {
      for (const double value : setup_.grid[i]) {
        const auto best = std::find_if(nodes.begin(), nodes.end(),
                                       [&](const Node& node) { return node.x[i] == value; });
        if (best == nodes.end() || std::count(tried.begin(), tried.end(), &*best) > 0) continue;
        progress(0.5 * i / N);
        tried.push_back(&*best);
        descend(best->x);
      }
    }
    if (solutions_.empty()) return {};
    for (int i = 0; i < N; ++i) {
      if (!setup_.box.is_free(i)) continue;
      progress(0.5 + 0.5 * i / N);
      explore_face(i, setup_.box.lower[i], nodes);
      explore_face(i, setup_.box.upper[i], nodes);
    }
    solutions_.front() = solution(minimum(solutions_.front().minimum.x, setup_.box, {1e-18, 500}));
    for (int i = 0; i < N && setup_.plausible_ratio > 1.0; ++i) {
      if (!setup_.box.is_free(i)) continue;
      for (const double bound : {setup_.box.lower[i], setup_.box.upper[i]})
        profile_towards(i, bound);
    }
    solutions_.insert(solutions_.end(), faces_.begin(), faces_.end());
    return solutions_;
  }

  // A descent alone, on other observations. Its sum of squares is infinite if it fails.
  Solution refit(const double* observed, const Vector<N>& start) {
    setup_.observed.assign(observed, observed + setup_.observed.size());
    const Minimum<N> found = minimum(start, setup_.box, {1e-8, 300});
    return found.converged ? solution(found) : Solution{found, kInfinity, false};
  }

  // Equation 24 of Fox (1975): the inverse of X'WX times the residual mean square.
  Covariance covariance(const Solution& at, double residual_df) {
    predict(at.minimum.x, true);
    Matrix<N> information;
    for (const Dual<N>& fit : fitted_) {
      const double weight =
          setup_.errors == Errors::kAdditive ? 1.0 : 1.0 / (fit.value * fit.value);
      add_outer(information, weight, fit.gradient);
    }
    std::vector<Numbers> rows(N);
    for (int i = 0; i < N; ++i) rows[i] = numbers(information[i]);
    const std::vector<bool> is_free(setup_.is_estimated.begin(), setup_.is_estimated.end());
    Covariance result = invert_information(rows, is_free);
    for (Numbers& row : result.root) {
      for (double& element : row) element *= std::sqrt(at.squares / residual_df);
    }
    return result;
  }

  // The fitted values, then the derived ones.
  std::vector<Dual<N>> outputs(const Vector<N>& x) {
    predict(x, true);
    std::vector<Dual<N>> all = fitted_;
    model_.derive(parameters(x, true), all);
    return all;
  }

  // n/2 log(S/n), which is minus the log-likelihood but for a constant when errors are additive.
  Quadratic<N> objective(const Vector<N>& x) {
    // The floor keeps the value finite on exact data.
    constexpr double kLeastVariance = 1e-14;
    predict(x, false);
    Quadratic<N> sums;
    squares_ = 0.0;
    for (std::size_t i = 0; i < fitted_.size(); ++i) {
      if (setup_.errors != Errors::kAdditive && !(fitted_[i].value > 0.0)) return {};
      const Dual<N> error = residual(setup_.observed[i], fitted_[i]);
      squares_ += error.value * error.value;
      sums.gradient += error.value * error.gradient;
      add_outer(sums.curvature, 1.0, error.gradient);
    }
    const auto n = static_cast<double>(fitted_.size());
    const double variance = squares_ / n + kLeastVariance;
    sums.value = 0.5 * n * std::log(variance);
    sums.gradient = (1.0 / variance) * sums.gradient;
    for (Vector<N>& row : sums.curvature.rows) row = (1.0 / variance) * row;
    if (setup_.held_output >= 0) {
      constexpr double kStiffness = 1e5;
      std::vector<Dual<N>> derived;
      model_.derive(parameters(x, false), derived);
      const Dual<N> miss = derived.at(setup_.held_output) - setup_.held_value;
      sums.value += 0.5 * kStiffness * miss.value * miss.value;
      sums.gradient += (kStiffness * miss.value) * miss.gradient;
      add_outer(sums.curvature, kStiffness, miss.gradient);
    }
    return sums;
  }

 private:
  struct Node {
    Vector<N> x;
    double value;
  };

  typename Regression<N>::Parameters parameters(const Vector<N>& x, bool all_estimated) const {
    typename Regression<N>::Parameters result;
    for (int i = 0; i < N; ++i) {
      const bool varies = all_estimated ? setup_.is_estimated[i] : setup_.box.is_free(i);
      result[i] = Dual<N>(x[i], varies ? Vector<N>::unit(i) : Vector<N>());
    }
    return result;
  }

  void predict(const Vector<N>& x, bool all_estimated) {
    fitted_.clear();
    model_.predict(parameters(x, all_estimated), fitted_);
  }

  Dual<N> residual(double observed, const Dual<N>& fit) const {
    if (setup_.errors == Errors::kAdditive) return observed - fit;
    return setup_.errors == Errors::kMultiplicative ? observed / fit - 1.0 : log(observed / fit);
  }

  // The nodes at which the model is defined, best first.
  std::vector<Node> scan() {
    std::size_t count = 1;
    for (const Numbers& values : setup_.grid) count *= values.size();
    std::vector<Node> nodes;
    for (std::size_t position = 0; position < count; ++position) {
      Vector<N> x;
      std::size_t rest = position;
      for (int i = 0; i < N; rest /= setup_.grid[i++].size()) {
        x[i] = setup_.grid[i][rest % setup_.grid[i].size()];
      }
      const Quadratic<N> at = objective(x);
      if (!at.is_defined()) continue;
      const auto is_worse = [&at](const Node& node) { return node.value > at.value; };
      nodes.insert(std::find_if(nodes.begin(), nodes.end(), is_worse), {x, at.value});
    }
    return nodes;
  }

  Minimum<N> minimum(const Vector<N>& start, const Box<N>& box, const Stopping& stopping) {
    return minimise<N>([this](const Vector<N>& x) { return objective(x); }, start, box, stopping);
  }

  Solution solution(const Minimum<N>& found, bool is_optimum = true) {
    objective(found.x);
    return {found, squares_, is_optimum && found.converged};
  }

  // Keeps the distinct optima, best first.
  void descend(const Vector<N>& start) {
    const Minimum<N> found = minimum(start, setup_.box, {1e-5, 100});
    if (!std::isfinite(found.at.value)) return;
    for (const Solution& known : solutions_) {
      const bool is_near = norm(known.minimum.x - found.x) < 0.05;
      if (is_near && known.minimum.at.value < found.at.value + 0.01) return;
    }
    const auto is_worse = [&found](const Solution& known) {
      return known.minimum.at.value > found.at.value;
    };
    solutions_.insert(std::find_if(solutions_.begin(), solutions_.end(), is_worse),
                      solution(found));
  }

  void explore_face(int i, double bound, const std::vector<Node>& nodes) {
    const Box<N> face = setup_.box.pinned(i, bound);
    const double best = solutions_.front().minimum.at.value;
    Minimum<N> found = minimum(solutions_.front().minimum.x, face, {1e-2, 30});
    for (std::size_t j = 0; j < nodes.size() && !std::isfinite(found.at.value); ++j) {
      found = minimum(nodes[j].x, face, {1e-2, 30});
    }
    if (!std::isfinite(found.at.value)) return;
    faces_.push_back(solution(found, false));
    if (found.at.value < best + 0.5) descend(found.x);
  }

  // Keeps the furthest plausible point of a parameter's profile.
  void profile_towards(int i, double bound) {
    const Minimum<N> best = solutions_.front().minimum;
    const double threshold = 0.5 * setup_.observed.size() * std::log(setup_.plausible_ratio);
    Minimum<N> last = best;
    walk_profile({best.x[i], bound, threshold, 0.2, 0.8}, [&](double value) {
      const Minimum<N> found = minimum(last.x, setup_.box.pinned(i, value), {1e-2, 30});
      if (found.at.value <= best.at.value + threshold) last = found;
      return found.at.value - best.at.value;
    });
    faces_.push_back(solution(last, false));
  }

  const Regression<N>& model_;
  LeastSquaresSetup<N> setup_;
  std::vector<Dual<N>> fitted_;
  double squares_ = 0.0;
  std::vector<Solution> solutions_;
  std::vector<Solution> faces_;
};

}  // namespace surplus
