# From a user's data frame to checked years, catches and efforts.

# Returns the rows in order of year as `data`, with its `year` and `catch` as plain numbers.
validate_stock <- function(data, needs_catch = TRUE) {
  data <- check_table(data)
  year <- year_column(data)
  check_size(length(year), "years")
  if (is.unsorted(year)) {
    data <- take_rows(data, order(year))
    year <- sort(year)
  }
  check_consecutive(year)
  list(data = data, year = year, catch = if (needs_catch) catch_column(data, year))
}

# Far above any real use, and low enough that nothing runs for hours or fills the memory.
size_limits <- c(years = 5000, indices = 200, columns = 2000, cells = 2e7, megabytes = 100)

check_size <- function(count, what) {
  if (count > size_limits[[what]]) {
    abort_input(
      "The data have {format_number(count)} {what}; the limit is
       {format_number(size_limits[[what]])}.",
      i = if (what == "years") "For many stocks in one table, use {.fn fit_many}."
    )
  }
}

check_table <- function(data, name = "data") {
  if (inherits(data, "surplus_stocks")) {
    abort_input(
      "{.arg {name}} holds {length(data)} stocks.",
      i = "Pick one, as in {.code data[[1]]}, or use {.fn fit_many}."
    )
  }
  if (inherits(data, "surplus_course")) data <- data$years
  if (is_time_series(data)) data <- plain_table(data)
  if (!is.data.frame(data)) {
    abort_input(
      "{.arg {name}} must be a data frame, not {describe_value(data)}.",
      i = "Give it a row for each year."
    )
  }
  if (length(oldClass(data)) > 1L) {
    about <- attr(data, "stock")
    data <- structure(as.data.frame(data), stock = about[c("format", "name")])
    attr(data, "stock")$headings <- about$headings %||% noted_headings(about$notes)
  }
  data <- plain_table(data)
  if (anyNA(attr(data, "names"))) names(data)[is.na(names(data))] <- ""
  if (.row_names_info(data, 2L) == 0L) {
    abort_input("{.arg {name}} has no rows.", i = "Give it a row for each year.")
  }
  data
}

# The name of a standard column, in whatever letter case the user wrote it.
find_column <- function(data, name, required = TRUE) {
  columns <- attr(data, "names")
  found <- columns[tolower(columns) == name]
  if (length(found) > 1L) {
    abort_input(
      "The data have more than one {.var {name}} column: {.var {found}}.",
      i = "Keep the one to use."
    )
  }
  if (length(found) == 0L && required) {
    abort_input(
      "The data have no {.var {name}} column.",
      i = "Their columns are {.var {columns}}. Rename the one that holds the {name}."
    )
  }
  if (length(found)) found
}

# `where` turns row positions into words.
number_column <- function(data, name, where) {
  x <- .subset2(data, name)
  if (!is.numeric(x) || !is.null(dim(x))) {
    if (!is.atomic(x) || !is.null(dim(x)) || !all(is.na(x))) abort_not_numbers(x, name, where)
  }
  x <- as.double(x)
  if (any(is.infinite(x))) {
    abort_input(
      "{.var {name}} is infinite in {where(is.infinite(x))}.",
      i = "Correct it, or enter NA if it is unknown."
    )
  }
  x
}

abort_not_numbers <- function(x, name, where) {
  if (is.character(x) || is.factor(x)) {
    text <- as.character(x)
    is_text <- !is.na(text) & is.na(suppressWarnings(as.double(text)))
    if (any(is_text)) {
      abort_input(
        "{.var {name}} holds text in {where(is_text)}: {.val {utils::head(text[is_text], 5)}}.",
        i = "Enter a plain number, or NA for a missing value."
      )
    }
  }
  abort_input(
    "{.var {name}} must be a numeric column, but its class is {.cls {class(x)}}.",
    i = "If it holds numbers, convert it with {.code as.numeric(as.character(x))}."
  )
}

in_rows <- function(rows) {
  paste(if (sum(rows) > 1) "rows" else "row", format_years(which(rows), "later rows"))
}

in_years <- function(year) function(rows) format_years(year[rows])

year_column <- function(data) {
  name <- find_column(data, "year")
  year <- number_column(data, name, in_rows)
  if (anyNA(year)) {
    abort_input(
      "{.var {name}} is missing in {in_rows(is.na(year))}.",
      i = "Enter the year, or remove the row."
    )
  }
  is_odd <- year != round(year) | abs(year) > 1e6
  if (any(is_odd)) {
    abort_input(
      "{.var {name}} is not a whole year in {in_rows(is_odd)}: {utils::head(year[is_odd], 5)}.",
      i = "Give a row for each year. An index can have a timing; see {.fn index_options}. For parts
           of years, use {.code fit_state_space(dynamics = \"continuous\")}."
    )
  }
  as.integer(year)
}

# `year` is sorted.
check_distinct <- function(year) {
  if (is.unsorted(year, strictly = TRUE)) {
    abort_input(
      "{.var year} repeats {format_years(year[duplicated(year)])}.",
      i = "Give one row for each year: sum the catches of fleets, and give each index a column.
           For parts of years, use {.code fit_state_space(dynamics = \"continuous\")}."
    )
  }
}

check_consecutive <- function(year) {
  check_distinct(year)
  n <- length(year)
  if (year[n] - year[1L] != n - 1L) {
    abort_input(
      "{.var year} skips {format_years(setdiff(year[1]:year[n], year))}.",
      i = "Add a row for each year with its catch, and NA for an index that was not measured."
    )
  }
}

check_not_negative <- function(x, name, year) {
  if (any(x < 0, na.rm = TRUE)) {
    abort_input(
      "{.var {name}} is negative in {format_years(year[which(x < 0)])}.",
      i = "Correct it. If the number is a code for a missing value, enter the true one."
    )
  }
  x
}

catch_column <- function(data, year, remedy = NULL) {
  name <- find_column(data, "catch")
  catch <- number_column(data, name, in_years(year))
  if (anyNA(catch)) {
    abort_input(
      "{.var {name}} is missing in {format_years(year[is.na(catch)])}.",
      i = remedy %||% "The model removes each year's catch, so it needs all of them.
           Enter 0 for a year without fishing."
    )
  }
  check_not_negative(catch, name, year)
}

effort_column <- function(stock, required = TRUE) {
  name <- find_column(stock$data, "effort", required)
  if (is.null(name)) {
    return(NULL)
  }
  effort <- number_column(stock$data, name, in_years(stock$year))
  check_not_negative(effort, name, stock$year)
  is_idle <- !is.na(effort) & effort == 0 & ((stock$catch %||% 0) > 0) %in% TRUE
  if (any(is_idle)) {
    abort_input(
      "{.var {name}} is 0 in {format_years(stock$year[is_idle])}, but there is a catch.",
      i = "Enter the effort, or NA if it is unknown."
    )
  }
  effort
}

check_some_catch <- function(stock) {
  if (all(stock$catch == 0, na.rm = TRUE)) {
    abort_input(
      "{.var catch} is 0 in every year.",
      i = "The model learns from how the stock responds to fishing, so it needs some catch."
    )
  }
}
