# Each test compares an estimate with the truth in its own standard errors, and shows that the plain
# model would have been wrong.

survey <- function(stock) stock$biomass / 10

recovers <- function(fit, truth) expect_lt(max(abs(errors_in_se(fit, truth))), 3)

test_that("a trend, a step and a power of biomass are recovered, alone and together", {
  withr::local_seed(1)
  cases <- list(
    list(list(q_trend = "estimate"), c(trend_cpue = 1.02)),
    list(list(q_step = 1995), c(step_cpue_1995 = 1.8)),
    list(list(beta = "estimate"), c(power_cpue = 0.5))
  )
  all <- list(do.call(c, lapply(cases, `[[`, 1)), unlist(lapply(cases, `[[`, 2)))
  for (case in c(cases, list(all))) {
    truth <- c(case[[2]], trend_cpue = 1, step_cpue_1995 = 1, power_cpue = 1)
    cpue <- function(stock) {
      10 * (stock$biomass / 1000)^truth[["power_cpue"]] * truth[["trend_cpue"]]^(stock$t - 1) *
        truth[["step_cpue_1995"]]^(stock$t >= 25)
    }
    data <- simulate_changing_stock(indices = list(cpue = cpue, survey = survey))
    indices <- list(cpue = do.call(index_options, case[[1]]), survey = index_options())
    fit <- quietly(fit_state_space(data, indices = indices))
    recovers(fit, c(case[[2]], r = 0.4, K = 1000, q_cpue = 0.01))
    expect_gt(min(abs(errors_in_se(fit, case[[2]]^0))), 4)
  }
})

test_that("random walks in catchability are followed, each by its own index", {
  withr::local_seed(2)
  walks <- replicate(2, exp(cumsum(c(0, stats::rnorm(49, 0, 0.08)))))
  data <- simulate_changing_stock(indices = list(
    a = function(stock) stock$biomass * walks[, 1], b = function(stock) stock$biomass * walks[, 2],
    survey = survey
  ))
  walking <- index_options(q_walk = "estimate")
  fit <- quietly(
    fit_state_space(data, indices = list(a = walking, b = walking, survey = index_options()))
  )
  recovers(fit, c(sigma_q_a = 0.08, sigma_q_b = 0.08, msy = 100))
  expect_gt(stats::cor(log(course(fit, "walk_a")[1:50]), log(walks[, 1])), 0.85)
  expect_gt(stats::cor(log(course(fit, "walk_b")[1:50]), log(walks[, 2])), 0.85)
})

test_that("regimes, a covariate and random productivity are recovered", {
  withr::local_seed(3)
  warmth <- c(scale(stats::rnorm(50)))
  data <- simulate_changing_stock(r = ifelse(1:50 < 26, 0.6, 0.3) * 1.3^warmth, sigma_proc = 0.02)
  options <- productivity_options(regimes = 1996, covariate = "warmth")
  fit <- quietly(fit_state_space(cbind(data, warmth), productivity = options))
  recovers(fit, c(r = 0.3, r_regime1 = 0.6, covariate_effect = 1.3, msy_regime1 = 150))
  expect_gt(errors_in_se(fit, c(covariate_effect = 1)), 3)
  expect_equal(course(fit, "f_fmsy"), course(fit, "f") / course(fit, "current_fmsy"))
  expect_within(course(fit, "current_msy"), 250 * attr(data, "truth")$r, 0.25)

  r <- 0.4 * exp(0.4 * sin(1:50 / 6))
  data <- simulate_changing_stock(r = r, sigma_proc = 0.02, sigma_obs = 0.04)
  fit <- quietly(fit_state_space(data, productivity = productivity_options(random = TRUE)))
  expect_gt(stats::cor(course(fit, "current_fmsy"), r), 0.85)
})

test_that("autocorrelation and a limit on production are recovered", {
  withr::local_seed(4)
  data <- simulate_changing_stock(100, sigma_proc = 0.08, rho = 0.7, sigma_obs = 0.03)
  fit <- quietly(fit_state_space(data, annual = annual_options(autocorrelation = "estimate")))
  recovers(fit, c(autocorrelation = 0.7, sigma_proc = 0.08))
  expect_gt(stats::cor(process_errors(fit)$estimate, attr(data, "truth")$errors), 0.8)

  data <- simulate_changing_stock(limit = 0.45, depth = 2.2, sigma_proc = 0.02, sigma_obs = 0.04)
  limited <- quietly(fit_state_space(data, annual = annual_options(production_limit = 0.45)))
  recovers(limited, c(r = 0.4, K = 1000))
  expect_gt(logLik(limited)[1] - logLik(quietly(fit_state_space(data)))[1], 3)
})

test_that("errors in the catches, under-reporting and missing catches are allowed for", {
  withr::local_seed(5)
  noisy <- simulate_changing_stock(
    r = 0.8, catch_errors = stats::rnorm(50, 0, 0.3), depth = 1.2, sigma_proc = 0.02,
    sigma_obs = 0.02
  )
  fit <- quietly(fit_state_space(noisy, annual = annual_options(sigma_catch = 0.3)))
  removed <- with(attr(noisy, "truth"), f * biomass)
  recovers(fit, c(r = 0.8, K = 1000))
  expect_lt(
    stats::sd(log(course(fit, "catch") / removed)), 0.6 * stats::sd(log(noisy$catch / removed))
  )
  expect_equal(course(fit, "f"), course(fit, "catch") / course(fit, "biomass")[1:50])

  under <- simulate_changing_stock(catch_errors = abs(stats::rnorm(50, 0, 0.5)), depth = 1.2)
  fit <- quietly(fit_state_space(under, annual = annual_options(0.5, under_reported = TRUE)))
  expect_true(all(course(fit, "catch") > under$catch))
  recovers(fit, c(msy = 100))
  expect_lt(errors_in_se(quietly(fit_state_space(under)), c(msy = 100)), -3)

  whole <- simulate_changing_stock()
  gaps <- c(1, 12, 13, 31)
  fit <- quietly(fit_state_space(
    transform(whole, catch = replace(catch, gaps, NA)), annual = annual_options(sigma_catch = 0)
  ))
  expect_equal(course(fit, "catch")[-gaps], whole$catch[-gaps])
  expect_true(all(course(fit, "catch", "lower")[gaps[-1]] < whole$catch[gaps[-1]]))
  expect_true(all(course(fit, "catch", "upper")[gaps[-1]] > whole$catch[gaps[-1]]))
  expect_match(printed(fit), "catch is estimated in 1971, 1982, 1983 and 2001")
})

test_that("each kind of auxiliary series can stand in for an index", {
  withr::local_seed(6)
  kinds <- list(
    effort = function(stock) 500 * stock$f, depletion = function(stock) stock$biomass / 1000,
    b_bmsy = function(stock) stock$biomass / 500, f_fmsy = function(stock) stock$f / 0.2,
    z = function(stock) 0.3 - log(1 - stock$f), deaths = function(stock) 1 - 0.8 * (1 - stock$f)
  )
  data <- simulate_changing_stock(indices = kinds, sigma_obs = 0.04)
  for (kind in names(kinds)) {
    options <- index_options(measures = kind, natural_mortality = if (kind == "z") 0.3)
    fit <- quietly(fit_state_space(data, indices = stats::setNames(list(options), kind)))
    recovers(fit, c(r = 0.4, K = 1000, depletion = attr(data, "truth")$depletion[51]))
    expect_lt(log_se(fit, "K"), 0.2)
  }
})
