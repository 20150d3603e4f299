// The binding of the sampler.
#include "core/production/posterior.h"

#include <memory>

#include "convert_modes.h"

// Returns the draws chain by chain, or NULL if the posterior has no density at the mode.
// [[Rcpp::export(rng = false)]]
SEXP posterior_sample(SEXP list, SEXP plan, SEXP report) {
  using namespace surplus;
  const Numbers mode = doubles(plan, "parameters");
  const Numbers states = doubles(plan, "states");
  const bool has_states = !states.empty();
  const bool is_general = number(list, "is_general") != 0.0;
  const StateSpaceSetup state_space = has_states ? state_space_from(list) : StateSpaceSetup{};
  const GeneralSetup general = is_general ? general_from(list) : GeneralSetup{};
  const Numbers seeds = doubles(plan, "seeds");
  const auto chains = static_cast<int>(seeds.size());

  std::vector<std::unique_ptr<Target>> targets(chains);
  for (std::unique_ptr<Target>& target : targets) {
    if (has_states) {
      target = std::make_unique<StateSpacePosterior>(state_space, mode, states);
    } else if (is_general) {
      target = std::make_unique<GeneralPosterior>(general, mode);
    } else {
      target = std::make_unique<CatchPosterior>(catch_setup_from(list), mode);
    }
  }
  const SamplerSettings settings{integers(plan, "warmup").at(0), integers(plan, "draws").at(0),
                                 number(plan, "target_acceptance"),
                                 integers(plan, "max_depth").at(0)};
  const Table outputs(chains * settings.draws, integers(plan, "outputs").at(0));
  const Table diagnostics(chains * settings.draws, 3);
  std::atomic<bool> has_started{true};
  // A run with too many divergences will be thrown away, so it may as well stop.
  std::atomic<int> divergences_left{integers(plan, "most_divergences").at(0)};
  const auto run_chain = [&](int chain, Work& work) {
    const auto keep = [&](int i, const Draw& draw) {
      if (draw.is_divergent && --divergences_left < 0) work.should_stop = true;
      outputs.set_row(chain * settings.draws + i, draw.outputs);
      diagnostics.set_row(chain * settings.draws + i,
                          {draw.is_divergent ? 1.0 : 0.0, 1.0 * draw.depth, draw.step_size});
    };
    if (!sample_chain(*targets[chain], settings, Random(static_cast<std::uint64_t>(seeds[chain])),
                      work, keep)) {
      has_started = false;
    }
  };
  run_in_parallel(chains, integers(plan, "threads").at(0),
                  1.0 * chains * (settings.warmup + settings.draws), run_chain,
                  ProgressReporter(report));
  return has_started ? Result()
                           .add("outputs", outputs)
                           .add("diagnostics", diagnostics)
                           .add("is_whole", divergences_left >= 0)
                           .list()
                     : R_NilValue;
}

// Draws have many columns, and R's median() copies each twice. A column with NaN gives NA.
// [[Rcpp::export(rng = false)]]
std::vector<double> column_medians(SEXP matrix) {
  const std::ptrdiff_t rows = Rf_nrows(matrix);
  std::vector<double> medians(Rf_ncols(matrix), NA_REAL);
  std::vector<double> column;
  const double* next = REAL(matrix);
  for (double& median : medians) {
    column.assign(next, next + rows);
    next += rows;
    const auto is_missing = [](double value) { return std::isnan(value); };
    if (rows == 0 || std::any_of(column.begin(), column.end(), is_missing)) continue;
    const auto middle = column.begin() + rows / 2;
    std::nth_element(column.begin(), middle, column.end());
    median = rows % 2 == 1 ? *middle : 0.5 * (*middle + *std::max_element(column.begin(), middle));
  }
  return medians;
}
