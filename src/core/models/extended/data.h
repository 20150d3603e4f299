// The options of the extended annual model, and where their parameters are.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/models/production_data.h"

namespace surplus {

inline constexpr int kLogDepletion = 0;
inline constexpr int kCatchError = 1;  // Standardised.
inline constexpr int kLogProductivity = 2;
inline constexpr int kExtendedStates = 3;

struct ExtendedData : ProductionData {
  // What a series measures.
  enum class Seen { kBiomass, kDepletion, kBBmsy, kF, kFFmsy, kZ, kDeaths };

  // A parameter's logarithm times a known number.
  struct Effect {
    int parameter;
    double multiple;
  };

  struct View {
    Seen seen = Seen::kBiomass;
    double late = 0.0;  // The share of the next year's stock in it.
    bool is_mean = false;
    double natural_mortality = 0.0;
    int power = -1;
    std::vector<Effect> catchability{};
  };

  struct Year {
    double catch_sd = 0.0;
    bool is_under_reported = false;
    std::vector<Effect> productivity{};  // On log r, beside its regime's.
  };

  // An earlier one than the last, with the names of its outputs.
  struct Regime {
    int rate;
    std::string msy;
    std::string fmsy;
  };

  // Positions among the parameters, or -1.
  struct Positions {
    int sigma_proc = -1;
    int autocorrelation = -1;
    int sigma_productivity = -1;
    int reversion = -1;
    std::vector<int> walk_sigmas;
    std::vector<int> powers;
  };

  ExtendedData(const Inputs& inputs, Restrictions& restrictions, Declaration& declaration);

  Positions at;
  std::vector<View> views;  // By measure.
  std::vector<Year> by_year;
  std::vector<int> regime_of;  // By year, among the regimes; -1 for the last.
  std::vector<Regime> regimes;
  int first_process_step = 0;
  double production_limit;
  double least_depletion;
  bool has_catch_errors = false;
  bool has_changing_productivity = false;
  // As the plain model sees them, for its starts.
  std::vector<Measure> plain_measures;
  std::vector<Observation> plain_observations;

  // Whether the options leave the plain model's process, but for a known r in each year.
  bool has_plain_process(const Declaration& declaration) const {
    return !has_catch_errors && at.reversion < 0 && at.autocorrelation < 0 &&
           declaration.walks.empty() && first_process_step <= 0 && production_limit == 0.0 &&
           least_depletion == 0.0;
  }

  Named<Prior> default_priors(const Declaration& declaration, const Restrictions& given,
                              Purpose purpose) const;

 private:
  // The parameters that change one series' catchability.
  struct Changes {
    int first_year = 0;
    int trend = -1;
    double trend_origin = 0.0;  // In years from the first.
    int power = -1;
    int walk = -1;                             // Its state.
    std::vector<std::pair<int, int>> steps{};  // The first year of each, and its parameter.
  };

  int add_factor(Declaration& declaration, const std::string& name, const Range& limits,
                 double sdlog);
  void add_process(const Inputs& inputs, Declaration& declaration);
  void add_productivity(const Inputs& inputs, Declaration& declaration);
  void add_decades(const Words& names, Declaration& declaration);
  std::vector<Changes> add_catchability(const Inputs& inputs, Declaration& declaration);
  void add_views(const Inputs& inputs, const std::vector<Changes>& changes,
                 Declaration& declaration);

  Named<Prior> effect_priors_;
};

}  // namespace surplus
