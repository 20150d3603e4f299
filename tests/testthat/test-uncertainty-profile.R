test_that("the profile interval of MSY equals plain R's", {
  fit <- fit_production(albacore)
  for (msy in confint(fit, "msy", level = 0.9, method = "profile")) {
    at_rate <- function(r) plain_log_likelihood(albacore, r, 4 * msy / r)
    rates <- seq(0.05, 0.6, 0.01)
    near <- rates[which.max(vapply(rates, at_rate, 1))]
    best <- stats::optimize(at_rate, near + c(-0.01, 0.01), maximum = TRUE, tol = 1e-8)
    expect_equal(logLik(fit)[1] - best$objective, stats::qchisq(0.9, 1) / 2, tolerance = 2e-3)
  }
})

test_that("at each limit, a fit with the quantity fixed is just rejected", {
  fits <- list(
    fit_production(swordfish, "estimate", "catch_first"),
    quietly(fit_state_space(albacore, priors = list(), fixed = list(sigma_proc = 0.05)))
  )
  for (fit in fits) {
    for (name in c("K", "fmsy", if (inherits(fit, "surplus_production")) "b_bmsy")) {
      limits <- confint(fit, name, method = "profile")
      for (limit in limits[limits > 0 & limits < Inf]) {
        held <- quietly(
          update(fit, fixed = c(fit$arguments$fixed, stats::setNames(list(limit), name)))
        )
        expect_equal(logLik(fit)[1] - logLik(held)[1], 1.9207, tolerance = 5e-3)
      }
    }
  }
})

test_that("a linear model's profile is its exact interval", {
  fit <- fit_equilibrium(yellowfin, "fox", errors = "lognormal")
  expect_within(confint(fit, "cpue_max", method = "profile"), confint(fit, "cpue_max"), 1e-4)
  line <- stats::lm(log(catch / effort) ~ effort, yellowfin)
  expect_within(confint(fit, "effort_msy", method = "profile"), -1 / confint(line)[2, ], 1e-3)
  expect_refusal(profile(fit, "b_bmsy"), "no profile")
})

test_that("an open interval is reported as open, and a bound as the bound", {
  withr::local_seed(8)
  flat <- data.frame(
    year = 1:30, catch = stats::runif(30, 5, 15), cpue = exp(stats::rnorm(30, sd = 0.2))
  )
  result <- profile(quietly(fit_production(flat)), c("msy", "K"))
  expect_equal(result$intervals$upper, c(Inf, Inf))
  expect_match(printed(result), "open interval")
  bounded <- fit_production(
    albacore, bounds = list(r = c(0.25, 0.9)), priors = list(r = prior_lognormal(0.3, 1))
  )
  expect_equal(confint(bounded, "r", method = "profile")[1], 0.25)
})

test_that("the final status of a state-space fit has a profile close to its Hessian's", {
  fit <- fit_state_space(swordfish)
  result <- profile(fit)
  expect_within(unlist(result$intervals[2, 3:4]), confint(fit, "b_bmsy"), 0.05)
  expect_draws(autoplot(result))
})
