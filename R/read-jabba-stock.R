# JABBA's tables as a stock.

jabba_paths <- function(path) {
  kinds <- c("catch", "cpue", "se")
  if (length(path) == 1L) {
    files <- list.files(path, "[.](csv|txt|tsv|xlsx?)$", ignore.case = TRUE)
    # As in catchSWO.csv or swordfish-se.csv.
    found <- lapply(stats::setNames(nm = kinds), function(kind) {
      grep(sprintf("(^|[^[:alpha:]])(?i:%s)([^a-z]|$)", kind), files, value = TRUE, perl = TRUE)
    })
    if (any(lengths(found) > 1L | lengths(found) < c(1L, 1L, 0L))) {
      abort_input(
        "The folder {.file {path}} does not hold one catch file, one cpue file and at most one se.",
        i = "Give the path of a file, or JABBA's paths in that order."
      )
    }
    found <- unlist(found)
    return(stats::setNames(file.path(path, found), names(found)))
  }
  names <- names(path) %||% kinds[seq_along(path)]
  if (!all(names %in% kinds) || anyDuplicated(names) || !all(kinds[1:2] %in% names)) {
    abort_input("Several paths must be JABBA's files: {.val {kinds}}, by name or in that order.")
  }
  stats::setNames(path, names)[intersect(kinds, names)]
}

check_options_apply <- function(options, known, source) {
  is_given <- !vapply(options[stock_options], \(x) is.null(x) || isFALSE(x), logical(1))
  idle <- setdiff(stock_options[is_given], c(known, "name"))
  if (length(idle)) abort_input("{.arg {idle}} {?does/do} not apply to {source}.")
}

# `sheets` has those of the catch, cpue and any se. `unused` are the other elements of a list.
jabba_stock <- function(sheets, options, unused = NULL) {
  known <- c("year", "catch", "indices", "decimal", "ignore")
  check_options_apply(options, known, "JABBA's tables")
  tables <- Map(function(own, name) {
    table <- unlist(lapply(own, find_tables, options), recursive = FALSE)
    if (length(table) > 1L) abort_input("JABBA's {name} table must have one column of years.")
    check_one_row_each(table[[1L]]$time$year, table[[1L]], FALSE)
    check_whole_years(table[[1L]])
    table[[1L]]
  }, sheets, names(sheets))
  year <- tables$catch$time$year
  align <- function(table, chosen = NULL, argument = NULL) {
    columns <- table$columns
    if (!is.null(chosen)) columns <- columns[columns_named(chosen, names(columns), argument)]
    rows <- match(year, table$time$year)
    lapply(columns, function(text) ifelse(is.na(rows), "", text[rows]))
  }
  catches <- align(tables$catch, options$catch, "catch")
  if (is.null(options$catch)) check_only_catches(names(catches))
  indices <- align(tables$cpue, options$indices, "indices")
  if (is.null(options$indices)) check_only_indices(as.character(names(indices)))
  errors <- if (length(tables$se)) jabba_errors(align(tables$se), names(tables$cpue$columns))
  errors <- errors[names(indices)]
  is_outside <- !tables$cpue$time$year %in% year &
    Reduce(`|`, lapply(tables$cpue$columns, looks_like_number), FALSE)
  table <- list(
    columns = c(catches, indices, errors), rows = paste("the row of", year),
    separator = tables$catch$separator
  )
  names <- index_names(as.character(names(indices)))
  check_size(length(names), "indices")
  names <- c(
    if (length(catches) > 1L) paste0("catch_", names(catches)) else "catch", names,
    if (length(errors)) paste0("se_", names)
  )
  taken <- take_columns(table, names, options)
  idle <- with_idle_fleets(taken$data, year, 1L)
  stock <- total_fleets(c(list(year = year), idle$data))
  unused <- c(unused, unlist(lapply(tables, `[[`, "unused")))
  notes <- c(
    unique(unlist(lapply(tables, `[[`, "notes"))), taken$notes, idle$notes, stock$notes,
    describe_missing_catch(stock$data), describe_uncaught(tables$cpue$time$year[is_outside]),
    if (length(unused)) paste0("Left out ", format_headings(unused), ".")
  )
  headings <- names(table$columns)
  others <- setdiff(c(names(tables$catch$columns), names(tables$cpue$columns)), headings)
  all_names <- c(names, character(length(others)))
  structure(
    new_stock(
      stock$data, options$name, notes,
      headings = stats::setNames(headings, names)[!duplicated(headings)]
    ),
    account = account_of(tables, c(headings, others), all_names, NA, options)
  )
}

check_only_catches <- function(headings) {
  is_other <- propose_roles(headings) %in% c("index", "effort") |
    (length(headings) > 1L & has_kind(headings, c("value", "share")))
  if (length(headings) == 0L) abort_input("JABBA's catch table has only years.")
  if (any(is_other)) {
    abort_unsettled(
      "Every column of JABBA's catch table is added up, but {.var {headings[is_other]}}
       {?does/do} not look like a catch.",
      i = "Give the indices as their own table, and leave out the rest.",
      settle = if (!all(is_other)) list(catch = headings[!is_other])
    )
  }
  if (length(headings) > 1L) check_fleet_names(headings)
}

check_only_indices <- function(headings) {
  roles <- propose_roles(headings)
  is_other <- is_only(headings, "se") | (roles %in% c("se", "other") & "index" %in% roles)
  if (any(is_other) && !all(is_other)) {
    abort_unsettled(
      "Every column of JABBA's cpue table is an index, but {.var {headings[is_other]}} {?does/do}
       not look like one.",
      i = "Leave out those that are none, and rename any that is one.",
      settle = list(indices = headings[roles == "index" | !"index" %in% roles & !is_other])
    )
  }
}

# JABBA pairs them by position. Names are surer, where they agree.
jabba_errors <- function(errors, indices) {
  if (length(errors) != length(indices)) {
    abort_input("The se table has {length(errors)} series, and the cpue table {length(indices)}.")
  }
  owners <- owners_of(names(errors), indices)
  if (anyNA(owners) || anyDuplicated(owners)) {
    if (any(owners != seq_along(owners), na.rm = TRUE)) {
      abort_input("The se table's {.var {names(errors)}} do not match {.var {indices}}.")
    }
    owners <- seq_along(indices)
  }
  stats::setNames(errors, indices[owners])
}

describe_uncaught <- function(years) {
  if (length(years)) {
    paste0("Left out index values in ", format_years(years), ", outside the years of catch.")
  }
}

# A list with tables under other names is joined by year instead.
are_jabba_tables <- function(x) {
  others <- names(Filter(is.data.frame, unclass(x)))
  is.data.frame(x[["catch"]]) && !"iter" %in% names(x[["catch"]]) &&
    !any(propose_roles(setdiff(others, c("catch", "cpue"))) %in% series_roles)
}
