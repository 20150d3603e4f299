# Shared by the benchmarks.

library(surplus)

# Median seconds a call for each function. They take turns, so that a busy machine slows all alike,
# and each turn is long enough to include its share of garbage collection.
time_in_turns <- function(contenders, turns = 15, seconds = 0.25) {
  time_calls <- function(run, calls) {
    start <- Sys.time()
    for (call in seq_len(calls)) run()
    as.numeric(Sys.time() - start, units = "secs") / calls
  }
  calls <- vapply(contenders, function(run) {
    run()
    ceiling(seconds / time_calls(run, 3))
  }, numeric(1))
  times <- replicate(turns, mapply(time_calls, contenders, calls))
  apply(
    matrix(times, length(contenders), dimnames = list(names(contenders), NULL)), 1, stats::median
  )
}

report_ratio <- function(label, ours, theirs) {
  cat(sprintf(
    "%s: %.3g ms against %.3g ms, %.1f times faster\n",
    label, 1000 * ours, 1000 * theirs, theirs / ours
  ))
}

skip_unless <- function(condition, reason) {
  if (!condition) {
    cat("Skipped:", reason, "\n")
    quit(save = "no")
  }
}

# A stock of any length, whose fishing rises and falls.
cycling_stock <- function(years, indices = 1) {
  f <- 0.2 * (1 + 0.8 * sin(seq_len(years) / 5))
  x <- 1
  for (t in seq_len(years - 1)) {
    x[t + 1] <- x[t] * (1 + 0.4 * (1 - x[t]) - f[t]) * exp(stats::rnorm(1, 0, 0.07))
  }
  cpue <- x * matrix(exp(stats::rnorm(years * indices, 0, 0.12)), years)
  data.frame(year = seq_len(years), catch = f * x, cpue = cpue)
}
