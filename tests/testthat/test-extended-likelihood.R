test_that("the likelihood equals plain R's with every option at once", {
  skip_if_quick()
  arguments <- every_option()
  fit <- quietly(do.call(fit_state_space, arguments))
  states <- matrix(fit$core$states, 6)
  start <- c(
    states[1, ], states[2, -13], states[3, -13], states[4, -1], states[5, -(1:2)], states[6, -1]
  )
  joint <- plain_every_option(arguments$data)
  expect_equal(logLik(fit)[1], plain_laplace(joint, start + 0.002), tolerance = 1e-5)

  # The states' errors, from the same dense Hessian.
  variances <- diag(solve(stats::optimHess(start, joint, control = list(ndeps = rep(1e-4, 72)))))
  se <- function(name) fit$quantities$se[fit$quantities$quantity == name]
  expect_within(c(se("depletion"), se("walk_cpue")[-1]), sqrt(variances[c(1:13, 38:49)]), 1e-3)
})

test_that("the gradient is exact with every option free, and with bounds that hold", {
  arguments <- every_option()
  truth <- quietly(do.call(fit_state_space, arguments))
  arguments[c("shape", "initial")] <- "estimate"
  arguments$fixed <- NULL
  arguments$annual$autocorrelation <- "estimate"
  arguments$indices$cpue[c("q_trend", "q_walk", "beta")] <- "estimate"
  arguments$indices$days[c("measures", "lag")] <- list("deaths", 1)
  arguments$indices$mortality[c("measures", "natural_mortality")] <- list("f_fmsy", NULL)
  arguments$priors <- list(f_fmsy = prior_normal(1, 0.3), r_regime1 = prior_beta(2, 4))
  bounds <- list(depletion_all = soft_bounds(0.6, 0.85), f_1975 = c(0, 0.1), K = soft_bounds(300))
  for (uses_gauss_newton in c(FALSE, TRUE)) {
    for (own in list(NULL, bounds)) {
      arguments$bounds <- own
      setup <- state_space_model(arguments$data, arguments)$setup
      setup$uses_gauss_newton <- uses_gauss_newton
      at <- truth$core$parameters
      objective <- function(x) engine_objective(setup, x, truth$core$states)
      gradient <- objective(at)$gradient
      numerical <- central_gradient(function(x) objective(x)$value, at, 1e-5)
      expect_gt(sum(gradient != 0), 20)
      expect_lt(max(abs(gradient - numerical * (gradient != 0)) / (1 + abs(gradient))), 1e-4)
    }
  }
})

test_that("one-step errors multiply up to the likelihood of the linearised model", {
  fit <- quietly(do.call(fit_state_space, every_option()))
  setup <- model_of(fit)$setup
  found <- engine_residuals(setup, log_estimates(fit))
  setup$uses_gauss_newton <- TRUE
  setup$priors <- list()
  expect_equal(
    -sum(stats::dnorm(found$error, 0, sqrt(found$state_variance + 0.15^2), log = TRUE)),
    engine_objective(setup, fit$core$parameters, fit$core$states)$value,
    tolerance = 1e-7
  )
})

test_that("with nothing changing, the extended model is the plain one", {
  plain <- fit_state_space(swordfish, "fox")
  same <- update(plain, annual = annual_options(sigma_catch = 0))
  expect_s3_class(same, "surplus_extended")
  expect_equal(logLik(same), logLik(plain))
  expect_equal(trajectory(same), trajectory(plain), tolerance = 1e-5)
  expect_equal(residuals(same, "one_step"), residuals(plain, "one_step"), tolerance = 1e-5)
  expect_equal(predict(same, catch = 3e4), predict(plain, catch = 3e4), tolerance = 1e-4)
})

test_that("a known trend is the same as dividing it out of the index", {
  fit <- quietly(fit_state_space(albacore, indices = list(cpue = index_options(q_trend = 1.02))))
  divided <- quietly(fit_state_space(transform(albacore, cpue = cpue / 1.02^(year - 1967))))
  expect_within(coef(fit)[names(coef(divided))], coef(divided), 1e-4)
})

test_that("units and the order of rows change nothing", {
  arguments <- every_option()
  arguments$fixed[c("K", "q_cpue", "q_survey", "q_days", "step", "sigma_obs")] <- NULL
  fit <- quietly(do.call(fit_state_space, arguments))
  other <- transform(
    arguments$data, catch = catch * 1e6, days = days / 50, warmth = 20 + 3 * warmth
  )
  other <- quietly(update(fit, data = other[13:1, ]))
  expect_within(point(other, c("b_bmsy", "f_fmsy")), point(fit, c("b_bmsy", "f_fmsy")), 1e-4)
  expect_within(course(other, "catch"), 1e6 * course(fit, "catch"), 1e-4)
})

test_that("process errors are those of the fitted trajectory, with the dense Hessian's limits", {
  fixed <- list(r = 0.3, K = 260, q = 0.25, sigma_obs = 0.15, sigma_proc = 0.08)
  fit <- quietly(fit_state_space(albacore, fixed = fixed))
  errors <- function(z) {
    z - log(c(1, exp(z[-24]) * (1.3 - 0.3 * exp(z[-24])) - albacore$catch / 260))
  }
  joint <- function(z) {
    sum((errors(z) / 0.08)^2, (log(albacore$cpue / 65 / exp(z[-24])) / 0.15)^2) / 2
  }
  z <- fit$core$states
  slopes <- central_gradient(errors, z)
  table <- process_errors(fit, 0.9)
  expect_equal(table$year, 1967:1990)
  expect_equal(table$estimate, errors(z))
  expect_within(
    (table$upper - table$estimate) / stats::qnorm(0.95),
    sqrt(diag(slopes %*% solve(stats::optimHess(z, joint), t(slopes)))), 1e-3
  )
  withr::local_seed(1)
  free <- fit_state_space(albacore, fixed = fixed["sigma_proc"])
  drawn <- process_errors(quietly(sample_posterior(free, 2)))
  expect_lt(max(abs(drawn[-1] - process_errors(free)[-1])), 0.04)
  expect_refusal(process_errors(fit_production(albacore)), "annual fit from")
})
