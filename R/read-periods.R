# Rows that are parts of years: their durations, and a stock that keeps them.

# Moves a column of parts of the year, and one of durations, into the table's `time`.
with_periods <- function(table) {
  headings <- names(table$columns)
  is_period <- logical(length(headings))
  for (kind in c("SEASON", rev(names(parts_by_kind)))) {
    for (j in which(is_only(headings, kind))) {
      if (kind == "WEEK" && !has_several_weeks(table, j)) next
      time <- period_times(table, j, kind)
      is_period[j] <- any(!is.na(time$duration))
      table$time[!is.na(time$duration), ] <- time[!is.na(time$duration), ]
    }
  }
  for (j in which(is_only(headings, "duration"))) {
    given <- loose_numbers(table$columns[[j]])
    # Longer ones are the hours of a tow or the days of a season.
    is_period[j] <- any(given <= 1, na.rm = TRUE) && all(given > 0 & given <= 50, na.rm = TRUE)
    if (is_period[j]) table$time$duration[!is.na(given)] <- given[!is.na(given)]
  }
  if (any(is_period)) {
    table$notes <- c(table$notes, paste0("periods: ", format_headings(headings[is_period]), "."))
  }
  table$period_headings <- headings[is_period]
  table$columns[is_period] <- NULL
  table
}

# One week a year, for each stock or fleet, is only that of a survey or an opening.
has_several_weeks <- function(table, column) {
  others <- table$columns[-column]
  is_label <- is_only(names(others), c("stock", "species", "fleet", "series")) |
    (vapply(others, is_text_column, logical(1)) & !is_only(names(others), "note"))
  anyDuplicated(do.call(paste, c(list(table$time$year), unname(others[is_label])))) > 0L
}

# A row that names no part, or a total, is a whole year. A season counts only if it names months.
period_times <- function(table, column, kind) {
  labels <- shown_cells(table$columns[[column]])
  is_bare <- grepl("^(\\d\\d?(st|nd|rd|th)?|[IVX]+)$", labels) & kind != "SEASON"
  time <- parse_times(paste(table$time$year, ifelse(is_bare, paste(kind, labels), labels)))
  time$duration[grepl("^\\d+$", labels) & !is_bare] <- NA
  is_bad <- is.na(time$duration) & !is_missing_text(labels) & !is_total(labels)
  if (any(is_bad) && kind != "SEASON") {
    abort_unsettled(
      "{.var {names(table$columns)[column]}} has {.val {labels[is_bad][1]}} in
       {table$rows[is_bad][1]}, which is not a {tolower(kind)} of the year.",
      i = "Correct it, or leave the column out.",
      settle = list(ignore = names(table$columns)[column])
    )
  }
  time
}

# Each row's duration, where its label or the times of the other rows show it. `is_used` marks the
# rows that have a catch or an effort.
with_durations <- function(time, group, is_used) {
  is_open <- is.na(time$duration) & is_used
  if (!all(is.na(time$duration))) {
    time$duration[is_open & time$start == time$year] <- 1
    return(time)
  }
  if (all(time$start == time$year)) {
    return(time)
  }
  for (rows in split(which(is_open), group[is_open])) {
    is_date <- all(time$is_date[rows])
    start <- time$start[rows]
    start <- if (is_date) floor(12 * start + time_rounding) / 12 else to_whole_months(start)
    starts <- sort(unique(start))
    durations <- inferred_durations(starts)
    # One row before the first year of parts could as well be a part.
    if (is.null(durations) || (sum(durations == 1) == 1L && length(starts) > 1L)) next
    time$duration[rows] <- durations[match(start, starts)]
  }
  time
}

check_whole_years <- function(table) {
  time <- table$time
  check_last_year_is_over(table)
  first <- match(TRUE, time$duration < 0.99)
  if (!is.na(first)) {
    # One month for every year may be only that of a survey.
    is_label <- length(table$period_headings) > 0L && !anyNA(time$duration)
    abort_unsettled(
      "{axis_title(table$rows[first])} covers only a part of {time$year[first]}.",
      i = "Remove it, or give all the parts with {.code sum_within_year = TRUE}, or keep it for the
           continuous-time model with {.code sub_annual = TRUE}.",
      settle = if (is_label) list(ignore = table$period_headings)
    )
  }
  first <- match(TRUE, time$start != time$year & !time$is_date)
  if (!is.na(first)) {
    abort_unsettled(
      "The year in {table$rows[first]} is {time$start[first]}, and the models are annual.",
      i = "To count each row in its calendar year, use {.code sum_within_year = TRUE}. To keep
           the rows for the continuous-time model, use {.code sub_annual = TRUE}.",
      settle = list(sum_within_year = TRUE)
    )
  }
}

# Among dates that end their years, one that does not is of a year that is not over.
check_last_year_is_over <- function(table) {
  time <- table$time
  check_no_partial_remark(table)
  early <- which(time$is_date & time$start - time$year < 0.99)
  if (length(early) == 1L && nrow(time) > 2L) {
    abort_input(
      "{axis_title(table$rows[early])} covers only a part of {time$year[early]}.",
      i = "Remove it, or keep it for the continuous-time model with {.code sub_annual = TRUE}."
    )
  }
}

# A remark such as "January to June only" beside the last year.
check_no_partial_remark <- function(table) {
  last <- which.max(table$time$year)
  for (j in which(is_only(names(table$columns), "note"))) {
    remark <- shown_cells(table$columns[[j]][last])
    if (grepl("PARTIAL|(MONTH \\d.*|to |until )MONTH \\d", time_words(plain_letters(remark)))) {
      abort_unsettled(
        "The note {.val {remark}} in {table$rows[last]} suggests that it covers only a part of
         the year.",
        i = "Remove that row, or leave the notes out.",
        settle = list(ignore = names(table$columns)[j])
      )
    }
  }
}

# The rows as they are, for the continuous-time model.
sub_annual_data <- function(data, table) {
  if (length(unique(row_groups(table))) > 1L) {
    abort_input(
      "With {.arg sub_annual}, the table must hold one stock, with a column for each series.",
      i = "Its rows are labelled by stock or fleet. Give each period one row."
    )
  }
  time <- table$time
  is_named <- !is.na(time$duration)
  check_calendar_parts((time$start - time$year)[is_named], time$year[is_named], "period")
  if (any(is_named | time$is_date)) {
    amounts <- data[are_amounts(names(data))]
    has_amount <- Reduce(`|`, lapply(amounts, Negate(is.na)))
    time <- with_durations(time, row_groups(table), has_amount %||% FALSE)
    is_set <- time$is_date & !is.na(time$duration)
    offset <- floor((time$start - time$year) / time$duration + 1e-4) * time$duration
    time$start[is_set] <- (time$year + offset)[is_set]
  }
  c(list(year = time$start), if (!all(is.na(time$duration))) time["duration"], data)
}
