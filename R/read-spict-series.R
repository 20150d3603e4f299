# The series of a SPiCT input list, checked once for from_spict() and as_stock().

# The `catch`, any `effort` and a list of `indices`. Each has a `time`, `duration`, `value` and
# error `factor` for every row, in order of time. Zeros and missing values keep their rows.
spict_tables <- function(inp) {
  as_list <- function(x) if (is.list(x)) x else Filter(length, list(x))
  values <- as_list(inp[["obsI"]])
  check_size(length(values), "indices")
  for (name in c("timeI", "stdevfacI")) {
    if (!length(as_list(inp[[name]])) %in% c(0L, length(values))) {
      abort_input(
        "{.field {name}} must have an element for each of the {length(values)} in {.field obsI}."
      )
    }
  }
  indices <- lapply(seq_along(values), function(i) {
    own <- lapply(inp[c("obsI", "timeI", "stdevfacI")], function(x) as_list(x)[i][[1L]])
    spict_table(c(own, inp["nseasons"]), "I")
  })
  list(
    catch = spict_table(inp, "C"), effort = if (length(inp[["obsE"]])) spict_table(inp, "E"),
    indices = stats::setNames(indices, names(values))
  )
}

# `letter` ends the names of the series' fields, as C does obsC.
spict_table <- function(inp, letter) {
  field <- function(prefix) paste0(prefix, letter)
  values <- inp[[field("obs")]]
  if (is.logical(values) && all(is.na(values))) values <- as.double(values)
  if (!is.numeric(values) || any(is.infinite(values))) {
    abort_argument(field("obs"), "numbers", values)
  }
  values <- as.double(values)
  count <- length(values)
  times <- inp[[field("time")]] %||%
    ((seq_len(count) - 1) / spict_choice(inp, "nseasons", c(1, 2, 4)))
  if (!is.numeric(times) || length(times) != count) {
    abort_input("{.field {field('time')}} must have a time for each of the {count} values.")
  }
  times <- as.double(times)
  is_timed <- (abs(times) < 1e6) %in% TRUE
  is_known <- (values >= 0) %in% TRUE
  if (any(is_known & !is_timed)) abort_input("{.field {field('time')}} must be in years.")
  above_zero <- function(x, name, is_needed) {
    if (!is.numeric(x) || !length(x) %in% c(1L, count)) {
      abort_input("{.field {name}} must have a number for each of the {count} values.")
    }
    x <- rep_len(as.double(x), count)
    if (!all(is.finite(x[is_needed]) & x[is_needed] > 0)) {
      abort_input("{.field {name}} must be above 0.")
    }
    x
  }
  factors <- above_zero(inp[[field("stdevfac")]] %||% 1, field("stdevfac"), is_known & values > 0)
  table <- list(time = times, duration = numeric(count), value = values, factor = factors)
  if (letter != "I") {
    name <- tolower(field("dt"))
    is_split <- any(diff(sort(times)) < 1)
    if (is_split) table$time[is_timed] <- to_whole_months(times[is_timed])
    durations <- given_durations(inp, name, times) %||% default_durations(table$time)
    table$duration <- above_zero(durations, name, is_known)
    if (is_split) table$duration[is_known] <- to_whole_months(table$duration[is_known])
  }
  table <- take_rows(as_table(table), intersect(order(times), which(is_timed)))
  known <- take_rows(table, which(table$value >= 0 & table$duration > 0))
  check_no_overlap(known$time, known$duration - 0.006, if (letter == "C") "catch" else "effort")
  table
}

# check.inp() writes in the least gap where the assessor gave nothing.
given_durations <- function(inp, name, times) {
  durations <- inp[[name]]
  is_written_in <- is_checked_list(inp) && length(times) > 1L && is.numeric(durations) &&
    isTRUE(all(abs(durations - min(diff(times))) < time_rounding))
  if (!is_written_in) durations
}

# The least gap; but annual values before sub-annual ones are annual, as they are in effect in
# SPiCT.
default_durations <- function(times) {
  sorted <- sort(times)
  if (length(sorted) < 2L) {
    return(1)
  }
  inferred <- if (min(diff(sorted)) < 1) inferred_durations(sorted)
  if (length(inferred) == length(times)) inferred[rank(times)] else max(min(diff(sorted)), 1e-3)
}

# The times at which a series of intervals breaks off, before it goes on.
gap_starts <- function(starts, durations) {
  ends <- (starts + durations)[order(starts)]
  ends[c(sort(starts)[-1L] - ends[-length(ends)] > 0.006, FALSE)]
}

# check.inp() takes out zeros and missing values alike.
describe_lost_zeros <- function(inp, catch) {
  gaps <- gap_starts(catch$time, catch$duration)
  if (is_checked_list(inp) && length(gaps)) {
    sprintf(
      paste(
        "The list has been through check.inp(), which drops catches of 0. Where the catch breaks",
        "off, at %s, it is taken as unknown, and fishing goes on. If there was no fishing, give",
        "the list as it was before."
      ),
      format_years(round(gaps, 2), "later")
    )
  }
}
