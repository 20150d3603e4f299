# The continuous-time state-space model.

continuous_classes <- c("surplus_continuous", "surplus_state_space")

is_continuous <- function(fit) inherits(fit, "surplus_continuous")

continuous_model <- function(data, arguments) {
  if (is.object(arguments$fixed) || is.object(arguments$priors)) {
    arguments <- expand_productivity(arguments)
  }
  refuse_annual_options(arguments, allowed = "q_trend")
  if (identical(arguments$indices, "none") && !"none" %in% names(data)) {
    abort_input("A catch-only fit needs {.code dynamics = \"discrete\"}.")
  }
  if (!identical(arguments$student_df %||% Inf, Inf)) {
    abort_input(
      "{.arg student_df} is for the annual model.",
      i = "Name the series with outliers in {.code continuous_options(robust = )}."
    )
  }
  check_number(arguments$min_obs_error %||% 0, "min_obs_error", at_least = 0, at_most = 5)
  options <- options_of(arguments, "continuous")
  stock <- validate_periods(data)
  found <- table_series(stock, arguments, options)
  parts <- series_parts(found$series, found$error_names, stock$data)
  form <- table_form(stock, found$series, options, options_of(arguments, "productivity"))
  trends <- catchability_changes(found$indices, stock$year, arguments$shared)
  if (nrow(trends)) {
    form$trends <- stats::setNames(trends$name, trends$index)
    form$trend_origins <- trend_origins(trends, parts, parts$observed$time, arguments)
  }
  known <- Filter(Negate(is.na), as.list(stats::setNames(trends$value, trends$name)))
  arguments$fixed <- with_known_values(arguments$fixed, known)
  parts$settings <- c(no_restrictions, list(shape = NA, initial = NA, form = form))
  bare <- new_model(continuous_classes, c(parts, detail = "rivals"))
  reassemble(bare, continuous_settings(bare, arguments), default_priors_for(arguments))
}

continuous_settings <- function(bare, arguments) {
  settings <- list(
    shape = resolve_shape(arguments$shape %||% "schaefer"), dynamics = "continuous",
    initial = resolve_initial(arguments$initial %||% "estimate"), form = bare$settings$form
  )
  settings <- with_restrictions(settings, arguments, renamer_of(bare))
  is_uniform <- vapply(settings$priors, function(prior) prior$family == "uniform", logical(1))
  bounded <- c(names(settings$bounds), names(settings$priors)[is_uniform])
  is_latent <- is_status_name(bounded) | bounded %in% c("initial", "initial_f")
  if (any(is_latent)) {
    abort_input(
      "A continuous-time fit cannot bound {.field {bounded[is_latent]}}.",
      i = "Fix it, or give it a smooth prior."
    )
  }
  sigmas <- unlist(settings$fixed[startsWith(as.character(names(settings$fixed)), "sigma_")])
  is_zero <- sigmas < 1e-4 & !startsWith(as.character(names(sigmas)), "sigma_obs")
  if (any(is_zero)) abort_input("{.field {names(sigmas)[is_zero]}} must be at least 0.0001.")
  settings
}

#' @export
renamer_of.surplus_continuous <- function(model) {
  outputs <- model$outputs
  constants <- c(outputs$quantity[is.na(outputs$time)], "initial", "initial_f")
  times <- outputs$time[outputs$quantity == "depletion"]
  function(name, argument) {
    family <- constants[startsWith(constants, paste0(name, "_")) & constants != "q_effort"]
    if (name %in% constants) {
      return(name)
    }
    if (name %in% c("q", "sigma_obs", "ratio_obs", "trend") && length(family)) {
      return(family)
    }
    if (!is_status_name(name)) {
      abort_input(
        "{.arg {argument}} names {.field {name}}, which this model does not have.",
        i = "It has {.field {constants}}; also {.field {status_quantities}}, with a time as in
             {.field depletion_{floor(max(times))}}."
      )
    }
    quantity <- undated(name)
    time <- if (name == quantity) max(times) else as.double(substring(name, nchar(quantity) + 2L))
    if (time < times[1L] - time_rounding || time > max(times) + time_rounding) {
      abort_input(
        "{.arg {argument}} names {.field {name}}, but its times are {times[1]} to {max(times)}."
      )
    }
    check_can_hold(model, quantity)
    time <- times[which.min(abs(times - time))]
    if (quantity == "depletion" && time == times[1L]) "initial" else paste0(quantity, "_", time)
  }
}

# The mean of random seasons depends on every step, and the engine holds one step at a time.
check_can_hold <- function(model, quantity) {
  if (quantity %in% c("f", "f_fmsy") && "sigma_season" %in% model$parameters$name) {
    abort_input("Under random seasons, {.field {quantity}} cannot be set or profiled.")
  }
}

#' @export
model_of.surplus_continuous <- function(fit, ...) {
  arguments <- with_stored_origins(fit$arguments, fit$settings$form)
  as_fitted_continuous(suppressMessages(continuous_model(fit$data, arguments)), fit)
}

# Refits and draws keep to the deterministic reference points if the fit had to.
as_fitted_continuous <- function(model, fit) {
  if (!fit$core$is_stochastic) {
    model$settings$form$stochastic_below <- model$setup$inputs$stochastic_below <- 0
  }
  as_fitted(model, fit)
}

# A `forecast` runs on to its `end_time`, and management changes F at its `change_time`. It keeps
# the `times` of the data, as it may have added catches to them.
#' @export
engine_model.surplus_continuous <- function(model) {
  forecast <- model$forecast
  times <- forecast$times %||% data_times(model$observed, model$settings$form)
  end_time <- max(times$onward_time, forecast$end_time)
  form <- with_later_closures(
    form_until(model$settings$form, times$last_time), times$catches_end,
    forecast$change_time %||% times$onward_time, end_time
  )
  form[names(times)] <- times
  form$end_time <- end_time
  if (!is.null(forecast)) {
    form[c("last_time", "change_time", "change")] <- list(end_time, forecast$change_time, 0)
  }
  trends <- form$trends[names(form$trends) %in% model$index_names]
  form$trends <- NULL
  form$trend_origins <- as.double(form$trend_origins[names(trends)])
  form$trend_names <- as.character(trends)
  form$trend_series <- as.double(match(names(trends), model$index_names))
  list(name = "continuous_time", inputs = form, fixed = fixed_by_argument(model$settings))
}

#' @export
coefficient_names.surplus_continuous <- function(model) {
  names <- setdiff(model$parameters$name, c("", "K", "r", "shape", "msy", "msy_deterministic"))
  c("r", "K", if (is.na(model$settings$shape)) "shape", names)
}

#' @export
stored_core.surplus_continuous <- function(model, found, evidence) {
  outputs <- found$outputs[, 1L]
  value_of <- function(name) outputs[match(name, model$outputs$quantity)]
  core <- list(
    parameters = found$points[, 1L], states = found$states, root = found$root,
    is_steady = found$uses_gauss_newton, objective = found$objective + (model$offset %||% 0),
    is_stochastic = abs(value_of("msy") - value_of("msy_deterministic")) > 1e-12,
    times = model$setup$inputs[c("first_time", "last_time", "catches_end", "onward_time")]
  )
  removals <- removals_by_step(model, outputs)
  years <- floor(
    min(model$observed$time[is_of_kind(model$observed, "catch")], model$setup$inputs$closure_starts)
  )
  core$year <- as.integer(seq(years, core$times$onward_time - 1))
  totals <- rowsum(removals$catch, floor(removals$time + time_rounding))
  core$catch <- totals[match(core$year, as.double(rownames(totals)))]
  core
}

step_times <- function(model) model$outputs$time[model$outputs$quantity == "catch_rate"]

# What the model has `removed` in each step, and the step's `catch`: its share of the one observed
# if it `is_reported`, or else the model's own.
removals_by_step <- function(model, outputs) {
  observed <- model$observed
  is_rate <- model$outputs$quantity == "catch_rate"
  time <- step_times(model)
  catch <- exp(outputs[is_rate]) / model$settings$form$steps_per_year
  rows <- which(is_of_kind(observed, "catch"))
  ratios <- observed$value[rows] / exp(outputs[model$outputs$role == "fitted"][rows])
  covering <- pmax(findInterval(time + time_rounding, observed$time[rows]), 1L)
  since <- time + time_rounding - observed$time[rows][covering]
  is_covered <- since > 0 & since < observed$duration[rows][covering]
  list(
    time = time, removed = catch, catch = catch * ifelse(is_covered, ratios[covering], 1),
    is_reported = is_covered
  )
}
