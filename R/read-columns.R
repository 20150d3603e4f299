# Turns the columns that have a role into numbers, under the names that a fit knows.

take_columns <- function(table, options, roles = column_roles(table, options)) {
  headings <- names(table$columns)
  is_index <- roles == "index"
  check_size(sum(is_index), "indices")
  names <- replace(roles, is_index, index_names(headings[is_index]))
  for (role in c("se", "timing")) {
    columns <- which(roles == role)
    owners <- which(is_index)[owners_of(headings[columns], headings[is_index])]
    # Bare headings such as `CV`, one straight after each index.
    is_bare <- grepl(sprintf("^(%s)$", role_words[["se"]]), heading_words(headings[columns]))
    if (all(is_bare) && identical(columns - 1L, which(is_index))) owners <- columns - 1L
    if (role == "se" && length(options$se)) {
      columns <- columns_named(options$se, headings, "se")
      owners <- which(is_index)
      if (length(options$indices)) owners <- columns_named(options$indices, headings, "indices")
    }
    if (length(owners) != length(columns) || anyDuplicated(stats::na.omit(owners))) {
      abort_input(
        "{.var {headings[columns]}} cannot be paired with {.var {headings[is_index]}}.",
        i = "Name one column for each index in {.arg se}, or none with {.code se = character()}."
      )
    }
    names[columns] <- ifelse(is.na(owners), "", paste0(role, "_", names[owners]))
  }
  used <- which(names != "")
  used <- used[order(match(roles[used], c("catch", "effort", "index", "se", "timing")))]
  decimal <- options$decimal %||% decimal_mark(table$columns[used], table$separator)
  values <- Map(numbers_in, table$columns[used], headings[used], list(table$rows), decimal)
  is_catch <- names[used] == "catch"
  is_coded <- !is_catch & vapply(values, function(x) any(x %in% missing_codes), logical(1))
  values[is_coded] <- lapply(values[is_coded], function(x) replace(x, x %in% missing_codes, NA))
  Map(check_no_negatives, values, headings[used], list(table$rows))
  rescaled <- as_log_errors(values, names[used], headings[used])
  values <- rescaled$values
  summed <- if (any(is_catch)) {
    if (is.null(options$catch) && sum(is_catch) > 1L) check_fleet_names(headings[used][is_catch])
    add_fleets(do.call(cbind, values[is_catch]), table$year, table$by)
  }
  sources <- split(sprintf("`%s`", headings[used]), factor(names[used], unique(names[used])))
  list(
    data = as_table(c(
      list(year = table$year), summed["catch"],
      stats::setNames(values[!is_catch], names[used][!is_catch])
    )),
    notes = c(
      paste0(names(sources), ": ", vapply(sources, paste, "", collapse = " + "), "."), summed$note,
      rescaled$notes, if (decimal == ",") "The decimal mark is a comma.",
      if (any(is_coded)) {
        paste0("Negative codes in ", format_headings(names(values)[is_coded]), " are missing.")
      },
      if (any(names == "")) {
        paste0("Left out the column ", format_headings(headings[names == ""]), ".")
      }
    )
  )
}

# Standard errors are those of the log index, unless their heading gives another unit.
as_log_errors <- function(values, names, headings) {
  units <- heading_unit(headings)
  # Brackets may also hold the name of a fleet.
  is_measure <- grepl("/|\\b(per|k?g|[km]?t|ton(ne)?s?|lbs?|numbers?|thousands|millions)\\b", units)
  notes <- NULL
  for (j in which(startsWith(names, "se_"))) {
    owner <- match(substring(names[j], 4L), names)
    words <- heading_words(headings[j], keeps_units = TRUE)
    is_relative <- grepl("\\b(cv|log|ln)\\b", words)
    if (grepl("%", headings[j], fixed = TRUE)) {
      values[[j]] <- values[[j]] / 100
      notes <- c(notes, sprintf("Divided `%s` by 100.", headings[j]))
    } else if (!is_relative && is_measure[j] && units[j] == units[owner]) {
      values[[j]] <- values[[j]] / values[[owner]]
      notes <- c(notes, sprintf("Divided `%s` by its index, whose unit it has.", headings[j]))
    } else if (!is_relative) {
      notes <- c(notes, "Standard errors are taken to be those of the log index.")
    }
  }
  list(values = values, notes = unique(notes))
}

check_no_negatives <- function(values, heading, rows) {
  first <- match(TRUE, values < 0)
  if (!is.na(first)) {
    abort_input(
      "{.var {heading}} is {values[first]} in {rows[first]}, and cannot be negative.",
      i = "Correct it, or enter NA if it is missing."
    )
  }
}
