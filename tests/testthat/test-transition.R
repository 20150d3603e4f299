test_that("the GENPROD values are reproduced", {
  truth <- list(msy = 5.6, cpue_max = 17.96, q = 1)
  known <- fit_transition(shrimp, 0.6, steps = 3, errors = "additive", fixed = truth)
  expect_equal(round(deviance(known), 3), 0.484)
  expect_equal(glance(known)$r_statistic, 0.99544, tolerance = 1e-4)
  best <- fit_transition(shrimp, "estimate", "estimate", steps = 3, errors = "additive")
  expect_equal(round(unname(coef(best)), 3), c(5.841, 17.779, 0.853, 1.457, 1.141))
  expect_equal(round(deviance(best), 5), 0.00075)
})

test_that("catches from deSolve give back the true parameters", {
  skip_if_not_installed("deSolve")
  for (shape in c(0.5, 1, 2, 4)) {
    stock <- simulate_stock(0.8, 1000, shape, 0.7, "continuous", sigma = 0, years = 20)
    data <- data.frame(stock[1:2], effort = attr(stock, "f") / 0.01)
    for (errors in c("additive", "multiplicative")) {
      fit <- fit_transition(data, "estimate", "estimate", errors = errors)
      expect_within(coef(fit), c(plain_msy(0.8, 1000, shape), 10, shape, 0.01, 0.7), 1e-6)
    }
    expect_within(course(fit, "biomass"), attr(stock, "biomass"), 1e-6)
    expect_within(point(fit, "r"), 0.8, 1e-6)
  }
})

test_that("the exact mean holds at any speed of growth and fishing", {
  skip_if_not_installed("deSolve")
  cases <- expand.grid(r = c(0.1, 5, 60), f = c(0, 2, 15), shape = c(0.3, 1, 4), x = c(0.001, 1.5))
  for (case in split(cases, seq_len(nrow(cases)))) {
    curve <- production_curve(r = case$r, K = 1, q = 1, shape = case$shape)
    ours <- predict(curve, effort = case$f, initial = case$x)
    expect_within(ours$cpue, ode_year(case$x, case$f, case$r, 1, case$shape)$mean, 1e-6)
  }
})

test_that("more steps approach the exact mean", {
  fixed <- list(msy = 5.6, cpue_max = 17.96, q = 1)
  gap <- function(steps) {
    at <- function(steps) fitted(fit_transition(shrimp, 0.6, steps = steps, fixed = fixed))
    max(abs(at(steps) - at(Inf)))
  }
  expect_equal(gap(10) / gap(20), 4, tolerance = 0.01)
})

test_that("each parameter can be fixed, alone or with the others' help", {
  free <- fit_transition(shrimp, "estimate", "estimate")
  for (name in c("msy", "cpue_max", "q")) {
    fit <- update(free, fixed = as.list(coef(free)[name]))
    expect_within(coef(fit), coef(free), 1e-5)
    expect_equal(attr(logLik(fit), "df"), 5)
  }
  bounded <- quietly(update(free, bounds = list(q = c(0, 1))))
  expect_equal(coef(bounded), coef(quietly(update(free, fixed = list(q = 1)))), tolerance = 1e-5)
  started <- update(free, start = list(msy = 500, q = 0.01))
  expect_equal(coef(started), coef(free), tolerance = 1e-6)
})

test_that("a prediction continues the fitted stock", {
  fit <- fit_transition(shrimp, "fox")
  ours <- predict(fit, data.frame(year = 14:13, effort = c(0, 0.5)))
  curve <- predict(production_curve(fit), effort = c(0.5, 0), initial = point(fit, "depletion"))
  expect_equal(ours$estimate[ours$quantity == "catch"], curve$catch)
  expect_equal(ours$estimate[ours$quantity == "biomass"][-1], curve$end_biomass)
  expect_equal(catchability(fit)$q, coef(fit)[["q"]])
})

test_that("a gap in effort is refused", {
  data <- transform(yellowfin, effort = replace(effort, 3, NA))
  expect_refusal(fit_transition(data), "`effort` is missing in 1936")
  expect_refusal(fit_transition(shrimp, steps = 0), "`steps` must be")
  expect_refusal(fit_transition(shrimp, errors = "lognormal"), "`errors` must be")
})
