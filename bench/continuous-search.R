# Whether the continuous-time search converges as often as SPiCT's, and to as good an optimum.
source("bench/_timing.R")
source("bench/_continuous-stocks.R")
options(cli.progress_show_after = Inf)
quiet <- function(code) invisible(suppressMessages(suppressWarnings(code)))

stocks <- lapply(1:200, simulated_spict_stock)
ours <- t(vapply(stocks, function(inp) {
  fit <- quiet(from_spict(inp))
  checks <- check_fit(fit)
  is_passed <- stats::setNames(checks$status == "pass", checks$check)
  c(objective = deviance(fit), is_passed[c("convergence", "laplace")])
}, numeric(3)))
is_exact <- ours[, "convergence"] == 1 & ours[, "laplace"] == 1
cat(sprintf(
  "Of 200 stocks, %d converge: %d on the exact objective, and the rest on its Gauss-Newton form\n",
  sum(ours[, "convergence"]), sum(is_exact)
))

skip_unless(quiet(requireNamespace("spict", quietly = TRUE)), "spict is not installed")
quiet(library(spict))
theirs <- vapply(stocks, function(inp) {
  fit <- try(quiet(spict::fit.spict(c(inp, do.sd.report = FALSE), verbose = FALSE)), silent = TRUE)
  if (is.list(fit) && isTRUE(fit$opt$convergence == 0)) fit$opt$objective else NA_real_
}, numeric(1))
gap <- (ours[, "objective"] - theirs)[is_exact]
cat(sprintf(
  "SPiCT converges on %d, %d of them not among our exact ones. We are better on %d, worse on %d\n",
  sum(!is.na(theirs)), sum(!is.na(theirs) & !is_exact), sum(gap < -0.002, na.rm = TRUE),
  sum(gap > 0.002, na.rm = TRUE)
))
