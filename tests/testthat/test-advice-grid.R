sampled <- function(data, ...) {
  sample_posterior(fit_production(data, ...), chains = 2, draws = 2000)
}
priors <- list(
  high = list(r = prior_lognormal(0.3, 0.2)), low = list(r = prior_lognormal(0.12, 0.05))
)
# An index with no outlier, for which loo's estimates hold.
stock <- transform(albacore, cpue = fitted(fit_production(albacore)) * exp(0.1 * sin(1:23 * 2)))
grid <- withr::with_seed(1, quietly(fit_many(
  stock, sampled,
  scenarios = expand.grid(shape = c(1, 2), priors = priors)
)))

test_that("the pointwise log-likelihood is the density of each log observation", {
  posterior <- grid$fit[[1]]
  draws <- posterior::as_draws_df(posterior)
  values <- logLik(posterior, pointwise = TRUE)
  expect_equal(dim(values), c(4000, 23))
  for (row in c(1, 777)) {
    at <- as.list(as.data.frame(draws)[row, c("msy", "K", "q", "sigma_obs")])
    fixed <- quietly(fit_production(stock, shape = 1, fixed = at))
    wanted <- stats::dnorm(log(stock$cpue), log(fitted(fixed)), at$sigma_obs, log = TRUE)
    expect_equal(unname(values[row, ]), unname(wanted), tolerance = 1e-5)
  }
  expect_refusal(logLik(posterior), "pointwise")
})

test_that("it adds up to the engine's likelihood, whatever the errors", {
  data <- transform(albacore, se_cpue = rep_len(c(0.05, 0.1), 23))
  weighted <- list(cpue = index_options(weight = 0.5))
  kinds <- list(list(), list(indices = weighted), list(objective = "absolute"))
  fits <- lapply(kinds, function(kind) quietly(do.call(fit_production, c(list(data), kind))))
  # With next to no process error, the states add nothing to the likelihood.
  student <- quietly(fit_state_space(data, fixed = list(sigma_proc = 1e-4), student_df = 4))
  for (fit in c(fits, list(student))) {
    values <- rbind(log(fit$quantities$estimate))
    at_best <- new_draws("surplus_posterior", fit, values, fit$checks)
    expect_equal(sum(logLik(at_best, pointwise = TRUE)), c(logLik(fit)), tolerance = 1e-3)
  }
  z <- seq(-40, 40, 0.01)
  expect_equal(sum(exp(outlier_log_density(z, 0.25, 4))) * 0.01, 1)
  expect_equal(sum(z^2 * exp(outlier_log_density(z, 0.25, 4))) * 0.01, 0.8 + 0.2 * 25)
})

test_that("one table has each scenario's diagnostics", {
  fits <- fit_many(swordfish, scenarios = data.frame(shape = c(1, 2)))
  table <- compare_scenarios(fits, diagnostics = TRUE, peels = 3)$diagnostics
  checks <- check_fit(fits$fit[[2]], diagnostics = TRUE, peels = 3)
  expect_equal(
    unlist(table[2, c("runs_p", "rho_b_bmsy", "rho_f_fmsy", "mase")], use.names = FALSE),
    checks$value[match(c("residual_runs", "rho_b_bmsy", "rho_f_fmsy", "mase"), checks$check)]
  )
  found <- compare_scenarios(grid, diagnostics = TRUE, peels = 2, resample = FALSE)
  expect_equal(found$diagnostics$rhat[1], max(grid$fit[[1]]$diagnostics$rhat))
  expect_match(printed(found), "4 were refitted at their mode")
  expect_true(all(glance(grid)$converged == found$diagnostics$converged))
  expect_refusal(compare_scenarios(grid, peels = 2), "diagnostics = TRUE")
  mixed <- quietly(ensemble(fits, draws = 100, diagnostics = TRUE, peels = 3))
  expect_equal(mixed$scenarios$diagnostics, table)
  expect_refusal(ensemble(fits, peels = 3), "diagnostics = TRUE")
})

test_that("plots go by the grid's factors", {
  skip_on_cran()
  comparison <- compare_scenarios(grid)
  expect_equal(comparison$factors$priors, rep(c("high", "low"), each = 2))
  by_shape <- autoplot(comparison, by = "shape")
  lines <- ggplot2::layer_data(by_shape[[1]], 2)
  expect_equal(c(length(unique(lines$group)), length(unique(lines$colour))), c(4, 2))
  mixed <- withr::with_seed(1, quietly(ensemble(grid, weights = c(1, 3, 0, 0), draws = 400)))
  medians <- ggplot2::layer_data(autoplot(mixed, by = "priors"), 2)$x
  expect_equal(medians[!is.na(medians)], judged_status(mixed)$estimate, tolerance = 1e-3)
  for (x in list(comparison, mixed)) expect_draws(autoplot(x, by = TRUE))
  expect_draws(autoplot(grid, by = "priors"))
  expect_refusal(autoplot(comparison, by = "steepness"), "shape")
})

test_that("an ensemble's draws go to the posterior package", {
  mixed <- withr::with_seed(1, quietly(ensemble(grid, weights = c(1, 3, 0, 0), draws = 400)))
  draws <- posterior::as_draws_df(mixed)
  expect_equal(tabulate(draws$scenario, 4), c(100, 300, 0, 0))
  expect_equal(draws$shape, draws$scenario)
  expect_equal(stats::median(draws$msy), point(mixed, "msy"), tolerance = 1e-4)
})

test_that("weights may go by level, and a thinned ensemble repeats no draw needlessly", {
  by_level <- list(shape = c(`2` = 3, `1` = 1), priors = c(high = 1, low = 0))
  mixed <- quietly(ensemble(grid, weights = by_level, draws = 20000))
  expect_equal(mixed$table$weight, c(0.25, 0.75, 0, 0))
  expect_gt(present_state(stock_view(mixed), 4000)$distinct, 3500)
  expect_refusal(ensemble(grid, weights = list(shape = c(`1` = 1))), "has \"1\" and \"2\"")
  expect_match(describe_dropped(cbind(0, -1:-2, -9), c(1, 0, 0)), "drop 1 of the runs")
})

test_that("an ensemble's report has its diagnostics, or says that it lacks them", {
  skip_on_cran()
  data <- list(reported = albacore, more = transform(albacore, catch = 1.3 * catch))
  fits <- fit_many(data)
  expect_match(visible_text(report_page(ensemble(fits, draws = 100))), "catches differ.*not tested")
  page <- visible_text(report_page(ensemble(fits, draws = 100, diagnostics = TRUE)))
  expect_match(page, "Of the 2 scenarios with weight, the runs test fails in \\d.*Rho of B/Bmsy")
  for (use in list(strategy_matrix, catch_advice, posterior::as_draws_df)) {
    expect_refusal(use(fits), "ensemble")
  }
  expect_refusal(ensemble(fits[c(1, NA), ]), "which")
})

test_that("stacking is loo's where its estimates hold, in any order", {
  skip_on_cran()
  skip_if_not_installed("loo")
  mixed <- quietly(ensemble(grid, weights = "stacking", draws = 100))
  expect_match(mixed$weighing, "23 index values left out")
  loos <- lapply(grid$fit, function(x) suppressWarnings(loo::loo(x)))
  expect_within(mixed$table$weight + 1, c(loo::loo_model_weights(loos)) + 1, 0.02)
  expect_equal(mixed$table$skill, vapply(loos, function(x) x$estimates[1, 1], 0))
  expect_lt(sum(mixed$table$weight[3:4]), 0.5)
  reversed <- quietly(ensemble(grid[4:1, ], weights = "stacking", draws = 100))
  expect_equal(rev(reversed$table$weight), mixed$table$weight)
})

test_that("the hindcast takes over where they do not, and finds the best mixture", {
  skip_on_cran()
  skip_if_not_installed("loo")
  fits <- list(plain = fit_production(swordfish), process = fit_state_space(swordfish))
  mixed <- ensemble(fits, weights = "stacking", draws = 100, peels = 8)
  expect_match(printed(mixed), "on a hindcast of 7 index values, as not every scenario is a")
  densities <- sapply(fits, function(fit) {
    with(hindcast(fit, 8)$predictions, dlnorm(observed, log(predicted), log(upper / lower) / 3.92))
  })
  score <- function(weight) sum(log(densities %*% c(weight, 1 - weight)))
  expect_lt(optimise(score, 0:1, maximum = TRUE)$objective - score(mixed$table$weight[1]), 1e-3)

  precise <- withr::with_seed(1, lapply(c(a = 1, b = 2), function(shape) {
    fit <- fit_state_space(albacore, shape, fixed = list(sigma_obs = 0.01))
    quietly(sample_posterior(fit, chains = 2, draws = 300, warmup = 200))
  }))
  mixed <- withr::with_seed(1, quietly(ensemble(precise, weights = "stacking", peels = 3)))
  expect_match(mixed$weighing, "hindcast of 3 index values, as loo's estimates fail")
})

test_that("runs on different data are not weighed", {
  skip_if_not_installed("loo")
  fit <- fit_production(albacore)
  others <- list(
    indices = transform(albacore, cpue = replace(cpue, 3, NA)),
    catches = transform(albacore, catch = 1.2 * catch)
  )
  for (part in names(others)) {
    expect_refusal(
      ensemble(a = fit, b = fit_production(others[[part]]), weights = "stacking"),
      paste("have different", part)
    )
  }
  renamed <- fit_production(stats::setNames(albacore[23:1, ], c("year", "catch", "index")))
  same <- ensemble(a = fit, b = renamed, weights = "hindcast", draws = 100)
  expect_equal(same$table$weight, c(0.5, 0.5))
  expect_match(printed(project(same, 10, draws = 100)), "do not clearly favour")
})

test_that("a grid of assessments takes the model's arguments", {
  expect_named(listed_stocks(list(catch = albacore[1:2], cpue = albacore[-2]), NULL), "stock")
  expect_equal(level_labels(list(c(0.15, 0.3), c(0.3, 0.3))), c("0.15 0.3", "0.3 0.3"))
  expect_no_error(check_fitter_takes(assess, c("shape", "priors", "resilience")))
  expect_refusal(fit_many(albacore, assess, shpae = 1), "shpae")
})
