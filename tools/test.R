# Runs the tests against the installed package, two files at a time. An argument filters the files
# by name. A stray warning is a fault too.
Sys.setenv(NOT_CRAN = "true")
filter <- c(commandArgs(trailingOnly = TRUE), "")[1L]
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = filter, package = "surplus", load_package = "installed", reporter = "check",
  stop_on_failure = FALSE
))
is_failed <- results$failed > 0 | results$error | results$warning > 0
cat(with(results[is_failed, ], sprintf("Failed or warned in %s: %s\n", file, test)), sep = "")
if (any(is_failed)) quit(status = 1)
