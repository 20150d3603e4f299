# The observation-error and effort-conditioned models, and what the annual state-space model shares
# with them.

production_model <- function(data, arguments) {
  if (is.object(arguments$fixed) || is.object(arguments$priors)) {
    arguments <- expand_productivity(arguments)
  }
  if (is.list(arguments$indices) || is.list(arguments$bounds)) refuse_annual_options(arguments)
  timing <- if (identical(arguments$dynamics %||% "discrete", "discrete")) 0 else "mean"
  if (identical(arguments$conditioning, "effort")) {
    stock <- fleet_stock(data, arguments$indices)
    parts <- observed_parts(stock, stock$indices, arguments$shared, timing)
  } else {
    stock <- stock_with_gaps(data)
    indices <- resolve_indices(stock, arguments$indices)
    parts <- observed_parts(stock, indices, arguments$shared, timing)
    parts$stock <- with_catches_settled(stock, parts$observed, parts$observed$timing != 0)
  }
  parts <- with_production_settings(parts, arguments)
  class <- c(if (is_general(parts$settings)) "surplus_general", "surplus_production")
  new_model(class, parts)
}

# These two give the checked data and then the settings, as new_model() takes them.
observed_parts <- function(stock, indices, shared, default_timing) {
  list(
    stock = stock, index_names = as.character(names(indices)),
    error_names = error_parameter_names(indices, shared),
    observed = stack_observations(indices, default_timing)
  )
}

with_production_settings <- function(parts, arguments) {
  settings <- production_settings(arguments, parts$stock, parts$error_names)
  has_errors <- parts$observed$se > 0
  if (any(has_errors)) {
    settings$with_errors <- parts$index_names[unique(parts$observed$index[has_errors])]
  }
  c(parts, list(settings = settings))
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
    last_catch_verdict(model),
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
  dynamics <- kind_number(fit$settings$dynamics %||% "continuous", "dynamics")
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
  indices <- said_series(unique(fit$observations$index))
  c(
    sprintf(
      "%s production model with %s error and %s dynamics.", describe_shape(settings$shape),
      format_list(c(if (has_states(fit)) "process", if (nobs(fit) > 0L) "observation")),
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
      "Catch %s; %s; %s.", format_years(catch_years(fit)),
      if (nobs(fit) > 0L) paste(nobs(fit), "observations of", format_list(indices)) else "no index",
      describe_initial(settings$initial)
    ),
    if (length(settings$with_errors)) {
      paste0("Standard errors are given for ", format_list(said_series(settings$with_errors)), ".")
    }
  )
}

describe_initial <- function(initial) {
  paste("initial B/K", if (is.na(initial)) "estimated" else format_number(initial))
}
