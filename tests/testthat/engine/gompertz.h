// A Gompertz stock in a drifting environment, under known fishing mortality. Its states are
// x = log(B / K) and the environment w. It is linear and Gaussian, so the Kalman answer is exact.
//
//   x[t + 1]  ~ N((1 - r) x[t] + w[t] - F[t], sigma_proc^2)      x[1] ~ N(0, sigma_proc^2)
//   w[t + 1]  ~ N(memory w[t], sigma_env^2)                      w[1] ~ N(0, sigma_env^2)
//   log index = log q + log K + the mean of x over the `span` years up to its own + error
#pragma once

#include "core/inference/equations.h"

namespace surplus {

struct Gompertz : Equations<2> {
  static constexpr std::array<StateName, 2> kStateNames = {
      {{"depletion", StateName::Expects::kLogarithm},
       {"environment", StateName::Expects::kLogarithm}}};

  template <class S>
  struct Parameters {
    S log_k, r, memory;
    std::array<Spread<S>, 2> process;
  };

  Numbers f;

  Gompertz(const Inputs& inputs, Restrictions& /*restrictions*/) : f(inputs.numbers("f")) {
    using Kind = Parameter::Kind;
    declaration.parameters = {{"K"},
                              {"r"},
                              {"memory"},
                              {"q", Kind::kCatchability},
                              {"sigma_obs", Kind::kSigma},
                              {"sigma_proc", Kind::kSigma},
                              {"sigma_env", Kind::kSigma}};
    declaration.limits = {{"K", {1, 1e6}}, {"r", {0.01, 1.5}}, {"memory", {0.01, 0.99}}};
    declaration.times = inputs.numbers("year");
    declaration.times.push_back(declaration.times.back() + 1);
    const int span = static_cast<int>(inputs.number("span", 1));
    for (int i = 0; i < static_cast<int>(inputs.numbers("row").size()); ++i) {
      const int year = static_cast<int>(inputs.numbers("row")[i]) - 1;
      declaration.measures.push_back({std::max(year - span + 1, 0), year, 1.0 * year});
      declaration.observations.push_back(
          {log(inputs.numbers("value")[i]), i, 3, 4, 0.0, inputs.numbers("weight")[i]});
    }
  }

  std::vector<Start> starts(const Problem& problem, const FitOptions& /*options*/,
                            const Progress& /*progress*/) const {
    return {{{7, -1, -1, -4, -2, -2, -3}, Numbers(problem.structure->states())}};
  }

  template <class S>
  Parameters<S> parameters(const std::vector<S>& logs) const {
    return {logs[0], exp(logs[1]), exp(logs[2]), {Spread<S>(logs[5]), Spread<S>(logs[6])}};
  }

  template <class S>
  State<S> initial(const Parameters<S>& /*p*/) const {
    return {};
  }

  template <class S, class T>
  State<T> expected(const Parameters<S>& p, int year, const State<T>& state) const {
    const auto& [x, w] = state;
    return {(1.0 - p.r) * x + w - f[year], p.memory * w};
  }

  template <class S>
  const Spread<S>& spread(const Parameters<S>& p, int /*year*/, int state) const {
    return p.process[state];
  }

  template <class S, class T>
  T measured(const Parameters<S>& /*p*/, int /*measure*/, int /*year*/,
             const State<T>& state) const {
    return state[0];
  }

  template <class S, class T>
  T signal(const Parameters<S>& p, int measure, const T& total) const {
    const Measure& span = declaration.measures[measure];
    return p.log_k + total / (1.0 + span.last_step - span.first_step);
  }

  // At equilibrium x = -F / r, so the yield F B peaks at F = r, where B = K / e.
  template <class S, class Sink>
  void report(const Parameters<S>& p, const Sink& out) const {
    out("msy", p.log_k + log(p.r) - 1.0);
    out("bmsy", p.log_k - 1.0);
    out("fmsy", log(p.r));
  }

  template <class S, class T, class Sink>
  void report(const Parameters<S>& p, int year, const State<T>& state, const Sink& out) const {
    out("biomass", state[0] + p.log_k);
    out("depletion", state[0]);
    out("b_bmsy", state[0] + 1.0);
    out("environment", state[1]);
    if (year == static_cast<int>(f.size())) return;
    out("f", log(f[year]));
    out("f_fmsy", log(f[year] / p.r));
  }

  struct Future {
    static constexpr int kShocks = 2;
    double k, r, memory, sigma_proc, sigma_env, x, w;

    explicit Future(const StockDraw& draw)
        : k(draw("K")),
          r(draw("r")),
          memory(draw("memory")),
          sigma_proc(draw("sigma_proc")),
          sigma_env(draw("sigma_env")),
          x(log(draw("depletion"))),
          w(log(draw("environment"))) {}

    StockStatus status() const { return {k * exp(x), exp(x), exp(x + 1.0), r}; }

    Fishing advance(const Control& control, const std::array<double, kShocks>& shocks) {
      const double biomass = k * exp(x);
      const double rate = control.amount / (control.kind == Control::Kind::kF ? 1.0 : biomass);
      x = (1.0 - r) * x + w - rate + sigma_proc * shocks[0];
      w = memory * w + sigma_env * shocks[1];
      return {rate * biomass, rate, false};
    }
  };
};

}  // namespace surplus
