# The observation-error and effort-conditioned models, and what the annual state-space model shares
# with them.

production_model <- function(data, arguments) {
  parts <- production_parts(data, arguments)
  class <- c(if (is_general(parts$settings)) "surplus_general", "surplus_production")
  new_model(class, parts)
}

# The checked data and settings, as new_model() takes them. `process` names any process errors.
production_parts <- function(data, arguments, process = NULL) {
  if (is.object(arguments$fixed) || is.object(arguments$priors)) {
    arguments <- expand_productivity(arguments)
  }
  if (identical(arguments$conditioning, "effort")) {
    stock <- fleet_stock(data, arguments$indices)
    indices <- stock$indices
  } else {
    stock <- validate_stock(data)
    check_some_catch(stock)
    indices <- resolve_indices(stock, arguments$indices)
  }
  error_names <- error_parameter_names(indices, arguments$shared)
  error_names$process <- process
  settings <- production_settings(arguments, stock, error_names)
  observed <- stack_observations(indices, if (settings$dynamics == "discrete") 0 else "mean")
  if (any(observed$se > 0)) {
    settings$with_errors <- names(indices)[unique(observed$index[observed$se > 0])]
  }
  list(
    stock = stock, index_names = names(indices), error_names = error_names, observed = observed,
    settings = settings
  )
}

#' @export
model_of.surplus_production <- function(fit, ...) {
  suppressMessages(production_model(fit$data, fit$arguments))
}

#' @export
engine_model.surplus_production <- function(model) {
  settings <- model$settings
  list(
    name = if (is.null(model$stock$efforts)) "observation_error" else "effort_conditioned",
    inputs = list(
      dynamics = settings$dynamics, is_absolute = identical(settings$objective, "absolute"),
      initial_penalty = settings$initial_penalty, effort = model$stock$efforts,
      future_catch = model$stock$future_catch
    ),
    fixed = fixed_by_argument(settings)
  )
}

fixed_by_argument <- function(settings) {
  settings[c("shape", "initial")[!is.na(c(settings$shape, settings$initial))]]
}

#' @export
coefficient_names.surplus_production <- function(model) {
  settings <- model$settings
  outputs <- model$outputs
  c(
    "r", "K", if (is.na(settings$shape)) "shape", if (is.na(settings$initial)) "initial",
    outputs$quantity[outputs$role == "error"]
  )
}

# The ridge search needs only the curve's parameters. Predictions rerun it from these points.
#' @export
stored_core.surplus_production <- function(model, found, evidence) {
  points <- found$points[model$parameters$kind == "curve", , drop = FALSE]
  is_best <- seq_along(found$excess) == 1L
  list(
    points = points[, is_best | evidence$method == "widened", drop = FALSE], root = found$root,
    optima = points[, is_best | found$is_optimum, drop = FALSE]
  )
}

#' @export
model_verdicts.surplus_production <- function(model, solution) {
  observations <- unclass(solution$observations)
  flat <- solution$found$flat_log_likelihood
  if (is.na(flat)) flat <- flat_log_likelihood(model)
  is_unstable <- estimate_of(solution, "r") > 2.001 && model$settings$dynamics != "continuous"
  c(
    if (isTRUE(model$stock$is_effort_derived)) list(effort = derived_effort_verdict()),
    list(
      fit = misfit_verdict(solution$found$log_likelihood - flat, observations, is_unstable),
      autocorrelation = autocorrelation_verdict(observations)
    )
  )
}

#' @export
future_stocks.surplus_production <- function(fit, final) {
  quantities <- fit$quantities
  # At a shape of 0 Bmsy is 0, and status has no meaning.
  shape <- pmax(final("shape"), 0.01)
  bmsy <- final("K") * exp(curve_log_bmsy(shape))
  fmsy <- final("msy") / bmsy
  # Draws of MSY and K can imply a rate beyond the user's bounds.
  for (row in which(quantities$quantity %in% c("r", "fmsy"))) {
    per_fmsy <- if (quantities$quantity[row] == "r") shape else 1
    fmsy <- pmin(pmax(fmsy, quantities$lowest[row] / per_fmsy), quantities$highest[row] / per_fmsy)
  }
  dynamics <- match(fit$settings$dynamics %||% "continuous", core_dynamics)
  list(model = annual_projection, stocks = list(
    dynamics = rep(dynamics, length(shape)), r = fmsy * shape, K = final("K"), shape = shape,
    bmsy = bmsy, fmsy = fmsy, depletion = final("depletion"), sigma_proc = final("sigma_proc")
  ))
}

# The annual models all project alike, which lets an ensemble mix them.
annual_projection <- "annual_state_space"

#' @export
future_stocks.surplus_transition <- future_stocks.surplus_production

#' @export
describe_model.surplus_production <- function(fit) {
  settings <- fit$settings
  indices <- unique(fit$observations$index)
  c(
    sprintf(
      "%s production model with %s error and %s dynamics.", describe_shape(settings$shape),
      if (is.null(settings$student_df)) "observation" else "process and observation",
      sub("_", "-", settings$dynamics)
    ),
    describe_general_options(settings),
    if (isTRUE(settings$student_df < Inf)) {
      paste("Index errors are Student-t on", settings$student_df, "df.")
    },
    if (isTRUE(settings$min_obs_error > 0)) {
      paste0("The least index error is ", settings$min_obs_error, ".")
    },
    sprintf(
      "Catch %s; %d observations of %s; %s.", format_years(catch_years(fit)), nobs(fit),
      format_list(indices), describe_initial(settings$initial)
    ),
    if (length(settings$with_errors)) {
      paste0("Standard errors are given for ", format_list(settings$with_errors), ".")
    }
  )
}

describe_initial <- function(initial) {
  paste("initial B/K", if (is.na(initial)) "estimated" else format_number(initial))
}
