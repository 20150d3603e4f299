# The form of a continuous-time model: its grid, seasons, productivity and process of F. The core
# reads these fields by name.

new_form <- function(series, ...) {
  form <- list(
    steps_per_year = 16, spin_up = 0, seasons = "none", season_count = 4, spline_order = 3,
    stochastic_below = 2, closure_starts = numeric(), closure_durations = numeric(),
    regime_changes = numeric(), regimes = 1, has_random_productivity = FALSE, has_f_drift = FALSE,
    f_reverts = FALSE, starts_in_equilibrium = FALSE
  )
  form <- utils::modifyList(form, list(...))
  times <- unlist(lapply(series, function(own) c(own$time, own$time + own$duration)))
  years <- diff(range(times, form$closure_starts)) + form$spin_up
  if (years * form$steps_per_year > 50000) {
    abort_input(
      "{format_number(years)} years of {form$steps_per_year} steps are too many: the limit is
       50,000 steps.",
      i = "Check that the times are in years, or take fewer steps a year."
    )
  }
  form
}

# From the user's table and options.
table_form <- function(stock, series, options, productivity) {
  if (productivity$decadal > 0) {
    abort_input("{.arg decadal} is for the annual model.", i = "Use {.code random = TRUE}.")
  }
  is_closed <- stock$catch %in% 0
  durations <- stock$duration[!is.na(stock$catch)]
  is_seasonal <- min(durations) < 0.25 + time_rounding
  seasons <- options$seasons %||% if (is_seasonal) "spline" else "none"
  if (seasons != "none" && min(durations) > 0.5 + time_rounding) {
    abort_input("{.arg seasons} needs catches for parts of a year.")
  }
  season_count <- options$season_count %||% if (is_seasonal) 4 else 2
  if (seasons != "none" && season_count * min(durations) > 1 + time_rounding) {
    abort_input("The catches are too long to tell {season_count} seasons apart.")
  }
  form <- new_form(
    series,
    steps_per_year = table_steps(stock, options$steps_per_year), spin_up = options$spin_up,
    seasons = seasons, season_count = season_count, spline_order = min(season_count, 3),
    stochastic_below = if (options$reference_points == "stochastic") 2 else 0,
    closure_starts = stock$year[is_closed], closure_durations = stock$duration[is_closed],
    has_random_productivity = productivity$random
  )
  c(with_regimes(form, stock, productivity$regimes), table_covariate(stock, productivity$covariate))
}

usual_steps <- c(16, 24, 48, 52)

# Whether some interval may be fitted to a time that is over a tenth longer or shorter.
are_steps_uneven <- function(durations, steps) {
  counts <- durations[durations > 0] * steps
  any(pmax(ceiling(counts - 0.01) - counts, counts - floor(counts + 0.01)) > 0.1 * counts)
}

# Every catch must start and end on the grid, or it would be fitted to a longer or shorter time.
table_steps <- function(stock, given) {
  is_caught <- !is.na(stock$catch)
  edges <- c(stock$year[is_caught] - stock$year[is_caught][1L], stock$duration[is_caught])
  for (steps in given %||% usual_steps) {
    if (all(abs(edges * steps - round(edges * steps)) < 1e-3)) {
      return(steps)
    }
  }
  abort_input(
    "The catches do not start and end on a grid of {given %||% 16} steps a year.",
    i = "Give {.fn continuous_options} a {.arg steps_per_year} that fits them, such as 24."
  )
}

with_regimes <- function(form, stock, changes) {
  is_outside <- changes <= min(stock$year) | changes > max(stock$year)
  if (any(is_outside)) {
    abort_input("A regime begins in {changes[is_outside]}, which is not within the data.")
  }
  form$regime_changes <- sort(as.double(changes))
  form$regimes <- seq_len(length(changes) + 1L)
  form
}

# A value stands at the middle of its row, and straight lines join them.
table_covariate <- function(stock, name) {
  if (is.null(name)) {
    return(NULL)
  }
  values <- named_column(stock, name)
  is_known <- !is.na(values)
  if (!isTRUE(stats::sd(values[is_known]) > 0)) {
    abort_input("{.var {name}} does not vary, so productivity cannot follow it.")
  }
  times <- (stock$year + stock$duration / 2)[is_known]
  list(covariate = c(scale(values[is_known]))[order(times)], covariate_times = sort(times))
}

# The times that bound a model's data. Status is given at `last_time`, and projections start at
# `onward_time`.
data_times <- function(observed, form) {
  step <- 1 / form$steps_per_year
  is_catch <- c(is_of_kind(observed, "catch"), rep(TRUE, length(form$closure_starts)))
  starts <- c(observed$time, form$closure_starts)
  durations <- c(observed$duration, form$closure_durations)
  first <- min(starts)
  # The grid passes through the start of the first catch, unless SPiCT's would not.
  first <- form$first_time %||%
    (min(starts[is_catch]) - step * ceiling((min(starts[is_catch]) - first) / step - time_rounding))
  latest <- max(ifelse(durations > 0, starts + durations - step, starts))
  list(
    first_time = first, last_time = first + step * floor((latest - first) / step + time_rounding),
    catches_end = max((starts + durations)[is_catch]),
    onward_time = ceiling(max(starts + durations) - time_rounding)
  )
}

# The form as it stands at the end of these data. A peel may have lost regimes or a change in F.
form_until <- function(form, last_time) {
  is_begun <- form$regime_changes <= last_time + time_rounding
  form$regime_changes <- form$regime_changes[is_begun]
  regimes <- form$regimes[c(TRUE, is_begun)]
  form$regimes <- match(regimes, sort(unique(regimes)))
  form$final_regime <- form$regimes[length(regimes)]
  if (isTRUE(form$f_split > last_time)) form$f_split <- NULL
  form
}

# A season that was closed in both of the last two years stays so. A fishery that was closed for
# all of the last year stays so until `reopening`.
with_later_closures <- function(form, catches_end, reopening, end_time) {
  starts <- form$closure_starts
  is_recent <- starts > catches_end - 1 - time_rounding
  if (!any(is_recent)) {
    return(form)
  }
  is_shut <- sum(form$closure_durations[is_recent]) > 1 - time_rounding
  recurs <- is_recent & (is_shut | round(starts - 1, 5) %in% round(starts, 5))
  later <- c(outer(starts[recurs], seq_len(ceiling(end_time - catches_end) + 1), `+`))
  is_kept <- !is_shut | later < reopening - time_rounding
  form$closure_starts <- c(starts, later[is_kept])
  form$closure_durations <- c(
    form$closure_durations, rep_len(form$closure_durations[recurs], length(later))[is_kept]
  )
  form
}
