# What the engine does for the package's own models: warm starts, many indices and named outputs.

test_that("a warm refit finds the cold fit, though the units, years and indices change", {
  withr::local_seed(1)
  data <- transform(simulate_noisy_stock(), survey = cpue * exp(stats::rnorm(40, 0, 0.1)))
  both <- list(indices = c("cpue", "survey"))
  for (model_for in list(state_space_model, production_model)) {
    earlier <- search_model(model_for(data[1:36, ], both))$warm_start
    for (arguments in list(both, list(indices = "cpue"))) {
      model <- model_for(transform(data, catch = catch * 1.05), arguments)
      cold <- search_model(model)
      warm <- search_model(model, "standard_errors", earlier)
      expect_equal(warm$status, "sound")
      expect_equal(warm$outputs[, 1], cold$outputs[, 1], tolerance = 1e-4)
      expect_equal(warm$se, cold$se, tolerance = 1e-3)
    }
  }
})

test_that("a warm refit stays at its own optimum, and searches if it lacks a parameter", {
  withr::local_seed(20)
  data <- simulate_noisy_stock(sigma_proc = 0.2, sigma_obs = 0.2, years = 20)
  model <- state_space_model(data, list())
  cold <- search_model(model, "estimates")
  rival <- cold$warm_start
  rival$parameters <- cold$outputs[match(rival$names, model$outputs$quantity), 2]
  expect_gt(cold$excess[2], 0.05)
  expect_equal(
    search_model(model, "estimates", rival)$objective, cold$objective + cold$excess[2],
    tolerance = 1e-4
  )
  rival$names[rival$names == "q"] <- "q_other"
  expect_identical(search_model(model, "estimates", rival), cold)
})

test_that("the status names the fault", {
  status <- function(data, ...) search_model(production_model(data, list(...)))$status
  expect_equal(status(albacore), "sound")
  expect_equal(status(transform(albacore, cpue = rev(cpue))), "on_limit")
})

test_that("many indices, moved in groups, reach the optimum", {
  withr::local_seed(1)
  data <- simulate_noisy_stock()
  many <- data[c("year", "catch")]
  for (j in 1:40) many[[paste0("cpue_", j)]] <- data$cpue * 10^(j %% 5)
  # Forty copies of an index say what it does at forty times the weight.
  fixed <- list(sigma_proc = 0.07)
  own <- list(cpue = index_options(weight = 40, se = 0.2))
  one <- quietly(fit_state_space(data, fixed = c(fixed, sigma_obs = 0.1), indices = own))
  copies <- quietly(fit_state_space(many, fixed = c(fixed, sigma_obs = 0.1), min_obs_error = 0.2))
  expect_equal(logLik(copies)[1], logLik(one)[1])

  # Short series bear on each other through the years that they share.
  many <- data[c("year", "catch")]
  for (j in 1:20) {
    seen <- attr(data, "biomass")[1:40] * exp(stats::rnorm(40, 0, 0.15))
    many[[paste0("cpue_", j)]] <- replace(seen, !1:40 %in% (floor(1.7 * j) + -1:6), NA)
  }
  fit <- quietly(fit_state_space(many))
  found <- engine_objective(model_of(fit)$setup, fit$core$parameters, fit$core$states)
  expect_gt(fit$df, 40)
  expect_lt(max(abs(found$gradient)), 1e-5)
  expect_within(point(fit, "msy"), 100, 0.3)
})

test_that("an index keeps its name in any encoding, even one that ends as a year does", {
  withr::local_locale(c(LC_CTYPE = "C"))
  expected <- unname(coef(fit_state_space(swordfish)))
  for (name in c("cpue_2000", "cpue_\u00e9", rawToChar(charToRaw("cpue_\u00e9")))) {
    fit <- fit_state_space(stats::setNames(swordfish, c("year", "catch", name, "cpue_late")))
    expect_equal(unname(coef(fit)), expected)
    expect_identical(names(coef(fit))[3], paste0("q_", name))
  }
})

test_that("a fixed status binds q too when effort drives the stock", {
  fit <- quietly(fit_production(albacore, conditioning = "effort", fixed = list(f_1980 = 0.15)))
  # F is q times effort, so q is then known.
  expect_lt(vcov(fit)["q", "q"], 1e-12)
  expect_within(confint(fit, "K"), confint(fit, "K", method = "profile"), 0.02)
})

test_that("a sigma fixed at 0 gives the limits of a tiny one", {
  limits <- function(sigma) {
    indices <- list(cpue = index_options(se = 0.15))
    fit <- quietly(fit_state_space(albacore, indices = indices, fixed = list(sigma_obs = sigma)))
    confint(fit, c("msy", "K"))
  }
  expect_within(limits(0), limits(1e-6), 1e-3)
})

test_that("a fit with nothing free predicts, and an impossible one is refused", {
  fixed <- list(r = 0.3, K = 250, q = 0.25, sigma_obs = 0.1)
  fits <- quietly(list(
    fit_production(albacore, conditioning = "effort", fixed = fixed),
    fit_state_space(albacore, fixed = c(fixed, sigma_proc = 0.05))
  ))
  for (fit in fits) {
    table <- predict(fit, catch = 10)
    expected <- plain_biomass(10, 0.3, 250, 2, point(fit, "depletion"))
    expect_equal(table$estimate[table$quantity == "biomass"], expected)
  }
  expect_refusal(fit_state_space(albacore, fixed = list(K = 20)), "survives the catches")
})

test_that("a collapsed sigma does not hide a better optimum, in any units", {
  stocks <- utils::read.csv(outside_file("european-stocks.csv"))
  cod <- stats::setNames(stocks[stocks[[1]] == "cod-wgr", -1], c("year", "catch", "cpue"))
  for (unit in 1 + 0:5 / 7) {
    fit <- quietly(fit_state_space(transform(cod, catch = catch * unit), priors = list()))
    # With no process error, the best log-likelihood is -57.7.
    expect_gt(logLik(fit)[1], -52)
  }
})
