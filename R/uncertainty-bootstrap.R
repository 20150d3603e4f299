#' Bootstrap a fit
#'
#' Refits the model to data sets made from its fitted values and resampled errors.
#'
#' Residuals are standardised, centred, and inflated for the parameters that were fitted. A block
#' bootstrap resamples runs of them within each index, which keeps their autocorrelation. For a
#' state-space fit, process errors are resampled too: each replicate is a new stock under the fitted
#' harvest rates, and the error that its refit makes in each year's status is applied to the
#' estimate.
#'
#' Weights count as relative precisions among observations that share a sigma. So unlike the fit's
#' own intervals, these do not widen when every weight is lowered.
#'
#' A prior counts as one more observation, so each replicate has it centred on the estimate plus an
#' error drawn from the prior itself. A quantity about which the data say nothing then varies about
#' as widely as its prior. A uniform prior stays a pair of bounds.
#'
#' A replicate that does not converge is counted as failed and left out of the intervals. The
#' `limits` check warns when over 2.5% of replicates end on a limit of the search, since the limit
#' and not the data then sets the interval.
#'
#' @param fit A fit.
#' @param n The number of replicates.
#' @param type `"residual"`, `"block"` or `"parametric"`.
#' @param ... Must be empty.
#' @param block_length For a block bootstrap. By default the cube root of the longest series.
#' @param search Whether each replicate of a catch-driven or state-space fit gets the global search.
#'   Otherwise it descends from the fit's own optima, which is ten times quicker or more.
#' @param threads The result follows [set.seed()] and does not depend on this.
#' @return An object to read [like a fit][surplus_draws].
#' @examples
#' set.seed(1)
#' bootstrap_fit(fit_production(swordfish), 500)
#' @export
bootstrap_fit <- function(fit, n = 1000, type = "residual", ..., block_length = NULL,
                          search = FALSE, threads = 2) {
  check_dots_empty(...)
  if (!inherits(fit, "surplus_fit")) abort_not_fit(fit)
  fit <- without_bootstrap(fit)
  plan <- list(
    settings = fit$settings,
    n = check_number(n, "n", at_least = 2, at_most = 1e6, whole = TRUE),
    type = check_choice(type, "type", c("residual", "block", "parametric")),
    searches = check_flag(search, "search"), threads = check_threads(threads)
  )
  if (type == "block") {
    longest <- max(table(fit$observations$index))
    plan$block_length <- check_number(
      block_length %||% ceiling(longest^(1 / 3)), "block_length",
      at_least = 1, at_most = longest / 2, whole = TRUE
    )
  } else if (!is.null(block_length)) {
    abort_input("{.arg block_length} needs {.code type = \"block\"}.")
  }
  found <- refit_replicates(check_format(fit), plan, progress_reporter("Bootstrapping"))
  failed <- sum(is.na(found$values[, 1L]))
  if (failed > n - 2L) abort_input("{failed} of {n} replicates failed.", i = "See {.fn check_fit}.")
  checks <- rbind(check_table_of(bootstrap_verdicts(fit, found, failed)), fit$checks)
  draws <- new_draws(
    "surplus_bootstrap", fit, found$values, checks,
    type = type, block_length = plan$block_length, search = search, failed = failed
  )
  warn_if_unreliable(draws)
}

bootstrap_verdicts <- function(fit, found, failed) {
  n <- nrow(found$values)
  limits <- found$limits
  is_on_limit <- logical(n)
  free <- names(limits$lower)[limits$lower < limits$upper]
  for (name in intersect(free, fit$quantities$quantity)) {
    row <- match(name, fit$quantities$quantity)
    is_default <- c(limits$lower_is_default[[name]], limits$upper_is_default[[name]])
    for (limit in c(limits$lower[[name]], limits$upper[[name]])[is_default]) {
      gaps <- found$values[, row] - on_error_scale(limit, fit$quantities$logged[row])
      is_on_limit <- is_on_limit | abs(gaps) < 1e-6
    }
  }
  share <- mean(is_on_limit, na.rm = TRUE)
  list(
    replicates = verdict(
      failed, failed > 0.1 * n, failed > 0.01 * n,
      sprintf("%d of %d replicates failed, and the intervals ignore them.", failed, n)
    ),
    limits = verdict(
      share,
      warns = share > 0.025,
      advice = sprintf(
        "%.0f%% of replicates ended on a limit of the search, so some intervals are really open.",
        100 * share
      )
    )
  )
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

# A row for each prior in the order of the core's tilt_priors(), and a column for each replicate.
# The slope at the estimate cancels the prior's pull, and the rest is the prior's own error.
prior_tilts <- function(fit, model, n) {
  terms <- model$setup$restricted$priors
  names <- c(names(terms)[lengths(terms) > 0L], model$setup$errors$name)
  tilts <- matrix(0, length(names), n)
  for (row in which(names %in% names(fit$settings$priors))) {
    prior <- fit$settings$priors[[names[row]]]
    estimate <- fit$quantities$estimate[named_rows(fit$quantities, names[row])]
    values <- c(estimate, prior_quantile(prior, c(0.5, stats::runif(n))))
    slopes <- prior_slopes(core_prior(prior, 0), log(pmin(pmax(values, 1e-300), 1e300)))
    tilts[row, ] <- slopes[1L] + slopes[-(1:2)] - slopes[2L]
  }
  tilts
}

# A list of the replicates' `values` and the `limits` of the search.
refit_replicates <- function(fit, plan, report) UseMethod("refit_replicates")

#' @export
refit_replicates.surplus_production <- function(fit, plan, report) {
  model <- model_of(fit)
  observations <- unclass(fit$observations)
  count <- length(observations$sd)
  parameters <- model$setup$errors
  curve_df <- fit$df - sum(parameters$is_sigma & parameters$lower < parameters$upper)
  # Among observations that share a sigma, a greater weight stands for a smaller variance.
  weight <- observations$weight / stats::ave(observations$weight, parameters$sigma)
  sd <- observations$sd / weight^if (identical(fit$settings$objective, "absolute")) 1 else 0.5
  errors <- resample_errors(observations$residual / sd, observations$index, plan)
  scale <- sd * sqrt(count / (count - curve_df))
  plan$observed <- model$setup$observations$log_index - observations$residual + scale * errors
  plan$tilts <- prior_tilts(fit, model, plan$n)
  plan$starts <- if (plan$searches) matrix(0, 4L, 0L) else fit$core$optima
  plan$parameters <- fit$core$parameters
  refit <- if (model$setup$is_general) general_bootstrap else production_bootstrap
  offsets <- output_offsets(model)
  plan$outputs <- length(offsets)
  list(values = shift_columns(refit(model$setup, plan, report), offsets), limits = model$limits)
}

# Adds an offset to each column, leaving out those that have none.
shift_columns <- function(values, offsets) {
  for (column in which(offsets != 0)) values[, column] <- values[, column] + offsets[column]
  if (anyNA(offsets)) values[, !is.na(offsets), drop = FALSE] else values
}

#' @export
refit_replicates.surplus_state_space <- function(fit, plan, report) {
  model <- model_of(fit)
  observations <- fit$observations
  # Smoothing shrinks both kinds of residual, so each is stretched to its estimated spread.
  stretched <- function(x) (x - mean(x)) / max(stats::sd(x), 1e-300)
  df <- fit$settings$student_df
  residuals <- stretched(observations$residual / observations$sd) / sqrt(1 - 2 / df)
  errors <- resample_errors(residuals, observations$index, plan) * observations$sd

  p <- as.list(stats::setNames(fit$quantities$estimate, fit$quantities$quantity))
  z <- fit$core$states
  harvest <- estimate_of(fit, "f")
  expected <- function(z, harvest) {
    z + log(pmax(1 + p$r * curve_growth(p$shape, exp(z)) - harvest, 1e-6))
  }
  shocks <- z - c(log(p$initial), expected(z[-length(z)], harvest))
  # Years that no index covers say nothing of their shocks, so they borrow from those that do.
  shocks <- rep_len(shocks[min(model$observed$row):max(model$observed$row)], length(z))
  plan$settings$student_df <- Inf
  states <- resample_errors(stretched(shocks), rep(1L, length(z)), plan) * p$sigma_proc
  states[1L, ] <- states[1L, ] + log(p$initial)
  for (year in seq_along(harvest)) {
    states[year + 1L, ] <- states[year + 1L, ] + expected(states[year, ], harvest[year])
  }

  seen <- function(z) {
    late <- ifelse(model$observed$timing < 0, 0.5, model$observed$timing)
    log((1 - late) * exp(z[model$observed$row, ]) + late * exp(z[model$observed$row + 1L, ]))
  }
  wander <- states - z
  seen_wander <- seen(states) - seen(cbind(z))
  plan$observed <- model$setup$observations$log_index - observations$residual + seen_wander + errors
  plan$catches <- model$setup$catches * exp(wander[-length(z), , drop = FALSE])
  plan$states <- states
  plan$tilts <- prior_tilts(fit, model, plan$n)
  plan$fitted_states <- z
  plan$parameters <- fit$core$parameters
  offsets <- output_offsets(model)
  plan$outputs <- length(offsets)
  values <- shift_columns(state_space_bootstrap(model$setup, plan, report), offsets)
  for (name in c("biomass", "depletion", "b_bmsy", "fitted")) {
    columns <- fit$quantities$quantity == name
    values[, columns] <- values[, columns] - t(if (name == "fitted") seen_wander else wander)
  }
  list(values = values, limits = model$limits)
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

#' @export
describe_model.surplus_bootstrap <- function(fit) {
  sprintf(
    "%s bootstrap%s: %d replicates, of which %d failed.", axis_title(fit$type),
    if (fit$type == "block") paste(" in runs of", fit$block_length) else "", nrow(fit$values),
    fit$failed
  )
}
