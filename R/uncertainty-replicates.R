# The data of a bootstrap's replicates, and their refits.

# A list of the replicates' `values` and the `limits` of the search.
refit_replicates <- function(fit, plan, report) UseMethod("refit_replicates")

#' @export
refit_replicates.surplus_fit <- function(fit, plan, report) {
  model <- model_of(fit)
  plan <- c(plan, stored_estimates(fit), list(outputs = log_estimates(fit)))
  plan$errors <- index_errors(fit, model, plan)
  plan$shocks <- process_shocks(model, fit, plan)
  plan$prior_draws <- prior_draws(model, plan$n)
  list(values = engine_bootstrap(model$setup, plan, report), limits = model$limits)
}

index_errors <- function(fit, model, plan) {
  observations <- unclass(fit$observations)
  resample <- function(residuals) resample_errors(residuals, observations$index, plan)
  if (is_continuous(fit)) {
    # Smoothing shrinks each series by its own amount.
    residuals <- stats::ave(
      observations$residual / observations$sd, observations$index, FUN = unit_spread
    )
    errors <- resample(replace(residuals, is.na(residuals), 0))
    return(with_outliers(errors, fit, model$observed$is_robust) * observations$sd)
  }
  if (has_states(fit)) {
    # Student's t has the variance df / (df - 2).
    spread <- 1 / sqrt(1 - 2 / (fit$settings$student_df %||% Inf))
    residuals <- spread * unit_spread(observations$residual / observations$sd)
    return(resample(residuals) * observations$sd)
  }
  # Among observations that share a sigma, a greater weight stands for a smaller variance.
  weight <- observations$weight / stats::ave(observations$weight, observed_sigmas(model))
  sd <- observations$sd / weight^if (identical(fit$settings$objective, "absolute")) 1 else 0.5
  count <- length(sd)
  residual_df <- count - fit$df + length(free_sigmas(model))
  resample(observations$residual / sd) * sd * sqrt(count / residual_df)
}

# Smoothing shrinks the errors of both the indices and the process, so they are stretched back.
unit_spread <- function(x) (x - mean(x)) / max(stats::sd(x), 1e-300)

# A row for each state of each step in turn.
process_shocks <- function(model, fit, plan) {
  if (is_continuous(fit)) {
    return(new_stock_shocks(model, fit, plan$n, function(errors) {
      resample_errors(unit_spread(errors), rep(1L, length(errors)), plan)
    }))
  }
  if (model$states_per_step == 0L) {
    return(matrix(0, 0L, plan$n))
  }
  fitted <- matrix(engine_residuals(model$setup, plan$outputs)$shocks, model$states_per_step)
  # Years that no index covers say nothing of their shocks, so they borrow from those that do.
  covered <- rep_len(min(model$observed$row):max(model$observed$row), ncol(fitted))
  plan$settings <- list()
  shocks <- matrix(0, length(fitted), plan$n)
  # The data say too little of an extended model's other errors for those to be resampled.
  is_extended <- inherits(model, "surplus_extended")
  if (is_extended) shocks[] <- stats::rnorm(length(shocks))
  for (state in if (is_extended) 1L else seq_len(nrow(fitted))) {
    own <- unit_spread(fitted[state, covered])
    shocks[c(row(fitted) == state), ] <- resample_errors(own, rep(1L, length(own)), plan)
  }
  shocks
}

# For each prior, the logarithms of its median and then of a draw for each replicate.
prior_draws <- function(model, n) {
  priors <- model$settings$priors
  # The order decides which random numbers each gets: derived quantities, the curve, the errors.
  position <- match(sub("^bmsy_k$", "shape", names(priors)), model$parameters$name, 0L)
  is_curve <- position %in% which(model$parameters$kind == "curve")
  lapply(priors[order(replace(position, is_curve, 1L))], function(prior) {
    log(pmin(pmax(prior_quantile(prior, c(0.5, stats::runif(n))), 1e-300), 1e300))
  })
}

#' @export
refit_replicates.surplus_least_squares <- function(fit, plan, report) {
  if (plan$searches) abort_input("{.arg search} applies only to catch-driven and state-space fits.")
  model <- model_of(fit)
  observations <- fit$observations
  count <- nrow(observations)
  residuals <- observations$residual / observations$sd * sqrt(count / model$setup$residual_df)
  errors <- resample_errors(residuals, observations$index, plan) * observations$sd
  unit <- model$outputs$unit[1L]
  # Multiplicative least squares lifts the curve by the errors' variance, and would do so again.
  lift <- if (fit$settings$errors == "multiplicative") 1 + mean(errors^2) else 1
  plan$observed <- with_errors(observations$fitted / lift, errors, fit$settings$errors) / unit
  plan$outputs <- length(model$outputs$quantity)
  class(plan) <- "replicates"
  best <- NULL
  for (pinned in effort_candidates(fit$settings)) {
    plan$start <- fit$core$points[, 1L]
    found <- model$regression(boxed_setup(model, pinned), plan, report)
    squares <- found[, ncol(found)]
    is_better <- !is.na(squares) & !((best[, ncol(found)] <= squares) %in% TRUE)
    if (is.null(best)) best <- found else best[is_better, ] <- found[is_better, ]
  }
  outputs <- regression_quantities(model, list(outputs = t(best), se = numeric(ncol(best))))
  is_reported <- outputs$quantities$quantity %in% fit$quantities$quantity
  values <- t(outputs$values[is_reported, , drop = FALSE])
  # The scatter of a year's own CPUE, which refitting the curve does not show.
  for (column in which(fit$quantities$scatter > 0)) {
    values[, column] <- values[, column] + stats::rnorm(plan$n, sd = fit$quantities$scatter[column])
  }
  list(values = values, limits = model$limits)
}

# A matrix of errors with unit variance, with a column for each replicate.
resample_errors <- function(residuals, series, plan) {
  count <- length(residuals)
  if (plan$type == "parametric") {
    return(matrix(random_errors(count * plan$n, plan$settings), count))
  }
  residuals <- residuals - mean(residuals)
  if (plan$type == "residual") {
    return(matrix(residuals[ceiling(stats::runif(count * plan$n) * count)], count))
  }
  errors <- matrix(0, count, plan$n)
  for (rows in split(seq_len(count), factor(series, unique(series)))) {
    size <- length(rows)
    offset <- (seq_len(size) - 1L) %% plan$block_length
    block <- (seq_len(size) - 1L) %/% plan$block_length + 1L
    starts <- matrix(floor(stats::runif(max(block) * plan$n) * size), max(block))
    # Blocks wrap round, so that every residual is as likely as any other.
    errors[rows, ] <- residuals[rows][(starts[block, , drop = FALSE] + offset) %% size + 1L]
  }
  errors
}
