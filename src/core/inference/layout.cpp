#include "core/inference/layout.h"

#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "core/inference/inputs.h"

namespace surplus {

Layout::Layout(const Declaration& declaration, const ReportedNames& names)
    : times_(declaration.times) {
  for (const char* name : names.constants) {
    Output& output = add(name, Role::kCurve);
    output.call = output.row;
  }
  const int constants = size();
  add_trajectories(names);
  add_parameters(declaration.parameters, constants);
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
  std::vector<std::string_view> series;
  for (const auto& calls : names.by_step) {
    trajectory_rows_.resize(trajectory_rows_.size() + calls.size());
    for (const std::string_view name : calls) {
      if (std::find(series.begin(), series.end(), name) == series.end()) series.push_back(name);
    }
  }
  outputs_.reserve(outputs_.size() + 2 * trajectory_rows_.size());
  for (const std::string_view name : series) {
    auto row = trajectory_rows_.begin();
    for (std::size_t step = 0; step < names.by_step.size(); ++step) {
      for (std::size_t call = 0; call < names.by_step[step].size(); ++call, ++row) {
        if (name != names.by_step[step][call]) continue;
        Output& output = add(std::string(name), Role::kTrajectory);
        output.step = static_cast<int>(step);
        output.call = static_cast<int>(call);
        *row = output.row;
      }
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

int Layout::row_of(const std::string& name, int step) const {
  for (int row = 0; row < first_fitted_row_; ++row) {
    if (outputs_[row].step == step && outputs_[row].name == name) return row;
  }
  return -1;
}

const Output& Layout::find(const std::string& name) const {
  int row = row_of(name, -1);
  const std::size_t split = name.rfind('_');
  if (row < 0 && split != std::string::npos) {
    const double time = std::strtod(name.c_str() + split + 1, nullptr);
    const auto step = std::find(times_.begin(), times_.end(), time) - times_.begin();
    row = row_of(name.substr(0, split), static_cast<int>(step));
  }
  if (row < 0) throw InputError("This model has no quantity named " + name + ".");
  return outputs_[row];
}

}  // namespace surplus
