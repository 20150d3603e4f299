# From a row for each fleet and year to columns for each fleet.

# Returns the `data`, the `headings` of the fleets' indices, and `notes`.
spread_fleets <- function(data, fleet, headings, options) {
  fleets <- unique(fleet)
  years <- sort(unique(data$year))
  check_size(as.double(length(years)) * length(fleets) * (length(data) - 1L), "cells")
  places <- cbind(match(data$year, years), match(fleet, fleets))
  spread <- function(values, absent = NA_real_) {
    replace(matrix(absent, length(years), length(fleets)), places, values)
  }
  if (any(startsWith(names(data), "catch_"))) data <- sum_catches(data)$data
  tables <- lapply(data[names(data) != "year"], spread)
  has_rows <- spread(TRUE, FALSE)
  tables <- without_total_amounts(tables, fleets)
  amounts <- fleet_amounts(tables[["catch"]], tables[["effort"]], has_rows, fleets, options)
  result <- list(data = c(list(year = years), amounts$data), notes = amounts$notes)
  for (name in setdiff(names(tables), c("catch", "effort"))) {
    if (is_repeated(tables[[sub("^(se|timing)_", "", name)]] %||% tables[[name]])) {
      result$data[[name]] <- first_known(tables[[name]])
      result$notes <- c(result$notes, sprintf("`%s` is the same for every fleet.", headings[name]))
    } else {
      names <- paste0(name, "_", fleet_suffixes(fleets))
      result$data <- c(result$data, known_columns(tables[[name]], names))
      result$headings[names] <- paste(headings[name], fleets)
    }
  }
  result
}

# The rows of "All fleets" may be needed for an index or effort that the fleets lack. Their catch is
# then left out, if it is the sum of the others.
without_total_amounts <- function(tables, fleets) {
  total <- which(is_total(fleets))[1L]
  catch <- tables[["catch"]]
  if (is.na(total) || is.null(catch)) {
    return(tables)
  }
  is_part <- colSums(!is.na(catch)) > 0L & seq_along(fleets) != total
  has_own <- vapply(tables[grepl("^(cpue|index|effort$)", names(tables))], function(series) {
    !all(is.na(series[, total])) && all(is.na(series[, is_part]))
  }, logical(1))
  sums <- rowSums(catch[, is_part, drop = FALSE], na.rm = TRUE)
  if (any(has_own) && all(abs(sums - catch[, total]) <= 2e-3 * sums, na.rm = TRUE)) {
    spare <- setdiff(intersect(c("catch", "effort"), names(tables)), names(which(has_own)))
    for (name in spare) tables[[name]][, total] <- NA
  }
  tables
}

first_known <- function(table) table[cbind(seq_len(nrow(table)), max.col(!is.na(table), "first"))]

# Whether several fleets have a value in some year, and never different ones.
is_repeated <- function(table) {
  sum(rowSums(!is.na(table)) > 1L) > 1L && all(table == first_known(table), na.rm = TRUE)
}

known_columns <- function(table, names) {
  is_known <- colSums(!is.na(table)) > 0L
  stats::setNames(lapply(which(is_known), function(j) table[, j]), names[is_known])
}

# A fleet with no row for a year did not fish, but a row with no catch leaves the total unknown. One
# that never has a catch or an effort is a survey.
fleet_amounts <- function(catch, effort, has_rows, fleets, options) {
  if (is.null(catch)) {
    if (length(effort)) check_fleet_names(fleets)
    return(list(data = if (length(effort)) known_columns(effort, paste0("effort_", fleets))))
  }
  effort <- effort %||% (NA * catch)
  has_catch <- colSums(!is.na(catch)) > 0L
  has_effort <- colSums(!is.na(effort)) > 0L
  is_within <- are_within_others(catch, fleets)
  is_whole_effort <- is_total(fleets) & has_effort & !has_catch & sum(has_effort) == 1L
  own <- which((has_catch | has_effort) & !is_within & !is_whole_effort)
  notes <- sprintf("Left out the catch of `%s`, which is a part of another.", fleets[is_within])
  if (sum(has_catch) == 1L && is_total(fleets[has_catch])) {
    uncaught <- fleets[intersect(own, which(!has_catch))]
    notes <- sprintf("Left out the effort of `%s`, which has no catch.", uncaught)
    own <- which(has_catch)
  }
  whole_effort <- known_columns(effort[, is_whole_effort, drop = FALSE], "effort")
  if (length(own) < 2L) {
    own_effort <- known_columns(effort[, own, drop = FALSE], "effort")
    return(list(data = c(list(catch = catch[, own[1L]]), own_effort, whole_effort), notes = notes))
  }
  check_fleet_names(fleets[own])
  check_catches_differ(catch[, own, drop = FALSE], has_rows[, own, drop = FALSE], options)
  catch[!has_rows & rowSums(has_rows[, own, drop = FALSE]) > 0L] <- 0
  data <- c(
    stats::setNames(lapply(own, function(j) catch[, j]), paste0("catch_", fleets[own])),
    known_columns(effort[, own, drop = FALSE], paste0("effort_", fleets[own])), whole_effort
  )
  list(data = data, notes = notes)
}

# Only the user, and no trial of a reading, may say that these are fleets.
check_catches_differ <- function(catch, has_rows, options) {
  is_shared <- any(rowSums(has_rows) > 1L) && all(catch == first_known(catch), na.rm = TRUE)
  if (is_shared && (is.null(options$fleet) || !is.null(options$is_trial))) {
    abort_input(
      "Every fleet has the same catch each year, which may be the total repeated.",
      i = "If it is, name the fleets' column in {.arg series}; to add them up, in {.arg fleet}."
    )
  }
}

# "Of which" starts a list of the parts of the fleet above, which may run on until they add up.
are_within_others <- function(catch, fleets) {
  is_within <- has_kind(fleets, "within")
  catch[is.na(catch)] <- 0
  for (first in setdiff(which(is_within), 1L)) {
    left <- catch[, first - 1L]
    for (last in first:ncol(catch)) {
      left <- left - catch[, last]
      is_spent <- all(abs(left) <= 2e-3 * catch[, first - 1L])
      if (is_spent) is_within[first:last] <- TRUE
      if (is_spent || any(left < 0)) break
    }
  }
  is_within
}
