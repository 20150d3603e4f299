#include "core/management/policies.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace surplus {
namespace {

using Controls = std::vector<Control>;

// Type 7 of Hyndman and Fan (1996), which is R's default.
double quantile(Numbers values, double share) {
  const double position = share * static_cast<double>(values.size() - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(position);
  std::nth_element(values.begin(), below, values.end());
  if (below + 1 == values.end()) return *below;
  const double above = *std::min_element(below + 1, values.end());
  return *below + (position - std::floor(position)) * (above - *below);
}

Controls same_catch(const Stocks& stocks, double amount) {
  Controls controls(stocks.size(), {Control::Kind::kCatch, amount});
  return controls;
}

}  // namespace

Policy scheduled(Control::Kind kind, Numbers amounts, Numbers scales) {
  return [kind, amounts = std::move(amounts), scales = std::move(scales)](
             int year, const Stocks& stocks, const Numbers& /*previous*/) {
    Controls controls(stocks.size());
    for (int i = 0; i < stocks.size(); ++i) controls[i] = {kind, amounts.at(year) * scales.at(i)};
    return controls;
  };
}

Policy same_catches(Numbers catches) {
  return
      [catches = std::move(catches)](int year, const Stocks& stocks, const Numbers& /*previous*/) {
        return same_catch(stocks, catches.at(year));
      };
}

Policy hockey_stick(const HockeyStick& rule) {
  return [rule](int /*year*/, const Stocks& stocks, const Numbers& /*previous*/) {
    Controls controls(stocks.size());
    for (int i = 0; i < stocks.size(); ++i) {
      const StockStatus status = stocks.status(i);
      const double share =
          std::clamp((status.b_bmsy - rule.limit) / (rule.trigger - rule.limit), 0.0, 1.0);
      const bool is_open = status.b_bmsy >= rule.closure;
      controls[i] = {Control::Kind::kF, is_open ? rule.f_fmsy * status.fmsy * share : 0.0};
    }
    if (!rule.percentile) return controls;
    Numbers catches(controls.size());
    for (int i = 0; i < stocks.size(); ++i) catches[i] = stocks.catch_under(i, controls[i]);
    return same_catch(stocks, quantile(catches, *rule.percentile / 100.0));
  };
}

Policy with_limited_change(Policy policy, double most, bool may_close) {
  return [policy = std::move(policy), most, may_close](int year, const Stocks& stocks,
                                                       const Numbers& previous) {
    Controls controls = policy(year, stocks, previous);
    for (int i = 0; i < stocks.size(); ++i) {
      const bool is_catch = controls[i].kind == Control::Kind::kCatch;
      double wanted = is_catch ? controls[i].amount : stocks.catch_under(i, controls[i]);
      // No share of a catch of 0 could reopen a fishery.
      if (previous[i] > 0.0 && !(may_close && wanted == 0.0)) {
        wanted = std::clamp(wanted, previous[i] * (1.0 - most), previous[i] * (1.0 + most));
      }
      controls[i] = {Control::Kind::kCatch, wanted};
    }
    return controls;
  };
}

Policy after_interim(Policy policy, Policy interim, int years) {
  return [policy = std::move(policy), interim = std::move(interim), years](
             int year, const Stocks& stocks, const Numbers& previous) {
    return year < years ? interim(year, stocks, previous) : policy(year - years, stocks, previous);
  };
}

}  // namespace surplus
