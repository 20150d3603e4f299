# The cost of assess() and of a decadal fit with more years, more indices and quarterly data.
source("bench/_timing.R")
options(cli.progress_show_after = Inf)
set.seed(1)

# Of the processor.
seconds_for <- function(stocks, run) {
  stats::median(vapply(stocks, function(stock) {
    system.time(suppressMessages(suppressWarnings(run(stock))))[["user.self"]]
  }, numeric(1)))
}
runs <- list(
  `assess()` = function(stock) assess(stock, threads = 1),
  `A decadal fit` = function(stock) {
    fit_state_space(stock, productivity = productivity_options(decadal = 0.22))
  }
)
sizes <- list(c(30, 1), c(300, 1), c(30, 10))
stocks <- lapply(sizes, function(size) replicate(5, cycling_stock(size[1], size[2]), FALSE))
for (name in names(runs)) {
  seconds <- vapply(stocks, seconds_for, numeric(1), runs[[name]])
  cat(sprintf(
    "%s: %.2f s for 30 years; %.1f times that for 300, and %.1f times with 10 indices\n", name,
    seconds[1], seconds[2] / seconds[1], seconds[3] / seconds[1]
  ))
}

quarterly <- replicate(5, simplify = FALSE, data.frame(
  year = 1967 + 0:91 / 4,
  catch = rep(albacore$catch, each = 4) * c(0.1, 0.2, 0.4, 0.3) * stats::rlnorm(92, 0, 0.1),
  cpue = rep(albacore$cpue, each = 4) * stats::rlnorm(92, 0, 0.05)
))
for (stock in quarterly) {
  seconds <- system.time(found <- suppressMessages(suppressWarnings(assess(stock))))
  cat(sprintf(
    "23 years by quarter: %.0f s, or %.0f s of the processor; R-hat %.3f; %d checks fail\n",
    seconds[["elapsed"]], seconds[["user.self"]], max(found$diagnostics$rhat),
    sum(found$checks$status == "fail")
  ))
}
