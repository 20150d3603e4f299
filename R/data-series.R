# The continuous-time model's observations, from a table of periods.

# One series' observations. An index is an instant, with a `duration` of 0.
new_series <- function(kind, time, duration, value, factor = 1, is_robust = FALSE, se = 0,
                       weight = 1) {
  columns <- list(
    kind = kind_number(kind, "observation"), time = time, duration = duration, value = value,
    factor = factor, is_robust = is_robust, se = se, weight = weight
  )
  lapply(columns, function(column) as.double(rep_len(column, length(value))))
}

# What new_model() takes, from a named list of series that starts with the catch. The `stock` has a
# row for each observation, with its time as the `year`.
series_parts <- function(series, index_errors, data) {
  observed <- do.call(Map, c(list(function(...) c(..., use.names = FALSE)), unname(series)))
  observed$index <- rep(seq_along(series), lengths(lapply(series, `[[`, "value")))
  observed$row <- seq_along(observed$index)
  is_catch <- is_of_kind(observed, "catch")
  caught <- range(observed$time[is_catch], (observed$time + observed$duration)[is_catch])
  others <- observed$time[!is_catch]
  if (!any(others >= caught[1L] & others <= caught[2L])) {
    abort_input(
      "The catches run from {caught[1]} to {caught[2]}, and no index or effort is within that
       time.",
      i = "Theirs run from {min(others)} to {max(others)}. Give all times in years."
    )
  }
  fishery <- intersect(c("catch", "effort"), names(series))
  list(
    stock = list(data = data, year = observed$time), index_names = names(series),
    observed = observed, error_names = list(
      q = c(rep(NA_character_, length(fishery)), index_errors$q),
      sigma = c(paste0("sigma_", fishery), index_errors$sigma), process = c("sigma_proc", "sigma_f")
    )
  )
}

# The `series` of a stock from validate_periods(), and its `indices` with their `error_names`.
table_series <- function(stock, arguments, options) {
  has_indices <- !is.null(arguments$indices) || length(index_columns(stock$data)) > 0L
  indices <- if (has_indices) resolve_indices(stock, arguments$indices)
  effort <- observed_effort(stock, indices, options$use_effort)
  if (is.null(indices) && is.null(effort)) {
    abort_input(
      "The data have neither an index nor effort: their columns are {.var {names(stock$data)}}.",
      i = "Start the name of an index with {.var cpue} or {.var index}, name it in
           {.arg indices}, or add an {.var effort} column."
    )
  }
  names <- c("catch", if (!is.null(effort)) "effort", names(indices))
  if (anyDuplicated(names)) abort_input("An index cannot be named {.var catch} or {.var effort}.")
  unknown <- setdiff(c(options$robust, names(options$error_factors)), names)
  if (length(unknown)) {
    abort_input("{.val {unknown}} {?is/are} not among the series, which are {.val {names}}.")
  }
  series_of <- function(name, kind, values, ...) {
    rows <- which(values > 0)
    new_series(
      kind, stock$year[rows], stock$duration[rows], values[rows],
      error_factors(stock, options$error_factors[[name]], rows), name %in% options$robust, ...
    )
  }
  series <- list(catch = series_of("catch", "catch", stock$catch))
  if (!is.null(effort)) {
    series$effort <- series_of("effort", "effort", effort)
    check_no_overlap(series$effort$time, series$effort$duration, "effort")
  }
  for (name in names(indices)) {
    index <- indices[[name]]
    errors <- sqrt(index$errors[!is.na(index$values)]^2 + (arguments$min_obs_error %||% 0)^2)
    own <- series_of(name, "mean_index", index$values, se = errors, weight = index$weight)
    series[[name]] <- if (identical(index$timing, "mean")) own else at_instants(own, index$timing)
  }
  error_names <- if (length(indices)) error_parameter_names(indices, arguments$shared)
  list(series = series, indices = indices, error_names = error_names)
}

at_instants <- function(series, timing) {
  series$time <- series$time + (timing %||% 0) * series$duration
  series$duration[] <- 0
  series$kind[] <- kind_number("index", "observation")
  series
}

observed_effort <- function(stock, indices, is_wanted) {
  effort <- if (!isFALSE(is_wanted)) effort_column(stock, required = isTRUE(is_wanted))
  if (!any(effort > 0, na.rm = TRUE)) {
    return(NULL)
  }
  is_source <- vapply(indices, function(index) {
    ratios <- log(index$values * effort / stock$catch)
    isTRUE(stats::sd(ratios[is.finite(ratios)]) < 0.02)
  }, logical(1))
  if (is.null(is_wanted) && any(is_source)) {
    cli::cli_inform("Not using {.var effort}: {.var {names(indices)[is_source]}} is catch over it.")
    return(NULL)
  }
  is_odd <- (effort > 0 & stock$catch == 0 | effort == 0 & is.na(stock$catch)) %in% TRUE
  if (any(is_odd)) {
    abort_input(
      "In {format_years(stock$year[is_odd])}, only one of {.var catch} and {.var effort} is 0.",
      i = "A 0 means that there was no fishing. Enter 0 for both, or NA for a value to leave out."
    )
  }
  effort
}

error_factors <- function(stock, given, rows) {
  if (!is.character(given)) {
    return(given %||% 1)
  }
  factors <- named_column(stock, given)[rows]
  is_bad <- !(factors > 0) %in% TRUE
  if (any(is_bad)) {
    abort_input("{.var {given}} must be above 0 in {format_years(stock$year[rows][is_bad])}.")
  }
  factors
}
