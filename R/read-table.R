# The rows of one block that are data, and checks that its cells are where they belong.

# A table is a list of the `columns` of text by heading; each row's `time` and its place in the
# file, as `rows`; the `timings` of some columns; the `year_heading`; and `notes`.
block_table <- function(block, sheet, options) {
  used <- c(block$time, block$columns)
  cells <- sheet$cells[, sort(used), drop = FALSE]
  headings <- sheet$headings[sort(used)]
  column <- match(block$time, sort(used))
  is_filled <- rowSums(cells != "") > 0L
  is_body <- is_filled & seq_along(is_filled) > sheet$row & !is_comment(sheet$cells)
  labels <- replace(sheet$cells[, block$finer %||% block$time], !is_body, "")
  labels[is_body] <- with_merged_years(
    labels[is_body], cells[is_body, , drop = FALSE], headings, options
  )
  time <- parse_times(labels)
  is_data <- !is.na(time$year) & !is_sentence(cells, column, sheet$separator)
  check_other_rows(cells, which(is_body & !is_data), which(is_data), column, sheet)
  body <- cells[is_data, , drop = FALSE]
  check_years_alike(time$year[is_data], body[, column], paste(sheet$unit, rownames(body)))
  if (!is.null(sheet$widths)) check_no_slips(sheet, is_data)
  is_used <- nzchar(headings) & seq_along(headings) != column
  unheaded <- setdiff(sort(used)[!nzchar(headings) & colSums(body != "") > 0L], block$time)
  skipped <- setdiff(which(is_filled & !is_data), sheet$heading_rows)
  table <- list(
    columns = stats::setNames(lapply(which(is_used), \(j) unname(body[, j])), headings[is_used]),
    time = take_rows(time, is_data), separator = sheet$separator, sheet = sheet$name,
    rows = paste0(sheet$unit, " ", rownames(body), sprintf(" of the sheet %s", sheet$name)),
    timings = lapply(block$timings, `[`, is_data[-seq_len(sheet$row)]),
    year_heading = if (sheet$unit == "row") without_positions(headings[column]),
    unused = sheet$headings[setdiff(block$unused, block$finer)], title = sheet$title,
    has_unheaded = length(unheaded) > 0L, tag = tag_of(body[, !nzchar(headings), drop = FALSE]),
    notes = c(
      sheet$notes, describe_years(sheet$headings[c(block$time, block$finer)], body[, column]),
      describe_skipped(cells[skipped, , drop = FALSE], sheet$unit),
      describe_unheaded(unheaded, sheet)
    )
  )
  with_periods(without_ignored(table, options$ignore))
}

check_years_alike <- function(year, labels, places) {
  if (any(grepl("^0\\d$", labels)) && any(year > 50)) {
    abort_input("The years have two digits, and cross a century.", i = "Write them in full.")
  }
  odd <- match(TRUE, year < 1000)
  if (!is.na(odd) && is_calendar_year(min(year[year >= 1000], Inf))) {
    abort_input(
      "In {places[odd]}, {.val {labels[odd]}} is not a year like the others.",
      i = "Write it in full. If it starts another table, move that to a file of its own."
    )
  }
}

# A column without a heading that says the same in every row names its table.
tag_of <- function(cells) {
  is_tag <- colSums(cells != rep(cells[1L, ], each = nrow(cells))) == 0L & nzchar(cells[1L, ])
  utils::head(unname(cells[1L, is_tag & !looks_like_number(cells[1L, ])]), 1L)
}

sheet_names <- function(tables) vapply(tables, function(table) table$sheet %||% "", character(1))

table_rows <- function(table, rows) {
  for (name in c("columns", "timings")) table[[name]] <- lapply(table[[name]], `[`, rows)
  for (name in c("rows", "by", "fleet")) table[name] <- list(table[[name]][rows])
  table$time <- take_rows(table$time, rows)
  table
}

# `ignore` has the headings of columns, or the labels of rows.
without_ignored <- function(table, ignore) {
  if (is.null(ignore)) {
    return(table)
  }
  is_ignored <- is_among(names(table$columns), ignore)
  table$unused <- c(table$unused, names(table$columns)[is_ignored])
  table$columns[is_ignored] <- NULL
  keys <- name_key(clean_cells(ignore))
  is_out <- Reduce(`|`, lapply(table$columns, \(text) name_key(text) %in% keys), FALSE)
  cells <- unlist(lapply(table$columns, `[`, is_out), use.names = FALSE)
  table$ignored <- c(table[["ignored"]], table$unused, cells)
  table$ignored_rows <- ignore[keys %in% name_key(table$ignored) & !is_among(ignore, table$unused)]
  if (all(is_out)) abort_input("{.arg ignore} leaves no rows.")
  if (any(is_out)) table$notes <- c(table$notes, sprintf("Ignored %d rows.", sum(is_out)))
  table_rows(table, !is_out)
}

# A year merged over the rows of its fleets or months is written once. A total beneath is not
# theirs.
with_merged_years <- function(labels, body, headings, options) {
  if (all(nzchar(labels)) || !is_merged(labels)) {
    return(labels)
  }
  is_text <- body[1L, ] != labels[1L] & !looks_like_number(body[1L, ])
  is_label <- is_only(headings, c("fleet", "series", "stock", "species", names(parts_by_kind))) |
    is_among(headings, unlist(options[c("by", "fleet", "series")])) |
    (is_text & is_only(headings, c("index", "season")))
  names <- body[, is_label, drop = FALSE]
  is_own <- rowSums(names != "") > 0L & rowSums(array(is_total(names), dim(names))) == 0L
  ifelse(is_own, filled_down(labels), labels)
}

is_merged <- function(text) !any(nzchar(text[-1L]) & text[-1L] == text[-length(text)])

is_total <- function(text) has_kind(text, c("total", "mean")) & !has_kind(text, "rest")

# A footnote such as "2015 is provisional", when spaces separate the cells.
is_sentence <- function(cells, column, separator) {
  if (!identical(separator, " ")) {
    return(FALSE)
  }
  others <- cells[, -column, drop = FALSE]
  rowSums(array(looks_like_number(others), dim(others))) == 0L &
    rowSums(array(!is_missing_text(others), dim(others))) > 1L
}

# A row without a year may be left out only if it cannot be a year's data.
check_other_rows <- function(cells, others, data_rows, column, sheet) {
  rest <- cells[others, , drop = FALSE]
  labels <- rest[, column]
  names(labels) <- sprintf("%s %s", sheet$unit, rownames(rest))
  is_repeat <- colSums(tolower(t(rest)) != tolower(cells[sheet$row, ])) == 0L
  second <- labels[year_rank(labels, NULL) > 1L & !is_repeat]
  if (length(second)) abort_second_table(names(second)[1L])
  is_number <- array(looks_like_number(rest), dim(rest)) & col(rest) > column
  is_aside <- !nzchar(cells[sheet$row, ]) & colMeans(cells[data_rows, , drop = FALSE] == "") > 0.5
  is_number[, is_aside] <- FALSE
  is_outside <- others > max(data_rows, 0L) | others < min(data_rows, Inf)
  is_note <- is_outside & grepl("^[*]|[[:alpha:]]{3}|^[[:alpha:]]+$", labels) &
    !grepl("^[0-9]{4}|^#", labels)
  is_summary <- rowSums(array(is_total(replace(rest, is_number, "")), dim(rest))) > 0L
  for (i in which(rowSums(is_number) > 0L & !is_note & !is_summary & !is_repeat)) {
    rows <- c(data_rows, others[i])
    if (labels[i] != "" || !is_sum_row(cells[rows, is_number[i, ], drop = FALSE])) {
      abort_input(
        "In {names(labels)[i]}, {.val {shown_cells(labels[i])}} is not a year, but there are
         numbers beside it.",
        i = "Enter a year such as 1990 or a season such as 1990-91, or remove the {sheet$unit}."
      )
    }
  }
  if (length(data_rows) == 0L) {
    abort_input(
      "In {names(labels)[1]}, {.val {shown_cells(labels[1])}} is not a year, nor is any below it."
    )
  }
}

is_sum_row <- function(cells) {
  values <- array(loose_numbers(cells), dim(cells))
  sums <- colSums(values[-nrow(values), , drop = FALSE], na.rm = TRUE)
  nrow(values) > 2L && any(abs(sums / values[nrow(values), ] - 1) < 0.005, na.rm = TRUE)
}

describe_years <- function(headings, labels) {
  is_season <- all(grepl("^\\d{4} ?[^0-9.,] ?\\d{2,4}\\D*$", labels)) &&
    all(is.na(parse_times(labels)$duration))
  sprintf(
    "year: %s%s.", format_headings(headings),
    if (is_season) ", with each season as the year in which it starts" else ""
  )
}

describe_unheaded <- function(columns, sheet) {
  if (length(columns) == 0L) {
    return(NULL)
  }
  places <- if (sheet$unit == "row") "column" else "row"
  numbers <- colnames(sheet$cells)[columns] %||% columns
  sprintf("Left out what has no heading, in %s %s.", places, toString(numbers, 40L))
}

describe_skipped <- function(cells, unit) {
  cells <- cells[rowSums(cells != "") > 0L, , drop = FALSE]
  if (nrow(cells) == 0L) {
    return(NULL)
  }
  shown <- utils::head(cells, 6L)
  starts <- apply(shown, 1L, function(text) paste(shown_cells(text[text != ""]), collapse = " "))
  starts <- ifelse(nchar(starts) > 30L, paste0(substr(starts, 1L, 27L), "..."), starts)
  parts <- sprintf("%s %s (%s)", unit, rownames(shown), starts)
  if (nrow(cells) > 6L) parts <- c(parts, paste(nrow(cells) - 6L, "more"))
  paste0("Left out ", format_list(parts), ".")
}
