#include "core/inference/chains.h"

#include <atomic>
#include <cstdint>

namespace surplus {

ChainOutcome run_chains(const Model& model, const Estimate& mode, const ChainPlan& plan,
                        const std::function<void(int, const Draw&)>& keep,
                        const Progress& progress) {
  const SamplerSettings& settings = plan.settings;
  const auto chains = static_cast<int>(plan.seeds.size());
  std::atomic<bool> has_started{true};
  std::atomic<int> divergences_left{plan.most_divergences};
  const auto run_chain = [&](int chain, Work& work) {
    const auto count_and_keep = [&](int i, const Draw& draw) {
      if (draw.is_divergent && --divergences_left < 0) work.should_stop = true;
      keep(chain * settings.draws + i, draw);
    };
    const Random random(static_cast<std::uint64_t>(plan.seeds[chain]));
    if (!sample_chain(*model.posterior(mode), settings, random, work, count_and_keep)) {
      has_started = false;
    }
  };
  run_in_parallel(chains, plan.threads, 1.0 * chains * (settings.warmup + settings.draws),
                  run_chain, progress);
  if (!has_started) return ChainOutcome::kNoStart;
  return divergences_left >= 0 ? ChainOutcome::kWhole : ChainOutcome::kStoppedEarly;
}

}  // namespace surplus
