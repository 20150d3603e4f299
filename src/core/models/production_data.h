// What the annual production models share: their data, parameters, limits and default priors.
//
// Their parameters are the four of production/parametrisation.h, each q, then each sigma. They work
// with catches relative to the largest and each index relative to its geometric mean, so none of
// the core's constants has a unit.
#pragma once

#include <vector>

#include "core/inference/model/inputs.h"
#include "core/inference/model/model.h"
#include "core/production/parametrisation.h"

namespace surplus {

struct ProductionData {
  // Fills in the declaration. A measure is the biomass at a time of year, in the user's units.
  ProductionData(const Inputs& inputs, Restrictions& restrictions, Declaration& declaration);

  Dynamics dynamics;
  Numbers catches;
  double log_unit;  // Of the catches and biomass.
  Parametrisation parametrisation;
  Numbers timings;           // Of each measure within its year, as in production/dynamics.h.
  std::vector<int> index_q;  // Each index's q among the parameters.
  // Whether the shape's prior is given as one on Bmsy / K.
  bool has_prior_on_peak;

  int years() const { return static_cast<int>(catches.size()); }

  // The slope of log Bmsy / K in log shape. Those between the other outputs and the parameters that
  // they can stand in for are all 1.
  template <class S>
  S log_jacobian(const S& shape) const {
    if (!has_prior_on_peak) return S(0.0);
    const S bend = shape - 1.0;
    if (std::abs(value_of(bend)) < 1e-4) return log(shape * (0.5 - bend * (2.0 / 3)));
    return log((shape * log1prel(bend) - 1.0) / bend);
  }

  // A fit has them only on the sigmas. They are those of ?fit_state_space and ?sample_posterior.
  Named<Prior> default_priors(const Declaration& declaration, const Restrictions& given,
                              Purpose purpose) const;
};

}  // namespace surplus
