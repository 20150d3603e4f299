// The q and sigma of each series of observations, for every production model.
#pragma once

#include <string>
#include <vector>

#include "core/inference/model/declaration.h"
#include "core/inference/model/inputs.h"

namespace surplus {

// The position of the parameter of this name, which is added if it is new.
int add_parameter(Declaration& declaration, const std::string& name, Parameter::Kind kind);

// The position of each series' parameter, which is added unless another series has the same.
std::vector<int> add_parameters(const Words& names, Parameter::Kind kind,
                                std::vector<Parameter>& parameters);

// A q's unit is its indices' geometric mean over the unit of biomass.
void scale_catchabilities(double log_unit, Declaration& declaration);

}  // namespace surplus
