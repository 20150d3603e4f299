// The annual state-space model of annual_state_space.h, with the options of ?annual_options. Beside
// z = log(B / K), each year has two drivers, u and w:
//
//   z[t + 1]  = log(x[t] + P[t](x[t]) - C[t] exp(sigma_catch[t] u[t]) / K) + e[t + 1]
//   log r[t]  = log r of the regime + covariate[t] log covariate_effect + decades[t] + w[t]
//   log index = log q[t] + log K + power log x + error
//
// u is standard normal, or half-normal for an under-reported catch. The process error e and w are
// stationary first-order autoregressions. Log q[t] has a trend, steps and a random walk.
#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <vector>

#include "core/inference/model/evaluator.h"
#include "core/models/annual_path.h"
#include "core/models/extended/data.h"
#include "core/models/extended/future.h"
#include "core/models/extended/starts.h"
#include "core/numerics/normal.h"
#include "core/production/limit.h"

namespace surplus {

class ExtendedAnnual : public Equations<kExtendedStates, 2> {
 public:
  static constexpr std::array<StateName, kExtendedStates> kStateNames = {
      {{"depletion", StateName::Expects::kAmount},
       {"catch_error", StateName::Expects::kLogarithm},
       {"productivity", StateName::Expects::kLogarithm}}};
  using Future = ExtendedFuture;
  using Seen = ExtendedData::Seen;

  // An error's distribution when it first appears, and from then on.
  template <class S>
  struct Process {
    Spread<S> first;
    Spread<S> later;
    S persistence{0.0};
  };

  template <class S>
  struct Parameters {
    std::vector<S> logs;
    ReferencePoints<S> points;
    Curve<S> curve;
    S log_k;  // In the unit of the scaled catches.
    S per_k;
    std::vector<Process<S>> processes{};  // By state.
    Spread<S> early{S(std::log(0.01))};   // Before process error begins.
    std::vector<S> rates{};               // By year: r without its random part.
    std::vector<S> powers{};              // By parameter, for those that are powers.

    const S& rate(int year) const { return rates[year]; }
  };

  ExtendedAnnual(const Inputs& inputs, Restrictions& restrictions)
      : data_(inputs, restrictions, declaration) {}

  template <class S>
  [[gnu::noinline]] Parameters<S> parameters(const std::vector<S>& logs) const {
    const auto [log_k, curve, log_initial] = decode<S>(data_.parametrisation, logs);
    const ReferencePoints<S> points(log_k + data_.log_unit, curve, log_initial,
                                    Dynamics::kDiscrete);
    Parameters<S> p{logs, points, curve, log_k, exp(-log_k)};
    const ExtendedData::Positions& at = data_.at;
    p.processes.resize(kExtendedStates);
    p.processes[kLogDepletion] = autoregression(
        logs[at.sigma_proc], at.autocorrelation < 0 ? S(0.0) : exp(logs[at.autocorrelation]));
    if (at.reversion >= 0) {
      // An Ornstein-Uhlenbeck process seen once a year, as in the continuous-time model.
      const S log_sd = logs[at.sigma_productivity] - 0.5 * (logs[at.reversion] + std::log(2.0));
      p.processes[kLogProductivity] = autoregression(log_sd, exp(-exp(logs[at.reversion])));
    }
    p.rates.assign(data_.years(), curve.r());
    for (int year = 0; year < data_.years() && data_.has_changing_productivity; ++year) {
      p.rates[year] = curve.r() * exp(known_productivity(p, year));
    }
    p.powers.resize(at.powers.empty() ? 0 : logs.size());
    for (const int power : at.powers) p.powers[power] = exp(logs[power]);
    for (const int sigma : at.walk_sigmas) {
      p.processes.push_back({Spread<S>(logs[sigma]), Spread<S>(logs[sigma]), S(1.0)});
    }
    return p;
  }

  template <class S>
  std::array<S, 1> initial(const Parameters<S>& p) const {
    return {p.points(Quantity::kInitial)};
  }

  template <class S, class T>
  [[gnu::noinline]] std::array<T, 1> expected(const Parameters<S>& p, int year,
                                              const State<T>& state) const {
    const T& z = state[kLogDepletion];
    const T x = exp(z);
    T production = x * (p.curve.is_logistic() ? 1.0 - x : p.curve.growth_per_r(z)) * p.rates[year];
    if (data_.at.reversion >= 0) production = production * exp(state[kLogProductivity]);
    if (data_.production_limit > 0.0) {
      production = production * share_of_production(z, data_.production_limit);
    }
    const S reported = data_.catches[year] * p.per_k;
    const T left = data_.has_catch_errors
                       ? x + production - exp(catch_error(year, state)) * reported
                       : x + production - reported;
    const bool has_floor = year + 1 == data_.years() && data_.least_depletion > 0.0;
    return {has_floor && value_of(left) < data_.least_depletion ? T(data_.least_depletion) : left};
  }

  template <class S>
  const Spread<S>& spread(const Parameters<S>& p, int year, int state) const {
    const int first = first_year_of(state);
    return year < first    ? p.early
           : year == first ? p.processes[state].first
                           : p.processes[state].later;
  }

  template <class S>
  S persistence(const Parameters<S>& p, int year, int state) const {
    return year > first_year_of(state) ? p.processes[state].persistence : S(0.0);
  }

  // A measure of one year's start adds its logarithm, and any other its share of a mean.
  template <class S, class T>
  [[gnu::noinline]] T measured(const Parameters<S>& p, int measure, int year,
                               const State<T>& state) const {
    const ExtendedData::View& view = data_.views[measure];
    const Measure& span = declaration.measures[measure];
    const T own = view.seen < Seen::kF ? state[kLogDepletion] : log_rate(p, view, year, state);
    if (span.first_step == span.last_step) return own;
    if (view.is_mean) return exp(own) * (1.0 / (span.last_step - span.first_step + 1));
    return exp(own) * (year == span.first_step ? 1.0 - view.late : view.late);
  }

  template <class S, class T>
  T signal(const Parameters<S>& p, int measure, const T& total) const {
    const ExtendedData::View& view = data_.views[measure];
    const Measure& span = declaration.measures[measure];
    T seen = span.first_step == span.last_step ? total : log(total);
    if (view.power >= 0) seen = seen * steepness(p, measure);
    if (view.seen == Seen::kBiomass) seen = seen + p.points(Quantity::kK);
    if (view.seen == Seen::kBBmsy) seen = seen + p.points(Quantity::kBBmsy);
    return seen + sum_of(p, view.catchability);
  }

  template <class S>
  S steepness(const Parameters<S>& p, int measure) const {
    const int power = data_.views[measure].power;
    return power < 0 ? S(1.0) : p.powers[power];
  }

  // The plain names are those of the last regime, at its baseline.
  template <class S, class Sink>
  [[gnu::noinline]] void report(const Parameters<S>& p, const Sink& out) const {
    p.points.report(out);
    for (const ExtendedData::Regime& regime : data_.regimes) {
      const S change = p.logs[regime.rate] - p.points(Quantity::kR);
      out(regime.msy.c_str(), p.points(Quantity::kMsy) + change);
      out(regime.fmsy.c_str(), p.points(Quantity::kFmsy) + change);
    }
  }

  // F is of the catch removed, and F / Fmsy is against the Fmsy of its own year.
  template <class S, class T, class Sink>
  [[gnu::noinline]] void report(const Parameters<S>& p, int year, const State<T>& state,
                                const Sink& out) const {
    const T productivity = log_productivity(p, year, state);
    p.points.report_biomass(state[kLogDepletion], out);
    out("catch_error", state[kCatchError]);
    out("productivity", state[kLogProductivity]);
    if (year == data_.years()) return out("onward_r", productivity + p.points(Quantity::kR));
    const T f = log_f(p, year, state);
    out("f", f);
    out("f_fmsy", f - productivity - p.points(Quantity::kFmsy));
    if (data_.has_catch_errors) {
      out("catch", catch_error(year, state) + (std::log(data_.catches[year]) + data_.log_unit));
    }
    if (data_.has_changing_productivity) {
      out("current_msy", productivity + p.points(Quantity::kMsy));
      out("current_fmsy", productivity + p.points(Quantity::kFmsy));
    }
    if (year + 1 == data_.years() && declaration.is_autocorrelated) {
      const T left = expected(p, year, state)[0];
      out("onward_expected", value_of(left) > 1e-9 ? log(left) : T(std::log(1e-9)));
    }
  }

  void keep_fishing(int year, const State<double>& fitted, const State<double>& simulated) {
    data_.catches[year] *= std::exp(simulated[kLogDepletion] - fitted[kLogDepletion] +
                                    catch_error(year, fitted) - catch_error(year, simulated));
  }

  std::vector<Start> starts(const Problem& problem, const FitOptions& /*options*/,
                            const Progress& progress) const {
    return extended_starts(data_, problem, progress, [&](const Start& start, int measure) {
      return Evaluator<ExtendedAnnual, double>(*this, problem, start.parameters)
          .signal(measure, start.states);
    });
  }

  std::unique_ptr<AnnualPath> path(const Problem& problem, const Numbers& mode) const {
    if (!data_.has_plain_process(declaration) || !AnnualPath::suits(problem)) return nullptr;
    Numbers late;
    for (const ExtendedData::View& view : data_.views) {
      if (view.seen >= Seen::kF || view.is_mean) return nullptr;
      late.push_back(view.late);
    }
    return std::make_unique<AnnualPath>(problem, data_.catches, late, mode);
  }

  Named<Prior> default_priors(Purpose purpose, const Restrictions& given) const {
    return data_.default_priors(declaration, given, purpose);
  }

  template <class S>
  S log_jacobian(const Parameters<S>& p) const {
    return data_.log_jacobian(p.curve.shape());
  }

 private:
  template <class S>
  static Process<S> autoregression(const S& log_sd, const S& correlation) {
    return {Spread<S>(log_sd), Spread<S>(log_sd + 0.5 * log(1.0 - correlation * correlation)),
            correlation};
  }

  template <class S>
  static S sum_of(const Parameters<S>& p, const std::vector<ExtendedData::Effect>& effects) {
    S total(0.0);
    for (const auto& [parameter, multiple] : effects) total += multiple * p.logs[parameter];
    return total;
  }

  int first_year_of(int state) const {
    return state == kLogDepletion ? data_.first_process_step : 0;
  }

  // The logarithm of the catch removed over the one reported.
  template <class T>
  T catch_error(int year, const State<T>& state) const {
    const ExtendedData::Year& own = data_.by_year[year];
    const T& u = state[kCatchError];
    return (own.is_under_reported ? function_of(u, half_normal_of(value_of(u))) : u) * own.catch_sd;
  }

  // The logarithm of a year's r over the plain one, without its random part and with it.
  template <class S>
  S known_productivity(const Parameters<S>& p, int year) const {
    const S effects = sum_of(p, data_.by_year[year].productivity);
    const int regime = data_.regime_of[year];
    if (regime < 0) return effects;
    return effects + p.logs[data_.regimes[regime].rate] - p.points(Quantity::kR);
  }

  template <class S, class T>
  T log_productivity(const Parameters<S>& p, int year, const State<T>& state) const {
    const S known = known_productivity(p, year);
    return data_.at.reversion < 0 ? T(known) : state[kLogProductivity] + known;
  }

  template <class S, class T>
  T log_f(const Parameters<S>& p, int year, const State<T>& state) const {
    return catch_error(year, state) - state[kLogDepletion] +
           (std::log(data_.catches[year]) - p.log_k);
  }

  template <class S, class T>
  [[gnu::noinline]] T log_rate(const Parameters<S>& p, const ExtendedData::View& view, int year,
                               const State<T>& state) const {
    const bool is_fished = data_.catches[year] > 0.0;
    const T f = is_fished ? log_f(p, year, state) : T(-100.0);
    if (view.seen == Seen::kF) return f;
    const T fmsy = log_productivity(p, year, state) + p.points(Quantity::kFmsy);
    if (view.seen == Seen::kFFmsy) return f - fmsy;
    const T escaping = 1.0 - exp(f);
    if (view.seen == Seen::kDeaths) {
      const T deaths = 1.0 - (1.0 - exp(fmsy)) * escaping;
      return log(value_of(deaths) > 0.001 ? deaths : T(0.001));
    }
    // A harvest rate can pass 1, as the year's production is there to be caught too.
    return log(view.natural_mortality - log(value_of(escaping) > 0.001 ? escaping : T(0.001)));
  }

  ExtendedData data_;
};

}  // namespace surplus
