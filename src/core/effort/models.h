// Fox's least-squares models of catch and effort: PRODFIT, GENPROD and PRODQ.
//
// The order in which each derives its quantities is mirrored in the R file of its fitter.
#pragma once

#include <utility>
#include <vector>

#include "core/effort/curve.h"
#include "core/numerics/least_squares.h"
#include "core/production/continuous.h"

namespace surplus {

// The parameters are log MSY, log unfished CPUE and the shape, then either beta or log q and
// log initial depletion.
inline constexpr int kEffortParameters = 5;
using EffortRegression = Regression<kEffortParameters>;

struct EffortData {
  Numbers effort;  // In each year, unaveraged.
  Numbers cpue;
  Numbers predictor;     // For each observation.
  Numbers extra_effort;  // To predict at.
};

class EquilibriumModel : public EffortRegression {
 public:
  // PRODQ predicts averaged effort from CPUE; PRODFIT does the reverse.
  EquilibriumModel(EffortData data, bool predicts_effort)
      : data_(std::move(data)), predicts_effort_(predicts_effort) {}

  void predict(const Parameters& parameters, std::vector<Number>& fitted) const override {
    const EffortCurve<Number> curve = curve_of(parameters);
    const Number cpue_max = exp(parameters[1]);
    for (const double given : data_.predictor) {
      fitted.push_back(predicts_effort_ ? curve.effort(curve.depletion_at_cpue(Number(given)))
                                        : cpue_max * curve.regression_depletion(given));
    }
  }

  void derive(const Parameters& parameters, std::vector<Number>& derived) const override {
    const EffortCurve<Number> curve = curve_of(parameters);
    const auto& [log_msy, log_cpue_max, shape, beta, unused] = parameters;
    const Number log_bmsy = curve.unit().log_bmsy();
    const Number log_cpue_msy = log_cpue_max + (1.0 + beta) * log_bmsy;
    derived.insert(derived.end(), {log_msy, log_cpue_max, shape, beta, log_msy - log_cpue_msy,
                                   log_cpue_msy, log_bmsy});
    if (const auto critical = curve.log_critical_depletion()) {
      const Number effort = log(curve.effort(exp(*critical)));
      const Number cpue = log_cpue_max + (1.0 + beta) * *critical;
      derived.insert(derived.end(), {effort, cpue, effort + cpue});
    } else {
      derived.insert(derived.end(), {Number(kInfinity), Number(-kInfinity), Number(-kInfinity)});
    }
    const auto log_b_bmsy = [&](std::size_t year) {
      return log(curve.depletion_at_cpue(Number(data_.cpue[year]))) - log_bmsy;
    };
    for (std::size_t year = 0; year < data_.cpue.size(); ++year)
      derived.push_back(log_b_bmsy(year));
    for (std::size_t year = 0; year < data_.cpue.size(); ++year) {
      derived.push_back(std::log(data_.effort[year] * data_.cpue[year]) - log_msy -
                        log_b_bmsy(year));
    }
    for (const bool as_yield : {false, true}) {
      for (const double effort : data_.extra_effort) {
        const Number x = curve.depletion_at_effort(effort);
        derived.push_back(x.value > 0.0 ? (as_yield ? effort : 1.0) * curve.cpue(x) : Number(0.0));
      }
    }
  }

 private:
  static EffortCurve<Number> curve_of(const Parameters& parameters) {
    return {exp(parameters[0]), exp(parameters[1]), parameters[2], parameters[3]};
  }

  EffortData data_;
  bool predicts_effort_;
};

class TransitionModel : public EffortRegression {
 public:
  // `steps` is the number of trapezoids in a year's mean biomass, or 0 for the exact mean.
  TransitionModel(EffortData data, int steps) : data_(std::move(data)), steps_(steps) {}

  // A year without effort has no catch to predict.
  void predict(const Parameters& parameters, std::vector<Number>& fitted) const override {
    const Number cpue_max = exp(parameters[1]);
    run(parameters, data_.effort, [&](double effort, const Number& mean, const Number& /*end*/) {
      if (effort > 0.0) fitted.push_back(effort * cpue_max * mean);
    });
  }

  void derive(const Parameters& parameters, std::vector<Number>& derived) const override {
    const auto& [log_msy, log_cpue_max, shape, log_q, log_initial] = parameters;
    const Curve<Number> curve = curve_of(parameters);
    const Number log_k = log_cpue_max - log_q;
    const Number log_bmsy = curve.log_bmsy();
    const Number log_fmsy = log_msy - log_k - log_bmsy;
    derived.insert(derived.end(), {log_msy, log_cpue_max, shape, log_q, log_initial, log_k,
                                   log(curve.r()), log_k + log_bmsy, log_fmsy, log_msy - log_k,
                                   log_fmsy - log_q, log_cpue_max + log_bmsy, log_bmsy});

    Numbers efforts = data_.effort;
    efforts.insert(efforts.end(), data_.extra_effort.begin(), data_.extra_effort.end());
    std::vector<Number> depletion{log_initial};
    std::vector<Number> means;
    run(parameters, efforts, [&](double /*effort*/, const Number& mean, const Number& end) {
      means.push_back(log(mean));
      depletion.push_back(log(end));
    });
    for (const Number& shift : {log_k, Number(0.0), -log_bmsy}) {
      for (const Number& value : depletion) derived.push_back(value + shift);
    }
    for (const Number& shift : {log_q, log_q - log_fmsy}) {
      for (const double effort : efforts) derived.push_back(std::log(effort) + shift);
    }
    for (std::size_t year = 0; year < efforts.size(); ++year) {
      derived.push_back(std::log(efforts[year]) + log_cpue_max + means[year]);
    }
  }

 private:
  static Curve<Number> curve_of(const Parameters& parameters) {
    const EffortCurve<Number> seen(exp(parameters[0]), exp(parameters[1]), parameters[2], Number());
    return {exp(parameters[3]) * seen.effort_scale(), parameters[2]};
  }

  template <class Visitor>
  void run(const Parameters& parameters, const Numbers& efforts, const Visitor& visit) const {
    const Curve<Number> curve = curve_of(parameters);
    const Number q = exp(parameters[3]);
    Number x = exp(parameters[4]);
    for (const double effort : efforts) {
      const FishedYear<Number> year(curve, x, effort * q);
      const Number end = year.biomass(1.0);
      Number sum = 0.5 * (x + end);
      for (int step = 1; step < steps_; ++step) sum += year.biomass(double(step) / steps_);
      visit(effort, steps_ == 0 ? year.mean_biomass() : sum / steps_, end);
      x = end;
    }
  }

  EffortData data_;
  int steps_;
};

}  // namespace surplus
