# From the catches and efforts of several fleets to their total and their indices.

# In a wide table a fleet caught nothing before its first value and after its last, but a gap
# between them leaves the total unknown. Columns of months are no fleets, and all are needed.
with_idle_fleets <- function(data, year, group) {
  columns <- which(startsWith(names(data), "catch_"))
  shares <- parse_times(sprintf("2000 %s", substring(names(data)[columns], 7L)))$duration
  if (length(columns) < 2L || !anyNA(shares)) {
    if (length(columns) > 1L && sum(shares) < 0.99) {
      abort_input("The columns of catch cover only a part of the year.")
    }
    return(list(data = data))
  }
  has_any <- Reduce(`|`, lapply(data[columns], Negate(is.na)))
  is_filled <- FALSE
  for (j in columns) {
    is_known <- !is.na(data[[j]])
    is_idle <- has_any & (year < stats::ave(ifelse(is_known, year, Inf), group, FUN = min) |
      year > stats::ave(ifelse(is_known, year, -Inf), group, FUN = max))
    data[[j]][is_idle] <- 0
    is_filled <- is_filled || any(is_idle)
  }
  note <- "A fleet's catch is 0 before its first value and after its last."
  list(data = data, notes = note[is_filled])
}

# From a row for each fleet and year to columns for each fleet. One with no row for a year did not
# fish, but a row with no catch leaves the total unknown.
spread_fleets <- function(data, fleet, options) {
  fleets <- unique(fleet)
  check_fleet_names(fleets)
  years <- sort(unique(data$year))
  check_size(as.double(length(years)) * length(fleets) * (length(data) - 1L), "cells")
  places <- cbind(match(data$year, years), match(fleet, fleets))
  spread <- function(values, absent = NA_real_) {
    replace(matrix(absent, length(years), length(fleets)), places, values)
  }
  if (any(startsWith(names(data), "catch_"))) data <- sum_catches(data)$data
  if (is.null(options$fleet) && !is.null(data[["catch"]]) && anyDuplicated(data$year) &&
    all(data$catch == data$catch[match(data$year, data$year)], na.rm = TRUE)) {
    abort_input(
      "Every fleet has the same catch each year, which may be the total repeated.",
      i = "If it is, name the fleets' column in {.arg series}; to add them up, in {.arg fleet}."
    )
  }
  columns <- lapply(setdiff(names(data), "year"), function(name) {
    table <- spread(data[[name]], if (name == "catch") 0 else NA_real_)
    suffixes <- if (name %in% c("catch", "effort")) fleets else fleet_suffixes(fleets)
    labels <- paste0(name, "_", suffixes)
    is_kept <- name == "catch" | colSums(!is.na(table)) > 0L
    stats::setNames(lapply(which(is_kept), function(j) table[, j]), labels[is_kept])
  })
  c(list(year = years), unlist(columns, recursive = FALSE))
}

fleet_suffixes <- function(fleets) make.unique(gsub(" ", "_", heading_words(fleets, TRUE)), "_")

# The `data` with one catch in place of the fleets', and their `catches`.
sum_catches <- function(data) {
  is_fleet <- startsWith(names(data), "catch_")
  catches <- do.call(cbind, data[is_fleet])
  colnames(catches) <- substring(colnames(catches), 7L)
  total <- rowSums(catches)
  check_no_subtotal(catches, colnames(catches))
  list(data = c(data["year"], list(catch = total), data[!is_fleet][-1L]), catches = catches)
}

# Efforts of different fleets cannot be added, so each fleet gives an index instead, and keeps its
# catch for standardise_effort(). Returns the `data`, the `fleets` by their suffixes, and `notes`.
total_fleets <- function(data) {
  if (!any(startsWith(names(data), "catch_"))) {
    return(list(data = data))
  }
  summed <- sum_catches(data)
  data <- summed$data
  fleets <- stats::setNames(colnames(summed$catches), fleet_suffixes(colnames(summed$catches)))
  notes <- paste0("Added the catches of ", toString(fleets, 300L), ".")
  efforts <- match(tolower(paste0("effort_", fleets)), tolower(names(data)))
  if (all(is.na(efforts))) {
    return(list(data = data, notes = notes))
  }
  own <- which(!is.na(efforts))
  names(data)[efforts[own]] <- paste0("effort_", names(fleets)[own])
  catches <- stats::setNames(lapply(own, \(j) summed$catches[, j]), names(fleets)[own])
  if (length(index_columns(data)) == 0L) {
    rate <- function(catch, effort) ifelse(effort > 0 & catch > 0, catch / effort, NA)
    cpue <- Map(rate, catches, data[efforts[own]])
    cpue <- Filter(function(values) !all(is.na(values)), cpue)
    data[sprintf("cpue_%s", names(cpue))] <- cpue
    notes <- c(notes, "Each fleet's index is its catch over its effort, where both are above 0.")
  }
  data[paste0("catch_", names(catches))] <- catches
  list(data = data, fleets = fleets[own], notes = notes)
}

check_fleet_names <- function(names) {
  if (any(is_total(names))) abort_subtotal(names[is_total(names)][1L], "other fleets")
  is_quota <- has_kind(names, "quota")
  if (any(is_quota)) {
    abort_unsettled(
      "{.var {names[is_quota]}} would be added to the catch, but seems to be a limit on it.",
      i = "Leave it out, or rename it if it is a fleet.", settle = list(ignore = names[is_quota])
    )
  }
}

abort_subtotal <- function(name, parts) {
  abort_unsettled(
    "{.var {name}} seems to be the total of {parts}.",
    i = "Adding them up would count the catch twice. Keep the total or its parts.",
    settle = list(ignore = name)
  )
}

# A subtotal is of all the other fleets, or of some that never exceed it: all of those, or the ones
# to which a regression gives a coefficient of 1. A few years could match by chance, so they need
# all fleets. Only the 100 nearest in the table are tried, which keeps the cost linear.
check_no_subtotal <- function(catches, names) {
  colnames(catches) <- names
  catches <- catches[which(rowSums(catches) > 0), , drop = FALSE]
  catches <- catches[, colSums(catches) > 0, drop = FALSE]
  total <- rowSums(catches)
  is_sum <- function(sums, own) all(abs(sums - own) <= 2e-3 * own)
  for (j in seq_len(ncol(catches) * (ncol(catches) > 2L))) {
    own <- catches[, j]
    if (is_sum(total - own, own)) {
      abort_subtotal(colnames(catches)[j], toString(colnames(catches)[-j], 100L))
    }
    near <- catches[, setdiff(max(j - 50L, 1L):min(j + 50L, ncol(catches)), j), drop = FALSE]
    smaller <- near[, colSums(near > 1.001 * own) == 0L, drop = FALSE]
    if (ncol(smaller) < 2L || length(unique(own)) < 5L) next
    for (parts in list(seq_len(ncol(smaller)), which(qr.coef(qr(smaller), own) > 0.5))) {
      if (length(parts) > 1L && is_sum(rowSums(smaller[, parts]), own)) {
        abort_subtotal(colnames(catches)[j], format_list(colnames(smaller)[parts]))
      }
    }
  }
}
