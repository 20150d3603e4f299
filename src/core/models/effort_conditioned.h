// The effort-conditioned model: effort drives the stock, and all error is in the catch per unit of
// effort. The dynamics are those of observation_error.h, with each year's catch
//
//   C = (sum over fleets of q times effort) times the biomass that an index measures by default.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "core/models/deterministic_stock.h"

namespace surplus {

class EffortConditioned : public DeterministicStock {
 public:
  // The input `effort` runs year by year for each index in turn, and is 0 for a survey.
  EffortConditioned(const Inputs& inputs, Restrictions& restrictions)
      : DeterministicStock(inputs, restrictions) {
    auto next = inputs.numbers("effort").begin();
    for (const int q : data_.index_q) {
      const Numbers effort(next, next + data_.years());
      next += data_.years();
      if (*std::max_element(effort.begin(), effort.end()) == 0.0) continue;
      fleets_.push_back({q, std::exp(declaration.parameters[q].log_unit) * effort});
    }
  }

  template <class S>
  Parameters<S> parameters(const std::vector<S>& logs) const {
    std::vector<S> pressure(data_.years(), S(0.0));
    for (const Fleet& fleet : fleets_) {
      const S q = exp(logs[fleet.q]);
      for (int year = 0; year < data_.years(); ++year) pressure[year] += q * fleet.effort[year];
    }
    const Decoded<S> decoded = decode<S>(data_.parametrisation, logs);
    Parameters<S> p = unfished(decoded, logs);
    p.stock.run_under_effort(decoded.log_k, decoded.curve, exp(decoded.log_initial), pressure);
    return p;
  }

 private:
  struct Fleet {
    int q;           // Its position among the parameters.
    Numbers effort;  // Scaled as that parameter is.
  };

  std::vector<Fleet> fleets_;
};

}  // namespace surplus
