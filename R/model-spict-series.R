# The observations of a SPiCT input list, and the form of its model.

spict_indices <- function(inp) {
  as_list <- function(x) if (is.list(x)) x else Filter(length, list(x))
  values <- as_list(inp[["obsI"]])
  count <- length(values)
  check_size(count, "indices")
  for (name in c("timeI", "stdevfacI")) {
    if (!length(as_list(inp[[name]])) %in% c(0L, count)) {
      abort_input("{.field {name}} must have an element for each of the {count} in {.field obsI}.")
    }
  }
  flags <- per_index(inp, "robflagi", count, 0)
  series <- lapply(seq_len(count), function(i) {
    spict_observations(
      "index", values[[i]], as_list(inp[["timeI"]])[i][[1L]], 0,
      as_list(inp[["stdevfacI"]])[i][[1L]], flags[i]
    )
  })
  names <- names(values)
  is_named <- length(names) > 0L && !anyDuplicated(names) &&
    all(grepl("^[[:alpha:]]", names) & !names %in% c("catch", "effort"))
  if (!is_named) names <- paste0(rep("index", count), if (count > 1L) seq_len(count))
  stats::setNames(series, names)
}

per_index <- function(inp, name, count, default) {
  values <- unlist(inp[[name]]) %||% default
  if (count > 0L && (is.character(values) || anyNA(values) || !length(values) %in% c(1L, count))) {
    abort_argument(name, paste("a number for each of the", count, "indices"), inp[[name]])
  }
  rep_len(as.double(values), count)
}

# As in SPiCT, a value that is missing, 0 or negative is left out. `dropped` has the times of those
# that were numbers.
spict_observations <- function(kind, values, times, durations, factors, flag) {
  field <- function(prefix) paste0(prefix, toupper(substr(kind, 1L, 1L)))
  if (is.logical(values) && all(is.na(values))) values <- as.double(values)
  if (!is.numeric(values) || any(is.infinite(values))) {
    abort_argument(field("obs"), "numbers", values)
  }
  is_kept <- (values > 0) %in% TRUE
  if (!any(is_kept)) abort_input("A series in {.field {field('obs')}} has no value above 0.")
  aligned <- function(x, name, lengths, is_valid, wanted) {
    if (!is.numeric(x) || !length(x) %in% lengths) {
      abort_input("{.field {name}} must have a number for each of the {length(values)} values.")
    }
    x <- rep_len(as.double(x), length(values))[is_kept]
    if (!all(is.finite(x) & is_valid(x))) abort_input("{.field {name}} must be {wanted}.")
    x
  }
  times <- times %||% seq_along(values)
  kept_times <- aligned(times, field("time"), length(values), \(x) abs(x) < 1e6, "in years")
  factors <- aligned(
    factors %||% 1, field("stdevfac"), c(1L, length(values)), \(x) x > 0, "above 0"
  )
  if (kind != "index") {
    name <- tolower(field("dt"))
    durations <- durations %||% default_durations(times, name)
    durations <- aligned(durations, name, c(1L, length(values)), \(x) x > 0, "above 0")
  }
  series <- new_series(kind, kept_times, durations, values[is_kept], factors, flag != 0)
  series <- lapply(series, `[`, order(kept_times))
  if (kind != "index") check_no_overlap(series$time, series$duration - 0.006, kind)
  structure(series, dropped = times[(values <= 0) %in% TRUE])
}

# The least gap; but annual values before sub-annual ones are annual, as they are in effect in
# SPiCT.
default_durations <- function(times, name) {
  sorted <- sort(times)
  if (length(sorted) < 2L) abort_input("{.field {name}} is needed, as there is only one value.")
  inferred <- if (min(diff(sorted)) < 1) inferred_durations(sorted)
  if (length(inferred) == length(times)) inferred[rank(times)] else max(min(diff(sorted)), 1e-3)
}

spict_series_list <- function(inp) {
  intervals <- function(kind, letter) {
    times <- inp[[paste0("time", letter)]]
    durations <- inp[[paste0("dt", tolower(letter))]]
    # check.inp() writes in the least gap where the assessor gave nothing.
    is_default <- !is.null(inp[["ns"]]) && length(times) > 1L && is.numeric(durations) &&
      isTRUE(all(abs(durations - min(diff(times))) < time_rounding))
    spict_observations(
      kind, inp[[paste0("obs", letter)]], times, if (!is_default) durations,
      inp[[paste0("stdevfac", letter)]], spict_choice(inp, paste0("robflag", tolower(letter)), 0:1)
    )
  }
  series <- list(catch = intervals("catch", "C"))
  if (length(inp[["obsE"]])) series$effort <- intervals("effort", "E")
  series <- c(series, spict_indices(inp))
  if (length(series) == 1L) abort_input("The list has neither {.field obsI} nor {.field obsE}.")
  series
}

# The names of each index's q and sigma, and the number by which SPiCT knows each.
spict_error_names <- function(inp, indices) {
  count <- length(indices)
  is_one <- isTRUE(inp[["onesdi"]] == 1) || isTRUE(inp[["onealpha"]] == 1)
  numbers <- list(
    q = per_index(inp, "mapq", count, seq_len(count)),
    sigma = if (is_one) rep(1, count) else per_index(inp, "mapsdi", count, seq_len(count))
  )
  Map(function(number, parameter, field) {
    if (!setequal(number, seq_along(unique(number)))) {
      abort_argument(field, "numbers from 1 up, with none skipped", inp[[field]])
    }
    first_sharers <- indices[match(number, number)]
    names <- if (all(number == 1)) parameter else paste0(parameter, "_", first_sharers)
    structure(rep_len(names, count), number = number)
  }, numbers, c("q", "sigma_obs"), c("mapq", "mapsdi"))
}

spict_form <- function(inp, series) {
  steps <- 1 / check_number(
    inp[["dteuler"]] %||% (1 / 16), "dteuler", at_least = 1 / 384, at_most = 1
  )
  if (abs(steps - round(steps)) > 1e-6) abort_spict("dteuler", "a year must be whole steps")
  steps <- round(steps)
  is_seasonal <- min(series$catch$duration) <= 0.25 + time_rounding
  count <- spict_choice(inp, "nseasons", c(1, 2, 4), if (is_seasonal) 4 else 1)
  type <- spict_choice(inp, "seasontype", 0:3, 1) * (count > 1)
  first <- min(unlist(lapply(series, `[[`, "time")))
  spin_up <- check_number(inp[["nspinup"]] %||% 0, "nspinup", at_least = 0, whole = TRUE)
  reverts <- spict_choice(inp, "effortmodel", c("RW", "OU")) == "OU"
  form <- new_form(
    series,
    steps_per_year = steps, spin_up = spin_up / steps, seasons = season_kinds[type + 1L],
    first_time = if (isFALSE(inp[["start.in.first.data.point"]])) floor(first) else first,
    season_count = count, spline_order = spict_choice(inp, "splineorder", 2:5, 2 + (count == 4)),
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

# `grid` gives the time of each step, counted from 1.
with_spict_productivity <- function(form, inp, grid, times) {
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
    x <- check_numbers(inp[["logmcovariatetime"]], "logmcovariatetime")
    y <- check_numbers(inp[["logmcovariate"]], "logmcovariate")
    if (length(x) != length(y) || length(unique(x)) < 4L) {
      abort_spict("logmcovariate", "it needs four values or more, each with a logmcovariatetime")
    }
    smooth <- stats::smooth.spline(
      x, y, spar = check_number(inp[["logmcovspar"]] %||% 0.5, "logmcovspar")
    )
    end <- max(times$onward_time, spict_management(inp, times)$interval)
    form$covariate_times <- grid(seq_len((end - grid(1)) * form$steps_per_year + 2))
    form$covariate <- predict(smooth, form$covariate_times)$y
  }
  form
}

# The `interval` of the advice, the time at which the stock is `evaluated`, and any `f_factor`.
spict_management <- function(inp, times) {
  number <- function(name) if (!is.null(inp[[name]])) check_number(inp[[name]], name)
  start <- number("timepredc") %||% number("manstart") %||% times$onward_time
  interval <- inp[["maninterval"]] %||% c(start, start + (number("dtpredc") %||% 1))
  if (length(check_numbers(interval, "maninterval")) != 2L || interval[1L] == interval[2L]) {
    abort_argument("maninterval", "a start and an end", interval)
  }
  if (is.null(inp[["maninterval"]]) && !isTRUE((number("manstart") %||% start) == start)) {
    abort_spict(c("manstart", "timepredc"), "they differ, so give maninterval instead")
  }
  list(
    interval = sort(as.double(interval)),
    evaluated = number("maneval") %||% number("timepredi") %||% max(interval),
    is_default = !any(c("maninterval", "timepredc", "manstart") %in% names(inp)),
    f_factor = setdiff(check_number(inp[["ffac"]] %||% 1, "ffac", at_least = 0), 1)
  )
}
