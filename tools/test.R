# Runs the tests against the installed package. An argument filters the files by name.
Sys.setenv(NOT_CRAN = "true")
options(cli.progress_show_after = Inf)
filter <- commandArgs(trailingOnly = TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(filter)) filter, package = "surplus", load_package = "installed",
  reporter = "summary", stop_on_failure = FALSE
))
# A stray warning is a fault too.
is_failed <- results$failed > 0 | results$error | results$warning > 0
cat(sprintf(
  "%d passed, %d failed, %d skipped\n",
  sum(!is_failed & !results$skipped), sum(is_failed), sum(results$skipped)
))
if (any(is_failed)) quit(status = 1)
