// A model's outputs: the name, time and role of each, and where to find one by its name.
#pragma once

#include <string>
#include <vector>

#include "core/inference/model/declaration.h"

namespace surplus {

// Outputs are logarithms, in the user's units.
struct Output {
  std::string name;
  Role role;
  int row;             // Among the outputs.
  int step = -1;       // None, unless it changes with time.
  int call = -1;       // Which of the report's calls gives it; for a fitted value, its observation.
  int parameter = -1;  // Its position among the parameters, if it is one.
  int state = -1;      // Or among the states of its step.
};

// The names in the order in which a model's reports give them.
struct ReportedNames {
  struct Call {
    const char* name;
    int step;
  };

  std::vector<const char*> constants;
  std::vector<Call> trajectories;  // Step by step.
  std::vector<std::string> states;
};

// The rows run: constants, each series in order of time, the other parameters, the fitted values.
class Layout {
 public:
  Layout() = default;
  Layout(const Declaration& declaration, const ReportedNames& names);

  int size() const { return static_cast<int>(outputs_.size()); }
  const std::vector<Output>& outputs() const { return outputs_; }
  const Output& operator[](int row) const { return outputs_[row]; }

  // A time stands for the nearest step. Throws an InputError if there is no such output.
  const Output& find(const std::string& name) const;

  // For each of a step's calls in turn, then the next step's.
  const std::vector<int>& trajectory_rows() const { return trajectory_rows_; }
  // -1 for one that is not reported.
  int parameter_row(int parameter) const { return parameter_rows_[parameter]; }
  int fitted_row(std::size_t observation) const {
    return first_fitted_row_ + static_cast<int>(observation);
  }

 private:
  Output& add(const std::string& name, Role role);
  void add_trajectories(const ReportedNames& names);
  void add_parameters(const std::vector<Parameter>& parameters, int constants);

  Numbers times_;
  std::vector<Output> outputs_;
  std::vector<int> trajectory_rows_;
  std::vector<int> parameter_rows_;
  int first_fitted_row_ = 0;
};

}  // namespace surplus
