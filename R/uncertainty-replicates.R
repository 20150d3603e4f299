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
