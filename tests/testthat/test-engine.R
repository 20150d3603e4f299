# The engine on a model that it has never seen. The exact answers come from dense Gaussian algebra.
kind <- compile_model("gompertz")
fit_gompertz <- define_gompertz(kind)
truth <- list(
  K = 1000, r = 0.4, memory = 0.6, q = 0.01, sigma_obs = 0.06, sigma_proc = 0.08, sigma_env = 0.06
)
data <- withr::with_seed(1, simulate_gompertz(truth, 40, span = 3))
but <- function(...) truth[setdiff(names(truth), c(...))]
log_likelihood <- function(logs, span = 3) {
  gompertz_filter(utils::modifyList(truth, as.list(exp(logs))), data, span)$log_likelihood
}
# With all else known, log K is a mean that generalised least squares estimates.
level <- with(gompertz_indices(truth, data, 3), {
  weights <- colSums(solve(covariance))
  list(mean = log(1000) + sum(weights * residual) / sum(weights), sd = 1 / sqrt(sum(weights)))
})

test_that("a new model gets the exact likelihood and gradient, whatever its observations span", {
  for (span in c(1, 2, 5)) {
    fit <- quietly(fit_gompertz(data, span, truth))
    expect_equal(logLik(fit)[1], log_likelihood(numeric(), span))
    setup <- model_of(quietly(fit_gompertz(data, span)))$setup
    at <- log(unlist(truth)) + 0.1
    found <- engine_objective(setup, at, numeric(82))
    expect_equal(-found$value, log_likelihood(at, span))
    expect_within(-found$gradient, central_gradient(function(x) log_likelihood(x, span), at), 1e-6)
  }
})

test_that("it gets the optimum, its standard errors and the smoothed states", {
  free <- c("K", "r", "sigma_obs", "sigma_env")
  fit <- fit_gompertz(data, 3, but(free))
  best <- plain_maximum(log_likelihood, log(unlist(truth[free])))
  expect_within(coef(fit)[free], exp(best$par), 1e-5)
  errors <- sqrt(diag(solve(-stats::optimHess(best$par, log_likelihood))))
  expect_within(sqrt(diag(vcov(fit)))[free] / coef(fit)[free], errors, 1e-4)

  known <- trajectory(quietly(fit_gompertz(data, 3, truth)))
  known <- rbind(known[known$quantity == "depletion", ], known[known$quantity == "environment", ])
  smoothed <- gompertz_smoother(truth, data, 3)
  expect_equal(log(known$estimate), smoothed$mean)
  errors <- log(known$upper / known$estimate) / stats::qnorm(0.975)
  expect_equal(errors, sqrt(diag(smoothed$covariance)))
})

test_that("it gets profiles, of a derived output too", {
  fit <- fit_gompertz(data, 3, but("K", "r"))
  for (msy in confint(fit, "msy", method = "profile")) {
    held <- function(log_r) log_likelihood(c(r = log_r, K = log(msy) + 1 - log_r))
    best <- stats::optimize(held, c(-3, 0), maximum = TRUE, tol = 1e-8)$objective
    expect_equal(logLik(fit)[1] - best, stats::qchisq(0.95, 1) / 2, tolerance = 1e-3)
  }
})

test_that("it gets one-step residuals", {
  for (span in c(1, 4)) {
    fit <- quietly(fit_gompertz(data, span, but("K", "r")))
    expect_equal(residuals(fit, "one_step"), gompertz_filter(as.list(coef(fit)), data, span)$errors)
  }
})

test_that("it gets a bootstrap", {
  skip_if_quick()
  withr::local_seed(1)
  fit <- fit_gompertz(data, 3, but("K"))
  draws <- log(as.data.frame(bootstrap_fit(fit, 2000, "parametric")))
  expect_lt(abs(mean(draws$K) - level$mean), 4 * level$sd / sqrt(2000))
  expect_within(c(sd(draws$K), sd(draws$depletion)), c(level$sd, log_se(fit, "depletion")), 0.06)
  expect_equal(bootstrap_fit(fit, 50, "block")$failed, 0L)
})

test_that("it gets the posterior, with a prior on a state too", {
  skip_if_quick()
  withr::local_seed(1)
  priors <- list(K = prior_lognormal(900, 0.1), depletion_2000 = prior_lognormal(0.4, 0.1))
  draws <- sample_posterior(quietly(fit_gompertz(data, 3, but("K"), priors)))
  expect_equal(status_of(draws, "divergences"), "pass")
  # The states and log K are jointly normal, and the prior on 2000 is one more observation.
  indices <- gompertz_indices(truth, data, 3)
  centre <- c(indices$states$mean, log(0.9))
  covariance <- rbind(cbind(indices$states$covariance, 0), c(numeric(82), 0.01))
  seen <- rbind(cbind(indices$seen, 1), replace(numeric(83), 30, 1))
  noise <- diag(c(rep(truth$sigma_obs^2, 37), 0.01))
  gain <- covariance %*% t(seen) %*% solve(seen %*% covariance %*% t(seen) + noise)
  centre <- centre + drop(gain %*% c(indices$residual - log(0.9), log(0.4) - centre[30]))
  spread <- sqrt(diag(covariance - gain %*% seen %*% covariance))
  names <- draws$fit$quantities$quantity
  values <- cbind(
    draws$values[, names == "depletion"], draws$values[, names == "environment"],
    draws$values[, names == "K"] - log(1000)
  )
  expect_lt(max(abs(colMeans(values) - centre) / spread), 0.1)
  expect_within(apply(values, 2, sd), spread, 0.08)
})

test_that("it gets projections, with both process errors and the final states' covariance", {
  withr::local_seed(1)
  fit <- quietly(fit_gompertz(data, 3, truth))
  future <- log(project(fit, f = 0.3, years = 4, draws = 40000)$values$depletion)
  longer <- rbind(data, data.frame(year = 2011:2014, effort = 0.3, cpue = NA, catch = 0))
  exact <- gompertz_smoother(truth, longer, 3)
  expect_within(apply(future, 2, sd), sqrt(diag(exact$covariance))[41:45], 0.015)
  expect_lt(max(abs(colMeans(future) - exact$mean[41:45])), 0.005)
  point <- project(fit, f = 0.3, years = 4, draws = 0)
  expect_equal(log(point$values$depletion[1, ]), exact$mean[41:45])
  settled <- project(fit, rule = rule_ices(), years = 200, draws = 0)
  expect_equal(settled$values$catch[200], 400 / exp(1))
})

test_that("it gets peels, a hindcast, plots and a report", {
  skip_if_quick()
  fixed <- but("K", "r")
  fit <- fit_gompertz(data, 3, fixed)
  peeled <- fit_gompertz(data[1:38, ], 3, fixed)
  expect_equal(retrospective(fit, 2)$peels$msy[2], point(peeled, "msy"), tolerance = 1e-6)
  p <- as.list(coef(peeled))
  unseen <- transform(data[1:39, ], cpue = replace(cpue, 39, NA))
  predicted <- p$q * p$K * exp(mean(gompertz_smoother(p, unseen, 3)$mean[37:39]))
  expect_equal(hindcast(fit, 2)$predictions$predicted[1], predicted, tolerance = 1e-6)
  expect_match(printed(fit), "Gompertz model")
  expect_draws(autoplot(fit))
  path <- withr::local_tempfile(fileext = ".html")
  local_undrawn_figures()
  write_report(fit, path, peels = 2, years = 3)
  expect_match(paste(readLines(path), collapse = ""), "Gompertz model")
})

test_that("its fits and posteriors meet the contract of every result", {
  skip_if_quick()
  fit <- fit_gompertz(data, 3, but("K", "r"))
  partner <- quietly(fit_state_space(data))
  expect_contract(fit, partner = partner)
  expect_contract(withr::with_seed(1, quietly(sample_posterior(fit, 2, 500))), partner = partner)
})
