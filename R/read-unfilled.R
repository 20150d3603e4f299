# A role may stay unfilled only if no column could fill it.

# The columns of numbers that have no role, those that come nearest to one first.
spare_columns <- function(roles, columns) {
  spare <- which(roles %in% c("", "unclear", "other"))
  spare <- spare[order(match(roles[spare], c("unclear", "", "other")))]
  Filter(function(j) is_measured(columns[[j]], names(columns)[j]), spare)
}

check_has_catch <- function(roles, columns, options) {
  if ("catch" %in% roles) {
    return(invisible())
  }
  spare <- spare_columns(roles, columns)
  has_both <- all(c("effort", "index") %in% roles)
  is_lost <- isTRUE(options$is_trial) && length(options$ignore) > 0L
  if (!has_both || is_lost || (length(spare) && is.null(options$catch))) {
    abort_unsettled(
      "None of {.var {names(columns)}} is known as a catch.",
      i = "Name it in {.arg catch}{if (has_both) ', or give catch = character()' else ''}.",
      readings = unnamed_catch_readings(names(columns)[spare[roles[spare] != "other"]], roles)
    )
  }
}

unnamed_catch_readings <- function(headings, roles) {
  headings <- headings[!has_kind(headings, c("index", "biomass", "measure", "sample", "effort"))]
  is_hinted <- has_kind(headings, c("catch", "total", "gear", catch_units))
  # Were there no index or effort either, a column such as `E` could be any of the three.
  is_only_lack <- any(roles %in% series_roles)
  is_set <- (are_fleets(headings) && (is_only_lack || any(is_hinted))) ||
    any(is_total(headings)) || sum(!is.na(share_of_year(headings))) > 1L
  if (length(headings) == 1L || (length(headings) && is_set)) {
    catch_readings(headings)
  } else if (any(is_hinted)) {
    catch_readings(headings[is_hinted])
  } else if (length(headings) && is_only_lack) {
    c(catch_readings(headings), if (length(headings) == 2L) readings_of("catch", headings))
  }
}

# For a stock that has neither an index nor an effort.
check_no_index_left <- function(roles, columns, tables, reasons, options) {
  headings <- names(columns)
  spare <- setdiff(spare_columns(roles, columns), parts_of_catch(roles, columns, tables))
  is_qualified <- has_kind(headings[spare], "index") & is.na(reasons[spare])
  spare <- spare[roles[spare] != "other" | is_qualified]
  # To give up the only index settles nothing.
  lost <- if (isTRUE(options$is_trial)) options$ignore[propose_roles(options$ignore) == "index"]
  if (length(spare) + length(lost) == 0L) {
    return(invisible())
  }
  why <- sprintf("`%s` is %s.", headings, reasons)[!is.na(reasons)]
  abort_unsettled(
    "No column is known as an index or an effort, but {.var {c(headings[spare], lost)}} could be.",
    i = if (length(why)) "{why}",
    i = if (any(grepl("\\b(log|ln)\\b", without_kinds(headings[spare], character())))) {
      "An index must be on its own scale, so undo a logarithm first."
    },
    i = "Name it in {.arg indices} or {.arg effort}, or give {.code indices = character()}.",
    readings = index_readings(sort(spare[roles[spare] != "other"]), roles, columns, tables)
  )
}

# Unknown columns that add up to the catch are its fleets.
parts_of_catch <- function(roles, columns, tables) {
  parts <- Filter(function(j) roles[j] == "", spare_columns(roles, columns))
  catch <- which(roles == "catch")
  if (length(catch) != 1L || length(parts) < 2L) {
    return(NULL)
  }
  values <- evidence_matrix(columns[c(catch, parts)], tables[c(catch, parts)])
  values[is.na(values)] <- 0
  sums <- values[, -1L, drop = FALSE] %*% outer(seq_along(parts), seq_along(parts), `<=`)
  parts[seq_len(match(TRUE, colSums(abs(sums - values[, 1L]) > 0.005 * values[, 1L]) == 0L, 0L))]
}

# Readings of the `spare` columns as efforts and indices, the likeliest first.
index_readings <- function(spare, roles, columns, tables) {
  headings <- names(columns)
  is_rate <- grepl("^(?!.*EFFORT).*(PER|slash)", as_kinds(headings), perl = TRUE)
  spare <- spare[!has_kind(headings[spare], c("catch", "gear", "total")) | is_rate[spare]]
  spare <- spare[!heading_words(headings[spare]) %in% c("f", "m", "z", "recruits")]
  efforts <- spare[has_kind(headings[spare], c("effort", "measure", "sample")) & !is_rate[spare]]
  others <- Filter(
    function(j) !any(setdiff(loose_numbers(columns[[j]]), missing_codes) < 0, na.rm = TRUE),
    setdiff(spare, efforts)
  )
  reasons <- tryCatch(
    reasons_against(replace(roles, others, "index"), columns, tables), surplus_error = \(error) NULL
  )
  others <- setdiff(others, which(!is.na(reasons)))
  is_known <- is_rate[others] | has_kind(headings[others], c("biomass", "standardised", "nominal"))
  reading <- function(effort, indices) {
    Filter(length, list(effort = headings[effort], indices = headings[indices]))
  }
  if (length(efforts)) {
    return(c(
      lapply(efforts, reading, others[is_known]),
      if (!all(is_known)) list(reading(efforts[1L], others))
    ))
  }
  c(
    list(reading(NULL, others[is_known])), list(reading(NULL, others)),
    if (!any(is_known, roles == "se") && length(others) == sum(roles == "catch")) {
      list(reading(others, NULL))
    }
  )
}

# Whether a column could be a series: numbers that vary, and do not just count the rows.
is_measured <- function(text, heading) {
  values <- utils::head(unique(text), 200L)
  values <- values[!is_missing_text(values)]
  length(values) >= min(length(text), 2L) && mean(looks_like_number(values)) > 0.5 &&
    !is_only(heading, "note") && !is_counter(text, heading) &&
    !identical(text, paste(seq_along(text)))
}
