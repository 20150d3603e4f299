# How often do 95% intervals hold the truth when the stock is not the model? About 10 minutes on two
# cores. An argument scales the numbers of stocks: `Rscript bench/calibration.R 0.1`.
source("bench/_timing.R")
source("bench/_calibration-stocks.R")
options(cli.progress_show_after = Inf, width = 120)

scale <- as.double(c(commandArgs(trailingOnly = TRUE), 1)[1])
report <- function(label, method, n, from) {
  n <- ceiling(n * scale)
  cat("\n", label, ", ", n, " stocks of each kind\n", sep = "")
  print(summarise(intervals(method, n, from)))
}
assessed <- function(data) assess(data, threads = 1)

report("assess()", assessed, 100, names(ordinary_truths))
report("assess()", assessed, 40, names(harder_truths))
report("fit_production()", fit_production, 100, names(ordinary_truths))
report("fit_state_space()", fit_state_space, 100, names(ordinary_truths))

# Where vague priors on r and K lead.
report("sample_posterior(), with the shape and initial depletion estimated", function(data) {
  fit <- fit_state_space(data, "estimate", "estimate")
  sample_posterior(fit, 2, 500, warmup = 200, target_acceptance = 0.9, threads = 1)
}, 40, c("mid_fishery", "late_index"))

# Whether a plain fit's checks tell when to believe it.
passed <- intervals(function(data) {
  fit <- fit_production(data)
  stopifnot(check_fit(fit)$status == "pass")
  fit
}, ceiling(100 * scale), names(ordinary_truths))
passed <- passed[!is.na(passed$estimate), ]
cat("\nfit_production() where all its checks pass\n")
print(
  cbind(summarise(passed), stocks = c(table(passed$truth)[unique(passed$truth)], nrow(passed)) / 3)
)
