# JABBA's tables of catches, indices, auxiliary series and their errors.

# A table's `year`, which is its first column, and its other `columns`.
jabba_table <- function(table, name) {
  if (is.matrix(table)) table <- as.data.frame(table)
  table <- check_table(table, name)
  if (length(table) < 2L) abort_input("{.arg {name}} needs a column of years and one of values.")
  if (anyDuplicated(names(table)[-1L]) || !all(nzchar(names(table)[-1L]))) {
    abort_input("Each column of {.arg {name}} needs its own name.")
  }
  year <- year_column(stats::setNames(table[1L], "year"))
  rows <- order(year)
  check_distinct(year[rows])
  columns <- lapply(stats::setNames(nm = names(table)[-1L]), function(column) {
    number_column(
      table[-1L], column, function(rows) paste0(format_years(year[rows]), " of ", name)
    )[rows]
  })
  list(year = year[rows], columns = columns)
}

# The columns of a table in the years of catch.
jabba_columns <- function(table, name, year) {
  table <- jabba_table(table, name)
  has_value <- Reduce(`|`, lapply(table$columns, Negate(is.na)))
  outside <- setdiff(table$year[has_value], year)
  if (length(outside)) {
    abort_input(
      "{.arg {name}} has values in {format_years(outside)}, which {.arg catch} lacks.",
      i = "For an index in the year after the last catch, add that year with a catch of NA."
    )
  }
  lapply(table$columns, `[`, match(year, table$year))
}

# What as_stock() asks of the same table.
check_catch_table <- function(catches, names) {
  if (length(names) > 1L) {
    check_only_catches(names)
    check_one_unit(names)
    check_no_subtotal(catches, names)
  }
}

jabba_catches <- function(table) {
  if (is.null(table)) abort_input("Give JABBA's {.arg catch} table.")
  table <- jabba_table(table, "catch")
  names <- names(table$columns)
  fleets <- matrix(
    unlist(lapply(table$columns, check_not_negative, "catch", table$year)), length(table$year)
  )
  check_catch_table(fleets, names)
  if (length(names) > 1L) cli::cli_inform("Adding up the catches of {.var {names}}.")
  is_partial <- rowSums(is.na(fleets)) %in% seq_len(ncol(fleets) - 1L)
  if (any(is_partial)) {
    abort_input(
      "Some fleets' catches are missing in {format_years(table$year[is_partial])}.",
      i = "Enter 0 for a fleet that did not fish."
    )
  }
  list(year = table$year, catch = rowSums(fleets))
}

# The `values` of the indices or the auxiliary series, their known `errors`, which share a variance,
# and whether that `is_estimated`. The other arguments are the names of JABBA's for them.
jabba_series <- function(x, year, table, errors, least_error, sets, is_estimated) {
  if (is.null(x[[table]])) {
    if (!is.null(x[[errors]])) abort_input("{.arg {errors}} needs {.arg {table}}.")
    return(list())
  }
  values <- jabba_columns(x[[table]], table, year)
  if (table == "cpue") check_only_indices(names(values))
  least <- x[[least_error]] %||% if (is.null(x[[errors]])) 0.1 else 0.001
  check_number(least, least_error, at_least = 0, at_most = 5)
  se <- if (is.null(x[[errors]])) {
    lapply(values, `*`, 0)
  } else {
    jabba_standard_errors(jabba_columns(x[[errors]], errors, year), values, errors, year)
  }
  list(
    values = values, errors = lapply(se, function(own) sqrt(own^2 + least^2)),
    sigma_sets = jabba_sets(x[[sets]], sets, length(values)),
    is_estimated = check_flag(x[[is_estimated]], is_estimated)
  )
}

jabba_standard_errors <- function(errors, values, name, year) {
  if (!identical(names(jabba_errors(errors, names(values))), names(values))) {
    abort_input(
      "{.arg {name}} has its columns in another order than the values, and JABBA pairs them by
       position.",
      i = "Put them in the same order."
    )
  }
  Map(function(se, own, label) {
    is_lacking <- is.na(se) & !is.na(own)
    if (any(is_lacking)) {
      cli::cli_inform(
        "{.var {label}} has no standard error in {format_years(year[is_lacking])}, so as in JABBA
         it is 0.09."
      )
    }
    replace(check_not_negative(se, name, year), is_lacking, 0.09)
  }, errors, values, names(values))
}

jabba_sets <- function(sets, name, count) {
  if (is.null(sets) || count == 0L) {
    return(seq_len(count))
  }
  if (length(check_numbers(sets, name, at_least = 1, whole = TRUE)) < count) {
    abort_argument(name, paste("a number for each of the", count, "series"), sets)
  }
  if (length(sets) > count) {
    cli::cli_inform("As in JABBA, {.arg {name}} counts only as far as the {count} series.")
  }
  sets[seq_len(count)]
}

jabba_catch_cv <- function(x, year) {
  if (!check_flag(x$add.catch.CV, "add.catch.CV")) {
    return(0)
  }
  if (is.null(dim(x$catch.cv))) {
    return(check_number(x$catch.cv, "catch.cv", at_least = 0, at_most = largest_sigma_catch))
  }
  jabba_columns(x$catch.cv, "catch.cv", year)[[1L]]
}
