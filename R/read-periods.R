# A table whose rows are parts of years, kept as they are.

sub_annual_stock <- function(table, options, file_name) {
  if (length(unique(paste(table$by, table$fleet, table[["series"]]))) > 1L) {
    abort_input(
      "With {.arg sub_annual}, the table must hold one stock, with a column for each series.",
      i = "Its rows are labelled by stock, fleet or series. Give each period one row."
    )
  }
  headings <- names(table$columns)
  roles <- heading_words(headings)
  is_period <- roles %in% c(names(parts_of_year), "duration")
  decimal <- options$decimal %||% decimal_mark(table$columns, table$separator)
  periods <- Map(
    numbers_in, table$columns[is_period], headings[is_period], list(table$rows), decimal
  )
  table$columns[is_period] <- NULL
  taken <- take_columns(table, options)
  stock <- validate_periods(as_table(c(taken$data, stats::setNames(periods, roles[is_period]))))
  data <- c(stock[c("year", "duration")], stock$data[setdiff(names(taken$data), "year")])
  notes <- c(
    table$notes, taken$notes,
    if (any(is_period)) paste0("periods: ", format_headings(headings[is_period]), "."),
    describe_durations(stock$duration[!is.na(stock$catch)])
  )
  new_stock(data, options$name %||% table$by[1L] %||% file_name, notes)
}
