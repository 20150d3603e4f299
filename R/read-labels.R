# The columns that label the rows of a long table, and its series as columns.

# Moves the labels out of `columns`: the stock as `by`, the `fleet`, and the name of the `series`.
take_labels <- function(table, options) {
  headings <- names(table$columns)
  is_text <- vapply(table$columns, is_text_column, logical(1))
  found <- label_columns(table, is_text, options)
  table$labels <- lapply(found, function(columns) headings[columns])
  for (kind in setdiff(names(found), "value")) {
    # In a long table, the rows of the whole stock may name no fleet.
    blank <- if (kind == "fleet" && length(found$value)) "all" else ""
    labels <- lapply(found[[kind]], labels_in, table, blank)
    table[[kind]] <- first_spellings(do.call(paste, labels))
    what <- c(by = "stocks", fleet = "fleets", series = "series")[[kind]]
    table$notes <- c(table$notes, sprintf("%s: %s.", what, format_headings(table$labels[[kind]])))
  }
  for (units in table$columns[is_only(headings, "unit") & is_text]) check_units(units, table)
  table$value <- if (length(found$value)) table$columns[[found$value]]
  table$columns[unlist(found)] <- NULL
  if (is.null(table[["series"]])) table else spread_series(table)
}

# The positions of the columns for each of the `label_options` that the table has.
label_columns <- function(table, is_text, options) {
  headings <- names(table$columns)
  find <- function(kinds, argument, among = TRUE) {
    columns_for(argument, headings, is_only(headings, kinds) & among, options[[argument]])
  }
  is_free <- !is_among(headings, unlist(options[c("catch", "effort", "indices", "se")]))
  found <- list(by = find("stock", "by", is_free), value = find("value", "value", is_free))
  kinds <- if (length(found$value) && is.null(options$series)) column_of_kinds(table, is_text)
  is_other <- !seq_along(headings) %in% kinds
  found$fleet <- find("fleet", "fleet", is_free & is_other)
  is_named <- is_text & is_other & !grepl("pue", tolower(headings))
  found$series <- kinds %||% find(c("series", "index"), "series", is_named)
  # Beside each row's kind, a name is that of its fleet or survey.
  if (length(kinds) && !length(found$fleet)) {
    found$fleet <- find(c("series", "index"), "fleet", is_named)
  }
  if (is.null(options$by)) {
    found$by <- if (length(found$by)) with_species(found$by, table) else find("species", "by")
  }
  if (length(found$value) && !length(found$series)) {
    found[c("series", "fleet")] <- list(found$fleet, NULL)
  }
  if (!length(found$series)) found$value <- NULL
  Filter(length, found[intersect(label_options, names(found))])
}

# Those `given` in an argument, in its order, or else the one that `is_proposed`.
columns_for <- function(argument, headings, is_proposed, given) {
  found <- which(if (is.null(given)) is_proposed else is_among(headings, given))
  can_join <- argument %in% c("by", "fleet")
  if (length(found) > 1L && (is.null(given) || !can_join)) {
    choices <- c(if (argument == "fleet") list(sort(headings[found])), headings[found])
    abort_unsettled(
      "{.var {headings[found]}} could each be {.arg {argument}}.",
      i = if (can_join) "Name one, or several to join." else "Name one.",
      readings = readings_of(argument, choices)
    )
  }
  found[order(match(name_key(headings[found]), name_key(given)))]
}

# The column of a long table whose labels are most often such as Catch and Index, if half are.
column_of_kinds <- function(table, is_text) {
  shares <- vapply(table$columns[is_text], function(text) {
    labels <- setdiff(utils::head(unique(text), 500L), "")
    mean(propose_roles(labels) %in% c(series_roles, "se"))
  }, numeric(1))
  if (any(shares >= 0.5)) unname(which(is_text)[which.max(shares)])
}

is_text_column <- function(text) {
  text <- unique(text)
  !looks_like_number(text[1L]) && !any(looks_like_number(text)) &&
    !all(is_missing_text(text) | is_error_cell(text))
}

labels_in <- function(column, table, blank) {
  labels <- shown_cells(table$columns[[column]])
  if (is_merged(labels)) labels <- filled_down(labels)
  labels[labels == ""] <- blank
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
  count <- function(which) length(unique(name_key(do.call(paste, unname(table$columns[which])))))
  for (species in which(is_only(names(table$columns), "species"))) {
    if (count(c(species, stock)) > count(stock)) stock <- c(species, stock)
  }
  stock
}

check_units <- function(units, table) {
  # Catches are added, but each fleet's index or effort may have a unit of its own.
  series <- table[["series"]]
  is_catch <- propose_roles(as.character(series)) == "catch"
  fleet <- if (length(series)) replace(table$fleet %||% series, is_catch, "")
  for (own in split(units, paste(table$by, series, fleet, character(length(units))))) {
    own <- setdiff(tolower(own), "")
    if (length(own) > 1L) {
      abort_input("The rows are in different units: {.val {own}}.", i = "Convert them to one.")
    }
  }
}

# The stock and fleet of each row.
row_groups <- function(table) {
  paste(table$by, table$fleet, character(length(table$rows)), sep = "\r")
}

# One column for each series of a table of names and values. Other columns must then be the same
# for all of a year's rows, but for standard errors, which follow their series.
spread_series <- function(table) {
  key <- paste(row_groups(table), table$time$start, table$time$duration)
  check_one_row_each(paste(key, table$series), table, FALSE)
  first <- which(!duplicated(key))
  row <- match(key, key[first])
  series <- unique(table$series)
  check_size(length(series), "columns")
  check_size(as.double(length(series)) * length(first), "cells")
  spread <- function(text, names) {
    cells <- matrix("", length(first), length(series))
    cells[cbind(row, match(table$series, series))] <- text
    is_used <- colSums(array(!is_missing_text(cells), dim(cells))) > 0L
    stats::setNames(lapply(which(is_used), function(j) cells[, j]), names[is_used])
  }
  roles <- propose_roles(names(table$columns))
  # Errors in the values' own unit, or in percent, are converted by their headings.
  headings <- names(table$columns)
  units <- ifelse(grepl("%|\\bpse\\b", tolower(headings)), "%", heading_unit(headings))
  is_own <- roles == "se" & nzchar(units) & units %in% heading_unit(table$labels$value)
  marks <- ifelse(is_own | (roles == "se" & units == "%"), sprintf(" (%s)", units), "")
  columns <- if (length(table$value)) spread(table$value, paste0(series, c(marks[is_own], "")[1L]))
  for (j in seq_along(roles)) {
    text <- table$columns[[j]]
    heading <- headings[j]
    if (roles[j] %in% c("index", "se")) {
      prefix <- if (roles[j] == "se") "se" else heading_words(heading)
      columns <- c(columns, spread(text, paste0(prefix, " ", series, marks[j])))
      next
    }
    known <- which(!is_missing_text(text))
    once <- text[known][match(seq_along(first), row[known])]
    if (!roles[j] %in% c("", "other") && any(text[known] != once[row[known]])) {
      abort_unsettled(
        "{.var {heading}} differs between the rows of one year.",
        i = "If they are fleets to add up, name their column in {.arg fleet}.",
        settle = list(fleet = table$labels$series, series = character())
      )
    }
    columns <- c(columns, stats::setNames(list(replace(once, is.na(once), "")), heading))
  }
  table <- table_rows(table, first)
  table[c("columns", "rows")] <- list(columns, paste("the rows of", table$time$year))
  table
}

check_one_row_each <- function(key, table, may_be_parts = TRUE) {
  twin <- anyDuplicated(key)
  if (twin == 0L) {
    return(invisible())
  }
  rows <- c(match(key[twin], key), twin)
  differs <- vapply(
    table$columns, \(text) is_text_column(text[rows]) && text[rows[1L]] != text[twin], NA
  )
  is_parts <- may_be_parts && diff(table$time$start[rows]) != 0
  column <- if (isTRUE(table$is_stack)) "Table" else names(which(differs))
  column <- utils::head(column[!is_only(column, "note")], 1L)
  are_gears <- any(has_kind(unlist(lapply(table$columns[column], `[`, rows)), "gear"))
  as_stocks <- if (length(column) && !is_parts) list(by = c(table$labels$by, column))
  as_fleets <- if (length(column)) list(fleet = sort(c(table$labels$fleet, column)))
  abort_unsettled(
    "The year {table$time$year[twin]} is in both {table$rows[rows[1]]} and {table$rows[twin]}.",
    i = if (isTRUE(table$is_stack)) "There are several tables, each with its row of headings.",
    i = "If the rows are different stocks or fleets, name their column in {.arg by} or
         {.arg fleet}. If they are parts of a year, use {.code sum_within_year = TRUE}, or
         {.code sub_annual = TRUE} for the continuous-time model.",
    settle = if (is_parts) list(sum_within_year = TRUE) else as_fleets,
    readings = if (!are_gears) list(as_stocks)
  )
}
