three_indices <- function() {
  withr::local_seed(11)
  data <- simulate_stock()
  biomass <- attr(data, "biomass")
  noise <- function(sd) exp(stats::rnorm(40, sd = sd))
  data$cpue[31:40] <- NA
  data$index_late <- replace(0.01 * biomass[-1] * noise(0.25), c(1:15, 22), NA)
  data$survey <- replace(biomass[1:40] * noise(0.3), -seq(4, 40, 4), NA)
  data$survey_cv <- seq(0.05, 0.2, length.out = 40)
  data
}

test_that("weights, timings, standard errors and an absolute index equal plain R together", {
  data <- three_indices()
  fit <- fit_production(data, indices = list(
    cpue = index_options(weight = 0.5, q_group = "fleet", sigma_group = "a"),
    index_late = index_options(timing = 0.75, q_group = "fleet", se = 0.1, sigma_group = "b"),
    survey = index_options(absolute = TRUE, se = "survey_cv", timing = "mean", sigma_group = "b")
  ))
  plain <- function(log_parameters) {
    p <- exp(log_parameters)
    biomass <- plain_biomass(data$catch, p[1], p[2])
    if (is.null(biomass)) {
      return(-1e10)
    }
    at <- function(time) (1 - time) * biomass[1:40] + time * biomass[-1]
    density <- function(x, mean, sd) sum(stats::dnorm(log(x), log(mean), sd, TRUE), na.rm = TRUE)
    0.5 * density(data$cpue, p[3] * at(0), p[4]) +
      density(data$index_late, p[3] * at(0.75), sqrt(0.01 + p[5]^2)) +
      density(data$survey, at(0.5), sqrt(data$survey_cv^2 + p[5]^2))
  }
  best <- plain_maximum(plain, log(c(0.4, 1100, 0.01, 0.1, 0.2)))
  expect_named(coef(fit), c("r", "K", "q", "sigma_obs_a", "sigma_obs_b"))
  expect_within(coef(fit), exp(best$par), 1e-5)
  expect_equal(logLik(fit)[1], best$value, tolerance = 1e-9)
  hessian <- stats::optimHess(best$par, plain, control = list(ndeps = rep(1e-5, 5)))
  expect_equal(unname(vcov(fit) / tcrossprod(coef(fit))), solve(-hessian), tolerance = 1e-3)
})

test_that("indices are found by name, and an unknown column is not one", {
  fit <- fit_production(three_indices())
  expect_equal(unique(augment(fit)$index), c("cpue", "index_late"))
  expect_equal(nobs(fit), 30 + 24)
  expect_equal(nobs(fit_production(three_indices(), indices = "cpue")), 30)
})

test_that("a weight of 2 is the index given twice", {
  doubled <- fit_production(transform(albacore, cpue_copy = cpue), shared = c("q", "sigma_obs"))
  weighted <- fit_production(albacore, indices = list(cpue = index_options(weight = 2)))
  expect_equal(coef(weighted), coef(doubled), tolerance = 1e-7)
  expect_equal(vcov(weighted), vcov(doubled), tolerance = 1e-5)
})

test_that("a shared q and sigma make two indices one", {
  joined <- transform(swordfish, cpue = pmax(cpue_early, cpue_late, na.rm = TRUE))[-(3:4)]
  shared <- quietly(fit_production(swordfish, shared = c("q", "sigma_obs")))
  expect_equal(coef(shared), coef(quietly(fit_production(joined))), tolerance = 1e-6)
})

test_that("standard errors alone can carry the variance", {
  data <- transform(albacore, se_cpue = 0.2)
  by_se <- fit_production(data, fixed = list(sigma_obs = 0))
  by_sigma <- fit_production(albacore, fixed = list(sigma_obs = 0.2))
  expect_equal(reference_points(by_se), reference_points(by_sigma), tolerance = 1e-6)
  # They already exceed the scatter, so nothing is added and that is no fault.
  free <- fit_production(data)
  expect_lt(coef(free)[["sigma_obs"]], 1e-5)
  expect_equal(reference_points(free), reference_points(by_sigma), tolerance = 1e-6)
  expect_equal(status_of(free, "bounds"), "pass")
})

test_that("`q` and `sigma_obs` reach every index, and their own names reach one", {
  fit <- fit_production(swordfish, fixed = list(sigma_obs = 0.1, q_cpue_late = 7e-6))
  expect_equal(unname(coef(fit)[4:6]), c(7e-6, 0.1, 0.1))
  expect_equal(unname(diag(vcov(fit)) > 0), rep(c(TRUE, FALSE), each = 3))
})

test_that("CPUE comes from effort, and a year without fishing has none", {
  data <- rbind(data.frame(year = 1933, catch = 0, effort = 0), yellowfin)
  fit <- fit_production(data)
  expect_equal(augment(fit)$observed, yellowfin$catch / yellowfin$effort)
  expect_equal(unlist(trajectory(fit)[109, 3:5], use.names = FALSE), c(0, 0, 0))
})

test_that("an index without observations is left out with a message", {
  data <- transform(albacore, cpue_new = NA)
  expect_message(fit <- fit_production(data), "cpue_new")
  expect_equal(coef(fit), coef(fit_production(albacore)))
})

test_that("columns that look meant to count are used in any letter case, or named", {
  fit <- quietly(fit_production(cbind(albacore, SE_CPUE = 0.4)))
  expect_equal(augment(fit)$.std.resid, residuals(fit) / 0.4, tolerance = 1e-8)
  expect_match(printed(fit), "Standard errors are given for cpue")
  expect_message(fit_production(cbind(albacore, cv = 0.4)), "Not using `cv`")
  expect_message(
    fit_production(swordfish, indices = list(cpue_late = index_options())), "Not using `cpue_early`"
  )
  areas <- with(albacore, data.frame(year, catch, cpue_se = cpue, cpue_sw = cpue))
  expect_equal(nobs(fit_production(areas)), 46)
})
