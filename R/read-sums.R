# Sums over the parts of each year.

are_amounts <- function(names) grepl("^(catch|effort|part)", names)

# One row for each `group` and year: the `data`, the `first` row of each, and `notes`. Catch and
# effort are summed, and the other columns must have one value.
sum_parts <- function(data, time, group, has_closed_season, headings = character()) {
  key <- paste(group, time$year)
  key <- factor(key, unique(key))
  first <- !duplicated(key)
  is_summed <- are_amounts(names(data))
  has_amount <- Reduce(`|`, lapply(data[is_summed], Negate(is.na)), FALSE)
  if (any(is_summed)) {
    parts <- year_shares(
      with_durations(time, group, has_amount), key, has_amount, has_closed_season
    )
  }
  subtotals <- NULL
  for (j in seq_along(data)) {
    if (is_summed[j]) {
      is_subtotal <- subtotal_rows(data[[j]], parts, key, time$year)
      subtotals <- c(subtotals, time$year[is_subtotal])
      is_counted <- !is.na(data[[j]]) & !is_subtotal
      covered <- rowsum(parts$share * !is.na(data[[j]]), key)
      data[[j]] <- ifelse(c(covered) > 0.99, c(rowsum(ifelse(is_counted, data[[j]], 0), key)), NA)
    } else {
      data[[j]] <- one_value_each(data, j, key, headings[names(data)[j]], time$year)
    }
  }
  list(data = data, first = first, notes = c(
    if (any(is_summed)) "Added up the parts of each year.",
    if (length(subtotals)) paste0("Left out subtotals in ", format_years(subtotals), ".")
  ))
}

one_value_each <- function(data, column, key, heading, year) {
  values <- data[[column]]
  known <- which(!is.na(values))
  once <- values[known][match(levels(key), key[known])]
  is_extra <- values[known] != once[key[known]]
  if (any(is_extra)) {
    has_effort <- any(startsWith(names(data), "effort"))
    abort_unsettled(
      "{.var {names(data)[column]}} has several values in {year[known][is_extra][1]}, and an index
       cannot be summed.",
      i = "Keep one a year, or leave it out.", settle = if (!is.na(heading)) list(ignore = heading),
      readings = if (!has_effort) list(list(sum_within_year = FALSE, sub_annual = TRUE))
    )
  }
  once
}

# Each row's `duration`, its `part`, and its `share` of the year. Rows of one part share it, and
# rows of unknown duration share the year, so there must be as many of them each time.
year_shares <- function(time, key, has_amount, has_closed_season) {
  is_known <- !is.na(time$duration)
  duration <- ifelse(is_known, time$duration, 1)
  part <- paste(
    key, ifelse(is_known, floor((time$start - time$year) / duration + 1e-4), ""), duration
  )
  part <- match(part, part)
  is_counted <- is_known | !any(is_known)
  counts <- tabulate(part[is_counted], length(part))[part]
  share <- ifelse(is_counted, duration / counts, 0)
  covers <- rowsum(share, key)
  seasons <- tapply(round(time$start - time$year, 3), key, function(own) {
    toString(sort(unique(own)))
  })
  is_seasonal <- length(seasons) > 1L && all(seasons == seasons[1L], covers < 0.99, covers > 0)
  # A season of weeks may open and close at another time each year.
  is_weekly <- all(duration < 0.02)
  if (is_weekly && (has_closed_season || is_seasonal)) {
    check_last_season_is_over(time)
    share <- share / covers[key]
  } else if (has_closed_season) {
    share <- share / min(max(covers), 1)
  }
  is_short <- rowsum(share, key)[key] < 0.99 & rowsum(as.double(has_amount), key)[key] > 0
  if (any(is_short)) {
    abort_unsettled(
      "The {if (is_weekly) 'weeks' else 'rows'} of {format_years(time$year[is_short])} cover only a
       part of the year.",
      i = "Their sums would be too low. Add the missing parts, with 0 for no catch, or remove
           them.",
      settle = if (is_seasonal || is_weekly) list(closed_season = TRUE)
    )
  }
  is_compared <- is_counted & !(time$is_date & is_known)
  usual <- which.max(tabulate(counts[is_compared]))
  is_uneven <- is_compared & counts != usual
  if (any(is_uneven)) {
    abort_input(
      "In {format_years(time$year[is_uneven])}, a period has {counts[is_uneven][1]} row{?s}, where
       others have {usual}.",
      i = "Remove a row that is repeated, or add one that is missing, with 0 for no catch."
    )
  }
  list(duration = duration, part = part, share = share, counts = counts)
}

# It may be unfinished if it ends before all the others, and sooner than their spread explains.
check_last_season_is_over <- function(time) {
  ends <- tapply(time$start - time$year, time$year, max)
  others <- ends[-length(ends)]
  if (length(others) > 1L && ends[length(ends)] < min(others) - diff(range(others)) / 2 - 0.03) {
    abort_input(
      "The weeks of {max(time$year)} end well before those of any other year.",
      i = "Remove that year if it is not over, or else add its last weeks, with 0 for no catch."
    )
  }
}

# A row is a subtotal if shorter periods cover its year too, or if every part has one row that is
# the sum of its others.
subtotal_rows <- function(values, parts, key, year) {
  is_known <- !is.na(values)
  values[!is_known] <- 0
  sums <- stats::ave(values, parts$part, FUN = sum)
  is_subtotal <- parts$counts > 2L & values > 0 & abs(2 * values - sums) <= 0.002 * values
  is_subtotal[is_subtotal] <- !duplicated(parts$part[is_subtotal])
  if (!all(parts$part[sums > 0] %in% parts$part[is_subtotal])) is_subtotal[] <- FALSE
  values[is_subtotal] <- 0
  is_doubled <- rowsum(parts$share * is_known, key)[key] > 1.01 & is_known
  for (rows in split(which(is_doubled), key[is_doubled], drop = TRUE)) {
    levels <- rowsum(cbind(parts$share, values)[rows, ], parts$duration[rows])
    whole <- which(levels[, 1L] > 0.99)
    totals <- levels[whole, 2L]
    if (length(whole) == 0L || any(abs(totals - totals[1L]) > 0.005 * totals[1L])) {
      abort_input(
        "The rows of {year[rows[1]]} overlap, and the longer is not the sum of the shorter.",
        i = "Keep the total or its parts."
      )
    }
    is_subtotal[rows] <- is_subtotal[rows] |
      parts$duration[rows] != sort(unique(parts$duration[rows]))[whole[1L]]
  }
  is_subtotal
}
