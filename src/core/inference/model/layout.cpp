#include "core/inference/model/layout.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>

#include "core/inference/model/inputs.h"

namespace surplus {

Layout::Layout(const Declaration& declaration, const ReportedNames& names)
    : times_(declaration.times) {
  outputs_.reserve(names.constants.size() + names.trajectories.size() +
                   declaration.parameters.size() + declaration.observations.size());
  for (const char* name : names.constants) {
    Output& output = add(name, Role::kCurve);
    output.call = output.row;
  }
  const int constants = size();
  add_trajectories(names);
  add_parameters(declaration.parameters, constants);
  for (Output& output : outputs_) {
    const auto own = find_named(declaration.roles, output.name);
    if (own != declaration.roles.end()) output.role = own->second;
  }
  first_fitted_row_ = size();
  for (const Observation& observation : declaration.observations) {
    Output& output = add("fitted", Role::kFitted);
    output.step = declaration.measures[observation.measure].first_step;
    output.call = output.row - first_fitted_row_;
  }
}

Output& Layout::add(const std::string& name, Role role) {
  return outputs_.emplace_back(Output{name, role, size()});
}

void Layout::add_trajectories(const ReportedNames& names) {
  const std::vector<ReportedNames::Call>& calls = names.trajectories;
  trajectory_rows_.assign(calls.size(), -1);
  for (std::size_t first = 0; first < calls.size(); ++first) {
    if (trajectory_rows_[first] >= 0) continue;
    const std::string name = calls[first].name;
    const auto state = std::find(names.states.begin(), names.states.end(), name);
    for (std::size_t i = 0, step_begins = 0; i < calls.size(); ++i) {
      if (calls[i].step != calls[step_begins].step) step_begins = i;
      if (trajectory_rows_[i] >= 0 || std::strcmp(calls[i].name, name.c_str()) != 0) continue;
      Output& output = add(name, Role::kTrajectory);
      output.step = calls[i].step;
      output.call = static_cast<int>(i - step_begins);
      if (state != names.states.end())
        output.state = static_cast<int>(state - names.states.begin());
      trajectory_rows_[i] = output.row;
    }
  }
}

void Layout::add_parameters(const std::vector<Parameter>& parameters, int constants) {
  for (const Parameter& parameter : parameters) {
    int row = 0;
    while (row < constants && outputs_[row].name != parameter.name) ++row;
    if (parameter.name.empty()) {
      row = -1;
    } else if (row == constants) {
      const bool is_curve = parameter.kind == Parameter::Kind::kCurve;
      row = add(parameter.name, is_curve ? Role::kCurve : Role::kError).row;
    }
    if (row >= 0) outputs_[row].parameter = static_cast<int>(parameter_rows_.size());
    parameter_rows_.push_back(row);
  }
}

const Output& Layout::find(const std::string& name) const {
  for (int row = 0; row < first_fitted_row_; ++row) {
    if (outputs_[row].name == name) return outputs_[row];
  }
  const std::size_t split = name.rfind('_');
  const Output* nearest = nullptr;
  if (split != std::string::npos) {
    const std::string quantity = name.substr(0, split);
    const double time = std::strtod(name.c_str() + split + 1, nullptr);
    double least = 0.5;
    for (int row = 0; row < first_fitted_row_; ++row) {
      const Output& output = outputs_[row];
      if (output.step < 0 || std::abs(times_[output.step] - time) >= least) continue;
      if (output.name != quantity) continue;
      least = std::abs(times_[output.step] - time);
      nearest = &output;
    }
  }
  if (nearest == nullptr) throw InputError("This model has no quantity named " + name + ".");
  return *nearest;
}

}  // namespace surplus
