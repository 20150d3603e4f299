many_stocks <- withr::with_seed(1, c(
  stats::setNames(replicate(5, simulate_stock(), simplify = FALSE), letters[1:5]),
  list(broken = transform(albacore, catch = -1))
))

test_that("each stock meets each scenario, and a bad one stops nothing", {
  grid <- expand.grid(shape = c("fox", 1.5), dynamics = c("discrete", "catch_first"))
  expect_warning(
    table <- fit_many(many_stocks, scenarios = grid, initial = 0.95), "4 gave an error"
  )
  expect_equal(nrow(table), 24)
  direct <- fit_production(many_stocks$b, 1.5, "catch_first", 0.95)
  expect_equal(
    c(table$msy[8], table$f_fmsy_upper[8]),
    c(point(direct, "msy"), point(direct, "f_fmsy", "upper"))
  )
  expect_equal(table$checks[[8]], as_checks(direct$checks))
  expect_equal(coef(update(table$fit[[8]])), coef(direct))
  expect_match(table$failure[21:24], "`catch` is negative")
  expect_match(printed(table), "4 error.*FAILED broken 1")
  long <- do.call(rbind, Map(cbind, Stock = letters[1:5], many_stocks[1:5]))
  expect_equal(fit_many(long[200:1, ])$msy, rev(fit_many(many_stocks[1:5])$msy))
  expect_refusal(fit_many(many_stocks, shap = 1), "Unknown argument")
  expect_match(quietly(fit_many(albacore, nrow))$failure, "not a fit")
  fitters <- list(fit_state_space, fit_equilibrium, fit_transition, fit_density_dependent)
  for (fitter in fitters) {
    expect_equal(quietly(fit_many(yellowfin, fitter))$msy, point(quietly(fitter(yellowfin)), "msy"))
  }
})

test_that("worker processes give exactly the sequential results", {
  skip_if_quick()
  skip_on_cran()
  replicates <- 20
  fitter <- function(data) bootstrap_fit(fit_production(data), replicates, threads = 1)
  run <- function(...) withr::with_seed(1, quietly(fit_many(many_stocks, ...)))
  sequential <- run(fitter)
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  expect_identical(run(fitter), sequential)
  processes <- run(function(data) stop(Sys.getpid()))$failure
  expect_length(setdiff(processes, Sys.getpid()), 2)
})

test_that("functions keep their globals on workers, and a changed global is noticed", {
  skip_on_cran()
  globals <- list(
    fitter = function(data) fit_production(data, "fox"), dropped = 4,
    trim = function(data) utils::head(data, nrow(data) - dropped)
  )
  for (name in c("fitter", "trim")) environment(globals[[name]]) <- globalenv()
  rlang::local_bindings(!!!globals, .env = globalenv())
  prepared <- function(data, prepare) {
    bootstrap_fit(fitter(prepare(data)), 20, "parametric", threads = 1)
  }
  environment(prepared) <- globalenv()
  run <- function(...) {
    withr::with_seed(1, .rng_normal_kind = "Box-Muller", suppressMessages(quietly(
      fit_many(many_stocks[1:2], prepared, prepare = globals$trim, ...)
    )))[c("msy", "msy_lower")]
  }
  sequential <- run()
  expect_equal(sequential$msy[1], point(fit_production(head(many_stocks$a, -4), "fox"), "msy"))
  folder <- withr::local_tempdir()
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  expect_identical(run(folder = folder), sequential)
  rlang::local_bindings(dropped = 0, .env = globalenv())
  expect_equal(run(folder = folder)$msy[1], point(fit_production(many_stocks$a, "fox"), "msy"))
})

test_that("an interrupted run resumes, and never takes a stale result", {
  folder <- withr::local_tempdir()
  withr::local_options(fitted = 0, stops_at = 4)
  shape <- "fox"
  fitter <- function(data) {
    options(fitted = getOption("fitted") + 1)
    if (getOption("fitted") == getOption("stops_at")) invokeRestart("interrupted")
    fit_production(data, shape)
  }
  run <- function(stocks = many_stocks[1:5]) {
    suppressMessages(fit_many(stocks, fitter, folder = folder))
  }
  withRestarts(run(), interrupted = function() NULL)
  expect_length(list.files(folder), 3)
  writeLines("cut short", list.files(folder, full.names = TRUE)[1])
  expect_equal(run()$msy, fit_many(many_stocks[1:5], shape = "fox")$msy)
  expect_equal(getOption("fitted"), 4 + 3)
  run(list(a = many_stocks$a[-40, ], b = many_stocks$b))
  expect_equal(getOption("fitted"), 7 + 1)
  shape <- "schaefer"
  expect_equal(run()$msy, fit_many(many_stocks[1:5])$msy)
})

test_that("a changed file is fitted again", {
  folder <- withr::local_tempdir()
  path <- withr::local_tempfile()
  lines <- readLines(system.file("extdata", "albacore.inp", package = "surplus"))
  msy <- sapply(c("LOGISTIC", "FOX"), function(shape) {
    writeLines(sub("LOGISTIC", shape, lines), path)
    fit_many(list(a = path), fit_aspic, bootstrap = 0, folder = folder)$msy
  })
  expect_gt(msy[2] / msy[1], 1.05)
})

test_that("files given by their paths are labelled by their names", {
  path <- system.file("extdata", "albacore.inp", package = "surplus")
  fits <- fit_many(path, fit_aspic, bootstrap = 0)
  expect_equal(fits$stock, "albacore.inp")
  expect_equal(fits$msy, point(fit_aspic(path, bootstrap = 0), "msy"))
})
