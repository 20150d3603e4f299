# The annual state-space model. model-extended.R has the options that make it the extended one.

state_space_model <- function(data, arguments) {
  arguments <- expand_productivity(arguments)
  options <- c(options_of(arguments, "annual"), options_of(arguments, "productivity"))
  parts <- state_space_parts(data, arguments, options)
  extension <- extension_of(parts, options, arguments)
  parts$error_names$process <- c("sigma_proc", extension$parameters)
  bounds <- split_bounds(arguments$bounds)
  arguments$bounds <- bounds$plain
  arguments$fixed <- with_known_values(arguments$fixed, extension$known)
  parts <- with_production_settings(parts, arguments)
  parts$settings <- state_space_settings(parts$settings, arguments)
  if (length(bounds$soft)) {
    rename <- restriction_renamer(parts$stock, curve_quantities, parts$error_names)
    parts$settings$soft_bounds <- resolve_soft_bounds(bounds$soft, rename)
    check_yearly_bounds_agree(parts$settings, max(parts$stock$year))
  }
  parts$observed$se <- sqrt(parts$observed$se^2 + parts$settings$min_obs_error^2)
  if (is.null(extension)) {
    return(new_model("surplus_state_space", parts, default_priors_for(arguments)))
  }
  extended_model(parts, extension, default_priors_for(arguments))
}

state_space_parts <- function(data, arguments, options) {
  estimates_missing <- !is.null(options$sigma_catch)
  stock <- stock_with_gaps(data, estimates_missing)
  is_catch_only <- identical(arguments$indices, "none") && !"none" %in% names(stock$data)
  own_columns <- unlist(Filter(is.character, options[c("sigma_catch", "covariate")]))
  indices <- if (is_catch_only) list() else resolve_indices(stock, arguments$indices, own_columns)
  parts <- observed_parts(stock, indices, arguments$shared, default_timing = 0)
  observed <- parts$observed
  needs_catch <- observed$timing != 0 | is_of_own_fishing(indices, observed)
  has_covariate <- !is.null(options$covariate)
  parts$stock <- with_catches_settled(
    stock, observed, needs_catch, estimates_missing, has_covariate
  )
  c(parts, list(indices = indices))
}

# `priors = list()` asks for none.
default_priors_for <- function(arguments) {
  if (is.null(arguments$priors) || length(arguments$priors) > 0L) "fit" else "none"
}

with_known_values <- function(fixed, known) {
  twice <- intersect(names(fixed), names(known))
  if (length(twice)) abort_input("{.field {twice}} is given both as an option and in {.arg fixed}.")
  if (length(known)) c(as.list(fixed), known) else fixed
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
  settings
}

#' @export
model_of.surplus_state_space <- function(fit, ...) {
  arguments <- with_stored_origins(fit$arguments, fit$settings$extension)
  as_fitted(suppressMessages(state_space_model(fit$data, arguments)), fit)
}

#' @export
engine_model.surplus_state_space <- function(model) {
  list(
    name = "annual_state_space",
    inputs = model$settings[c("dynamics", "student_df")], fixed = fixed_by_argument(model$settings)
  )
}

#' @export
model_verdicts.surplus_state_space <- function(model, solution) {
  c(
    last_catch_verdict(model), status_bounds_verdict(model, solution$quantities),
    production_limit_verdict(model$settings, estimate_of(solution, "bmsy_k"))
  )
}

#' @export
describe_model.surplus_state_space <- describe_model.surplus_production

#' @export
coefficient_names.surplus_state_space <- coefficient_names.surplus_production

#' @export
future_stocks.surplus_state_space <- future_stocks.surplus_production
