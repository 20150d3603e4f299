# Residuals and random draws that rest on the states of a continuous-time fit.

# Where the engine starts from: the fit's estimates, or a posterior's medians.
fitted_point <- function(fit) list(outputs = log_estimates(fit), states = fit$core$states)

# The first year has nothing to be predicted from, so its residuals are NA.
#' @export
one_step_errors.surplus_continuous <- function(fit) {
  model <- model_of(fit)
  found <- engine_sequential_residuals(
    model$setup, fitted_point(fit), min(model$observed$time) + 1, progress_reporter("Predicting")
  )
  lapply(found, function(values) replace(values, is.nan(values), NA))
}

# The standardised process errors of `count` draws of the states given the data, in columns. Each
# has a row for each state of each step in turn, starting with the biomass and F.
drawn_shocks <- function(model, point, count, spread = 1) {
  check_memory(count, length(point$states), "The number of replicates", copies = 4)
  normals <- matrix(spread * stats::rnorm(length(point$states) * count), ncol = count)
  found <- engine_drawn_shocks(model$setup, point, normals, progress_reporter("Drawing"))
  found$shocks %||% abort_input("{found$error}")
}

# A new stock has new errors in its biomass, under a history of fishing and productivity that the
# data allow. `new_errors` is given those of one draw, and returns a column for each stock.
new_stock_shocks <- function(model, fit, count, new_errors) {
  shocks <- drawn_shocks(model, fitted_point(fit), count)
  rows <- seq(1L, nrow(shocks), by = model$states_per_step)[-1L]
  shocks[rows, ] <- new_errors(shocks[rows, 1L])
  shocks
}

# One draw of the errors in log biomass and log F, with the uncertainty of the parameters. They are
# summed by year or season, and scaled back to a variance of 1.
process_residuals <- function(fit) {
  model <- model_of(fit)
  shocks <- drawn_shocks(model, fitted_point(fit), 1L) + parameter_shocks(model, fit)
  shocks <- matrix(shocks, model$states_per_step)
  time <- step_times(model)
  steps <- which(time > min(model$observed$time) & time <= fit$core$times$last_time)
  form <- fit$settings$form
  parts <- if (form$seasons == "none") 1 else form$season_count
  period <- floor(time[steps - 1L] * parts + time_rounding) / parts
  counts <- c(rowsum(rep(1, length(steps)), period))
  stack_tables(Map(function(name, state, sigma) {
    standardised <- c(rowsum(shocks[state, steps], period)) / sqrt(counts)
    new_table(
      index = rep(name, length(counts)), year = unique(period),
      error = standardised * estimate_of(fit, sigma) * sqrt(counts / form$steps_per_year),
      standardised = standardised
    )
  }, c("biomass", "fishing mortality"), 1:2, c("sigma_proc", "sigma_f")))
}

# How far one draw of the parameters moves the errors at the states' mode, to first order.
parameter_shocks <- function(model, fit) {
  core <- fit$core
  if (length(core$root) == 0L) {
    return(0)
  }
  direction <- drop(crossprod(core$root, stats::rnorm(nrow(core$root))))
  size <- 1e-4 / max(abs(direction), 1)
  shocks_at <- function(distance) {
    mode <- engine_mode(model$setup, core$parameters + distance * direction, core$states)
    drawn_shocks(model, mode %||% fitted_point(fit), 1L, spread = 0)
  }
  (shocks_at(size) - shocks_at(0)) / size
}

# Widens some of the errors of robust series, which have a row for each observation.
with_outliers <- function(errors, fit, is_robust) {
  if (!any(is_robust == 1)) {
    return(errors)
  }
  odds <- estimate_of(fit, "outlier_odds")
  is_outlier <- is_robust == 1 & stats::runif(length(errors)) < odds / (1 + odds)
  errors * (1 + is_outlier * estimate_of(fit, "outlier_excess"))
}
