# From long tables, fleets and parts of years to a row for each year.

# Moves the columns that label rows out of `columns`: the stock, the fleet, and the series' name.
take_labels <- function(table, options) {
  headings <- names(table$columns)
  words <- heading_words(headings)
  is_text <- vapply(table$columns, function(text) {
    text <- unique(text)
    !any(looks_like_number(text)) && !all(is_missing_text(text))
  }, logical(1))
  find <- function(kind, argument = kind, among = TRUE) {
    given <- options[[argument]]
    found <- which(grepl(label_words[[kind]], words) & among)
    if (!is.null(given)) found <- columns_named(given, headings, argument)
    if (length(found) > 1L) {
      abort_input("{.var {headings[found]}} could each be {.arg {argument}}.", i = "Name one.")
    }
    found
  }
  found <- list(by = find("by"), fleet = find("fleet"), series = find("series", among = is_text))
  if (length(found$by) == 0L && is.null(options$by)) found$by <- find("species", "by")
  found$value <- find("value")
  if (length(found$value) && !length(found$series)) {
    found[c("series", "fleet")] <- list(found$fleet, NULL)
  }
  if (!length(found$series)) found$value <- NULL
  found <- Filter(length, found)
  for (kind in setdiff(names(found), "value")) {
    labels <- shown_cells(table$columns[[found[[kind]]]])
    if (any(labels == "")) {
      abort_input(
        "{.var {headings[found[[kind]]]}} is blank in {table$rows[labels == ''][1]}.",
        i = "Fill it in for every row."
      )
    }
    # Spellings that differ only in letter case are one label.
    table[[kind]] <- labels[match(tolower(labels), tolower(labels))]
    what <- c(by = "stocks", fleet = "fleets", series = "series")[[kind]]
    table$notes <- c(table$notes, sprintf("%s: `%s`.", what, headings[found[[kind]]]))
  }
  for (units in table$columns[grepl("^(units?|unidad|satuan)$", words)]) check_units(units, table)
  table$value <- if (length(found$value)) table$columns[[found$value]]
  table$columns[unlist(found)] <- NULL
  table
}

check_units <- function(units, table) {
  for (own in split(units, paste(table$by, table[["series"]], character(length(units))))) {
    own <- setdiff(tolower(own), "")
    if (length(own) > 1L) {
      abort_input("The rows are in different units: {.val {own}}.", i = "Convert them to one.")
    }
  }
}

# One column for each series of a table of names and values. Other columns must then be the same
# for all of a year's rows, but for standard errors, which follow their series.
spread_series <- function(table) {
  key <- paste(table$by, table$fleet, table$year, sep = "\r")
  check_one_row_each(paste(key, table$series), table)
  first <- which(!duplicated(key))
  row <- match(key, key[first])
  series <- unique(table$series)
  check_size(length(series), "columns")
  spread <- function(text, names) {
    cells <- matrix("", length(first), length(series))
    cells[cbind(row, match(table$series, series))] <- text
    is_used <- colSums(array(!is_missing_text(cells), dim(cells))) > 0L
    stats::setNames(lapply(which(is_used), function(j) cells[, j]), names[is_used])
  }
  roles <- guess_roles(names(table$columns))
  columns <- if (length(table$value)) spread(table$value, series)
  for (j in seq_along(roles)) {
    text <- table$columns[[j]]
    heading <- names(table$columns)[j]
    if (roles[j] %in% c("index", "se")) {
      prefix <- if (roles[j] == "se") "se" else heading_words(heading)
      columns <- c(columns, spread(text, paste(prefix, series)))
      next
    }
    known <- which(!is_missing_text(text))
    once <- text[known][match(seq_along(first), row[known])]
    if (roles[j] != "" && any(text[known] != once[row[known]])) {
      abort_input(
        "{.var {heading}} differs between the rows of one year.",
        i = "If they are fleets to add up, name their column in {.arg fleet}."
      )
    }
    columns <- c(columns, stats::setNames(list(replace(once, is.na(once), "")), heading))
  }
  table$columns <- columns
  table$rows <- paste("the rows of", table$year)
  for (name in c("year", "rows", "by", "fleet")) table[name] <- list(table[[name]][first])
  table
}

check_one_row_each <- function(key, table) {
  twin <- anyDuplicated(key)
  if (twin > 0L) {
    abort_input(
      "The year {table$year[twin]} is in both {table$rows[match(key[twin], key)]} and
       {table$rows[twin]}.",
      i = "If the rows are different stocks or fleets, name their column in {.arg by} or
           {.arg fleet}. If they are parts of a year, use {.code sum_within_year = TRUE}."
    )
  }
}

# Adds up columns of catch. A fleet caught nothing before its first value and after its last, but a
# gap between them leaves the total unknown.
add_fleets <- function(catches, year, group = NULL) {
  if (ncol(catches) == 1L) {
    return(list(catch = c(catches)))
  }
  is_idle <- is.na(catches)
  for (rows in split(seq_along(year), group %||% 1L)) {
    for (j in seq_len(ncol(catches))) {
      active <- year[rows][!is.na(catches[rows, j])]
      is_idle[rows, j] <- year[rows] < min(active, Inf) | year[rows] > max(active, -Inf)
    }
  }
  is_idle[rowSums(!is.na(catches)) == 0L, ] <- FALSE
  catches[is_idle] <- 0
  total <- rowSums(catches)
  is_half <- colSums(abs(2 * catches - total) > 1e-3 * total, na.rm = TRUE) == 0
  is_total <- grepl(total_words, heading_words(colnames(catches)))
  if (any(is_total) || (ncol(catches) > 2L && any(is_half) && any(total > 0, na.rm = TRUE))) {
    abort_input(
      "One of {.var {colnames(catches)}} seems to be the total of the others.",
      i = "Adding them up would count the catch twice. Keep the total or the fleets."
    )
  }
  list(catch = total, note = c(
    if (any(is_idle)) "A fleet's catch is 0 before its first value and after its last.",
    if (anyNA(total)) {
      paste0("A fleet's catch is missing in ", format_years(year[is.na(total)]), ".")
    }
  ))
}

# `data` has a row for each fleet and year. Efforts of different fleets cannot be added, so each
# fleet gives an index instead.
spread_fleets <- function(data, fleet, is_declared) {
  fleets <- unique(fleet)
  years <- sort(unique(data$year))
  spread <- function(values) {
    table <- matrix(NA_real_, length(years), length(fleets), dimnames = list(NULL, fleets))
    replace(table, cbind(match(data$year, years), match(fleet, fleets)), values)
  }
  catches <- spread(data$catch %||% abort_input("Fleets need a {.var catch} column."))
  is_repeated <- apply(catches, 1L, function(x) length(unique(stats::na.omit(x))) <= 1L)
  if (!is_declared && all(is_repeated) && any(rowSums(!is.na(catches)) > 1L)) {
    abort_input(
      "Every fleet has the same catch each year, which may be the total repeated.",
      i = "If it is, name the fleets' column in {.arg series}; to add them up, in {.arg fleet}."
    )
  }
  # A fleet with no row for a year did not fish.
  catches[is.na(spread(seq_along(fleet)))] <- 0
  summed <- add_fleets(catches, years)
  summed$catch[years %in% data$year[is.na(data$catch)]] <- NA
  notes <- c(paste0("Added the catches of ", format_list(fleets), "."), summed$note)
  if (length(index_columns(data)) == 0L && !is.null(data$effort)) {
    data$cpue <- ifelse(data$effort > 0 & data$catch > 0, data$catch / data$effort, NA)
    notes <- c(notes, "Each fleet's index is its catch over its effort, where both are above 0.")
  }
  wide <- new_table(year = years, catch = summed$catch)
  suffixes <- make.unique(gsub(" ", "_", heading_words(fleets, TRUE)), "_")
  for (name in setdiff(names(data), c("year", "catch"))) {
    table <- spread(data[[name]])
    for (j in which(colSums(!is.na(table)) > 0L)) {
      wide[[paste0(name, "_", suffixes[j])]] <- table[, j]
    }
  }
  list(data = wide, notes = notes)
}

# Sums catch and effort over the parts of each year, which must all have as many.
sum_parts <- function(data, group) {
  key <- paste(group, floor(data$year))
  key <- factor(key, unique(key))
  counts <- tabulate(key)
  first <- !duplicated(key)
  if (any(counts < max(counts))) {
    abort_input(
      "Not every year has {max(counts)} parts: see
       {format_years(floor(data$year[first])[counts < max(counts)])}.",
      i = "Their sums would be too low. Add the missing parts, with 0 for no catch, or remove them."
    )
  }
  summed <- take_rows(data, first)
  summed$year <- floor(summed$year)
  for (name in setdiff(names(data), "year")) {
    summed[[name]] <- vapply(split(data[[name]], key), USE.NAMES = FALSE, function(values) {
      if (name %in% c("catch", "effort")) {
        return(sum(values))
      }
      values <- unique(values[!is.na(values)])
      if (length(values) > 1L) {
        abort_input(
          "{.var {name}} has several values in one year, and an index cannot be summed.",
          i = "Keep one a year, or leave it out with {.code indices = character()}."
        )
      }
      values[1L]
    }, numeric(1))
  }
  list(data = summed, first = first)
}
