#' Read a stock's data
#'
#' `read_stock()` reads CSV, TSV, space-separated text, xls and xlsx as people save them.
#' `as_stock()` does the same for a data frame, and converts JABBA's and SPiCT's inputs. Both say
#' which column they took for what and what they left out. What could be read in two ways is an
#' error that names the argument to settle it.
#'
#' @section Columns:
#' Letter case, accents, stray spaces and units in brackets do not matter. Any other column is left
#' out, as are quotas, values in money, percentages, confidence limits and fitted values. Catches
#' and indices keep their units. Standard errors are taken to be those of the log index, unless
#' their heading has a percent sign or the index's unit, when they are converted.
#'
#' | Taken for | Headings |
#' |---|---|
#' | `year` | year, yr, season, time, ano, annee, tahun |
#' | `catch` | Any with catch, landings, yield, captura, tangkapan or produksi; ct |
#' | `effort` | Any with effort, esfuerzo or upaya |
#' | An index | Any with cpue, lpue, index, abundance or survey; catch rate; bt |
#' | Its standard errors | se or cv, with the index's heading if there are several |
#' | `by` | stock or species; both if a stock holds several species |
#' | `fleet` | fleet, gear, fishery, flag or country |
#' | `series`, `value` | series, variable, name, type, index or survey, if text; value |
#'
#' Title rows, a row of units, blank rows, totals and footnotes are left out. Years may run across
#' the page. A season such as 1932-33 is the year in which it starts. Blank, `NA`, `-` and `n/a` are
#' missing, as are codes such as -9 and -999 anywhere but in a catch.
#'
#' The catches of fleets are added. One counts as 0 in a year for which it has no row or, in a wide
#' table, before its first value and after its last; any other gap leaves the total missing. If
#' fleets have effort and no index, each gives an index of its catch over its effort. A fleet that
#' is a quota, or the total of others by its name or its numbers, is an error.
#'
#' @section JABBA and SPiCT:
#' Give `read_stock()` JABBA's catch, cpue and optional se files in that order, or a folder of them;
#' or give `as_stock()` a list of `catch`, `cpue` and `se`. Every column of the first is added, and
#' every column of the second is an index.
#'
#' Give `as_stock()` SPiCT's list of `obsC`, `timeC`, `obsI` and `timeI`, or `obsE` and `timeE`. The
#' fraction of each `timeI` becomes that observation's timing; see [index_options()].
#' `indices` picks from `obsI` by name, or by number as text if it has no names.
#'
#' @section Limits:
#' A file may have 100 MB, 2,000 columns and 20 million cells; a stock, 5,000 years and 200 indices.
#'
#' @param path A file; or JABBA's files.
#' @param x A data frame, or JABBA's or SPiCT's list. For the methods, a stock.
#' @param ... For `as_stock()`, any of the arguments from `year` on. Otherwise must be empty.
#' @param sheet The name or number of a workbook's sheet, if several hold a table.
#' @param encoding The encoding of a text file. By default UTF-8, UTF-16 or else Windows-1252.
#' @param year,catch,effort,indices The headings of these columns, in place of the guesses. Several
#'   `catch` columns are added. `character()` takes no effort, or no index.
#' @param se The headings of the standard errors of the log indices, in the order of the indices.
#' @param by,fleet The headings of columns that name each row's stock, or its fleet. Several `by`
#'   columns are joined.
#' @param series,value In a long table, the headings of the series' names and of their values.
#' @param decimal `"."` or `","`, where the numbers leave it in doubt.
#' @param sum_within_year Whether to add up the catch and effort of months or quarters.
#' @param sub_annual Whether to keep rows that are parts of a year, for the
#'   [continuous-time model][continuous_model]. The year is then a decimal, or has a numeric column
#'   headed `quarter` or `month` beside it; one headed `duration` is kept too.
#' @param name The stock's name. By default that in the data, or the file's.
#' @param object A stock.
#' @return A stock: a data frame of `year`, `catch`, any `effort`, indices whose names start with
#'   `cpue` or `index`, and their `se_` and `timing_` columns, ready for any fitter. It prints a
#'   summary; `as.data.frame()` shows the rows. Several stocks come as a named list, for
#'   [fit_many()].
#' @examples
#' stock <- read_stock(system.file("extdata", "swordfish.csv", package = "surplus"))
#' stock
#' plot(stock)
#'
#' spict <- list(obsC = albacore$catch, timeC = 1967:1989, obsI = albacore$cpue, timeI = 1967:1989)
#' coef(fit_production(as_stock(spict)))
#' @export
read_stock <- function(path, ..., sheet = NULL, encoding = NULL, year = NULL, catch = NULL,
                       effort = NULL, indices = NULL, se = NULL, by = NULL, fleet = NULL,
                       series = NULL, value = NULL, decimal = NULL, sum_within_year = FALSE,
                       name = NULL, sub_annual = FALSE) {
  check_dots_empty(...)
  options <- check_read_options(mget(c("sheet", "encoding", stock_options), environment()))
  if (is.character(path) && (length(path) > 1L || isTRUE(dir.exists(path)))) {
    return(announce(jabba_stock(lapply(jabba_paths(path), read_cells, options), options)))
  }
  found <- read_cells(path, options)
  announce(stocks_in(found, options, sub("[.][[:alnum:]]+$", "", basename(path))))
}

stock_options <- c(
  "year", "catch", "effort", "indices", "se", "by", "fleet", "series", "value", "decimal",
  "sum_within_year", "name", "sub_annual"
)

check_read_options <- function(options) {
  for (name in c("year", "name", "encoding")) check_label(options[[name]], name)
  if (!is.null(options$decimal)) check_choice(options$decimal, "decimal", c(".", ","))
  options$sum_within_year <- check_flag(options$sum_within_year %||% FALSE, "sum_within_year")
  options$sub_annual <- check_flag(options$sub_annual %||% FALSE, "sub_annual")
  if (options$sub_annual && options$sum_within_year) {
    abort_input("Give {.arg sub_annual} or {.arg sum_within_year}, not both.")
  }
  options
}

#' @rdname read_stock
#' @export
as_stock <- function(x, ...) {
  options <- check_named_list(list(...), "...", "list(catch = \"landings\")")
  unknown <- setdiff(names(options), stock_options)
  if (length(unknown)) abort_unknown_arguments(unknown, stock_options)
  if (inherits(x, c("surplus_stock", "surplus_stocks")) && length(options) == 0L) {
    return(x)
  }
  # Each is present, so that `$se` cannot match `series`.
  options[setdiff(stock_options, names(options))] <- list(NULL)
  options <- check_read_options(options)
  if (is.matrix(x) && !is.null(colnames(x))) x <- as.data.frame(x)
  announce(if (is.data.frame(x)) {
    stocks_in(frame_cells(x), options)
  } else if (is.list(x) && "obsC" %in% names(x)) {
    spict_stock(x, options)
  } else if (is.list(x) && is.data.frame(x[["catch"]])) {
    tables <- Filter(
      length, lapply(c(catch = "catch", cpue = "cpue", se = "se"), \(name) x[[name]])
    )
    jabba_stock(lapply(tables, function(table) frame_cells(check_table(table, "x"))), options)
  } else {
    abort_argument("x", "a data frame, or JABBA's or SPiCT's list", x)
  })
}

stocks_in <- function(found, options, file_name = NULL) {
  table <- take_labels(find_table(found, options$year), options)
  if (options$sub_annual) {
    return(sub_annual_stock(table, options, file_name))
  }
  if (!is.null(table[["series"]])) table <- spread_series(table)
  taken <- take_columns(table, options)
  data <- taken$data
  notes <- c(table$notes, taken$notes)
  group <- paste(table$by, table$fleet, character(nrow(data)), sep = "\r")
  if (options$sum_within_year) {
    summed <- sum_parts(data, group)
    data <- summed$data
    table[c("by", "fleet")] <- list(table$by[summed$first], table$fleet[summed$first])
    notes <- c(notes, "Added up the parts of each year.")
  } else {
    check_one_row_each(paste(group, floor(data$year)), table)
    check_whole_years(data$year, table$rows)
  }
  labels <- table$by %||% character(nrow(data))
  stocks <- lapply(split(seq_along(labels), factor(labels, unique(labels))), function(rows) {
    columns <- lapply(data, `[`, rows)
    # A series that only other stocks have.
    is_absent <- !names(data) %in% c("year", "catch") & length(rows) < nrow(data) &
      vapply(columns, function(values) all(is.na(values)), logical(1))
    stock <- list(data = as_table(columns[!is_absent]))
    fleet <- table$fleet[rows]
    if (any(fleet != fleet[1L])) {
      stock <- spread_fleets(stock$data, fleet, length(options$fleet) > 0)
    }
    stock
  })
  if (length(stocks) == 1L) {
    name <- options$name %||% table$by[1L] %||% file_name
    return(new_stock(stocks[[1L]]$data, name, c(notes, stocks[[1L]]$notes)))
  }
  notes <- c(notes, utils::head(unique(unlist(lapply(stocks, `[[`, "notes"))), 10L))
  stocks <- Map(
    function(stock, name) new_stock(stock$data, name, stock$notes), stocks, names(stocks)
  )
  structure(stocks, stock = list(format = fit_format, notes = notes), class = "surplus_stocks")
}

check_whole_years <- function(year, rows) {
  first <- match(TRUE, year != floor(year))
  if (!is.na(first)) {
    abort_input(
      "The year in {rows[first]} is {year[first]}, and the models are annual.",
      i = "To count each row in its calendar year, use {.code sum_within_year = TRUE}. To keep
           the rows for the continuous-time model, use {.code sub_annual = TRUE}."
    )
  }
}
