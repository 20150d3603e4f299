#include "core/inference/model/state_structure.h"

#include <algorithm>
#include <map>
#include <utility>

namespace surplus {

StateStructure::StateStructure(const Declaration& declaration, int states_per_step)
    : per_step_(states_per_step), borders_(declaration.measures.size()) {
  if (per_step_ == 0) return;
  std::vector<StateKind> kinds = declaration.state_kinds;
  kinds.resize(per_step_);
  find_origins(kinds, static_cast<int>(declaration.times.size()));
  const std::vector<int> border_rows = number_rows(declaration.measures, declaration.band_steps);
  find_pattern(declaration.measures, border_rows, declaration.is_autocorrelated ? 2 : 1);
  find_elements(declaration.measures, border_rows);
}

void StateStructure::find_origins(const std::vector<StateKind>& kinds, int steps) {
  origins_.assign(static_cast<std::size_t>(steps) * per_step_, Origin::kLastStep);
  sources_.assign(origins_.size(), -1);
  for (int j = 0; j < per_step_; ++j) {
    const StateKind& kind = kinds[j];
    origins_[j] = kind.has_flat_start ? Origin::kFlat : Origin::kInitial;
    flat_states_ += static_cast<int>(kind.has_flat_start && !kind.is_absent);
    std::map<int, int> first_of_period;
    for (int step = 0, state = j; step < steps; ++step, state += per_step_) {
      if (kind.is_absent || step < kind.first_step) {
        origins_[state] = Origin::kAbsent;
      } else if (kind.periods.empty()) {
        break;
      } else if (!first_of_period.emplace(kind.periods[step], state).second) {
        origins_[state] = Origin::kHeld;
      } else if (const auto earlier = first_of_period.find(kind.periods[step] - kind.lag);
                 earlier != first_of_period.end()) {
        origins_[state] = Origin::kRecurring;
        sources_[state] = earlier->second;
      } else {
        origins_[state] = Origin::kInitial;
      }
    }
  }
}

// Each row comes at the last step that uses it, which keeps the factor as sparse as it can be.
// Returns the row of each measure's border, or -1.
std::vector<int> StateStructure::number_rows(const std::vector<Measure>& measures, int band_steps) {
  std::multimap<int, std::size_t> by_last_step;
  for (std::size_t i = 0; i < measures.size(); ++i) {
    const int reach = measures[i].last_step - measures[i].first_step;
    if (reach >= band_steps) by_last_step.emplace(measures[i].last_step, i);
  }
  std::vector<int> border_rows(measures.size(), -1);
  rows_.assign(origins_.size(), -1);
  const auto goes_on = [this](int state) {
    return state + per_step_ < states() && origin(state + per_step_) == Origin::kHeld;
  };
  auto next = by_last_step.begin();
  for (int state = 0; state < states(); ++state) {
    if (origin(state) != Origin::kAbsent && !goes_on(state)) rows_[state] = used_rows_++;
    for (; next != by_last_step.end() && (next->first + 1) * per_step_ == state + 1; ++next) {
      border_rows[next->second] = used_rows_++;
    }
  }
  for (int state = states() - 1; state >= 0; --state) {
    if (rows_[state] < 0) rows_[state] = goes_on(state) ? rows_[state + per_step_] : used_rows_;
  }
  return border_rows;
}

void StateStructure::find_pattern(const std::vector<Measure>& measures,
                                  const std::vector<int>& border_rows, int steps_back) {
  std::vector<std::vector<int>> below(used_rows_);
  for (std::vector<int>& later : below) later.reserve(4 * static_cast<std::size_t>(per_step_));
  const auto join = [&](int i, int j) {
    if (i != j && std::max(i, j) < used_rows_) below[std::min(i, j)].push_back(std::max(i, j));
  };
  for (int state = 0; state < states(); ++state) {
    const int first = state - state % per_step_;
    const int from =
        origin(state) == Origin::kLastStep ? std::max(first - steps_back * per_step_, 0) : first;
    for (int other = from; other < state; ++other) join(row(state), row(other));
    if (origin(state) == Origin::kRecurring) join(row(state), row(source(state)));
  }
  for (std::size_t i = 0; i < measures.size(); ++i) {
    const int end = border_rows[i] < 0 ? 0 : (measures[i].last_step + 1) * per_step_;
    for (int state = measures[i].first_step * per_step_; state < end; ++state) {
      join(border_rows[i], row(state));
    }
  }
  pattern_ = SparsePattern(std::move(below));
}

void StateStructure::find_elements(const std::vector<Measure>& measures,
                                   const std::vector<int>& border_rows) {
  const int spare = pattern_.elements();
  for (int state = 0; state < states(); ++state) {
    const int first = state - state % per_step_;
    const bool follows = origin(state) == Origin::kLastStep;
    for (int j = 0; j < per_step_; ++j) {
      within_.push_back(between(state, first + j));
      across_.push_back(follows ? between(state, first - per_step_ + j) : spare);
    }
  }
  for (std::size_t i = 0; i < measures.size(); ++i) {
    if (border_rows[i] < 0) continue;
    borders_[i].diagonal = pattern_.diagonal(border_rows[i]);
    const int end = (measures[i].last_step + 1) * per_step_;
    for (int state = measures[i].first_step * per_step_; state < end; ++state) {
      const bool is_absent = origin(state) == Origin::kAbsent;
      borders_[i].slopes.push_back(is_absent ? spare : pattern_(border_rows[i], row(state)));
    }
  }
}

int StateStructure::between(int state, int other) const {
  const bool is_spare = origin(state) == Origin::kAbsent || origin(other) == Origin::kAbsent;
  return is_spare ? pattern_.elements() : pattern_(row(state), row(other));
}

}  // namespace surplus
