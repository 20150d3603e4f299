// The curves of one variable that Bell's methods fit: mortality, growth and recruitment.
#pragma once

#include <utility>
#include <vector>

#include "core/numerics/least_squares.h"
#include "core/pool/growth.h"
#include "core/pool/recruitment.h"

namespace surplus {

// The fitters in R name the parameters.
enum class Form {
  kLine,               // intercept, slope
  kDecay,              // log y at 0, rate
  kPower,              // log factor, exponent
  kIncrement,          // log asymptote, log k
  kBertalanffy,        // log asymptote, log k, t0; `constant` is the exponent
  kRichards,           // log asymptote, log k, age at inflection, shape
  kRicker,             // a, log b; `constant` is spawning per recruit, as below
  kRickerReplacement,  // log replacement stock, log stock of greatest recruitment
  kBevertonHolt,       // log alpha, log beta
  kSteepness           // steepness, log r0
};

class Relation : public Regression<4> {
 public:
  Relation(Form form, double constant, Numbers x, Numbers extra_x)
      : form_(form), constant_(constant), x_(std::move(x)), extra_x_(std::move(extra_x)) {}

  void predict(const Parameters& parameters, std::vector<Number>& fitted) const override {
    for (const double x : x_) fitted.push_back(at(x, parameters));
  }

  // The parameters, a recruitment curve's landmarks, then the predictions.
  void derive(const Parameters& parameters, std::vector<Number>& derived) const override {
    derived.insert(derived.end(), parameters.begin(), parameters.end());
    if (form_ >= Form::kRicker) derive_recruitment(recruitment(parameters), derived);
    for (const double x : extra_x_) derived.push_back(at(x, parameters));
  }

 private:
  Number at(double x, const Parameters& p) const {
    switch (form_) {
      case Form::kLine:
        return p[0] + x * p[1];
      case Form::kDecay:
        return exp(p[0] - x * p[1]);
      case Form::kPower:
        return exp(p[0] + std::log(x) * p[1]);
      case Form::kIncrement:
        return exp(p[1]) * (exp(p[0]) - x);
      case Form::kBertalanffy: {
        const Number inflection = p[2] + std::log(constant_) / exp(p[1]);
        return exp(p[0]) * grown_share(x, exp(p[1]), inflection, Number(1.0 - 1.0 / constant_));
      }
      case Form::kRichards:
        return exp(p[0]) * grown_share(x, exp(p[1]), p[2], p[3]);
      default:
        return recruitment(p).recruits(Number(x));
    }
  }

  Recruitment<Number> recruitment(const Parameters& p) const {
    switch (form_) {
      case Form::kRicker:
        return {RecruitmentKind::kRicker, exp(p[0]), exp(p[1])};
      case Form::kRickerReplacement:
        return {RecruitmentKind::kRicker, exp(exp(p[0] - p[1])) / constant_, exp(-p[1])};
      case Form::kBevertonHolt:
        return {RecruitmentKind::kBevertonHolt, exp(-p[1]), exp(p[0] - p[1])};
      default:
        return Recruitment<Number>::from_steepness(p[0], exp(p[1]), constant_);
    }
  }

  // Logarithms of the slope, the most recruits and their stock; then the replacement stock, its
  // recruits, and steepness.
  void derive_recruitment(const Recruitment<Number>& curve, std::vector<Number>& derived) const {
    const bool peaks = curve.kind == RecruitmentKind::kRicker;
    const Number replacement = curve.replacement(constant_);
    derived.insert(
        derived.end(),
        {log(curve.slope), log(curve.slope / curve.crowding) - (peaks ? 1.0 : 0.0),
         peaks ? -log(curve.crowding) : Number(kInfinity), replacement, replacement / constant_,
         curve.recruits(0.2 * replacement) * constant_ / replacement});
  }

  Form form_;
  double constant_;
  Numbers x_;
  Numbers extra_x_;
};

}  // namespace surplus
