#' One effort series from several gears
#'
#' Measures each gear's fishing power against a standard gear, and turns all their efforts into
#' units of that one. The result is a stock, ready for any fitter.
#'
#' * `"power"`: a gear's power is its mean CPUE over the standard's, in the years that both fished.
#'   A year's CPUE is its catch over the sum of power times effort.
#' * `"yearly_power"`: power is that ratio in each year, so CPUE is the standard gear's own.
#' * `"log_linear"`: log CPUE is regressed on year and gear, which gives each year's CPUE and each
#'   gear's power, with their standard errors.
#'
#' Effort is the total catch over that CPUE, so a catch whose effort is unknown still counts. Each
#' gear may have its own unit of effort.
#'
#' The log-linear model needs no one gear to have fished in every year. It weighs all gears alike,
#' and leaves out a gear's year with no catch. Its `se_cpue` is the standard error of a year's log
#' CPUE about the mean of all years, as a fit's catchability takes up the rest.
#'
#' The result's `cpue` replaces the gears' own: any index that has a gear's name, or is in
#' proportion to its CPUE. One that is headed as a survey is kept, whatever its gear.
#'
#' No method can see a rise in power that all the gears share, and that makes a stock look better
#' than it is; see `q_trend` in [index_options()]. A gear whose power drifts against the others' is
#' named in a warning.
#'
#' @param data A stock, a data frame or a file, with catch and effort by gear in long or wide form;
#'   see [read_stock()].
#' @param method `"power"`, `"yearly_power"` or `"log_linear"`; see the details.
#' @param standard The name of the standard gear. By default the one with CPUE in most years, and
#'   among those the one that caught most.
#' @param ... For `standardise_effort()`, arguments of [read_stock()], such as `fleet`, `catch` and
#'   `effort`. Otherwise must be empty.
#' @param x,object A result of `standardise_effort()`.
#' @return A stock of `year`, `catch`, `effort`, `cpue`, any `se_cpue`, and any columns of surveys.
#'   `tidy()` gives each `gear`'s `power` with its 95% limits, its `years` and its `share` of the
#'   catch. `augment()` gives each gear's `catch`, `effort`, `cpue`, `power` and `standard_effort`
#'   by `year`. Several stocks come as a list.
#' @examples
#' landings <- read_stock(system.file("extdata", "gears.csv", package = "surplus"))
#' standard <- standardise_effort(landings)
#' standard
#' plot(standard)
#' fit_equilibrium(standard, shape = "best")
#' tidy(standardise_effort(landings, "log_linear", standard = "Gillnet"))
#' @export
standardise_effort <- function(data, method = "power", standard = NULL, ...) {
  check_choice(method, "method", names(effort_methods))
  check_label(standard, "standard")
  stock <- if (is.character(data) && !is.matrix(data)) {
    read_stock(data, ...)
  } else {
    stock_from(data, list(...), substitute(data))
  }
  if (inherits(stock, "surplus_stocks")) {
    stock[] <- lapply(stock, standardise_effort, method, standard)
    return(stock)
  }
  gears <- gear_series(stock)
  base <- standard_gear(gears, standard)
  found <- if (method == "log_linear") log_linear_powers(gears, base) else mean_powers(gears, base)
  yearly <- matrix(found$powers$power, nrow(gears$cpue), ncol(gears$cpue), byrow = TRUE)
  if (method == "yearly_power") yearly <- gears$cpue / standard_cpue(gears, base)
  is_known <- !is.na(gears$cpue)
  cpue <- found$cpue %||%
    (rowSums(gears$catch * is_known, na.rm = TRUE) / rowSums(yearly * gears$effort, na.rm = TRUE))
  cpue[!(cpue > 0) %in% TRUE] <- NA
  index <- sub("^(se|timing)_", "", names(stock))
  replaced <- own_cpue_of(gears, stock)
  is_survey <- index %in% setdiff(index_columns(stock), replaced)
  series <- c(
    list(year = stock$year, catch = stock$catch, effort = stock$catch / cpue, cpue = cpue),
    if (!is.null(found$se)) list(se_cpue = found$se), unclass(stock)[is_survey]
  )
  series$effort[stock$catch %in% 0] <- 0
  drift <- describe_drift(gears, cpue, stock$year)
  notes <- c(
    found$notes, describe_unmeasured(stock, gears, cpue), drift,
    if ("cpue" %in% names(stock)) "The data's own `cpue` is replaced."
  )
  about <- attr(stock, "stock")
  headings <- about$headings[c("catch", names(stock)[is_survey])]
  result <- new_stock(series, about$name, notes, headings = headings)
  attr(result, "stock")[c("method", "standard", "powers", "by_year")] <- list(
    method, gears$names[[base]], gear_table(gears, found$powers, stock),
    gear_years(gears, yearly, stock)
  )
  class(result) <- c("surplus_standard_effort", class(result))
  if (length(drift)) warn_user(drift, "surplus_warning_drift")
  result
}

effort_methods <- c(
  power = "mean fishing power", yearly_power = "each year's fishing power",
  log_linear = "a log-linear model of year and gear"
)

# Matrices of `catch`, `effort` and `cpue` with a column for each gear, and the gears' `names`.
gear_series <- function(stock) {
  suffixes <- sub("^effort_", "", grep("^effort_", names(stock), value = TRUE))
  suffixes <- suffixes[paste0("catch_", suffixes) %in% names(stock)]
  if (length(suffixes) == 0L || !is.null(stock[["duration"]])) {
    abort_input(
      "The data have no yearly catch and effort by gear: their columns are {.var {names(stock)}}.",
      i = "Name a column of gears in {.arg fleet}, or each gear's columns in {.arg catch} and
           {.arg effort}."
    )
  }
  names <- stats::setNames(unname(attr(stock, "stock")$fleets[suffixes]) %||% suffixes, suffixes)
  series <- function(kind) {
    columns <- lapply(
      paste0(kind, "_", suffixes), named_column, stock = list(data = stock, year = stock$year)
    )
    matrix(unlist(columns), nrow(stock))
  }
  gears <- list(catch = series("catch"), effort = series("effort"), names = names)
  place <- which(gears$effort == 0 & gears$catch > 0, arr.ind = TRUE)
  if (length(place)) {
    abort_input(
      "{.val {names[place[1, 2]]}} has a catch in {stock$year[place[1, 1]]}, but an effort of 0.",
      i = "Enter the effort, or NA if it is unknown."
    )
  }
  gears$cpue <- ifelse(gears$effort > 0, gears$catch / gears$effort, NA)
  gears$effort[is.na(gears$catch)] <- NA
  c(gears, list(year = stock$year))
}

standard_gear <- function(gears, standard) {
  if (is.null(standard)) {
    return(order(-colSums(gears$cpue > 0, na.rm = TRUE), -colSums(gears$catch, TRUE))[1L])
  }
  found <- match_names(clean_cells(standard), gears$names)
  if (is.na(found)) {
    abort_input("{.arg standard} is {.val {standard}}, but the gears are {.val {gears$names}}.")
  }
  found
}

# The indices that are a gear's own CPUE, by their headings or their values, and so no surveys.
own_cpue_of <- function(gears, stock) {
  names <- index_columns(stock)
  headings <- without_units(series_label(names, attr(stock, "stock")$headings))
  labels <- own_words(headings, without_kinds(headings, c("index", "nominal", "standardised")))
  is_named <- !is.na(match_names(labels, gears$names)) & !grepl("survey", heading_words(headings))
  is_proportional <- vapply(unclass(stock)[names], function(values) {
    ratios <- log(values / gears$cpue)
    ratios[!is.finite(ratios)] <- NA
    any(colSums(!is.na(ratios)) > 3L & apply(ratios, 2L, stats::sd, na.rm = TRUE) < 0.01)
  }, logical(1))
  is_derived <- names %in% c("cpue", paste0("cpue_", names(gears$names)))
  names[is_named | is_proportional | is_derived]
}

standard_cpue <- function(gears, base) {
  is_lacking <- !(gears$cpue[, base] > 0) %in% TRUE & rowSums(gears$catch, na.rm = TRUE) > 0
  if (any(is_lacking)) {
    abort_input(
      "{.val {gears$names[base]}} has no CPUE in {format_years(gears$year[is_lacking])}, so that
       year has no fishing power.",
      i = "Choose another {.arg standard} or {.arg method}."
    )
  }
  gears$cpue[, base]
}

gear_table <- function(gears, powers, stock) {
  spread <- exp(qt(0.975, pmax(powers$df, 1)) * powers$se)
  spread[is.na(spread)] <- Inf
  is_known <- !is.na(stock$catch)
  new_table(
    gear = unname(gears$names), power = unname(powers$power), lower = unname(powers$power / spread),
    upper = unname(ifelse(spread < Inf, powers$power * spread, Inf)),
    years = as.integer(colSums(!is.na(gears$cpue))),
    share = colSums(gears$catch[is_known, , drop = FALSE]) / sum(stock$catch[is_known])
  )
}

gear_years <- function(gears, powers, stock) {
  table <- new_table(
    year = rep(stock$year, length(gears$names)),
    gear = rep(unname(gears$names), each = nrow(stock)),
    catch = c(gears$catch), effort = c(gears$effort), cpue = c(gears$cpue), power = c(powers),
    standard_effort = c(powers * gears$effort)
  )
  take_rows(table, !is.na(table$cpue))
}

describe_unmeasured <- function(stock, gears, cpue) {
  share <- 1 - sum(
    (gears$catch * !is.na(gears$cpue))[!is.na(stock$catch), ]
  ) / sum(stock$catch, na.rm = TRUE)
  is_lacking <- is.na(cpue) & !stock$catch %in% 0
  c(
    if (isTRUE(share > 1e-9)) {
      sprintf(
        "%.2g%% of the catch has no effort, and is taken to have the CPUE of the rest.", 100 * share
      )
    },
    if (any(is_lacking)) {
      paste0("There is no CPUE or effort in ", format_years(stock$year[is_lacking]), ".")
    }
  )
}

# Gears whose CPUE has a trend against the mean of the others, of half as much again over its years.
describe_drift <- function(gears, cpue, year) {
  logs <- log(replace(gears$cpue, gears$cpue == 0, NA) / cpue)
  logs <- sweep(logs, 2L, colMeans(logs, na.rm = TRUE))
  sums <- rowSums(logs, na.rm = TRUE)
  counts <- rowSums(!is.na(logs))
  changes <- vapply(seq_along(gears$names), function(j) {
    gap <- logs[, j] - (sums - logs[, j]) / (counts - 1)
    rows <- which(is.finite(gap) & counts > 1)
    if (length(rows) < 5L || stats::sd(gap[rows]) < 1e-9) {
      return(0)
    }
    is_clear <- stats::cor.test(year[rows], gap[rows])$p.value < 0.01 / length(gears$names)
    is_clear * stats::cov(year[rows], gap[rows]) / stats::var(year[rows]) * diff(range(year[rows]))
  }, numeric(1))
  j <- which.max(abs(changes))
  if (abs(changes[j]) > log(1.5)) {
    sprintf(
      "Against the other gears, the CPUE of %s changed by a factor of %.2g over its years. %s",
      gears$names[j], exp(changes[j]),
      "So the gears do not all follow the stock with a steady power."
    )
  }
}

#' @rdname standardise_effort
#' @export
tidy.surplus_standard_effort <- function(x, ...) {
  check_dots_empty(...)
  check_format(attr(x, "stock"))$powers
}

#' @rdname standardise_effort
#' @export
augment.surplus_standard_effort <- function(x, ...) {
  check_dots_empty(...)
  check_format(attr(x, "stock"))$by_year
}

#' @export
print.surplus_standard_effort <- function(x, ...) {
  about <- check_format(attr(x, "stock"))
  print_wrapped(
    sprintf("Effort in units of %s, by %s", about$standard, effort_methods[[about$method]])
  )
  print_table(about$powers)
  print_wrapped(c("Limits are 95%, and shares are of the catch.", about$notes, ""))
  NextMethod()
}
