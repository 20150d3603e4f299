# Lints all R code. The installed package and the test helpers tell lintr which names exist.
library(surplus)
library(lintr)
suppressPackageStartupMessages(library(testthat))
invisible(source_test_helpers("tests/testthat", globalenv()))
source("bench/_timing.R")

files <- list.files(
  c("R", "tests", "bench", "tools", "data-raw", "vignettes"), "[.](R|Rmd)$",
  recursive = TRUE, full.names = TRUE
)
lints <- parallel::mclapply(setdiff(files, "R/RcppExports.R"), lint, mc.cores = 2)
for (found in lints) if (length(found)) print(found)
cat(sum(lengths(lints)), "lints in", length(lints), "files\n")
if (sum(lengths(lints)) > 0) quit(status = 1)
