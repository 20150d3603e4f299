# SPiCT's list as an annual stock.

spict_stock <- function(input, options) {
  check_options_apply(options, c("indices", "sum_within_year"), "SPiCT's list")
  tables <- spict_tables(input)
  catch <- without_codes(tables$catch, "obsC")
  is_split <- any(catch$duration < 0.999, na.rm = TRUE)
  if (is_split && !options$sum_within_year) {
    abort_unsettled(
      "The catches are for parts of a year, and the models are annual.",
      i = "To add them up, use {.code sum_within_year = TRUE}. To fit them, use {.fn from_spict}.",
      settle = list(sum_within_year = TRUE)
    )
  }
  # A fishing year starts when its catch does.
  start <- if (is_split) 0 else catch$time[1L] %% 1
  data <- spict_annual(catch, start, "catch", is_split)
  if (length(tables$effort)) {
    effort <- spict_annual(without_codes(tables$effort, "obsE"), start, "effort", is_split)
    data$effort <- effort$effort[match(data$year, effort$year)]
  }
  values <- tables$indices
  headings <- names(values) %||% if (length(values) == 1L) "index" else paste(seq_along(values))
  names <- index_names(headings)
  chosen <- seq_along(values)
  if (!is.null(options$indices)) chosen <- columns_named(options$indices, headings, "indices")
  uncaught <- NULL
  for (i in chosen) {
    index <- without_codes(values[[i]], "obsI")
    placed <- place_index(index$time - start, index$value, data$year, names[i])
    data[c(names[i], paste0("timing_", names[i]))] <- placed[c("value", "timing")]
    uncaught <- c(uncaught, placed$uncaught)
  }
  unused <- setdiff(
    names(input), c("obsC", "timeC", "dtc", "obsI", "timeI", "obsE", "timeE", "dte")
  )
  new_stock(data, options$name, c(
    paste0("Took ", format_list(names(data)[-1L]), " from SPiCT's list."),
    if (length(chosen) && length(data$effort)) {
      "Beside an index, an annual fit to the catches does not use the effort. from_spict() does."
    },
    if (is_split) "Added up the parts of each year.",
    if (start > 0) sprintf("Years start %.2f of the way through the calendar year.", start),
    describe_uncaught(uncaught), describe_lost_zeros(input, catch),
    if (length(unused)) paste0("Left out ", toString(unused, 200), ".")
  ))
}

spict_annual <- function(series, start, name, is_split) {
  start <- to_whole_months(series$time - start)
  if (!is_split && any(abs(start - round(start)) > 0.001)) {
    abort_input("The times of the {name} are not a whole number of years apart.")
  }
  if (any(series$duration > 1.001, na.rm = TRUE)) {
    abort_input(
      "A value of the {name} covers over a year, and the models are annual.",
      i = "Its length is {.field dt{substr(name, 1, 1)}}, or else the least gap between its times."
    )
  }
  time <- new_table(
    year = floor(start + 0.001), start = start, is_date = logical(length(start)),
    duration = series$duration
  )
  summed <- sum_parts(
    stats::setNames(list(series$value), name), time, character(length(start)), FALSE
  )
  c(list(year = time$year[summed$first]), summed$data)
}

# An annual fit must remove every catch, so there a code for a missing one is an error.
without_codes <- function(table, name) {
  if (name != "obsC") table$value[table$value %in% missing_codes] <- NA
  check_no_negatives(table$value, name, table$time)
  table
}

place_index <- function(time, value, years, name) {
  time <- time[!is.na(value)]
  value <- value[!is.na(value)]
  year <- floor(time + 1e-9)
  if (anyDuplicated(year)) {
    abort_input(
      "{.var {name}} has more than one value in {format_years(year[duplicated(year)])}.",
      i = "Split it into an index for each season."
    )
  }
  rows <- match(years, year)
  list(value = value[rows], timing = pmax(time - year, 0)[rows], uncaught = setdiff(year, years))
}
