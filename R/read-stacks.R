# Tables that stand one under another, or go on beside themselves.

sheet_tables <- function(sheet, options) {
  pieces <- stacked_pieces(sheet, options)
  tables <- lapply(pieces, function(piece) continued(find_tables(piece, options), FALSE))
  if (length(tables) == 1L) {
    return(tables[[1L]])
  }
  lapply(continued(unlist(tables, FALSE), TRUE), function(table) {
    if (isTRUE(table$is_stack)) without_ignored(table, options$ignore) else table
  })
}

# A sheet for each row of headings, with the `title` above it.
stacked_pieces <- function(sheet, options) {
  cells <- sheet$cells
  header <- find_header(cells, options$year)
  tops <- if (is.null(header)) rows_of_years(cells) else rows_of_headings(cells, header)
  if (length(tops) < 2L) {
    return(list(sheet))
  }
  check_size(length(tops), "indices")
  numbered <- which(rowSums(array(looks_like_number(cells), dim(cells))) > 0L)
  starts <- c(1L, numbered[findInterval(tops[-1L] - 1L, numbered)] + 1L)
  if (length(header)) {
    is_bare <- cells[tops, header$column] == ""
    cells[tops[is_bare], header$column] <- cells[header$row, header$column]
  }
  Map(function(start, top, end) {
    above <- cells[seq_len(top - start) + start - 1L, , drop = FALSE]
    counts <- rowSums(above != "")
    # What runs on from the table before, up to a blank row, is its footnote.
    is_footnote <- start > 1L & cumsum(counts == 0L) == 0L & any(counts == 0L)
    titles <- t(above[counts == 1L & !is_footnote, , drop = FALSE])
    sheet[c("cells", "widths")] <- list(cells[start:end, , drop = FALSE], sheet$widths[start:end])
    title <- rev(c(paste("row", rownames(cells)[top]), titles[titles != ""]))[1L]
    c(sheet, title = shown_cells(title))
  }, starts, tops, c(starts[-1L] - 1L, nrow(cells)))
}

# Those that have words and no numbers, between rows of data.
rows_of_headings <- function(cells, header) {
  labels <- cells[, header$column]
  is_dated <- grepl("[0-9]", labels) & !is_comment(cells)
  rows <- which(!is_dated & !is_comment(cells) & cumsum(is_dated & seq_along(labels) > header$row))
  rows <- rows[is_dated[rows + 1L] %in% TRUE | is_dated[rows + 2L] %in% TRUE]
  own <- cells[rows, , drop = FALSE]
  is_worded <- rowSums(array(looks_like_number(own), dim(own))) == 0L & rowSums(own != "") > 1L
  rows <- rows[is_worded]
  own <- own[is_worded, , drop = FALSE]
  has_role <- rowSums(array(propose_roles(c(own)) %in% series_roles, dim(own))) > 0L
  is_year <- year_rank(labels[rows], NULL) > 1L | labels[rows] == labels[header$row]
  # Of headings that take two rows, the one that names the years counts.
  is_lone <- labels[rows] == "" & has_role & !(rows - 1L) %in% rows[is_year] & is_dated[rows + 1L]
  # Unlike a remark, they start the years again, or repeat the first headings.
  is_known <- array(name_key(own) %in% c("", name_key(cells[header$row, ])), dim(own))
  is_lone <- is_lone & (match(labels[rows + 1L], labels) < rows | rowSums(!is_known) == 0L)
  c(header$row, rows[is_year | is_lone])
}

rows_of_years <- function(cells) {
  across <- find_years_across(cells)
  if (is.null(across)) {
    return(NULL)
  }
  years <- cells[, across$first:ncol(cells), drop = FALSE]
  Filter(function(row) {
    own <- suppressWarnings(as.double(years[row, nzchar(years[row, ]) & !is_total(years[row, ])]))
    row == across$row || length(own) > 1L && isTRUE(all(diff(own) == 1))
  }, union(across$row, grep("^(18|19|20)\\d\\d$", years[, 1L])))
}

# What tells a title from the others, without "Table 2" or years. "" if it only continues one.
title_of <- function(table) {
  title <- table$title %||% ""
  if (has_kind(title, "continued") || grepl("^row \\d+$", title)) {
    return("")
  }
  title <- sub("^(tab\\w*[.]?|cuadro) ?[0-9.]+[a-z]?\\b\\W*", "", title, ignore.case = TRUE)
  trimws(gsub("[,(]? ?\\d{4}( ?(-|\u2013|to) ?\\d{2,4})?[)]?", "", title))
}

# Binds the tables that are parts of one. Those that are `stacked` are so if they have the same
# catch, or the same headings and no titles of their own. Side by side they need the same catch and
# headings, and no year twice.
continued <- function(tables, stacked) {
  if (length(tables) == 1L) {
    return(tables)
  }
  keys <- lapply(tables, heading_keys)
  catches <- lapply(keys, function(own) sort(own[propose_roles(own) == "catch"]))
  titles <- name_key(filled_down(vapply(tables, title_of, character(1))))
  # The title of a table of catches may name a stock or fleet, whose other tables then repeat it.
  own_titles <- ifelse(titles %in% titles[lengths(catches) > 0L], "", titles)
  kinds <- vapply(seq_along(tables), function(i) {
    own <- if (stacked && length(catches[[i]])) catches[[i]] else sort(keys[[i]])
    paste(c(own, own_titles[i], if (!stacked && !length(catches[[i]])) i), collapse = "\r")
  }, character(1))
  unlist(lapply(split(seq_along(tables), match(kinds, kinds)), function(group) {
    starts <- lapply(tables[group], function(table) unique(table$time$start))
    overlaps <- anyDuplicated(unlist(starts)) > 0L
    if (length(group) == 1L || (overlaps && !stacked)) {
      return(tables[group])
    }
    if (!overlaps) check_headings_nest(tables[group], keys[group])
    has_titles <- length(setdiff(titles[group], "")) > 1L
    list(bound_tables(tables[group], overlaps || has_titles))
  }), recursive = FALSE, use.names = FALSE)
}

# A later part may add a series, or drop one. If it does both, it may have renamed it.
check_headings_nest <- function(tables, keys) {
  is_nested <- vapply(keys, \(own) all(own %in% keys[[1L]]) || all(keys[[1L]] %in% own), logical(1))
  if (!all(is_nested)) abort_second_table(tables[[which.min(is_nested)]]$title)
}

# Parts with different titles may be of different stocks, even where one ends as the other starts.
check_stack_is_settled <- function(table) {
  if (isTRUE(table$is_stack) && !is.null(table$columns[["Table"]])) {
    abort_unsettled(
      "There are several tables, each with its row of headings:
       {.val {unique(table$columns$Table)}}.",
      i = "If they are different stocks or fleets, name {.val Table} in {.arg by} or {.arg fleet}.
           If they are parts of one series, name it in {.arg ignore}.",
      readings = list(list(by = c(table$labels$by, "Table")), list(ignore = "Table"))
    )
  }
}

# R marks a heading that is repeated as Catch.1, and the reader by its position.
plain_headings <- function(table) {
  headings <- sub("[.]+\\d+$", "", without_positions(as.character(names(table$columns))))
  if (anyDuplicated(name_key(headings))) names(table$columns) else headings
}

heading_keys <- function(table) name_key(plain_headings(table))

abort_second_table <- function(place) {
  abort_input(
    "A second table, with other headings, starts at {place}.",
    i = "Put all the years under one set of headings, or the tables side by side."
  )
}

# If it `is_labelled`, a column `Table` tells the parts apart.
bound_tables <- function(tables, is_labelled) {
  gather <- function(name) unlist(lapply(tables, `[[`, name))
  counts <- lengths(lapply(tables, `[[`, "rows"))
  bind <- function(name, wanted, absent) {
    lapply(stats::setNames(nm = wanted), function(heading) {
      unlist(Map(function(table, count) {
        own <- names(table$columns)[match(name_key(heading), heading_keys(table))]
        table[[name]][[own]] %||% rep(absent, count)
      }, tables, counts))
    })
  }
  headings <- unique(first_spellings(unlist(lapply(tables, plain_headings))))
  table <- tables[[1L]]
  table[c("columns", "timings", "time", "rows", "unused", "ignored", "notes")] <- list(
    bind("columns", headings, ""),
    Filter(function(own) !all(is.na(own)), bind("timings", headings, NA)),
    stack_tables(lapply(tables, `[[`, "time")), gather("rows"), gather("unused"), gather("ignored"),
    c(gather("notes"), sprintf("Read %d tables with their own headings as one.", length(tables)))
  )
  if (is_labelled) {
    titles <- vapply(tables, function(own) c(own$tag, own$title)[1L], character(1))
    table$columns$Table <- rep(make.unique(titles, " "), counts)
    table$has_unheaded <- length(gather("tag")) == 0L && any(gather("has_unheaded"))
    table$is_stack <- TRUE
  }
  table
}
