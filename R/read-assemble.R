# From the tables of a file to its stocks.

# `sheets` are as read_cells() gives them. The result carries the arguments that pin its `reading`.
stocks_in <- function(sheets, options, file_name = NULL) {
  report <- paced_reporter("Reading")
  tables <- lapply(unlist(lapply(sheets, sheet_tables, options), FALSE), take_labels, options)
  report(0.4)
  check_arguments_used(tables, options)
  owner <- rep(seq_along(tables), lengths(lapply(tables, `[[`, "columns")))
  columns <- all_columns(tables, owner)
  headings <- names(columns)
  settled <- settle_roles(columns, tables[owner], options)
  report(0.5)
  naming <- column_names(headings, settled$roles, owner, options)
  names <- naming$names
  used <- unique(owner[names != ""])
  blocks <- lapply(used, function(i) annual_block(tables[[i]], names[owner == i], options))
  report(0.9)
  is_ruled_out <- !is.na(settled$reasons)
  unused <- c(unlist(lapply(tables, `[[`, "unused")), headings[names == "" & !is_ruled_out])
  unused <- unused[nzchar(unused)]
  notes <- c(
    unique(unlist(lapply(c(tables, blocks), `[[`, "notes"))),
    if (length(blocks) > 1L) "Joined the tables by year.",
    sprintf("Left out `%s`, which is %s.", headings[is_ruled_out], settled$reasons[is_ruled_out]),
    if (length(unused)) paste0("Left out the column ", format_headings(unused), ".")
  )
  result <- named_stocks(split_stocks(blocks, naming, options), notes, options$name, file_name)
  structure(
    result,
    reading = reading_of(tables[used], headings, names, options),
    account = account_of(tables, headings, names, settled$reasons, options)
  )
}

# A heading that is in several tables takes the name of its own sheet or table.
all_columns <- function(tables, owner) {
  columns <- unlist(lapply(tables, `[[`, "columns"), recursive = FALSE)
  if (length(columns) == 0L) abort_input("The table has years, but no other column with a heading.")
  headings <- names(columns)
  is_twin <- headings %in% headings[duplicated(headings)]
  is_stacked <- lengths(lapply(tables, `[[`, "title")) > 0L
  places <- ifelse(is_stacked, sprintf("[table %d]", seq_along(tables)), sheet_names(tables))
  titles <- vapply(tables, title_of, character(1))[owner]
  titled <- paste(headings, titles)
  is_titled <- is_twin & nzchar(titles) & !titled %in% titled[duplicated(titled)] &
    propose_roles(titled) == propose_roles(headings)
  placed <- trimws(paste(headings, places[owner]))
  names(columns)[is_twin] <- ifelse(is_titled, titled, placed)[is_twin]
  columns
}

named_stocks <- function(stocks, notes, name, file_name) {
  finish <- function(stock, name, notes = NULL) {
    new_stock(stock$data, name, c(notes, stock$notes), stock$fleets, stock$headings)
  }
  if (length(stocks) == 1L) {
    name <- name %||% if (nzchar(names(stocks))) names(stocks) else file_name
    return(finish(stocks[[1L]], name, notes))
  }
  notes <- c(notes, utils::head(unique(unlist(lapply(stocks, `[[`, "notes"))), 10L))
  structure(
    Map(finish, stocks, names(stocks)),
    stock = list(format = fit_format, notes = notes), class = "surplus_stocks"
  )
}

check_arguments_used <- function(tables, options) {
  headings <- unlist(lapply(tables, function(table) c(names(table$columns), table$labels)))
  for (name in label_options) {
    for (heading in options[[name]]) {
      if (!any(same_name(headings, heading))) columns_named(heading, headings, name)
    }
  }
  ignored <- c("", unlist(lapply(tables, `[[`, "ignored")))
  idle <- Filter(function(name) !any(same_name(ignored, name)), options$ignore)
  if (length(idle)) abort_input("{.arg ignore} has {.val {idle}}, which no column or row is named.")
}

# A table's `data` as numbers with a row for each year, the `by` and `fleet` of each, and `notes`.
annual_block <- function(table, names, options) {
  taken <- take_columns(table, names, options)
  time <- table$time
  group <- row_groups(table)
  idle <- with_idle_fleets(taken$data, time$year, group)
  has_amounts <- any(are_amounts(names))
  if (options$sub_annual) {
    check_stack_is_settled(table)
    data <- sub_annual_data(idle$data, table)
    return(list(data = data, by = table$by, notes = c(taken$notes, idle$notes)))
  }
  timings <- index_timings(table, names, idle$data, has_amounts, options)
  summed <- list(data = c(idle$data, timings), first = TRUE)
  if (options$sum_within_year || (!has_amounts && any(time$start != time$year))) {
    # With one row a year there is nothing to add, so a short last year would pass for a whole one.
    if (has_amounts && !anyDuplicated(paste(group, time$year))) check_last_year_is_over(table)
    headings <- stats::setNames(names(table$columns), names)
    summed <- sum_parts(summed$data, time, group, options$closed_season, headings)
  } else {
    check_one_row_each(paste(group, time$year), table)
    check_whole_years(table)
  }
  check_stack_is_settled(table)
  block <- list(
    data = c(list(year = time$year[summed$first]), summed$data), by = table$by[summed$first],
    fleet = table$fleet[summed$first], notes = c(
      taken$notes, idle$notes, summed$notes,
      if (length(timings)) paste0("The dates give ", format_list(names(timings)), ".")
    )
  )
  check_no_sum_of_years(block$data[["catch"]], table$rows[summed$first], group[summed$first])
  block
}

# An index with dates of its own was taken at those times of year.
index_timings <- function(table, names, data, has_amounts, options) {
  # An index for a month or quarter is taken at its middle.
  time <- table$time
  own <- if (!has_amounts) time$start - time$year + pmax(time$duration / 2, 0, na.rm = TRUE)
  timings <- list()
  for (j in which(grepl("^(cpue|index)", names) & !paste0("timing_", names) %in% names)) {
    timing <- table$timings[[names(table$columns)[j]]] %||% own
    timing[is.na(data[[names[j]]])[seq_along(timing)]] <- NA
    if (any(timing > 0, na.rm = TRUE) && !(has_amounts && options$sum_within_year)) {
      timings[[paste0("timing_", names[j])]] <- timing
    }
  }
  timings
}

# A total at the foot of a table can be given the next year by filling down.
check_no_sum_of_years <- function(catch, rows, group) {
  for (own in split(seq_along(catch), group[seq_along(catch)])) {
    last <- own[length(own)]
    is_sum <- abs(2 * catch[last] / sum(catch[own], na.rm = TRUE) - 1) < 1e-4
    if (length(own) > 4L && isTRUE(is_sum) &&
      catch[last] > 2.01 * max(catch[own[-length(own)]], na.rm = TRUE)) {
      abort_input(
        "The catch in {rows[last]} is the sum of the rows above.",
        i = "Remove it if it is their total."
      )
    }
  }
}
