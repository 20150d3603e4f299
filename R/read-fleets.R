# From the catches of several fleets to their total.

# Adds up columns of catch. A fleet caught nothing before its first value and after its last, but a
# gap between them leaves the total unknown.
add_fleets <- function(catches, year, group = NULL) {
  if (ncol(catches) == 1L) {
    return(list(catch = c(catches)))
  }
  is_idle <- is.na(catches)
  for (rows in split(seq_along(year), group %||% 1L)) {
    for (j in seq_len(ncol(catches))) {
      active <- year[rows][!is.na(catches[rows, j])]
      is_idle[rows, j] <- year[rows] < min(active, Inf) | year[rows] > max(active, -Inf)
    }
  }
  is_idle[rowSums(!is.na(catches)) == 0L, ] <- FALSE
  catches[is_idle] <- 0
  total <- rowSums(catches)
  check_no_subtotal(catches[which(total > 0), , drop = FALSE])
  list(catch = total, note = c(
    if (any(is_idle)) "A fleet's catch is 0 before its first value and after its last.",
    if (anyNA(total)) {
      paste0("A fleet's catch is missing in ", format_years(year[is.na(total)]), ".")
    }
  ))
}

check_fleet_names <- function(names) {
  words <- heading_words(names, keeps_units = TRUE)
  is_total <- (grepl(total_words, words) | grepl("\\b(sub)?totals?\\b", words)) &
    !grepl("\\bothers?\\b", words)
  if (any(is_total)) abort_subtotal(names[is_total][1L], "other fleets")
  is_advice <- has_words("advice", words)
  if (any(is_advice)) {
    abort_input(
      "{.var {names[is_advice]}} would be added to the catch, but seems to be a limit on it.",
      i = "Remove it, or rename it if it is a fleet."
    )
  }
}

abort_subtotal <- function(name, parts) {
  abort_input(
    "{.var {name}} seems to be the total of {parts}.",
    i = "Adding them up would count the catch twice. Keep the total or its parts."
  )
}

# A subtotal's parts are among the fleets that never exceed it: all of them, or those to which a
# regression gives a coefficient of 1. A few years could match by chance, so they need all fleets.
check_no_subtotal <- function(catches) {
  active <- which(colSums(catches) > 0 & ncol(catches) > 2L)
  for (j in active) {
    own <- catches[, j]
    smaller <- setdiff(intersect(which(colSums(catches > 1.001 * own) == 0L), active), j)
    candidates <- list(seq_len(ncol(catches))[-j])
    if (length(smaller) > 1L && length(unique(own)) > 4L) {
      shares <- qr.coef(qr(catches[, smaller]), own)
      candidates <- c(candidates, list(smaller, smaller[which(shares > 0.5)]))
    }
    for (parts in candidates[lengths(candidates) > 1L]) {
      if (all(abs(rowSums(catches[, parts, drop = FALSE]) - own) <= 2e-3 * own)) {
        abort_subtotal(colnames(catches)[j], format_list(colnames(catches)[parts]))
      }
    }
  }
}

# `data` has a row for each fleet and year. Efforts of different fleets cannot be added, so each
# fleet gives an index instead.
spread_fleets <- function(data, fleet, is_declared) {
  fleets <- unique(fleet)
  check_fleet_names(fleets)
  years <- sort(unique(data$year))
  spread <- function(values) {
    table <- matrix(NA_real_, length(years), length(fleets), dimnames = list(NULL, fleets))
    replace(table, cbind(match(data$year, years), match(fleet, fleets)), values)
  }
  catches <- spread(data$catch %||% abort_input("Fleets need a {.var catch} column."))
  is_repeated <- apply(catches, 1L, function(x) length(unique(stats::na.omit(x))) <= 1L)
  if (!is_declared && all(is_repeated) && any(rowSums(!is.na(catches)) > 1L)) {
    abort_input(
      "Every fleet has the same catch each year, which may be the total repeated.",
      i = "If it is, name the fleets' column in {.arg series}; to add them up, in {.arg fleet}."
    )
  }
  # A fleet with no row for a year did not fish, but a row with no catch leaves the total unknown.
  catches[is.na(catches)] <- 0
  catches[years %in% data$year[is.na(data$catch)], ] <- NA
  summed <- add_fleets(catches, years)
  notes <- c(paste0("Added the catches of ", format_list(fleets), "."), summed$note)
  if (length(index_columns(data)) == 0L && !is.null(data$effort)) {
    data$cpue <- ifelse(data$effort > 0 & data$catch > 0, data$catch / data$effort, NA)
    notes <- c(notes, "Each fleet's index is its catch over its effort, where both are above 0.")
  }
  wide <- new_table(year = years, catch = summed$catch)
  suffixes <- make.unique(gsub(" ", "_", heading_words(fleets, TRUE)), "_")
  for (name in setdiff(names(data), c("year", "catch"))) {
    table <- spread(data[[name]])
    for (j in which(colSums(!is.na(table)) > 0L)) {
      wide[[paste0(name, "_", suffixes[j])]] <- table[, j]
    }
  }
  list(data = wide, notes = notes)
}
