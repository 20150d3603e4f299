// The binding of projections. R chooses each year's fishing, as a control rule may be R's.
#include "core/production/projection.h"

#include "convert.h"

// Moves every draw of a stock on by a year. `amount` is F if `is_f`, and otherwise catch over K.
// [[Rcpp::export(rng = false)]]
SEXP project_year(SEXP stocks, SEXP amount, bool is_f) {
  using namespace surplus;
  const std::vector<int> dynamics = integers(stocks, "dynamics");
  const Numbers r = doubles(stocks, "r");
  const Numbers shape = doubles(stocks, "shape");
  Numbers depletion = doubles(stocks, "depletion");
  const auto amounts = Rcpp::as<Numbers>(amount);
  Numbers removal(r.size());
  Numbers f(r.size());
  Numbers is_short(r.size());
  for (std::size_t i = 0; i < r.size(); ++i) {
    if (i % 8192 == 8191) Rcpp::checkUserInterrupt();
    const Fishery fishery(static_cast<Dynamics>(dynamics[i] - 1), {r[i], shape[i]}, depletion[i]);
    const ProjectedYear year = is_f ? fishery.fish(amounts.at(i)) : fishery.take(amounts.at(i));
    removal[i] = year.removal;
    f[i] = year.f;
    depletion[i] = year.end;
    is_short[i] = year.is_short ? 1.0 : 0.0;
  }
  return Result()
      .add("removal", removal)
      .add("f", f)
      .add("depletion", depletion)
      .add("is_short", is_short)
      .list();
}

// Log Bmsy / K for each shape.
// [[Rcpp::export(rng = false)]]
SEXP curve_log_bmsy(SEXP shape) {
  auto values = Rcpp::as<surplus::Numbers>(shape);
  for (double& value : values) value = surplus::Curve<double>(1.0, value).log_bmsy();
  return Rcpp::wrap(values);
}
