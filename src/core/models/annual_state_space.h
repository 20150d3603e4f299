// The annual state-space model. Its one state is z = log x, with x = B / K at the start of a year:
//
//   z[1]      ~ N(log initial, sigma_proc^2)
//   z[t + 1]  ~ N(log(x[t] + P(x[t]) - C[t] / K), sigma_proc^2)
//   log index = log q + log(K ((1 - s) x[t] + s x[t + 1])) + error
//
// where s is the share of the year gone by, and the errors are normal or Student-t.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <vector>

#include "core/inference/equations.h"
#include "core/models/annual_path.h"
#include "core/models/production_future.h"
#include "core/models/production_starts.h"

namespace surplus {

class AnnualStateSpace : public Equations<1> {
 public:
  static constexpr std::array<StateName, 1> kStateNames = {
      {{"depletion", StateName::Expects::kAmount}}};
  using Future = ProductionFuture;

  template <class S>
  struct Parameters {
    ReferencePoints<S> points;
    Curve<S> curve;
    S log_k;  // In the unit of the scaled catches.
    S per_k;
    Spread<S> process;

    const S& rate(int /*year*/) const { return curve.r(); }
  };

  AnnualStateSpace(const Inputs& inputs, Restrictions& restrictions)
      : data_(inputs, restrictions, declaration) {
    declaration.parameters.push_back({"sigma_proc", Parameter::Kind::kSigma});
    declaration.errors = ErrorDistribution::student(inputs.number("student_df", kInfinity));
  }

  template <class S>
  Parameters<S> parameters(const std::vector<S>& logs) const {
    const auto [log_k, curve, log_initial] = decode<S>(data_.parametrisation, logs);
    const ReferencePoints<S> points(log_k + data_.log_unit, curve, log_initial,
                                    Dynamics::kDiscrete);
    return {points, curve, log_k, exp(-log_k), Spread<S>(logs.back())};
  }

  template <class S>
  State<S> initial(const Parameters<S>& p) const {
    return {p.points(Quantity::kInitial)};
  }

  template <class S, class T>
  State<T> expected(const Parameters<S>& p, int year, const State<T>& z) const {
    return {p.curve.grown(z[0]) - data_.catches[year] * p.per_k};
  }

  template <class S>
  const Spread<S>& spread(const Parameters<S>& p, int /*year*/, int /*state*/) const {
    return p.process;
  }

  // An index at the start of a year sees z itself. One within the year sees a blend of two x.
  template <class S, class T>
  T measured(const Parameters<S>& /*p*/, int measure, int year, const State<T>& z) const {
    const double late = share_of_year(data_.timings[measure]);
    if (late == 0.0) return z[0];
    return (year == declaration.measures[measure].first_step ? 1.0 - late : late) * exp(z[0]);
  }

  template <class S, class T>
  T signal(const Parameters<S>& p, int measure, const T& total) const {
    return (data_.timings[measure] == 0.0 ? total : log(total)) + p.points(Quantity::kK);
  }

  template <class S, class Sink>
  void report(const Parameters<S>& p, const Sink& out) const {
    p.points.report(out);
  }

  // F is the catch over the biomass at the start of the year.
  template <class S, class T, class Sink>
  void report(const Parameters<S>& p, int year, const State<T>& z, const Sink& out) const {
    p.points.report_biomass(z[0], out);
    if (year == data_.years()) return;
    p.points.report_fishing((std::log(data_.catches[year]) - p.log_k) - z[0], out);
  }

  void keep_fishing(int year, const State<double>& fitted, const State<double>& simulated) {
    data_.catches[year] *= std::exp(simulated[0] - fitted[0]);
  }

  // Some of the scatter is handed from the indices to the process: little where the catches alone
  // already fit, and more elsewhere.
  std::vector<Start> starts(const Problem& problem, const FitOptions& /*options*/,
                            const Progress& progress) const {
    std::vector<Start> all =
        ridge_starts(data_, problem, {FitOptions::Detail::kEstimates}, progress);
    if (!all.empty()) all.resize(1);
    for (const Start& start : typical_starts(data_, problem)) all.push_back(start);
    for (Start& start : all) {
      Numbers& logs = start.parameters;
      for (int i = 0; i < static_cast<int>(logs.size()); ++i) {
        if (problem.is_sigma(i)) logs[i] = std::max(logs[i] - 0.3, -3.5);
      }
      logs.push_back(std::log(start.is_informed ? 0.05 : 0.2));
    }
    return all;
  }

  std::unique_ptr<AnnualPath> path(const Problem& problem, const Numbers& mode) const {
    if (!AnnualPath::suits(problem)) return nullptr;
    Numbers late;
    for (const double timing : data_.timings) late.push_back(share_of_year(timing));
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
  ProductionData data_;
};

}  // namespace surplus
