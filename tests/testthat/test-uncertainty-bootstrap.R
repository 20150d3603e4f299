test_that("a replicate equals a fresh fit to the same data", {
  fit <- fit_production(albacore, "fox")
  boot <- withr::with_seed(1, bootstrap_fit(fit, 5, "parametric"))
  errors <- withr::with_seed(
    1, matrix(stats::rnorm(23 * 5), 23)
  ) * coef(fit)[["sigma_obs"]] * sqrt(23 / 20)
  refit <- quietly(update(fit, data = transform(albacore, cpue = fitted(fit) * exp(errors[, 4]))))
  expect_within(
    unlist(as.data.frame(boot)[4, c("msy", "K", "b_bmsy")]), point(refit, c("msy", "K", "b_bmsy")),
    1e-3
  )
  searched <- withr::with_seed(1, bootstrap_fit(fit, 5, "parametric", search = TRUE))
  expect_equal(searched$values, boot$values, tolerance = 1e-3)
})

test_that("every fitter takes every type, and its spread agrees with the Hessian's", {
  skip_if_quick()
  withr::local_seed(2)
  absolute <- transform(albacore, survey = replace(4 * cpue, c(TRUE, FALSE), NA))
  fits <- list(
    fit_production(swordfish, dynamics = "continuous"), fit_state_space(swordfish),
    fit_production(
      absolute, indices = list(cpue = index_options(), survey = index_options(absolute = TRUE))
    ),
    fit_equilibrium(yellowfin, "best", span = 2), fit_transition(shrimp, "fox"),
    fit_density_dependent(yellowfin, beta = c(0, 0.4, 0.8), span = 2)
  )
  for (fit in fits) {
    for (type in c("residual", "block", "parametric")) {
      boot <- bootstrap_fit(fit, 400, type)
      # From the quartiles, as a few far replicates would rule a standard deviation.
      spread <- stats::IQR(log(as.data.frame(boot)$msy), na.rm = TRUE) / (2 * stats::qnorm(0.75))
      ratio <- spread / fit$quantities$se[fit$quantities$quantity == "msy"]
      expect_gt(ratio, 0.8)
      # Blocks keep the residuals' autocorrelation, which the Hessian ignores.
      expect_lt(ratio, if (type == "block") 1.55 else 1.25)
      expect_equal(reference_points(boot)[1:2], reference_points(fit)[1:2])
      expect_false(anyNA(trajectory(boot, interval = "bias_corrected")))
    }
    expect_match(printed(summary(boot)), "400 replicates")
    expect_draws(autoplot(boot, "kobe"))
  }
})

test_that("intervals are the stated quantiles, on any number of threads", {
  fit <- fit_production(albacore)
  boot <- withr::with_seed(3, bootstrap_fit(fit, 999, threads = 1))
  expect_identical(withr::with_seed(3, bootstrap_fit(fit, 999))$values, boot$values)
  k <- as.data.frame(boot)$K
  expect_within(confint(boot, "K", level = 0.8), stats::quantile(k, c(0.1, 0.9)), 1e-4)
  bias <- stats::qnorm(mean(k < point(fit, "K")))
  expected <- stats::quantile(k, stats::pnorm(2 * bias + stats::qnorm(c(0.1, 0.9))))
  expect_within(confint(boot, "K", level = 0.8, interval = "bias_corrected"), expected, 1e-3)
  expect_draws(autoplot(boot, "distributions"))
})

test_that("blocks keep runs within each index", {
  withr::local_seed(4)
  errors <- resample_errors(
    1:12, rep(c("a", "b"), each = 6), list(type = "block", n = 200, block_length = 3)
  ) + 6.5
  expect_true(all(errors[1:6, ] <= 6) && all(errors[7:12, ] > 6))
  expect_true(all((errors[2, ] - errors[1, ]) %% 6 == 1))
})

test_that("failed replicates and those on a limit are counted and shown", {
  withr::local_seed(5)
  flat <- quietly(bootstrap_fit(quietly(fit_production(yellowfin, initial = "estimate")), 300))
  expect_match(advice_of(flat, "limits"), "really open")
  fit <- fit_production(albacore)
  found <- refit_replicates(
    fit, list(n = 20, type = "residual", searches = FALSE, threads = 1), identity
  )
  found$values[1:3, ] <- NA
  checks <- check_table_of(bootstrap_verdicts(fit, found, 3))
  expect_match(checks$advice[1], "3 of 20 replicates failed")
  expect_refusal(bootstrap_fit(fit, 10, block_length = 2), "needs")
})

test_that("a state-space bootstrap keeps a fixed status fixed", {
  withr::local_seed(9)
  boot <- bootstrap_fit(fit_state_space(albacore, fixed = list(depletion = 0.3)), 50)
  expect_within(confint(boot, "b_bmsy"), c(0.6, 0.6), 1e-3)
})

test_that("a prior's uncertainty is carried into the replicates, about the estimate", {
  withr::local_seed(10)
  # These years say next to nothing about r.
  early <- swordfish[swordfish$year <= 2000, ]
  for (prior in list(prior_lognormal(0.4, 0.3), prior_beta(12, 18), prior_inverse_gamma(10, 4))) {
    boot <- bootstrap_fit(quietly(fit_production(early, priors = list(r = prior))), 1000)
    width <- diff(log(c(confint(boot, "r", level = 0.8))))
    # Replicates centre on a skewed prior's mode, where it is a tenth narrower than overall.
    expect_within(width, diff(log(prior_quantile(prior, c(0.1, 0.9)))), 0.2)
    expect_within(stats::median(as.data.frame(boot)$r), coef(boot)[["r"]], 0.04)
  }
  fits <- list(
    q = fit_production(albacore, priors = list(q = prior_lognormal(0.15, 0.05))),
    r = fit_production(
      albacore, objective = "absolute", priors = list(r = prior_normal(0.3, 0.01))
    ),
    b_bmsy = fit_state_space(swordfish, priors = list(b_bmsy = prior_lognormal(0.8, 0.1)))
  )
  for (name in names(fits)) {
    fit <- fits[[name]]
    expect_within(confint(bootstrap_fit(fit, 300), name), confint(fit, name), 0.05)
  }
})

test_that("a prior's quantiles invert its probabilities", {
  shares <- c(0.01, 0.4, 0.99)
  for (prior in list(
    prior_lognormal(2, 1), prior_normal(-1, 2), prior_uniform(-1, 3), prior_beta(2, 5),
    prior_inverse_gamma(3, 2), prior_inverse_gamma(3, 2, variance = TRUE)
  )) {
    expect_equal(prior_probability(prior, prior_quantile(prior, shares)), shares)
  }
})

test_that("the bias of multiplicative errors is reported, and not doubled by the bootstrap", {
  withr::local_seed(11)
  data <- simulate_stock(sigma = 0)
  data <- with(data, data.frame(year, effort = catch / cpue, catch = catch * rgamma(40, 11, 11)))
  fit <- quietly(fit_transition(data))
  expect_equal(status_of(fit, "bias"), "warn")
  # At the optimum the mean residual is minus the mean square.
  expect_match(advice_of(fit, "bias"), sprintf("curve %.0f%%", 100 * mean(residuals(fit)^2)))
  for (type in c("residual", "parametric")) {
    boot <- quietly(bootstrap_fit(fit, 400, type))
    level <- colMeans(boot$values[, fit$quantities$role == "fitted"], na.rm = TRUE)
    expect_within(sum(level), sum(fitted(fit)), 0.02)
  }
  expect_length(status_of(quietly(update(fit, errors = "additive")), "bias"), 0)
})

test_that("draws answer as their fit does, or point to it", {
  withr::local_seed(12)
  fit <- fit_production(albacore)
  boot <- bootstrap_fit(fit, 20)
  for (method in list(fitted, residuals, nobs, production_curve, predict, catchability)) {
    expect_equal(method(boot), method(fit))
  }
  for (method in list(deviance, logLik, update, simulate, profile)) {
    expect_refusal(method(boot), "element `fit`")
  }
  expect_draws(autoplot(bootstrap_fit(fit_growth(hake_growth[hake_growth$sex == "F", ]), 50)))
  held <- quietly(update(fit, fixed = as.list(coef(fit))))
  expect_refusal(sample_posterior(held), "nothing to sample")
})
