# Finds the headings among a file's cells.

time_kinds <- c("year", "season", "date", "week", "month", "quarter")

is_comment <- function(cells) {
  grepl("^(#|//)", cells[, 1L], perl = TRUE) & !is_error_cell(cells[, 1L])
}

# How surely each heading is that of the years: 3 for "Year", 2 for "Season" or "Date", which beside
# it would be part of it, and 1 for "Catch year". In Portuguese, "Data" is a date.
year_rank <- function(headings, year_names) {
  if (length(year_names)) {
    return(3L * is_among(headings, year_names[1L]))
  }
  rank <- integer(length(headings))
  is_word <- !looks_like_number(headings) & nzchar(headings) & nchar(headings) < 80L
  words <- headings[is_word]
  rank[is_word] <- pmax(
    3L * is_only(words, "year"), 2L * is_only(words, time_kinds),
    has_kind(words, c("year", "date")) | tolower(words) == "data"
  )
  rank
}

# The `row` and `column` of the years' heading, or NULL. A year must follow within a few rows.
find_header <- function(cells, year_names = NULL) {
  top <- utils::head(cells, 212L)
  rank <- array(year_rank(top, year_names), dim(top))
  # A heading may stand alone in its row only under those of the other columns.
  is_wide <- rowSums(top != "") > 1L
  rank[!is_wide & !c(FALSE, utils::head(is_wide, -1L)), ] <- 0L
  places <- which(rank > 0L, arr.ind = TRUE)
  rows <- places[, 1L]
  places <- places[order(is_comment(top)[rows], rows, -rank[places]), , drop = FALSE]
  for (i in seq_len(min(nrow(places), 50L))) {
    row <- places[i, 1L]
    column <- places[i, 2L]
    below <- setdiff(intersect(row + 1:12, seq_len(nrow(top))), which(is_comment(top)))
    year <- parse_times(top[below, column])$year
    first <- match(FALSE, is.na(year))
    is_across <- is_calendar_year(parse_times(top[row, min(column + 1L, ncol(top))])$year)
    is_borne_out <- rank[row, column] > 1L || runs_as_years(parse_times(top[-(1:row), column])$year)
    if (all(!is.na(first), !is_across, is_borne_out, rank[below[seq_len(first %|% 1L)], ] < 2L)) {
      return(list(row = unname(row), column = unname(column)))
    }
  }
  NULL
}

has_header <- function(cells, year_names) {
  length(cells) > 0L && length(find_header(cells, year_names) %||% find_years_across(cells)) > 0L
}

# A merged cell has its text in the first of its rows or columns.
filled_down <- function(text) c("", text)[cummax(seq_along(text) * nzchar(text)) + 1L]

# The `headings` and their `rows`. One that is repeated, blank, only a unit or unknown is completed
# by the rows above and below it. `named` are those that the user gave, which stay as they are.
headings_at <- function(cells, header, named) {
  neighbour <- function(row) {
    text <- if (row %in% seq_len(nrow(cells))) shown_cells(cells[row, ]) else ""
    is_heading <- !any(looks_like_number(text)) && !grepl("^(#|//)", text[1L])
    if (is_heading) rep_len(text, ncol(cells)) else character(ncol(cells))
  }
  own <- shown_cells(cells[header$row, ])
  # Text that starts at or before the years' column is a title.
  above <- replace(neighbour(header$row - 1L), seq_len(header$column), "")
  below <- neighbour(header$row + 1L)
  if (nzchar(below[header$column])) below[] <- ""
  is_spanned <- own == "" & nzchar(below)
  upper <- ifelse(nzchar(own) | is_spanned, filled_down(above), above)
  joined <- clean_cells(paste(upper, ifelse(is_spanned, filled_down(own), own), below))
  is_vague <- own == "" | own %in% own[duplicated(own)] | grepl("^[[(]", own) |
    c(is_spanned[-1L], FALSE) | (propose_roles(own) == "" & propose_roles(joined) != "")
  is_joined <- is_vague & !is_among(own, named) & year_rank(own, NULL) == 0L
  is_used <- c(any(nzchar(upper[is_joined])), TRUE, any(nzchar(below[is_joined])))
  list(headings = ifelse(is_joined, joined, own), rows = header$row + (-1:1)[is_used])
}

abort_no_header <- function(cells, year_names) {
  top <- utils::head(cells, 200L)
  is_filled <- rowSums(top != "") > 0L
  place <- which(array(year_rank(top, year_names), dim(top)) > 1L, arr.ind = TRUE)
  row <- if (length(place)) which(is_filled & seq_along(is_filled) > place[1L, 1L])[1L] else NA
  if (length(place) && is.na(row)) abort_input("The table has headings, but no rows of data.")
  if (!is.na(row)) {
    abort_input(
      "Under {.var {top[place[1, 1], place[1, 2]]}}, {.val {shown_cells(top[row, place[1, 2]])}} in
       row {rownames(top)[row]} is not a year.",
      i = "Write 1990, a season such as 1990-91, a month or quarter such as 1990-03 or 1990 Q1, or
           a date such as 1990-03-31."
    )
  }
  abort_input(
    "Found no heading such as {.val {year_names[1] %||% 'year'}} with years below it.",
    i = if (any(is_filled)) "The table starts {.val {toString(top[which(is_filled)[1], ], 70)}}.",
    i = "Name the column in {.arg year}, or add a row of headings."
  )
}
