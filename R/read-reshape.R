# From long tables and parts of years to a row for each year.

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
    if (length(found) > 1L && (kind != "by" || is.null(given))) {
      abort_input("{.var {headings[found]}} could each be {.arg {argument}}.", i = "Name one.")
    }
    found
  }
  found <- list(by = find("by"), fleet = find("fleet"), series = find("series", among = is_text))
  if (is.null(options$by)) {
    found$by <- if (length(found$by)) with_species(found$by, table) else find("species", "by")
  }
  named <- as.character(unlist(options[c("catch", "effort", "indices", "se")]))
  found$value <- find("value", among = !words %in% heading_words(named))
  if (length(found$value) && !length(found$series)) {
    found[c("series", "fleet")] <- list(found$fleet, NULL)
  }
  if (!length(found$series)) found$value <- NULL
  found <- Filter(length, found)
  for (kind in setdiff(names(found), "value")) {
    labels <- do.call(paste, lapply(found[[kind]], labels_in, table))
    # Spellings that differ only in letter case are one label.
    table[[kind]] <- labels[match(tolower(labels), tolower(labels))]
    what <- c(by = "stocks", fleet = "fleets", series = "series")[[kind]]
    sources <- format_headings(headings[found[[kind]]])
    table$notes <- c(table$notes, sprintf("%s: %s.", what, sources))
  }
  for (units in table$columns[grepl("^(units?|unidad|satuan)$", words)]) check_units(units, table)
  table$value <- if (length(found$value)) table$columns[[found$value]]
  table$columns[unlist(found)] <- NULL
  table
}

labels_in <- function(column, table) {
  labels <- shown_cells(table$columns[[column]])
  if (any(labels == "")) {
    abort_input(
      "{.var {names(table$columns)[column]}} is blank in {table$rows[labels == ''][1]}.",
      i = "Fill it in for every row."
    )
  }
  labels
}

# ICCAT's stocks are areas, each with several species. A species may have both a code and a name.
with_species <- function(stock, table) {
  count <- function(which) length(unique(tolower(do.call(paste, unname(table$columns[which])))))
  for (species in grep(label_words[["species"]], heading_words(names(table$columns)))) {
    if (count(c(species, stock)) > count(stock)) stock <- c(species, stock)
  }
  stock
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
           {.arg fleet}. If they are parts of a year, use {.code sum_within_year = TRUE}, or
           {.code sub_annual = TRUE} for the continuous-time model."
    )
  }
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
