albacore_rows <- sprintf("%d %g %g", albacore$year, albacore$cpue, albacore$catch)

aspic_7_file <- function(..., rows = albacore_rows, more = NULL) {
  lines <- c(
    "ASPIC-V7", "# A comment may come anywhere", "\"Albacore #1\"", "FIT 102 1000 95",
    "LOGISTIC YLD SSE", "23 1", "0 30000", "1.00E-08 3.00E-08 1.00E-04", "8 6 24", "1234",
    "B1K 1 0 0.1 2 penalty 0", "MSY 20 1 2 100", "Fmsy 0.2 1 0.01 2", "q 0.25 1 1 0.001 10", "DATA",
    "\"Longline\"", "CC"
  )
  changes <- c(character(), ...)
  lines[as.integer(names(changes))] <- changes
  path <- withr::local_tempfile(fileext = ".a7inp", .local_envir = parent.frame())
  writeLines(c(lines, rows[1:5], "  # even here", rows[-(1:5)], more), path)
  path
}

run_aspic_7 <- function(...) quietly(fit_aspic(aspic_7_file(...)))

test_that("an ASPIC 7 file gives the fit of the same problem in ASPIC 5's format", {
  five <- read_aspic(system.file("extdata", "albacore.inp", package = "surplus"))
  seven <- read_aspic(aspic_7_file())
  expect_equal(seven$data, five$data)
  expect_match(printed(seven), "ASPIC 7 input: Albacore #1 FIT LOGISTIC YLD SSE")
  expect_within(coef(fit_aspic(seven)), coef(fit_aspic(five, bootstrap = 0)), 1e-5)

  five[c("shape", "shape_control")] <- list("GENFIT", c(30, 60, 40, 0))
  general <- run_aspic_7("5" = "GENFIT YLD SSE", "15" = "pos 40 1 30 60 8.0\nDATA")
  expect_within(coef(general), coef(quietly(fit_aspic(five, bootstrap = 0))), 1e-4)
  held <- run_aspic_7("5" = "genfit YLD SSE", "15" = "POS 40 0 10 90 8.0\nDATA")
  expect_equal(point(held, "bmsy_k"), 0.4)
})

test_that("its fixed values, bounds and bootstrap are honoured", {
  expect_equal(point(run_aspic_7("13" = "Fmsy 0.3 0 0.01 2"), "fmsy"), 0.3)
  expect_within(point(run_aspic_7("13" = "Fmsy 0.3 1 0.25 2"), "fmsy"), 0.25, 1e-5)
  expect_within(point(run_aspic_7("11" = "B1K 0.5 1 0.1 0.7 penalty 0"), "initial"), 0.7, 1e-5)
  expect_within(coef(run_aspic_7("14" = "q 0.1 1 1 0.001 0.2"))[["q"]], 0.2, 1e-5)
  both <- run_aspic_7("12" = "MSY 21 0 2 100", "13" = "Fmsy 0.15 0 0.01 2")
  expect_equal(point(both, "K"), 2 * 21 / 0.15)
  expect_equal(nrow(run_aspic_7("4" = "BOT 102 30")$bootstrap$values), 30)
})

test_that("MLE takes each observation's CV, and says what it presumes", {
  cv <- seq(0.1, 0.32, 0.01)
  path <- aspic_7_file("5" = "LOGISTIC YLD MLE", rows = paste(albacore_rows, cv))
  expect_message(fit <- quietly(fit_aspic(path)), "MLE is taken as lognormal")
  same <- quietly(fit_production(
    cbind(albacore, se_cpue = sqrt(log(1 + cv^2))),
    dynamics = "continuous", fixed = list(sigma_obs = 0)
  ))
  expect_within(coef(fit)[1:3], coef(same)[1:3], 1e-4)
})

test_that("what the inferred format does not cover is refused with its line", {
  refused <- function(pattern, ...) expect_refusal(read_aspic(aspic_7_file(...)), pattern)
  refused("Line 1 .*ASPIC-V7", "1" = "ASPIC-V8")
  refused("Line 4 .*program mode", "4" = "IRF 102")
  refused("Line 4 .*trials", "4" = "BOT 102")
  refused("Line 5 .*priors of MAP", "5" = "LOGISTIC YLD MAP")
  refused("Line 5 .*Fox", "5" = "FOX YLD SSE")
  refused("Line 11 .*B1K", "11" = "B1K 1 0 0.1 2 prior 0")
  refused("Line 12 .*MSY .* 5 fields", "12" = "MSY 20 1 2 100 prior lognormal 20 0.3")
  refused("Line 13 .*expected Fmsy", "13" = "K 250 1 40 5000")
  refused("Line 14 .*lower bound", "14" = "q 0.25 1 1 10 0.001")
  refused("Line 15 .*pos", "5" = "GENFIT YLD SSE")
  refused("Line 18 .*4 fields", "5" = "LOGISTIC YLD MLE")
  refused("Line 18 .*3 fields", rows = paste(albacore_rows, 0.2))
  refused("Line 42 .*goes on", more = "1990 20 20")
})
