# Splits a sheet into blocks, each with its own column of years.

# A list of tables, as block_table() makes them.
find_tables <- function(found, options) {
  cells <- without_row_numbers(found$cells, found$separator)
  named <- unlist(options[c("catch", "effort", "indices", "se")])
  header <- find_header(cells, options$year)
  sheet <- list(
    separator = found$separator, widths = found$widths, name = found$name, title = found$title,
    unit = "row", notes = found$notes
  )
  if (is.null(header)) {
    across <- find_years_across(cells) %||% abort_no_header(cells, options$year)
    titles <- describe_skipped(cells[seq_len(across$row - 1L), , drop = FALSE], "row")
    cells <- turned(cells, across, named)
    sheet[c("widths", "unit", "notes")] <- list(NULL, "column", c(found$notes, titles))
    header <- list(row = 1L, column = 1L)
  }
  top <- headings_at(cells, header, named)
  headings <- with_title(top$headings, role_in_title(found$title) %||% found$name, named)
  headings <- with_positions(headings, if (sheet$unit == "row") "column" else "row")
  sheet <- c(
    sheet, list(cells = cells, row = header$row, heading_rows = top$rows, headings = headings)
  )
  lapply(find_blocks(sheet, header$column, options), block_table, sheet, options)
}

# write.table() gives each row a name, and the names no heading.
without_row_numbers <- function(cells, separator) {
  filled <- which(rowSums(cells != "") > 0L)
  last <- ncol(cells)
  if (is.null(separator) || length(filled) < 3L || last < 3L) {
    return(cells)
  }
  top <- cells[filled[1L], ]
  is_shifted <- top[last] == "" && all(
    top[-last] != "", cells[filled[-1L], last] != "", grepl("^\\d{1,3}$", cells[filled[-1L], 1L]),
    grepl("^\\d{4}$", cells[filled[-1L], 2L])
  )
  if (is_shifted) cells[filled[1L], ] <- c("", top[-last])
  cells
}

# What the title of a table adds to its headings: "Index" for "Table 2: CPUE".
role_in_title <- function(title) {
  title <- without_brackets(title %||% "")
  role <- propose_roles(title)
  # As in "Indices and their CVs".
  if (role == "se" && grepl("\\b(and|with|y|et)\\b", heading_words(title))) role <- "index"
  if (role == "other" && has_kind(title, c("bycatch", "value", "quota"))) {
    return(title)
  }
  switch(role, catch = "Catch", effort = "Effort", index = "Index", se = "CV")
}

# On a sheet or under a title such as CPUE, a column headed Japan is an index. Under CV, any column
# is an index's errors.
with_title <- function(headings, title, named) {
  role <- propose_roles(title %||% "")
  roles <- propose_roles(headings)
  is_other <- role == "other" && has_kind(title, c("bycatch", "value", "quota"))
  if (!(role %in% c(series_roles, "se") || is_other) || role %in% roles) {
    return(headings)
  }
  is_bare <- nzchar(headings) & roles %in% c("", if (role == "se") "index") &
    !is_among(headings, named) &
    !is_only(headings, c(time_kinds, "half", "stock", "species", "fleet", "unit", "note"))
  ifelse(is_bare, ifelse(is_only(headings, "value"), title, paste(title, headings)), headings)
}

# The times in each column that holds years or dates, by its position.
time_columns <- function(sheet, options) {
  body <- sheet$cells[-seq_len(sheet$row), , drop = FALSE]
  is_headed <- has_kind(sheet$headings, c("year", "season", "date")) |
    is_among(sheet$headings, options$year)
  is_data <- is_among(sheet$headings, unlist(options[c("catch", "effort", "indices", "ignore")])) |
    (!is_headed & propose_roles(sheet$headings) %in% c("catch", "effort"))
  times <- lapply(stats::setNames(nm = which(!is_data)), function(j) {
    is_filled <- grepl("[0-9]", body[, j])
    first <- shown_cells(utils::head(body[is_filled, j], 3L))
    if (!is_headed[j] && !any(grepl("\\b(18|19|20)\\d\\d\\b|[-/].*[-/]", first))) {
      return(NULL)
    }
    time <- parse_times(body[, j])
    is_short <- is_only(sheet$headings[j], "year") && !anyNA(time$year[is_filled])
    is_time <- mean(is_calendar_year(time$year[is_filled])) >= 0.7 &&
      (has_kind(sheet$headings[j], "year") || any(time$is_date) || runs_as_years(time$year) ||
        (is_headed[j] && all(abs(diff(stats::na.omit(time$year))) < 4)))
    if (isTRUE(is_time) || is_short || is_among(sheet$headings[j], options$year)) {
      return(time)
    }
    # Such as "Autumn 2010".
    time <- parse_times(sub("^\\D+(\\d{4})$|^(\\d{4})\\D+$", "\\1\\2", body[, j]))
    if (runs_as_years(time$year)) time
  })
  Filter(Negate(is.null), times)
}

# Each block has its `time` column, its other `columns`, and the `timings` of those that have a
# column of dates in the same years.
find_blocks <- function(sheet, main, options) {
  headings <- sheet$headings
  times <- time_columns(sheet, options)
  own <- parse_times(sheet$cells[-seq_len(sheet$row), main])
  others <- setdiff(as.integer(names(times)), main)
  columns <- setdiff(seq_along(headings), c(main, others))
  blocks <- list(list(time = main, columns = columns, unused = others, timings = list()))
  # A column of one year, as that of the assessment, says nothing of its neighbours.
  others <- Filter(function(j) length(unique(stats::na.omit(times[[paste(j)]]$start))) > 1L, others)
  owners <- owning_times(sheet, columns, main, others)
  for (j in others) {
    time <- times[[paste(j)]]
    is_apart <- !identical(is.na(time$year), is.na(own$year))
    owned <- columns[owners == j]
    is_first <- !any(owners == main & nzchar(headings[columns]))
    if (all(time$year == own$year, !is.na(own$year[!is.na(time$year)]), na.rm = TRUE)) {
      is_finer <- is_only(headings[j], time_kinds) && !is_apart
      if (is_finer && (is_first || anyDuplicated(own$start))) blocks[[1L]]$finer <- j
      blocks[[1L]]$timings[headings[owned]] <- list(time$start - time$year)
    } else if (starts_block(headings, c(main, j), headings[owned], is_first, is_apart, options)) {
      blocks[[1L]]$columns <- setdiff(blocks[[1L]]$columns, owned)
      blocks[[1L]]$unused <- setdiff(blocks[[1L]]$unused, j)
      blocks <- c(blocks, list(list(time = j, columns = owned)))
    }
  }
  blocks
}

# The column of years that each of `columns` goes by: the one named after it, as `year.index1` is,
# or the only one between the same blank columns, or else the nearest to its left.
owning_times <- function(sheet, columns, main, others) {
  headings <- sheet$headings
  is_index <- propose_roles(headings[columns]) == "index"
  is_named <- !is_only(headings[others], time_kinds)
  named <- which(is_index)[owners_of(headings[others], headings[columns][is_index])]
  # A last column such as `Survey year` can only be that of the index before it.
  is_last <- others > max(columns[nzchar(headings[columns])], 0L) &
    has_kind(headings[others], "index")
  named[is_last & is.na(named)] <- rev(which(is_index))[1L]
  is_after <- is_named & (columns[named] < others) %in% TRUE
  starts <- sort(c(main, others[!is_after]))
  owners <- starts[pmax(findInterval(columns, starts), 1L)]
  is_blank <- colSums(sheet$cells[-seq_len(sheet$row), , drop = FALSE] != "") == 0L
  part <- cumsum(is_blank & !nzchar(headings))
  alone <- starts[!part[starts] %in% part[starts][duplicated(part[starts])]]
  within <- alone[match(part[columns], part[alone])]
  owners[!is.na(within)] <- within[!is.na(within)]
  owners[named[is_named & !is.na(named)]] <- others[is_named & !is.na(named)]
  errors <- which(propose_roles(headings[columns]) == "se")
  theirs <- which(is_index)[owners_of(headings[columns][errors], headings[columns][is_index])]
  replace(owners, errors[!is.na(theirs)], owners[theirs[!is.na(theirs)]])
}

# The second of `pair` has other years than the first, and the columns `owned`. It `is_first` if no
# data stand between the two, and `is_apart` if they fill different rows.
starts_block <- function(headings, pair, owned, is_first, is_apart, options) {
  second <- headings[pair[2L]]
  is_plain <- is_only(second, time_kinds)
  has_columns <- any(nzchar(owned))
  is_clear <- any(is_plain, is_apart, has_kind(second, series_roles) & has_kind(second, time_kinds))
  if (has_columns && any(is_among(second, options$year), is_clear & !is_first)) {
    return(TRUE)
  }
  # Beside a fishing year, a date may be in the next calendar year.
  is_detail <- all(is_first, is_plain, length(options$year) > 0L | !is_only(second, "year"))
  if (is_detail || !any(has_columns, is_plain, is_apart)) {
    return(FALSE)
  }
  abort_unsettled(
    "{.var {second}} has other years than {.var {headings[pair[1]]}}, and the columns beside it
     could go by either.",
    i = "For tables side by side, start each with its years, and name both in {.arg year}. Otherwise
         leave one out.",
    settle = if (nzchar(second) && !is_apart) list(ignore = second)
  )
}
