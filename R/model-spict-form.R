# The form of the model that a SPiCT input list describes, and the period of its advice.

# The steps in a year of SPiCT's own grid.
spict_steps <- function(inp) {
  steps <- 1 / min(check_number(inp[["dteuler"]] %||% (1 / 16), "dteuler", at_least = 1 / 384), 1)
  if (abs(steps / round(steps) - 1) > 0.005) abort_spict("dteuler", "a year must be whole steps")
  round(steps)
}

spict_form <- function(inp, series, closures) {
  steps <- spict_steps(inp)
  if (is.null(inp[["dteuler"]])) {
    durations <- c(series$catch$duration, series[["effort"]]$duration)
    steps <- Find(function(steps) !are_steps_uneven(durations, steps), usual_steps) %||% steps
  }
  is_seasonal <- min(series$catch$duration) <= 0.25 + time_rounding
  count <- spict_choice(inp, "nseasons", c(1, 2, 4), if (is_seasonal) 4 else 1)
  type <- spict_choice(inp, "seasontype", 0:3, 1) * (count > 1)
  order <- spict_choice(inp, "splineorder", 2:5, 3)
  first <- min(unlist(lapply(series, `[[`, "time")))
  if (spict_choice(inp, "start.in.first.data.point", 0:1, 1) == 0) first <- floor(first)
  spin_up <- check_number(inp[["nspinup"]] %||% 0, "nspinup", at_least = 0, whole = TRUE)
  reverts <- spict_choice(inp, "effortmodel", c("RW", "OU")) == "OU"
  # As in SPiCT, the model starts with the first value above 0.
  starts <- pmax(closures$time, first - spin_up / spict_steps(inp))
  durations <- closures$time + closures$duration - starts
  is_on_grid <- starts == closures$time | durations > 1 / steps - time_rounding
  form <- new_form(
    series,
    steps_per_year = steps, spin_up = spin_up / spict_steps(inp), seasons = season_kinds[type + 1L],
    first_time = first, season_count = count, spline_order = if (count == 4) order else 2,
    closure_starts = starts[is_on_grid], closure_durations = durations[is_on_grid],
    stochastic_below = if (spict_choice(inp, "msytype", c("s", "d")) == "s") Inf else 0,
    has_random_productivity = spict_choice(inp, "timevaryinggrowth", 0:1) == 1,
    has_f_drift = spict_choice(inp, "efforttype", 1:2) == 2, f_reverts = reverts,
    starts_in_equilibrium = reverts && spin_up >= 10 && is.null(spict_prior(inp, "logbkfrac")[[1L]])
  )
  if (!is.null(inp[["sdfsplityear"]])) {
    form$f_split <- check_number(inp$sdfsplityear, "sdfsplityear")
  }
  form
}

# `end` is the last time that advice needs.
with_spict_productivity <- function(form, inp, times, end) {
  grid <- function(step, steps = spict_steps(inp)) {
    times$first_time - form$spin_up + (step - 1) / steps
  }
  regimes <- inp[["MSYregime"]]
  if (length(unique(regimes)) > 1L) {
    numbers <- as.integer(factor(regimes))
    changes <- which(diff(numbers) != 0L) + 1L
    if (anyNA(numbers) || grid(length(numbers)) < times$last_time - time_rounding) {
      abort_spict("MSYregime", "it must have a value for each step of the grid")
    }
    if (any(grid(changes) > times$last_time + time_rounding)) {
      abort_spict("MSYregime", "a regime cannot begin after the data end")
    }
    form[c("regime_changes", "regimes")] <- list(grid(changes), numbers[c(1L, changes)])
  }
  if (!is.null(inp[["logmcovariate"]])) {
    x <- inp[["logmcovariatetime"]]
    is_known <- !is.na(inp[["logmcovariate"]])
    if (length(x) != length(is_known) || length(unique(x[is_known])) < 4L) {
      abort_spict("logmcovariate", "it needs four values or more, each with a logmcovariatetime")
    }
    x <- check_numbers(x[is_known], "logmcovariatetime")
    y <- check_numbers(inp[["logmcovariate"]][is_known], "logmcovariate")
    smooth <- stats::smooth.spline(
      x, y, spar = check_number(inp[["logmcovspar"]] %||% 0.5, "logmcovspar")
    )
    steps <- form$steps_per_year
    form$covariate_times <- grid(seq_len((end - grid(1)) * steps + 2), steps)
    form$covariate <- predict(smooth, form$covariate_times)$y
  }
  form
}

# The `interval` of the advice, the time at which the stock is `evaluated`, and any `f_factor`. As
# in SPiCT, an interval `is_moved` if it starts before the data end, or is under a step long.
spict_management <- function(inp, times, data_end) {
  number <- function(name) if (!is.null(inp[[name]])) check_number(inp[[name]], name)
  start <- number("timepredc") %||% number("manstart") %||% times$onward_time
  interval <- inp[["maninterval"]] %||% c(start, start + (number("dtpredc") %||% 1))
  if (length(check_numbers(interval, "maninterval")) != 2L || interval[1L] == interval[2L]) {
    abort_argument("maninterval", "a start and an end", interval)
  }
  if (is.null(inp[["maninterval"]]) && !isTRUE((number("manstart") %||% start) == start)) {
    abort_spict(c("manstart", "timepredc"), "they differ, so give maninterval instead")
  }
  is_moved <- min(interval) < data_end - time_rounding ||
    abs(diff(interval)) * spict_steps(inp) < 1 - time_rounding
  if (is_moved) interval <- times$onward_time + 0:1
  list(
    interval = sort(as.double(interval)), is_moved = is_moved,
    evaluated = number("maneval") %||% number("timepredi") %||% max(interval),
    is_default = is_moved || !any(c("maninterval", "timepredc", "manstart") %in% names(inp)),
    f_factor = setdiff(check_number(inp[["ffac"]] %||% 1, "ffac", at_least = 0), 1)
  )
}
