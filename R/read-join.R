# Parts the blocks by stock, and joins those of each by year.

# For each stock by name: its `data` from all the blocks, and its `fleets`, `headings` and `notes`.
# `naming` is what column_names() gives.
split_stocks <- function(blocks, naming, options) {
  labels <- unique(first_spellings(unlist(lapply(blocks, `[[`, "by")) %||% ""))
  rows <- lapply(blocks, function(block) {
    if (is.null(block$by) && length(labels) > 1L) {
      abort_input("There are several stocks, but not every table has a column that names them.")
    }
    own <- rep_len(match(name_key(block$by %||% labels), name_key(labels)), length(block$data$year))
    split(seq_along(own), factor(own, seq_along(labels)))
  })
  lapply(stats::setNames(seq_along(labels), labels), function(i) {
    parts <- Map(function(block, own) {
      data <- lapply(block$data, `[`, own[[i]])
      # A series that only other stocks have.
      is_absent <- !grepl("^(year|catch)", names(data)) & length(labels) > 1L &
        vapply(data, function(values) all(is.na(values)), logical(1))
      fleet <- block$fleet[own[[i]]]
      if (any(fleet != fleet[1L])) {
        spread_fleets(data[!is_absent], fleet, naming$headings, options)
      } else {
        list(data = data[!is_absent])
      }
    }, blocks, rows)
    stock <- total_fleets(join_by_year(lapply(parts, `[[`, "data")), naming$fleets)
    stock$headings <- c(naming$headings, unlist(lapply(parts, `[[`, "headings")), stock$headings)
    stock$notes <- c(unlist(lapply(parts, `[[`, "notes")), stock$notes)
    if (!options$sub_annual) stock$notes <- c(stock$notes, describe_missing_catch(stock$data))
    if (options$sub_annual) with_checked_periods(stock) else stock
  })
}

describe_missing_catch <- function(data) {
  years <- data$year[is.na(data[["catch"]])]
  if (length(years)) paste0("The catch is missing in ", format_years(years), ".")
}

join_by_year <- function(parts) {
  if (length(parts) == 1L) {
    return(parts[[1L]])
  }
  # A year that is repeated, as by an index within a period of catch, keeps its rows.
  keys <- lapply(parts, function(part) make.unique(paste(round(part$year, 6))))
  all_keys <- unique(unlist(keys))
  years <- Filter(length, lapply(parts, function(part) unique(floor(part$year))))
  if (length(years) > 1L && !anyDuplicated(unlist(years))) {
    abort_input(
      "The tables have no year in common: {vapply(years, format_years, character(1))}.",
      i = "Sheets, and tables side by side, are joined by year."
    )
  }
  columns <- unlist(Map(\(part, own) lapply(part, `[`, match(all_keys, own)), parts, keys), FALSE)
  shared <- lapply(c(year = "year", duration = "duration"), function(name) {
    Reduce(function(a, b) ifelse(is.na(a), b, a), columns[names(columns) == name])
  })
  columns <- columns[!names(columns) %in% names(shared)]
  c(Filter(length, shared), columns[order(match(names(columns), c("catch", "effort"), 3L))])
}

with_checked_periods <- function(stock) {
  periods <- validate_periods(as_table(stock$data))
  stock$data <- c(
    periods[c("year", "duration")], periods$data[!names(periods$data) %in% c("year", "duration")]
  )
  stock$notes <- c(stock$notes, describe_durations(periods$duration[!is.na(periods$catch)]))
  stock
}
