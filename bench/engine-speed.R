# A warm refit, as a closed loop makes it, and how a state-space fit's cost grows with its indices.
source("bench/_timing.R")
source("tests/testthat/helper-reference.R")
set.seed(1)

# Each stock is refitted from its fit to three years less. The time includes building the model and
# the passage from R and back.
refits <- replicate(20, simplify = FALSE, {
  data <- simulate_noisy_stock()
  earlier <- surplus:::search_model(surplus:::state_space_model(data[1:37, ], list()))
  list(model = surplus:::state_space_model(data, list()), start = earlier$warm_start)
})
refit_all <- function(detail) {
  function() for (each in refits) surplus:::search_model(each$model, detail, each$start)
}
times <- time_in_turns(list(
  refit_all("estimates"), refit_all("standard_errors"),
  function() for (each in refits) surplus:::search_model(each$model)
)) / length(refits)
cat(sprintf(
  "A warm refit of 40 years: %.2f ms, %.2f with standard errors, and 1/%.0f of a cold fit\n",
  1000 * times[1], 1000 * times[2], times[3] / times[1]
))

with_indices <- function(count) {
  data <- albacore[c("year", "catch")]
  for (j in seq_len(count)) {
    data[[paste0("cpue_", j)]] <- albacore$cpue * exp(stats::rnorm(nrow(data), 0, 0.1))
  }
  function() suppressWarnings(fit_state_space(data))
}
times <- time_in_turns(turns = 7, lapply(c(10, 100), with_indices))
cat(sprintf("100 indices cost %.1f times 10: %.0f ms\n", times[2] / times[1], 1000 * times[2]))
