# From a user's data frame to checked series of effort and CPUE.

# Returns a stock with `effort`, `cpue`, and whether it `has_years` and they are `consecutive`.
# Pairs that are already at equilibrium need no years.
effort_stock <- function(data, indices, pairs_allowed = FALSE) {
  data <- check_table(data)
  stock <- paired_stock(data, needs_years = !pairs_allowed)
  stock$consecutive <- stock$has_years && all(diff(stock$year) == 1L)
  if (!is.null(stock$catch)) check_some_catch(stock)
  stock$effort <- effort_column(stock, required = is.null(stock$catch))
  index <- single_index(stock, indices)
  stock$cpue <- index$values
  if (is.null(stock$catch)) {
    stock$catch <- stock$effort * stock$cpue
  } else if (is.null(stock$effort)) {
    stock$effort <- ifelse(stock$catch == 0, 0, stock$catch / stock$cpue)
  } else {
    stock$cpue <- in_catch_units(stock, index$name)
  }
  stock$index_name <- index$name
  stock
}

paired_stock <- function(data, needs_years) {
  has_years <- !is.null(find_column(data, "year", required = needs_years))
  year <- if (has_years) year_column(data) else seq_len(nrow(data))
  data <- take_rows(data, order(year))
  year <- sort(year)
  if (needs_years) check_consecutive(year) else check_distinct(year)
  has_catch <- !is.null(find_column(data, "catch", required = FALSE))
  if (!has_catch && length(detect_indices(data)) == 0L) find_column(data, "catch")
  list(
    data = data, year = year, has_years = has_years,
    catch = if (has_catch) catch_column(data, year, "Enter it, with 0 for a year without fishing.")
  )
}

single_index <- function(stock, indices) {
  if (!is.null(indices) && !is_string(indices)) {
    abort_argument("indices", "the name of one column", indices)
  }
  found <- resolve_indices(stock, indices)
  if (length(found) > 1L) {
    abort_input(
      "This method uses one CPUE series, but the data have {.var {names(found)}}.",
      i = "Name one in {.arg indices}, or use {.fn fit_production}."
    )
  }
  list(name = names(found), values = found[[1L]]$values)
}

# Yield is CPUE times effort, so an index on a scale of its own would put MSY in the wrong units.
in_catch_units <- function(stock, name) {
  implied <- stock$effort * stock$cpue
  ratio <- sum(stock$catch[!is.na(implied)]) / sum(implied, na.rm = TRUE)
  if (!is.finite(ratio) || abs(log(ratio)) < 0.02) {
    return(stock$cpue)
  }
  cli::cli_inform(
    "Multiplying {.var {name}} by {signif(ratio, 4)}, to put it in units of catch over effort."
  )
  stock$cpue * ratio
}
