# Tables whose years run across the page.

# The first row whose cells are successive years or parts of years, or NULL.
find_years_across <- function(cells) {
  top <- utils::head(cells, 200L)
  is_dated <- array(grepl("(18|19|20)\\d\\d|[[:alpha:]][- ]\\d\\d$", top), dim(top))
  for (row in utils::head(which(rowSums(is_dated) > 1L), 20L)) {
    time <- parse_times(top[row, ])
    columns <- which(is_calendar_year(time$year))
    steps <- abs(diff(time$start[columns]))
    is_next <- steps > 0 & steps < 1.01
    if (isTRUE(columns[1L] > 1L) && (sum(is_next) > 1L || identical(is_next, TRUE))) {
      return(list(row = row, first = columns[1L]))
    }
  }
  NULL
}

# The cells on their side, under one row of headings made from the columns that label the rows.
turned <- function(cells, across, named) {
  cells <- with_flags_joined(cells[across$row:nrow(cells), , drop = FALSE])
  values <- cells[, across$first:ncol(cells), drop = FALSE]
  is_series <- c(FALSE, rowSums(array(looks_like_number(values), dim(values)))[-1L] > 0L)
  if (all(named == "catch") && is_fishstat(cells)) {
    return(fishstat_rows(cells, across$first, is_series))
  }
  labels <- lapply(seq_len(across$first - 1L), function(j) cells[is_series, j])
  labels <- Filter(function(text) any(nzchar(text) & !looks_like_number(text)), labels)
  is_distinct <- vapply(labels, function(text) !anyDuplicated(text), logical(1))
  merit <- vapply(labels, function(text) {
    2 * any(is_among(text, named)) + any(propose_roles(text) %in% series_roles)
  }, numeric(1))
  chosen <- which(is_distinct & merit == max(merit, 0))[1L]
  if (is.na(chosen)) chosen <- vapply(labels, function(text) length(unique(text)) > 1L, logical(1))
  headings <- replace(character(nrow(cells)), 1L, "year")
  headings[is_series] <- do.call(paste, c(lapply(labels[chosen], filled_down), "")) |> trimws()
  is_note <- !is_series & seq_along(is_series) > 1L
  headings <- with_sections(headings, ifelse(is_note, cells[, 1L], ""), named)
  values[is_note, 1L] <- do.call(paste, asplit(cells[is_note, , drop = FALSE], 2L)) |> trimws()
  table <- rbind(headings, t(values))
  dimnames(table) <- list(c(across$first - 1L, colnames(values)), rownames(cells))
  table
}

# A row with only a title, such as "Effort (days)", gives its role to the rows below.
with_sections <- function(headings, titles, named) {
  for (rows in split(seq_along(headings), cumsum(nzchar(titles)))) {
    headings[rows] <- with_title(headings[rows], role_in_title(titles[rows[1L]]), named)
  }
  headings
}

is_fishstat <- function(cells) {
  units <- cells[-1L, is_only(cells[1L, ], "unit")]
  any(grepl("live weight", units)) && any(is_only(cells[1L, ], c("fleet", "species")))
}

# A row for each country and year. Species, areas and units keep stocks apart.
fishstat_rows <- function(cells, first, is_series) {
  labels <- cells[, seq_len(first - 1L), drop = FALSE]
  rows <- which(is_series & !is_total(labels[, 1L]))
  is_country <- is_only(labels[1L, ], "fleet")
  varies <- apply(labels[rows, , drop = FALSE], 2L, function(text) any(text != text[1L]))
  is_stock <- !is_country & (varies | is_only(labels[1L, ], "species"))
  joined <- function(columns) {
    if (any(columns)) do.call(paste, asplit(labels[rows, columns, drop = FALSE], 2L))
  }
  columns <- first:ncol(cells)
  table <- cbind(
    year = rep(cells[1L, columns], each = length(rows)), stock = joined(is_stock),
    country = joined(is_country), catch = c(cells[rows, columns])
  )
  places <- sprintf(
    "%s of row %s", rep(colnames(cells)[columns], each = length(rows)), rownames(cells)[rows]
  )
  array(rbind(colnames(table), table), dim(table) + 1:0, list(c("", places), NULL))
}

# FishStatJ follows each year with a column of status flags, which join their numbers.
with_flags_joined <- function(cells) {
  colnames(cells) <- seq_len(ncol(cells))
  flags <- which(grepl("^(S|Symbol|Status|Flag)([.]+\\d+)?$", cells[1L, ]))
  flags <- flags[flags > 1L & grepl("\\d{4}", cells[1L, pmax(flags - 1L, 1L)])]
  cells[-1L, flags - 1L] <- trimws(paste(cells[-1L, flags - 1L], cells[-1L, flags]))
  cells[, setdiff(seq_len(ncol(cells)), flags), drop = FALSE]
}
