# Residuals that are independent if the model is right.

one_step_residuals <- function(fit) {
  observations <- fit$observations
  errors <- if (inherits(fit, "surplus_state_space")) {
    filter_indices(fit)
  } else {
    is_additive <- identical(fit$settings$errors, "additive")
    list(
      error = observations$residual / if (is_additive) observations$fitted else 1,
      standardised = observations$residual / observations$sd
    )
  }
  as_table(c(observations[intersect(c("index", "year"), names(observations))], errors))
}

# The filter follows the departures of this year's and next year's log biomass from the fitted
# course, as an index taken within a year sees both.
filter_indices <- function(fit) {
  observed <- model_of(fit)$observed
  timing <- ifelse(observed$timing < 0, 0.5, observed$timing)
  x <- estimate_of(fit, "depletion")
  start <- x[-length(x)]
  r <- estimate_of(fit, "r")
  shape <- estimate_of(fit, "shape")
  growth <- r * curve_growth(shape, start)
  expected <- pmax(start * (1 + growth) - catches(fit) / estimate_of(fit, "K"), 0.01 * x[-1L])
  slope <- start * (1 - r + shape * growth) / expected
  process <- estimate_of(fit, "sigma_proc")^2
  df <- fit$settings$student_df
  residual <- fit$observations$residual
  noise <- fit$observations$sd^2
  # An outlier under Student-t errors moves the state as little as it did in the fit.
  trust <- observed$weight / noise * if (df < Inf) (df + 1) / (df + residual^2 / noise) else 1
  error <- state_variance <- numeric(length(residual))
  centre <- c(NA, log(estimate_of(fit, "initial") / x[1L]))
  covariance <- diag(process, 2L)
  in_order <- order(timing)
  by_year <- split(in_order, factor(observed$row[in_order], seq_along(start)))
  for (year in seq_along(start)) {
    carried <- c(1, slope[year])
    centre <- centre[2L] * carried + c(0, log(expected[year] / x[year + 1L]))
    covariance <- covariance[2L, 2L] * tcrossprod(carried) + diag(c(0, process))
    for (i in by_year[[year]]) {
      shares <- c(1 - timing[i], timing[i]) * x[year + 0:1]
      shares <- shares / sum(shares)
      link <- drop(covariance %*% shares)
      error[i] <- residual[i] - sum(shares * centre)
      state_variance[i] <- sum(shares * link)
      gain <- link / (state_variance[i] + 1 / trust[i])
      centre <- centre + gain * error[i]
      covariance <- covariance - tcrossprod(gain, link)
    }
  }
  ratio <- error / sqrt(state_variance + noise)
  tail <- stats::pt(-abs(ratio), df * (1 + state_variance / noise)^2, log.p = TRUE)
  list(error = error, standardised = -sign(ratio) * stats::qnorm(tail, log.p = TRUE))
}
