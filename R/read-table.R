# Finds the table among a file's cells: its header, its years, and the rows that are not data.

# Years as numbers, and NA for anything else. A season counts as the year in which it starts.
parse_years <- function(text) {
  labels <- unique(text)
  footnote <- " ?([*\u2020\u00b9\u00b2\u00b3]+|[(][^)0-9]*[)]|(?<=\\d{4})[a-z])$"
  plain <- sub("^'|^FY ?", "", sub(footnote, "", shown_cells(labels), perl = TRUE))
  plain <- sub("^\\[(\\d{4})]$", "\\1", plain)
  plain <- sub("^([12])[,. '](\\d{3})$", "\\1\\2", gsub("[\u2010-\u2015\u2212]", "-", plain))
  years <- rep(NA_real_, length(labels))
  is_number <- grepl("^\\d{1,4}([.,]\\d*)?$", plain)
  years[is_number] <- as.double(chartr(",", ".", plain[is_number]))
  is_date <- grepl("^\\d{4}([-/.]\\d\\d?){2}([ T].*)?$|^(\\d\\d?[-/.]){2}\\d{4}$", plain)
  years[is_date] <- as.double(sub(".*(\\d{4}).*", "\\1", sub("[ T].*", "", plain[is_date])))
  is_season <- grepl("^\\d{4} ?[-/] ?(\\d\\d|\\d{4})$", plain)
  first <- as.double(substr(plain[is_season], 1L, 4L))
  second <- as.double(sub(".*[-/]", "", plain[is_season]))
  years[is_season] <- ifelse(second == first + 1 | second == (first + 1) %% 100, first, NA)
  years[match(text, labels)]
}

# The row and column of the years' heading, or NULL. A year must follow within a few rows.
find_header <- function(cells, year_name = NULL) {
  if (ncol(cells) < 2L) {
    return(NULL)
  }
  for (row in seq_len(min(nrow(cells) - 1L, 200L))) {
    if (sum(nzchar(cells[row, ])) < 2L) next
    text <- cells[row, ]
    is_year <- if (is.null(year_name)) is_year_heading(text) else same_name(text, year_name)
    below <- cells[(row + 1L):min(row + 12L, nrow(cells)), , drop = FALSE]
    if (is_year[1L] %in% TRUE && !is.na(parse_years(cells[row, 2L]))) next
    for (column in which(is_year)) {
      first <- match(FALSE, is.na(parse_years(below[, column])))
      between <- below[seq_len((first %|% 1L) - 1L), , drop = FALSE]
      if (!is.na(first) && !any(is_year_heading(between))) {
        return(list(row = row, columns = which(is_year)))
      }
    }
  }
  NULL
}

# For years that run across the page: the cells on their side, with a heading for the years.
turned <- function(cells) {
  for (row in seq_len(min(nrow(cells), 200L) * (ncol(cells) > 3L))) {
    years <- parse_years(cells[row, ])
    first <- match(TRUE, years > 1000, 0L)
    if (first > 1L && sum(diff(years) == 1, na.rm = TRUE) >= 2L && !anyNA(years[first + 0:2])) {
      cells[row, max(1L, which(cells[row, seq_len(first - 1L)] != "")[1L], na.rm = TRUE)] <- "year"
      break
    }
  }
  structure(t(cells), dimnames = list(seq_len(ncol(cells)), NULL))
}

has_header <- function(cells, year_name) {
  length(find_header(cells, year_name) %||% find_header(turned(cells), year_name)) > 0L
}

# Headings that repeat, or span several columns, are completed by the row beneath.
headings_at <- function(cells, row, year_column) {
  top <- shown_cells(cells[row, ])
  below <- cells[row + 1L, ]
  is_vague <- nzchar(below) & (top == "" | top %in% top[duplicated(top)])
  if (!any(is_vague) || nzchar(below[year_column]) || any(looks_like_number(below))) {
    return(top)
  }
  is_vague <- is_vague | (nzchar(below) & c(is_vague[-1L] & top[-1L] == "", FALSE))
  spanning <- c("", top)[cummax(seq_along(top) * nzchar(top)) + 1L]
  ifelse(is_vague, trimws(paste(spanning, below)), top)
}

abort_no_header <- function(first_line) {
  abort_input(
    "Found no heading such as {.val year} with years below it.",
    i = if (!is.na(first_line)) "The table starts {.val {substr(first_line, 1, 70)}}.",
    i = "Name the column in {.arg year}, or add a row of headings."
  )
}

# A list of the `columns` of text by heading, their `year`, the `rows` of the file, and `notes`.
find_table <- function(found, year_name) {
  cells <- without_row_numbers(found$cells, found$separator)
  notes <- found$notes
  unit <- "row"
  header <- find_header(cells, year_name)
  if (is.null(header)) {
    cells <- turned(cells)
    unit <- "column"
    header <- find_header(cells, year_name) %||%
      abort_no_header(paste(utils::head(found$cells, 1L), collapse = ", "))
  }
  column <- year_heading(header$columns, cells[header$row, ])
  headings <- headings_at(cells, header$row, column)
  is_filled <- rowSums(cells != "") > 0L
  is_body <- is_filled & seq_len(nrow(cells)) > header$row
  year <- parse_years(cells[, column])
  is_data <- is_body & !is.na(year) & !is_sentence(cells, column, found$separator)
  check_other_rows(cells, which(is_body & !is_data), which(is_data), header$row, column, unit)
  skipped <- setdiff(which(is_filled & !is_data), header$row)
  body <- cells[is_data, , drop = FALSE]
  check_shape(body, headings, column, found$separator)
  if (any(grepl("^0\\d$", body[, column])) && any(year[is_data] > 50)) {
    abort_input("The years have two digits, and cross a century.", i = "Write them in full.")
  }
  is_used <- nzchar(headings) & seq_along(headings) != column
  if (is.null(year_name)) check_no_second_years(body, headings, column, year[is_data])
  is_season <- grepl("^\\d{4} ?[^0-9.,] ?\\d{2,4}$", body[, column])
  list(
    columns = stats::setNames(
      lapply(which(is_used), function(j) unname(body[, j])), headings[is_used]
    ),
    year = year[is_data], rows = paste(unit, rownames(body)), separator = found$separator,
    notes = c(
      notes, sprintf("year: `%s`%s.", headings[column], if (any(is_season)) {
        ", with each season as the year in which it starts"
      } else {
        ""
      }),
      describe_skipped(cells[skipped, , drop = FALSE], unit)
    )
  )
}

# write.table() gives each row a name, and the names no heading.
without_row_numbers <- function(cells, separator) {
  filled <- which(rowSums(cells != "") > 0L)
  last <- ncol(cells)
  if (is.null(separator) || length(filled) < 3L || last < 3L) {
    return(cells)
  }
  top <- cells[filled[1L], ]
  body <- cells[filled[-1L], ]
  is_shifted <- all(
    top[last] == "", top[-last] != "", body[, last] != "", grepl("^\\d{1,3}$", body[, 1L]),
    grepl("^\\d{4}$", body[, 2L])
  )
  if (is_shifted) cells[filled[1L], ] <- c("", top[-last])
  cells
}

# Beside a `year`, a `season` or `time` is part of it.
year_heading <- function(columns, headings) {
  is_plain <- !grepl("^(season|time|date|temporada)", heading_words(headings[columns]))
  if (any(is_plain)) columns <- columns[is_plain]
  if (length(columns) > 1L) abort_two_years(headings[columns])
  columns
}

# A column such as `Survey year` that runs through other years starts a table of its own.
check_no_second_years <- function(body, headings, column, own) {
  for (j in setdiff(grep(" (year|yr)$", heading_words(headings)), c(column, ncol(body)))) {
    years <- parse_years(body[, j])
    is_series <- sum(years > 1000, na.rm = TRUE) > 1L && !anyDuplicated(stats::na.omit(years))
    if (is_series && any(years != own, na.rm = TRUE)) abort_two_years(headings[c(column, j)])
  }
}

abort_two_years <- function(headings) {
  abort_input(
    "{.var {headings}} could each be the year.",
    i = "Name one in {.arg year}. Tables side by side must be joined into one."
  )
}

# A footnote such as "2015 is provisional", when spaces separate the cells.
is_sentence <- function(cells, column, separator) {
  if (!identical(separator, " ")) {
    return(FALSE)
  }
  others <- cells[, -column, drop = FALSE]
  rowSums(array(looks_like_number(others), dim(others))) == 0L &
    rowSums(array(!is_missing_text(others), dim(others))) > 1L
}

total_words <- "^(grand |sub)?(totals?|totales|sum|suma|jumlah|mean|average|avg|promedio|all)\\b"

# A row without a year may be left out only if it cannot be a year's data.
check_other_rows <- function(cells, others, data_rows, header_row, column, unit) {
  for (row in others) {
    text <- cells[row, ]
    label <- text[column]
    if (is_year_heading(label) && any(tolower(text) != tolower(cells[header_row, ]))) {
      abort_input(
        "A second table, with other headings, starts in {unit} {rownames(cells)[row]}.",
        i = "Put all the years under one set of headings."
      )
    }
    is_number <- looks_like_number(text) & seq_along(text) > column
    is_outside <- row > max(data_rows, 0L) || row < min(data_rows, Inf)
    is_note <- is_outside && grepl("^[#*]|[[:alpha:]]{3}", label) && !grepl("^[0-9]{4}", label)
    is_harmless <- !any(is_number) || is_note || any(grepl(total_words, heading_words(text))) ||
      (label == "" && is_sum_row(cells[c(data_rows, row), is_number, drop = FALSE]))
    if (!is_harmless) {
      abort_input(
        "In {unit} {rownames(cells)[row]}, {.val {shown_cells(label)}} is not a year, but there are
         numbers beside it.",
        i = "Enter a year such as 1990 or a season such as 1990-91, or remove the {unit}."
      )
    }
  }
  if (length(data_rows) == 0L) abort_input("The table has no rows of data.")
}

is_sum_row <- function(cells) {
  any(vapply(c(".", ","), function(decimal) {
    values <- array(convert_numbers(cells, decimal), dim(cells))
    sums <- colSums(values[-nrow(values), , drop = FALSE], na.rm = TRUE)
    nrow(values) > 2L && any(abs(sums / values[nrow(values), ] - 1) < 0.005, na.rm = TRUE)
  }, logical(1)))
}

# Numbers under no heading, or a short row between spaces, mean that cells have slipped.
check_shape <- function(body, headings, column, separator) {
  for (j in which(!nzchar(headings) & seq_along(headings) > column)) {
    row <- match(TRUE, looks_like_number(body[, j]))
    if (!is.na(row)) {
      abort_input(
        "Row {rownames(body)[row]} has {.val {shown_cells(body[row, j])}} in column {j}, which has
         no heading.",
        i = "Give each column a heading.",
        i = if (length(separator)) "A number that holds the separator needs quotation marks."
      )
    }
  }
  if (identical(separator, ",")) check_no_split_thousands(body, headings)
  row <- match(TRUE, body[, max(which(nzchar(headings)))] == "")
  if (identical(separator, " ") && !is.na(row)) {
    abort_input(
      "Row {rownames(body)[row]} has fewer values than there are headings.",
      i = "Between spaces, write NA for a missing value, and put a heading of two words in quotes."
    )
  }
}

# An unquoted 1,200 pushes the row's last number into an empty column of notes.
check_no_split_thousands <- function(body, headings) {
  is_notes <- grepl("^(notes?|notas?|comments?|remarks?|catatan)$", heading_words(headings))
  for (j in which(is_notes)) {
    rows <- which(looks_like_number(body[, j]))
    lines <- vapply(rows, function(row) paste(body[row, seq_len(j)], collapse = ","), character(1))
    row <- rows[grepl(",[1-9]\\d{0,2},\\d{3}([.,]|$)", lines)][1L]
    if (!is.na(row)) {
      abort_input(
        "Row {rownames(body)[row]} has a number under {.var {headings[j]}}, so a comma between
         thousands may have split a cell.",
        i = "Put such a number in quotation marks, or remove the notes."
      )
    }
  }
}

describe_skipped <- function(cells, unit) {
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
