// The binding of projections. R/advice-project.R builds the `policy` list.
#include "convert_stocks.h"

namespace surplus {
namespace {

// The function takes the policy's year, then each draw's biomass, B/Bmsy and previous catch.
Policy rule_in_r(SEXP function) {
  return [function](int year, const Stocks& stocks, const Numbers& previous) {
    Numbers biomass(stocks.size());
    Numbers b_bmsy(stocks.size());
    for (int i = 0; i < stocks.size(); ++i) {
      biomass[i] = stocks.status(i).biomass;
      b_bmsy[i] = stocks.status(i).b_bmsy;
    }
    const Rcpp::Function rule(function);
    const auto catches = Rcpp::as<Numbers>(rule(year + 1, biomass, b_bmsy, previous));
    return scheduled(Control::Kind::kCatch, {1.0}, catches)(0, stocks, previous);
  };
}

Policy rule_from(SEXP rule) {
  return Rf_isFunction(rule) == TRUE ? rule_in_r(rule) : hockey_stick(hockey_stick_from(rule));
}

Policy policy_from(SEXP list) {
  SEXP rule = element(list, "rule");
  const auto kind = number(list, "is_catch") != 0.0 ? Control::Kind::kCatch : Control::Kind::kF;
  Policy policy = rule != R_NilValue
                      ? rule_from(rule)
                      : scheduled(kind, doubles(list, "amounts"), doubles(list, "scales"));
  if (element(list, "max_change") != R_NilValue) {
    const double most = number(list, "max_change");
    policy = with_limited_change(policy, {most, most, rule != R_NilValue});
  }
  // An interim is a series of catches, or of multiples of each draw's own F.
  const Numbers interim = doubles(list, "interim");
  const bool is_by_f = element(list, "interim_f") != R_NilValue;
  const Policy before = is_by_f ? scheduled(Control::Kind::kF, interim, doubles(list, "interim_f"))
                                : same_catches(interim);
  return after_interim(policy, before, static_cast<int>(interim.size()));
}

}  // namespace
}  // namespace surplus

// The standard normal numbers that one draw needs for one year.
// [[Rcpp::export(rng = false)]]
int engine_shocks_per_year(SEXP state) { return surplus::stocks_from(state)->shocks_per_year(); }

// Each result has a row for each draw in `state$stocks`, and a column for each year.
// [[Rcpp::export(rng = false)]]
SEXP engine_project(SEXP state, SEXP policy, const std::vector<double>& shocks, SEXP report) {
  using namespace surplus;
  const std::unique_ptr<Stocks> stocks = stocks_from(state);
  const Projection run =
      project(*stocks, policy_from(policy), integers(policy, "years").at(0),
              doubles(state, "catches").back(), shocks, ProgressReporter(report));
  return Result()
      .add("values", Result()
                         .add("biomass", run.biomass)
                         .add("depletion", run.depletion)
                         .add("b_bmsy", run.b_bmsy)
                         .add("f", run.f)
                         .add("f_fmsy", run.f_fmsy)
                         .add("catch", run.catches))
      .add("is_short", run.is_short)
      .add("has_collapsed", run.has_collapsed)
      .list();
}

// The F/Fmsy that a hockey stick sets at this B/Bmsy.
// [[Rcpp::export(rng = false)]]
double engine_rule_target(SEXP rule, double b_bmsy) {
  return surplus::hockey_stick_from(rule).target(b_bmsy);
}
