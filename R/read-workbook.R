# The cells of an Excel workbook.

workbook_cells <- function(path, kind, options) {
  guarded <- function(code) {
    tryCatch(suppressWarnings(code), error = function(error) {
      abort_input(
        "{.file {path}} cannot be read as an Excel workbook.",
        i = "It may be damaged, locked or of another kind. Save it again, or as CSV."
      )
    })
  }
  # readxl trusts the extension.
  copy <- tempfile(fileext = paste0(".", kind))
  on.exit(unlink(copy))
  file.copy(path, copy)
  if (kind == "xlsx") {
    check_size(ceiling(sum(guarded(utils::unzip(copy, list = TRUE))$Length) / 5e6), "megabytes")
  }
  sheets <- guarded(readxl::excel_sheets(copy))
  sheet <- options$sheet
  if (!is.null(sheet) && !isTRUE(sheet %in% if (is.numeric(sheet)) seq_along(sheets) else sheets)) {
    abort_input("There is no sheet {describe_value(sheet)}.", i = "The sheets are {.val {sheets}}.")
  }
  chosen <- if (is.numeric(sheet)) sheets[sheet] else sheet %||% sheets
  tables <- lapply(chosen, function(name) {
    sheet_cells(guarded(readxl::read_excel(
      copy, name, readxl::cell_limits(c(1, 1), c(NA, NA)),
      col_names = FALSE, col_types = "list", .name_repair = "minimal", progress = FALSE
    )))
  })
  has_table <- length(tables) == 1L | vapply(tables, has_header, logical(1), options$year)
  if (sum(has_table) != 1L) {
    abort_input(
      "{sum(has_table)} of the sheets {.val {sheets}} have a column of years.",
      i = "Choose one with {.arg sheet}."
    )
  }
  list(
    cells = tables[[which(has_table)]],
    notes = if (length(sheets) > 1L) sprintf("Read the sheet `%s`.", chosen[has_table])
  )
}

sheet_cells <- function(sheet) {
  check_size(as.double(nrow(sheet)) * ncol(sheet), "cells")
  values <- do.call(c, unname(as.list(sheet)))
  is_number <- vapply(values, is.numeric, logical(1))
  text <- character(length(values))
  text[is_number] <- number_cells(as.double(unlist(values[is_number])))
  text[!is_number] <- clean_cells(vapply(values[!is_number], as.character, character(1)))
  matrix(text, nrow(sheet), ncol(sheet), dimnames = list(seq_len(nrow(sheet)), NULL))
}
