# The default sampler on stocks whose catches run on long after their last index, or that have none.
source("bench/_timing.R")

until <- function(data, year, index) {
  data <- as.data.frame(data)[c("year", "catch", index)]
  data[data$year > year, index] <- NA
  data
}
run_on <- rbind(until(albacore, 1989, "cpue"), data.frame(year = 1990:2009, catch = 30, cpue = NA))
priors <- list(r = prior_lognormal(0.3, 0.4), depletion = prior_uniform(0.2, 0.6))
cases <- list(
  `Albacore, index to 1979` = list(until(albacore, 1979, "cpue")),
  `Albacore, index to 1975` = list(until(albacore, 1975, "cpue")),
  `Albacore, then 20 years at 30` = list(run_on),
  `Swordfish, index to 1993` = list(until(swordfish, 1993, "cpue_early")),
  `Albacore, no index` = list(albacore, indices = "none", priors = priors)
)
for (name in names(cases)) {
  set.seed(1)
  seconds <- system.time(suppressWarnings({
    draws <- sample_posterior(do.call(fit_state_space, cases[[name]]))
  }))[["elapsed"]]
  cat(sprintf(
    "%s: %.0f s, %.2f%% divergent, %.0f effective draws, R-hat %.3f\n", name, seconds,
    100 * mean(draws$sampler$divergent), min(draws$diagnostics$ess_bulk),
    max(draws$diagnostics$rhat)
  ))
}
