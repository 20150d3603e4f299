# Turns the columns that have a role into numbers, under the names that a fit knows.

take_columns <- function(table, options, roles = column_roles(table, options)) {
  headings <- names(table$columns)
  is_index <- roles == "index"
  check_size(sum(is_index), "indices")
  names <- replace(roles, is_index, index_names(headings[is_index]))
  for (role in c("se", "timing")) {
    columns <- which(roles == role)
    owners <- which(is_index)[owners_of(headings[columns], headings[is_index])]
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
  summed <- if (any(is_catch)) add_fleets(do.call(cbind, values[is_catch]), table$year, table$by)
  sources <- split(sprintf("`%s`", headings[used]), factor(names[used], unique(names[used])))
  quoted <- function(text) format_list(sprintf("`%s`", text))
  list(
    data = as_table(c(
      list(year = table$year), summed["catch"],
      stats::setNames(values[!is_catch], names[used][!is_catch])
    )),
    notes = c(
      paste0(names(sources), ": ", vapply(sources, paste, "", collapse = " + "), "."), summed$note,
      if (decimal == ",") "The decimal mark is a comma.",
      if (any(is_coded)) {
        paste0("Negative codes in ", quoted(names(values)[is_coded]), " are missing.")
      },
      if (any(names == "")) paste0("Left out the column ", quoted(headings[names == ""]), ".")
    )
  )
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
