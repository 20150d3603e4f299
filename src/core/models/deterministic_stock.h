// What the models without process error share. Their parameters fix the stock's whole trajectory,
//
//   log index = log q + log B(time of the index) + error,
//
// and the errors are normal or, as an option of ASPIC's, follow Laplace's distribution.
#pragma once

#include <cmath>
#include <vector>

#include "core/inference/equations.h"
#include "core/models/production_future.h"
#include "core/models/production_starts.h"

namespace surplus {

class DeterministicStock : public Equations<0> {
 public:
  using Future = ProductionFuture;

  template <class S>
  struct Parameters {
    Stock<S> stock;
    ReferencePoints<S> points;
    S log_sigma;  // Of the first index.
  };

  DeterministicStock(const Inputs& inputs, Restrictions& restrictions)
      : data_(inputs, restrictions, declaration),
        initial_penalty_(inputs.number("initial_penalty", 0.0)) {
    if (inputs.number("is_absolute", 0.0) != 0.0)
      declaration.errors = ErrorDistribution::absolute();
    if (restrictions.is_fixed("initial") && restrictions.range("initial").upper <= 1.0) {
      initial_penalty_ = 0.0;
    }
  }

  std::vector<Start> starts(const Problem& problem, const FitOptions& options,
                            const Progress& progress) const {
    std::vector<Start> all = ridge_starts(data_, problem, options, progress);
    for (const Start& start : typical_starts(data_, problem)) all.push_back(start);
    for (Start& start : all) start.states.clear();
    return all;
  }

  Named<Prior> default_priors(Purpose purpose, const Restrictions& given) const {
    return purpose == Purpose::kFit ? Named<Prior>()
                                    : data_.default_priors(declaration, given, purpose);
  }

  template <class S>
  S signal(const Parameters<S>& p, int measure, const S& /*total*/) const {
    const int year = declaration.measures[measure].first_step;
    return p.points(Quantity::kK) + log(p.stock.depletion(year, data_.timings[measure]));
  }

  template <class S, class Sink>
  void report(const Parameters<S>& p, const Sink& out) const {
    p.points.report(out);
  }

  template <class S, class Sink>
  void report(const Parameters<S>& p, int year, const State<S>& /*none*/, const Sink& out) const {
    p.points.report_biomass(p.stock.log_depletion(year), out);
    if (year < data_.years()) p.points.report_fishing(p.stock.log_f(year), out);
  }

  template <class S>
  bool survives(const Parameters<S>& p) const {
    return p.stock.years_survived() == data_.years();
  }

  bool is_wiped_out(const Parameters<double>& p) const { return p.stock.is_all_but_gone(); }

  // ASPIC's penalty: log initial depletion, if above 0, is one more residual of the first index.
  template <class S>
  S penalty(const Parameters<S>& p, const ErrorDistribution& errors) const {
    if (initial_penalty_ == 0.0) return S(0.0);
    const double known_variance = declaration.observations[0].known_variance;
    const S z = p.points(Quantity::kInitial) / sqrt(exp(2.0 * p.log_sigma) + known_variance);
    const S loss = lift(z, errors.loss(value_of(z)), errors.derivatives(value_of(z)).slope);
    // max(z, 0) = (|z| + z) / 2, so it has the same corner to round.
    if (errors.has_corner()) return initial_penalty_ * (0.5 * loss + std::sqrt(0.5) * z);
    return value_of(z) > 0.0 ? initial_penalty_ * loss : S(0.0);
  }

  template <class S>
  S log_jacobian(const Parameters<S>& p) const {
    return data_.log_jacobian(p.stock.curve().shape());
  }

 protected:
  // The stock has yet to be run.
  template <class S>
  Parameters<S> unfished(const Decoded<S>& decoded, const std::vector<S>& logs) const {
    return {{data_.dynamics, data_.catches},
            {decoded.log_k + data_.log_unit, decoded.curve, decoded.log_initial, data_.dynamics},
            logs[declaration.observations[0].sigma]};
  }

  ProductionData data_;
  double initial_penalty_;
};

}  // namespace surplus
