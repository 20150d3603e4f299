# The inputs of JABBA and SPiCT.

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

jabba_stock <- function(found, options) {
  check_options_apply(options, c("year", "catch", "indices", "decimal"), "JABBA's tables")
  tables <- lapply(found, find_table, options$year)
  for (table in tables) {
    check_one_row_each(floor(table$year), table)
    check_whole_years(table$year, table$rows)
  }
  year <- tables$catch$year
  align <- function(table, chosen = NULL, argument = NULL) {
    columns <- table$columns
    if (!is.null(chosen)) columns <- columns[columns_named(chosen, names(columns), argument)]
    rows <- match(year, table$year)
    lapply(columns, function(text) ifelse(is.na(rows), "", text[rows]))
  }
  catches <- align(tables$catch, options$catch, "catch")
  if (any(guess_roles(names(catches)) %in% c("index", "effort"))) {
    abort_input(
      "The catch table has {.var {names(catches)}}.", i = "Name those to add in {.arg catch}."
    )
  }
  indices <- align(tables$cpue, options$indices, "indices")
  errors <- if (is.null(tables$se)) {
    list()
  } else {
    jabba_errors(align(tables$se), names(tables$cpue$columns))[names(indices)]
  }
  is_outside <- !tables$cpue$year %in% year &
    Reduce(`|`, lapply(tables$cpue$columns, looks_like_number), FALSE)
  table <- list(
    columns = c(catches, indices, stats::setNames(errors, sprintf("se %s", names(errors)))),
    year = year, rows = paste("the row of", year), separator = tables$catch$separator
  )
  roles <- rep(c("catch", "index", "se"), lengths(list(catches, indices, errors)))
  options[c("se", "indices")] <- list(NULL)
  taken <- take_columns(table, options, roles)
  new_stock(taken$data, options$name, c(
    unique(unlist(lapply(tables, `[[`, "notes"))), taken$notes,
    describe_uncaught(tables$cpue$year[is_outside])
  ))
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

spict_stock <- function(input, options) {
  check_options_apply(options, c("indices", "sum_within_year"), "SPiCT's list")
  catch <- spict_series(input[["obsC"]], input[["timeC"]], "obsC", "timeC")
  is_split <- any(diff(catch$time) < 0.999) || any(input[["dtc"]] < 0.999)
  if (any(input[["dtc"]] > 1.001)) {
    abort_input("A catch covers over a year: {.field dtc} is above 1.")
  }
  if (is_split && !options$sum_within_year) {
    abort_input(
      "The catches are for parts of a year, and the models are annual.",
      i = "To add them up, use {.code sum_within_year = TRUE}. To fit them, use {.fn from_spict}."
    )
  }
  # A fishing year starts when its catch does.
  start <- if (is_split) 0 else catch$time[1L] %% 1
  annual <- function(series, name) {
    table <- stats::setNames(new_table(series$time - start + 1e-6, series$value), c("year", name))
    if (!is_split && any(table$year %% 1 > 0.001)) {
      abort_input("The times of the {name} are not a whole number of years apart.")
    }
    sum_parts(table, "")$data
  }
  data <- annual(catch, "catch")
  if (length(input[["obsE"]])) {
    effort <- annual(spict_series(input[["obsE"]], input[["timeE"]], "obsE", "timeE"), "effort")
    data$effort <- effort$effort[match(data$year, effort$year)]
  }
  values <- if (is.list(input[["obsI"]])) input[["obsI"]] else Filter(length, list(input[["obsI"]]))
  times <- if (is.list(input[["timeI"]])) input[["timeI"]] else list(input[["timeI"]])
  check_size(length(values), "indices")
  headings <- names(values) %||% if (length(values) == 1L) "index" else paste(seq_along(values))
  names <- index_names(headings)
  chosen <- seq_along(values)
  if (!is.null(options$indices)) chosen <- columns_named(options$indices, headings, "indices")
  uncaught <- NULL
  for (i in chosen) {
    index <- spict_series(values[[i]], times[i][[1L]], "obsI", "timeI")
    placed <- place_index(index$time - start, index$value, data$year, names[i])
    data[c(names[i], paste0("timing_", names[i]))] <- placed[c("value", "timing")]
    uncaught <- c(uncaught, placed$uncaught)
  }
  unused <- setdiff(names(input), c("obsC", "timeC", "dtc", "obsI", "timeI", "obsE", "timeE"))
  new_stock(data, options$name, c(
    paste0("Took ", format_list(names(data)[-1L]), " from SPiCT's list."),
    if (length(chosen) && length(data$effort)) {
      "Beside an index, an annual fit to the catches does not use the effort. from_spict() does."
    },
    if (is_split) "Added up the parts of each year.",
    if (start > 0) sprintf("Years start %.2f of the way through the calendar year.", start),
    describe_uncaught(uncaught),
    if (length(unused)) paste0("Left out ", toString(unused, 200), ".")
  ))
}

spict_series <- function(values, times, values_name, times_name) {
  if (!is.numeric(values) || !is.numeric(times) || length(values) != length(times) ||
    length(times) == 0L || !all(is.finite(times))) {
    abort_input(
      "{.field {values_name}} and {.field {times_name}} must be numbers, with a time for each.",
      i = "They have {length(values)} and {length(times)}."
    )
  }
  if (values_name != "obsC") values[values %in% missing_codes] <- NA
  check_no_negatives(values, values_name, times)
  list(time = as.double(times)[order(times)], value = as.double(values)[order(times)])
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
