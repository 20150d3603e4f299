// Draws each state from a Gaussian guide: its distribution given last year's state and all later
// data, in a model linearised about a reference course. The sampler sees only the guide's standard
// normal shocks. With little process error they are the process shocks, and with precise data the
// states' own errors, so neither extreme makes a funnel. The density itself is exact.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "core/production/state_space.h"

namespace surplus {

template <class T>
class Guide {
 public:
  Guide(const StateSpaceSetup& setup, const Numbers& mode, const Numbers& states)
      : setup_(setup), joint_(setup), states_(states) {
    Joint<double> at_mode(setup);
    at_mode.set_parameters(mode);
    double precision = 0.0;
    for (std::size_t i = 0; i < setup.base.observations.size(); ++i) {
      implied_at_mode_ += at_mode.implied(i) / static_cast<double>(setup.base.observations.size());
      first_seen_ = std::min(first_seen_, setup.base.observations[i].year);
      precision += at_mode.precision(i);
    }
    trust_ = precision / (precision + 4.0);
    for (const auto& status : at_mode.status_priors()) {
      const double at = status.sign * states[status.year] + status.offset;
      const Penalty penalty = status.prior->penalty(at);
      const bool is_curved = penalty.curvature > 1.0;
      status_guides_.push_back({is_curved ? penalty.curvature : 0.0,
                                is_curved ? at - penalty.slope / penalty.curvature : at});
    }
  }

  const Joint<T>& joint() const { return joint_; }
  const std::vector<T>& states() const { return z_; }

  // Sets the states. Returns minus the log of their process density times the Jacobian.
  T draw(const std::vector<T>& parameters, const T* shocks) {
    joint_.set_parameters(parameters);
    const int n = setup_.states();
    const T sigma = exp(joint_.log_sigma_process());
    const T variance = sigma * sigma;
    per_k_ = std::exp(-value_of(joint_.log_k()));
    gather_data();
    // The first pass only improves the reference course.
    look_ahead(variance);
    T mean = joint_.log_initial();
    for (int year = 0; year < n; ++year) {
      z_[year] = ahead_[year].keep * (mean + variance * ahead_[year].pull);
      mean = ahead_[year].intercept + ahead_[year].slope * z_[year];
    }
    look_ahead(variance);
    T squares(0.0);
    T log_keep(0.0);
    mean = joint_.log_initial();
    for (int year = 0; year < n; ++year) {
      const Ahead& ahead = ahead_[year];
      const T log_share = log(ahead.keep);
      const T spread = exp(0.5 * log_share);
      T shock = ahead.keep * sigma * (ahead.pull - ahead.precision * mean) + spread * shocks[year];
      z_[year] = mean + sigma * shock;
      log_keep += log_share;
      if (year + 1 < n) {
        const Squeeze squeeze = keep_alive(year, sigma * spread);
        if (!(value_of(squeeze.slope) > 0.0)) return T(kInfinity);
        if (value_of(squeeze.slope) < 1.0) {
          z_[year] += squeeze.shift;
          shock += squeeze.shift / sigma;
          log_keep += 2.0 * log(squeeze.slope);
        }
      }
      squares += shock * shock;
      if (year + 1 == n) break;
      const T next = joint_.expect(year, z_[year], 0).value;
      if (!(value_of(next) > 0.0)) return T(kInfinity);
      mean = log(next);
    }
    return 0.5 * (squares - log_keep);
  }

 private:
  // What the data from a year on say of its state: exp(pull z - precision z^2 / 2).
  struct Ahead {
    T precision;
    T pull;
    T keep;  // The share of the process variance that they leave.
    T intercept;
    T slope;  // Of next year's expected state.
  };

  struct Squeeze {
    T shift;
    T slope;
  };

  // A state can give its catch only between two walls: too few fish, or so many that they crash.
  // A sampler diverges at a wall, so states near one are bent smoothly away from it.
  Squeeze keep_alive(int year, const T& softness) const {
    const Curve<double> curve(value_of(joint_.curve().r()), value_of(joint_.curve().shape()));
    const double removal = setup_.base.catches[year] * per_k_;
    // What is left, as a share of the state, and its slope.
    const auto left = [&](double z) {
      const double growth = curve.growth_at_log(z);
      const double harvest = removal * std::exp(-z);
      return Tangent{1.0 + growth - harvest, harvest - curve.r() + (curve.shape() - 1.0) * growth};
    };
    const double z = value_of(z_[year]);
    const double reach = 14.0 * value_of(softness);
    Squeeze squeeze{T(0.0), T(1.0)};
    for (const double side : {-1.0, 1.0}) {
      // The share left peaks where r x^m equals the catch.
      const double peak = removal > 0.0 ? std::log(removal / curve.r()) / curve.shape() : -700.0;
      const double far = z + side * reach;
      if (side * (far - peak) <= 0.0 || left(far).value > 0.0) continue;
      if (!(left(peak).value > 0.0)) return {T(0.0), T(0.0)};
      const auto falling = [&](double at) {
        const Tangent share = left(at);
        return Tangent{-side * share.value, -side * share.slope};
      };
      const double at = increasing_root(falling, z, std::min(peak, far), std::max(peak, far));
      // The implicit function theorem moves the wall with the parameters.
      const T wall = at - joint_.expect(year, T(at), 0).value / (std::exp(at) * left(at).slope);
      const T beyond = side * (z_[year] - wall) / softness;
      const T odds = exp(value_of(beyond) > 0.0 ? -beyond : beyond);
      const T excess = value_of(beyond) > 0.0 ? beyond + log(1.0 + odds) : log(1.0 + odds);
      squeeze.shift -= side * softness * excess;
      squeeze.slope -= exp(beyond - excess);
    }
    return squeeze;
  }

  void gather_data() {
    const int n = setup_.states();
    data_.assign(n, {T(0.0), T(0.0)});
    const std::vector<Observation>& observations = setup_.base.observations;
    const double df = setup_.student_df;
    const double information = std::isinf(df) ? 1.0 : (df + 1.0) / (df + 3.0);
    T implied(0.0);
    const auto add = [this](int year, const T& precision, const T& centre) {
      data_[year][0] += precision;
      data_[year][1] += precision * centre;
    };
    for (std::size_t i = 0; i < observations.size(); ++i) {
      const T centre = joint_.implied(i);
      implied += centre;
      add(observations[i].year + (observations[i].timing > 0.5 ? 1 : 0),
          information * observations[i].weight * joint_.precision(i), centre);
    }
    for (std::size_t i = 0; i < status_guides_.size(); ++i) {
      const auto& status = joint_.status_priors()[i];
      add(status.year, T(status_guides_[i][0]),
          status.sign * (status_guides_[i][1] - status.offset));
    }
    // The reference is the mode's course, moved to the level that the indices now imply.
    const T shift =
        trust_ * (implied / static_cast<double>(observations.size()) - implied_at_mode_);
    z_.resize(n);
    for (int year = 0; year < n; ++year) {
      z_[year] = states_[year] + (year >= first_seen_ ? shift : shift * (1.0 * year / first_seen_));
    }
  }

  void look_ahead(const T& variance) {
    const int n = setup_.states();
    ahead_.resize(n);
    for (int year = n - 1; year >= 0; --year) {
      Ahead& here = ahead_[year] = {data_[year][0], data_[year][1], T(0.0), T(0.0), T(0.0)};
      if (year + 1 < n) {
        // The logarithm is linearised about next year's reference, so that it always exists.
        const auto next = joint_.expect(year, z_[year], 1);
        const T per_reference = exp(-z_[year + 1]);
        here.slope = next.slope * per_reference;
        here.intercept = z_[year + 1] + next.value * per_reference - 1.0 - here.slope * z_[year];
        const Ahead& later = ahead_[year + 1];
        const T reach = here.slope * later.keep;
        here.precision += reach * here.slope * later.precision;
        here.pull += reach * (later.pull - later.precision * here.intercept);
      }
      here.keep = 1.0 / (1.0 + variance * here.precision);
    }
  }

  const StateSpaceSetup& setup_;
  Joint<T> joint_;
  Numbers states_;
  double per_k_ = 1.0;
  double implied_at_mode_ = 0.0;
  double trust_ = 1.0;  // Indices that are all noise imply no level.
  int first_seen_ = std::numeric_limits<int>::max();
  std::vector<std::array<double, 2>> status_guides_;  // Precision and centre.
  std::vector<std::array<T, 2>> data_;                // Precision and pull of each year's own.
  std::vector<Ahead> ahead_;
  std::vector<T> z_;
};

}  // namespace surplus
