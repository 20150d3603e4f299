aspic_lines <- readLines(system.file("extdata", "albacore.inp", package = "surplus"))

# The shipped file with some lines changed, and more series added.
aspic_file <- function(..., more = NULL, lines = aspic_lines) {
  changes <- c("1" = "FIT", ...)
  lines[as.integer(names(changes))] <- changes
  path <- withr::local_tempfile(fileext = ".inp", .local_envir = parent.frame())
  writeLines(c(lines, more), path)
  path
}

run_aspic <- function(...) quietly(fit_aspic(aspic_file(...)))

# Schaefer's stock under given fishing mortalities, in closed form.
logistic_year <- function(start, f, r, k) {
  rate <- r - f
  room <- 1 + r / k * start * expm1(rate) / rate
  c(end = start * exp(rate) / room, mean = log(room) * k / r)
}

plain_aspic_course <- function(r, k, initial = 1, f = NULL) {
  course <- matrix(initial * k, 23, 3, dimnames = list(NULL, c("start", "end", "mean")))
  for (t in 1:23) {
    if (t > 1) course[t, "start"] <- course[t - 1, "end"]
    gap <- function(f) f * logistic_year(course[t, 1], f, r, k)[[2]] - albacore$catch[t]
    if (is.null(f) && gap(3) < 0) {
      return(course * NA)
    }
    rate <- f[t] %||% stats::uniroot(gap, c(1e-6, 3), tol = 1e-12)$root
    course[t, 2:3] <- logistic_year(course[t, 1], rate, r, k)
  }
  course
}

expect_minimum <- function(fit, objective, start) {
  best <- plain_maximum(function(p) max(-objective(exp(p)), -1e6, na.rm = TRUE), log(start))
  expect_within(deviance(fit), -best$value, 1e-5)
  expect_within(coef(fit)[1:2], exp(best$par[1:2]), 2e-3)
}

test_that("ASPIC's own results are reached", {
  expected <- list(
    "albacore-run1" = c(8.43045, 34046, 1174725, 0.8882, 0.6864),
    "albacore-run3" = c(5.18124, 40067, 626539, 0.9348, 0.5657),
    "albacore-run5" = c(16.26947, 36650, 870586, 0.7628, 0.7500),
    "bigeye-run5" = c(3.01174, 84760, 1016000, 0.7436, 1.380)
  )
  path <- function(name) outside_file(paste0("aspic/", name, ".inp"))
  for (name in names(expected)) {
    fit <- fit_aspic(path(name), bootstrap = 0)
    expect_lt(abs(deviance(fit) - expected[[name]][1]), 1e-4)
    # ASPIC's results for the bigeye are known to four figures only.
    expect_within(
      point(fit, c("msy", "K", "b_bmsy", "f_fmsy")), expected[[name]][-1],
      if (name == "bigeye-run5") 6e-4 else 2e-4
    )
  }
  expect_within(
    confint(fit_aspic(path("albacore-run1"))$bootstrap, "msy", 0.8), c(27865, 37993), 0.04
  )
  expect_equal(coef(fit_aspic(path("white-marlin")))[["q_Japan Longline"]], 2.05e-5)
})

test_that("absolute values and the penalty reach plain R's minimum", {
  skip_if_quick()
  for (power in 1:2) {
    fit <- run_aspic(
      "3" = c("LOGISTIC YLD LAV", "LOGISTIC YLD SSE")[power], "11" = "0.05", "18" = "1 1 1 1"
    )
    expect_minimum(fit, function(p) {
      residual <- log(albacore$cpue / plain_aspic_course(p[1], p[2], p[3])[, "mean"])
      centre <- if (power == 1) stats::median(residual) else mean(residual)
      sum(abs(residual - centre)^power) + 0.05 * max(log(p[3]), 0)^power
    }, coef(fit)[1:3] * 1.02)
    expect_gt(coef(fit)[["initial"]], 1.001)
  }
})

test_that("two fleets and a survey, conditioned on effort, reach plain R's minimum", {
  share <- seq(0.2, 0.7, length.out = 23)
  effort <- albacore$catch / albacore$cpue * cbind(
    share, (1 - share) * c(2, 2.2, 1.9)[1:23 %% 3 + 1]
  )
  yield <- albacore$catch * cbind(share, 1 - share)
  yield[5, 2] <- NA
  weights <- rep_len(1:2, 23)
  block <- function(type, ...) {
    c("'A title'", type, gsub("NA", "-1", paste(1967:1989, ..., weights)))
  }
  fit <- run_aspic(
    lines = aspic_lines[1:22], "3" = "LOGISTIC EFT WTDSSE", "12" = "3", "13" = "1 2\n3",
    "17" = "3*1",
    "18" = "0 1 1 1 1 1", more = c(
      block("CC", yield[, 1] / effort[, 1], yield[, 1]), block("CE", effort[, 2], yield[, 2]),
      block("B2", 3.5 * albacore$cpue)
    )
  )
  course_at <- function(p) plain_aspic_course(p[1], p[2], f = effort %*% p[3:4])
  expect_minimum(fit, function(p) {
    course <- course_at(p)
    predicted <- cbind(course[, "mean"] * t(t(effort) * p[3:4]), course[, "end"])
    squares <- log(cbind(yield, 3.5 * albacore$cpue) / predicted)^2
    sum(squares * outer(weights, 1:3 / 2), na.rm = TRUE)
  }, c(0.4, 200, 0.3, 0.15))
  expect_equal(
    catches(fit)[5], course_at(coef(fit))[[5, "mean"]] * sum(effort[5, ] * coef(fit)[3:4])
  )
})

test_that("shapes, fixed values, bounds and modes are as written", {
  direct <- function(...) fit_production(albacore, dynamics = "continuous", ...)
  expect_within(coef(run_aspic("3" = "FOX YLD SSE")), coef(direct("fox")), 1e-5)
  grid <- run_aspic("3" = "GENGRID YLD SSE 30 50 10 8.0")
  expect_equal(grid$grid$deviance[3], deviance(direct()), tolerance = 1e-6)
  expect_equal(deviance(grid), min(grid$grid$deviance))
  free <- run_aspic("3" = "GENFIT YLD SSE 30 50 50 0")
  expect_lte(deviance(free), deviance(grid) + 1e-8)
  expect_gte(point(free, "bmsy_k"), 0.3 - 1e-8)
  held <- run_aspic("18" = "0 0 1 0")
  expect_equal(c(point(held, "msy"), coef(held)[["q"]]), c(20, 0.25))
  expect_equal(point(run_aspic("19" = "2 15"), "msy"), 15)
  expect_warning(fit_aspic(aspic_file("10" = "0.1")), "maximum")

  survey <- c("Survey", "I0", paste(1967:1989, albacore$cpue * exp(0.3 * sin(1:23 * 2))))
  fit <- run_aspic(
    "1" = "IRF", "12" = "2", "13" = "1 1", "17" = "1 1", "18" = "0 1 1 1 1", more = survey
  )
  variances <- with(fit$observations, tapply(weight * residual^2, index, mean))
  expect_within(variances[1], variances[2], 1e-5)

  boot <- run_aspic("1" = "BOT", "5" = "100")
  expect_equal(nrow(boot$bootstrap$values), 100)
  expect_identical(confint(boot), confint(run_aspic("1" = "BOT", "5" = "100")))
  expect_equal(predict(boot, catch = 10), predict(run_aspic(), catch = 10))
  expect_match(printed(project(boot, 10, draws = 50)), "draws of the bootstrap")
})

test_that("a damaged file is refused with its line", {
  refused <- function(pattern, ...) expect_refusal(read_aspic(aspic_file(...)), pattern)
  refused("Line 3 .*conditioning must be", "3" = "LOGISTIC CAT SSE")
  refused("Line 3 .*Bmsy/K", "3" = "GENFIT YLD SSE")
  refused("Line 18 .*4 numbers", "18" = "0 1 1 ## flags")
  refused("Line 19 .*bounds of MSY", "19" = "100 2")
  refused("Line 27 .*year 1969", "27" = "1970 1 1")
  refused("Line 27 .*index of 0", "27" = "1969 0 1")
  refused("Line 27 .*missing yield", "27" = "1969 1 -1")
  refused("Line 27 .*3 numbers", "27" = "1969 1 x")
  refused("Line 27 .*comma", "27" = "1969 78,98 25,7")
  refused("Line 49 .*more than declared", more = c("Another", "CC", "1967 1 1"))
  refused("ends at line 47", "22" = "24")
  refused("Line 47 .*more years", "22" = "22")
})

test_that("effort conditioning recovers the truth under each dynamics, in any units", {
  skip_if_not_installed("deSolve")
  for (dynamics in all_dynamics) {
    data <- withr::with_seed(1, simulate_stock(dynamics = dynamics, shape = 1.3, sigma = 0))
    data <- data.frame(
      data[1], catch = data$catch * exp(1e-3 * sin(1:40 * 2)), effort = data$catch / data$cpue
    )
    fit <- fit_production(data, "estimate", dynamics, conditioning = "effort")
    expect_within(coef(fit)[1:4], c(0.4, 1000, 1.3, 0.01), 0.01)
    scaled <- update(fit, data = transform(data, catch = catch * 1e5, effort = effort / 1e4))
    expect_within(
      point(scaled, c("msy", "b_bmsy")), point(fit, c("msy", "b_bmsy")) * c(1e5, 1), 1e-5
    )
  }
  expect_refusal(update(fit, data = transform(data, cpue = 1)), "not the catch")
  expect_refusal(fit_production(swordfish, conditioning = "effort"), "needs an `effort`")
})

test_that("these fits have every method, and intervals that agree with their bootstrap", {
  skip_if_quick()
  withr::local_seed(1)
  data <- simulate_stock()
  for (options in list(list(objective = "absolute"), list(conditioning = "effort"))) {
    fit <- do.call(fit_production, c(list(data, dynamics = "catch_first"), options))
    width <- function(x, ...) diff(log(c(confint(x, "K", ...))))
    expect_within(width(bootstrap_fit(fit, 300)), width(fit), 0.3)
    expect_within(width(quietly(sample_posterior(fit, 2))), width(fit, method = "profile"), 0.35)
    future <- predict(fit, catch = c(50, 50))
    expect_equal(
      future$estimate[future$quantity == "b_bmsy"], course(project(fit, 50, 2, draws = 0), "b_bmsy")
    )
    expect_false(anyNA(check_fit(fit, diagnostics = TRUE, peels = 2)$value))
    expect_draws(autoplot(fit))
  }
})

test_that("a bootstrapped run still gives the Hessian's intervals when asked", {
  path <- aspic_file()
  expect_equal(
    confint(fit_aspic(path, bootstrap = 20), "msy", method = "hessian"),
    confint(fit_aspic(path), "msy")
  )
})
