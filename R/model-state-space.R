# The annual state-space model.

state_space_model <- function(data, arguments) {
  parts <- production_parts(data, arguments, process = "sigma_proc")
  parts$settings <- state_space_settings(parts$settings, arguments)
  parts$observed$se <- sqrt(parts$observed$se^2 + parts$settings$min_obs_error^2)
  has_defaults <- is.null(arguments$priors) || length(arguments$priors) > 0L
  new_model("surplus_state_space", parts, if (has_defaults) "fit" else "none")
}

state_space_settings <- function(settings, arguments) {
  given <- c(arguments, list(min_obs_error = 0, student_df = Inf))
  settings$min_obs_error <- check_number(
    given$min_obs_error, "min_obs_error", at_least = 0, at_most = 5
  )
  if (!identical(given$student_df, Inf)) {
    check_number(given$student_df, "student_df", above = 2, at_most = 1e6)
  }
  settings$student_df <- given$student_df
  if (isTRUE(settings$fixed[["sigma_proc"]] < 1e-4)) {
    abort_input(
      "With {.field sigma_proc} at 0 there is no process error.", i = "Use {.fn fit_production}."
    )
  }
  is_uniform <- vapply(settings$priors, function(prior) prior$family == "uniform", logical(1))
  bounded <- c(names(settings$bounds), names(settings$priors)[is_uniform])
  if (any(is_status_name(bounded))) {
    abort_input(
      "A state-space fit cannot bound {.field {bounded[is_status_name(bounded)]}}.",
      i = "Fix it, or give it a smooth prior."
    )
  }
  settings
}

#' @export
model_of.surplus_state_space <- function(fit, ...) {
  as_fitted(suppressMessages(state_space_model(fit$data, fit$arguments)), fit)
}

#' @export
engine_model.surplus_state_space <- function(model) {
  list(
    name = "annual_state_space",
    inputs = model$settings[c("dynamics", "student_df")], fixed = fixed_by_argument(model$settings)
  )
}

#' @export
describe_model.surplus_state_space <- describe_model.surplus_production

#' @export
coefficient_names.surplus_state_space <- coefficient_names.surplus_production

#' @export
future_stocks.surplus_state_space <- future_stocks.surplus_production
