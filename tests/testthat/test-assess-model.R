# The parts of the engine that assess() rests on, against plain R.

test_that("decades and a shared trend and power have the likelihood of plain R", {
  data <- albacore[1:14, c("year", "catch", "cpue")]
  data$cpue_late <- c(rep(NA, 6), 3.1, 2.7, 2.9, 3.3, 2.8, 2.6, 2.9, 2.5)
  drifting <- index_options(q_trend = "estimate", beta = "estimate")
  levels <- c(1.2, 0.9, 0.7)
  fit <- quietly(fit_state_space(
    data, 1.5, 0.9,
    indices = list(cpue = drifting, cpue_late = drifting), shared = c("trend", "power"),
    productivity = productivity_options(decadal = 0.2), student_df = 4,
    fixed = c(stats::setNames(as.list(levels), paste0("decade_", 0:2)), list(
      r = 0.3, K = 280, q_cpue = 0.24, q_cpue_late = 0.017, sigma_obs = 0.15, sigma_proc = 0.08,
      trend = 1.01, power = 0.8
    ))
  ))
  r <- 0.3 * exp(stats::approx(c(14, 4, -6), log(levels / levels[1]), 1:14)$y)
  joint <- function(z) {
    x <- exp(z[1:14])
    left <- x + r / 0.5 * x * (1 - sqrt(x)) - data$catch / 280
    expected <- 280 * x^0.8 * cbind(0.24 * 1.01^(0:13), 0.017 * 1.01^(-6:7))
    errors <- log(cbind(data$cpue, data$cpue_late) / expected) / 0.15
    -sum(stats::dnorm(z, log(c(0.9, left)), 0.08, TRUE)) -
      sum(stats::dt(errors, 4, log = TRUE) - log(0.15), na.rm = TRUE)
  }
  start <- log(course(fit, "depletion")) + 0.002
  expect_equal(logLik(fit)[1], plain_laplace(joint, start), tolerance = 1e-5)
  expect_equal(course(fit, "current_fmsy"), r / 1.5)
  expect_equal(point(fit, "msy"), point(fit, "current_msy"))

  # With no process error to speak of, log r drifts back to its long-term mean, and to its spread.
  withr::local_seed(1)
  stocks <- present_state(stock_view(fit), 10)$stocks
  expect_equal(stocks$log_productivity, rep(log(1.2), 10))
  expect_equal(stocks$sigma_productivity / sqrt(2 * stocks$productivity_reversion), rep(0.2, 10))
})

test_that("a known trend in continuous time is an index corrected by hand", {
  corrected <- transform(albacore, cpue = cpue / 1.02^(year - 1967))
  trending <- list(cpue = index_options(q_trend = 1.02))
  fit <- fit_continuous(albacore, indices = trending, options = list(4))
  expect_equal(
    reference_points(fit), reference_points(fit_continuous(corrected, options = list(4))),
    tolerance = 1e-4
  )
  expect_match(printed(fit), "catchability of cpue has a yearly trend")

  trending$cpue <- index_options(q_trend = "estimate", timing = "mean")
  free <- fit_continuous(
    albacore, indices = trending, priors = list(trend = prior_lognormal(1, 0.01)), options = list(4)
  )
  at <- free$core$parameters + 0.01
  objective <- function(x) engine_objective(model_of(free)$setup, x, free$core$states)
  is_trend <- model_of(free)$parameters$name == "trend"
  numerical <- central_gradient(function(x) objective(x)$value, at, 1e-6)
  expect_within(objective(at)$gradient[is_trend], numerical[is_trend], 1e-4)
  expect_equal(retrospective(free, 1)$rho$failed, c(0, 0))
})

test_that("0.2.0's prior on MSY has the published median and range, and a tail", {
  msy_prior <- function(catch) published_priors(list(year = 1, catch = catch))$msy
  prior <- msy_prior(100)
  density <- function(x) {
    0.88 * stats::dlnorm(x, log(62), log(1.19 / 0.34) / 4) +
      0.12 * stats::dlnorm(x, log(100 * sqrt(1.5)), log(6) / 4)
  }
  for (x in c(40, 120, 250)) {
    expect_equal(
      prior_probability(prior, x), stats::integrate(density, 0, x)$value, tolerance = 1e-6
    )
    expect_equal(prior_quantile(prior, prior_probability(prior, x)), x, tolerance = 1e-4)
  }
  setup <- model_of(fit_production(albacore, priors = list(msy = msy_prior(30))))$setup
  bare <- replace(setup, "priors", list(list()))
  for (k in c(7, 20)) {
    at <- c(log(k), log(0.4), 0, log(2), -2, -1)
    with <- engine_objective(setup, at, numeric())
    without <- engine_objective(bare, at, numeric())
    penalty <- function(log_k) {
      msy <- exp(log_k) * max(albacore$catch) * 0.1 * 100 / 30
      -log(msy * density(msy))
    }
    expect_equal(with$value - without$value, penalty(log(k)))
    expect_equal(
      with$gradient[1] - without$gradient[1], central_gradient(penalty, log(k)), tolerance = 1e-5
    )
  }
})

test_that("Laplace's gradient is exact on the shoulder of a long-tailed prior on a state", {
  fit <- quietly(fit_state_space(albacore, priors = list(f_fmsy = long_tailed_prior(0.8, 0.15))))
  at <- fit$core$parameters + 0.01
  objective <- function(x) engine_objective(model_of(fit)$setup, x, fit$core$states)
  numerical <- central_gradient(function(x) objective(x)$value, at, 1e-6)
  is_free <- !model_of(fit)$parameters$name %in% c("shape", "initial")
  expect_equal(objective(at)$gradient[is_free], numerical[is_free], tolerance = 1e-6)
})

test_that("chains that warm up together draw the posterior that JAGS does", {
  withr::local_seed(1)
  medians <- c(r = 0.25, K = 250, sigma_proc = 0.05, sigma_obs = 0.1)
  fit <- fit_state_space(albacore, priors = lapply(medians, prior_lognormal, 0.5))
  plan <- c(sampling_plan(4, 1000, 200, c(0.9, 0.97, 0.995), 2), most_spacing = 8)
  found <- confint(posterior_of(fit, plan), c("msy", "K", "sigma_obs"))
  expect_within(found, c(13.7, 193, 0.081, 23.3, 458, 0.160), 0.06)
})

test_that("a run that is too short goes on, whatever the threads", {
  model <- posterior_model(fit_state_space(albacore))
  run <- function(most_spacing, threads) {
    plan <- c(sampling_plan(2, 100, 150, 0.9, threads), most_spacing = most_spacing)
    withr::with_seed(1, sample_model(model, plan))$values
  }
  short <- run(1, 2)
  long <- run(4, 2)
  expect_identical(run(4, 1), long)
  expect_equal(dim(long), dim(short))
  expect_identical(long[c(1:25, 101:125), ], short[seq(4, 200, 4), ])
  expect_false(any(long[26:100, 1] %in% short[-100, 1]))
})

test_that("what cannot be shared or combined is refused", {
  expect_refusal(fit_state_space(swordfish, shared = "trend"), "No index has a trend to share")
  expect_refusal(productivity_options(random = TRUE, decadal = 0.2), "Choose one")
  expect_refusal(
    fit_continuous(albacore, productivity = productivity_options(decadal = 0.2)), "annual model"
  )
})

test_that("the search of a decadal fit does not grow with the decades", {
  withr::local_seed(1)
  points <- function(years) {
    data <- simulate_noisy_stock(years = years)
    fit <- quietly(fit_state_space(data, productivity = productivity_options(decadal = 0.2)))
    ncol(search_model(model_of(fit))$points)
  }
  expect_lt(points(120), 1.5 * points(30))
})
