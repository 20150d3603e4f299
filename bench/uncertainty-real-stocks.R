# How often the default state-space fit converges on real stocks, and the default sampler mixes.
source("bench/_timing.R")
path <- file.path(Sys.getenv("SURPLUS_OUTSIDE_DATA"), "european-stocks.csv")
skip_unless(file.exists(path), "no European stocks.")

stocks <- stats::setNames(utils::read.csv(path), c("stock", "year", "catch", "cpue"))
set.seed(1)
results <- t(vapply(split(stocks, stocks$stock), function(stock) {
  fit <- suppressWarnings(fit_state_space(stock))
  checks <- check_fit(suppressWarnings(sample_posterior(fit)))
  c(
    converged = glance(fit)$converged,
    stats::setNames(checks$value, checks$check)[c("rhat", "divergences")]
  )
}, numeric(3)))
mixes <- results[, "rhat"] < 1.01 & results[, "divergences"] < 0.01
cat(sprintf("Converged: %d of %d (aim: all)\n", sum(results[, "converged"]), nrow(results)))
cat(
  sprintf(
    "R-hat under 1.01 with under 1%% divergences: %d of %d (aim: 90%%)\n", sum(mixes), nrow(results)
  )
)
print(results[!mixes | !results[, "converged"], , drop = FALSE], digits = 3)
