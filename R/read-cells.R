# From a file to a matrix of text cells. Its row names are the file's own row numbers.

check_readable <- function(path) {
  if (!is_string(path)) abort_argument("path", "the name of a file", path)
  if (!file.exists(path)) abort_input("There is no file {.file {path}}.")
  if (dir.exists(path)) abort_input("{.file {path}} is a folder.")
  if (file.access(path, 4L) != 0L) abort_input("{.file {path}} cannot be read; check its rights.")
  if (file.size(path) == 0) abort_input("{.file {path}} is empty.")
  check_size(ceiling(file.size(path) / 1e6), "megabytes")
  path
}

# A list of sheets. Each has its `cells` and `notes`; a `name`, if there are several; and, for text,
# the `separator` and the `widths` of the rows. The content says what kind of file it is, as a name
# often does not.
read_cells <- function(path, options) {
  start <- readBin(check_readable(path), "raw", 4L)
  kind <- switch(paste(start, collapse = ""), "504b0304" = "xlsx", "d0cf11e0" = "xls", "text")
  if (kind != "text") {
    return(workbook_cells(path, kind, options))
  }
  if (!is.null(options$sheet)) abort_input("{.file {path}} is text, so it has no {.arg sheet}.")
  text <- read_text(path, options$encoding)
  first <- grep("^\\s*[^#[:space:]]", utils::head(text$lines, 50L), value = TRUE)[1L]
  if (grepl("^\\W*(FIT|BOT|IRF|ASPIC-V7)\\W*(#.*)?$", first, ignore.case = TRUE)) {
    abort_input(
      "{.file {path}} is an input file of ASPIC.",
      i = "{.fn read_aspic} reads its series and settings, and {.fn fit_aspic} runs it."
    )
  }
  list(c(split_cells(text$lines, options), notes = text$note))
}

byte_order_marks <- c(
  "UTF-32LE" = "fffe0000", "UTF-32BE" = "0000feff", "UTF-8" = "efbbbf", "UTF-16LE" = "fffe",
  "UTF-16BE" = "feff"
)

# The `lines` in UTF-8, with a `note` if their encoding was a guess.
read_text <- function(path, encoding = NULL) {
  bytes <- readBin(path, "raw", file.size(path))
  mark <- byte_order_marks[startsWith(paste(bytes[1:4], collapse = ""), byte_order_marks)]
  zeros <- which(utils::head(bytes, 2000L) == 0)
  note <- NULL
  if (length(mark)) {
    encoding <- names(mark)[1L]
    bytes <- bytes[-seq_len(nchar(mark[1L]) / 2L)]
  } else if (length(zeros) > min(length(bytes), 2000L) / 4) {
    encoding <- encoding %||% if (mean(zeros %% 2L) < 0.5) "UTF-16LE" else "UTF-16BE"
  } else if (any(bytes == 0)) {
    abort_input("{.file {path}} is neither text nor an Excel workbook.")
  } else if (is.null(encoding)) {
    encoding <- if (validUTF8(rawToChar(bytes))) "UTF-8" else "CP1252"
    if (encoding != "UTF-8") note <- guessed_encoding
    if (encoding != "UTF-8") check_not_east_asian(bytes)
  }
  unknown <- if (length(note)) "?" else NA
  text <- tryCatch(iconv(list(bytes), encoding, "UTF-8", sub = unknown), error = function(e) NA)
  if (is.na(text) || !validUTF8(text)) {
    abort_input("{.file {path}} is not text in {encoding}.", i = "Give its {.arg encoding}.")
  }
  # Old DOS editors end a file with Ctrl-Z.
  text <- gsub("[\001\032]", "", gsub("\r+\n|\r", "\n", text, useBytes = TRUE), useBytes = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1L]]
  Encoding(lines) <- "UTF-8"
  list(lines = lines, note = note)
}

guessed_encoding <- "Read as Windows-1252; if names look wrong, give `encoding`."

# In the wrong encoding, headings in these scripts are noise. In the right one, some are known.
check_not_east_asian <- function(bytes) {
  for (encoding in c("CP932", "GB18030", "BIG5")) {
    text <- tryCatch(
      iconv(list(utils::head(bytes, 2000L)), encoding, "UTF-8", sub = " "), error = \(e) ""
    )
    script <- gsub("[^\u3040-\u30ff\u4e00-\u9fff]+", " ", text)
    if (has_kind(script, c("year", series_roles))) {
      abort_unsettled(
        "The file is not in UTF-8, and its {.arg encoding} seems to be {encoding}.",
        settle = list(encoding = encoding)
      )
    }
  }
}

# The separator is the first under which the top of the file has a header, or else the commonest.
split_cells <- function(lines, options) {
  separators <- c("\t", ";", "|", ",", " ")
  if (grepl("^\"?sep=.\"?$", lines[1L])) {
    separators <- substring(gsub("\"", "", lines[1L]), 5L)
    lines[1L] <- ""
  }
  top <- utils::head(lines, 300L)
  separator <- Find(function(separator) {
    has_header(cut_lines(top, separator, is_strict = FALSE)$cells, options$year)
  }, separators)
  counts <- vapply(separators, \(mark) sum(grepl(mark, top, fixed = TRUE)), integer(1))
  separator <- separator %||% separators[which.max(counts)]
  c(cut_lines(c(lines, if (length(lines) == 0L) ""), separator), separator = separator)
}

cut_lines <- function(lines, separator, is_strict = TRUE) {
  # Only a quotation mark that opens a cell may carry it on to another line.
  opening <- sprintf("(^|[%s]) *\"([^\"]|\"\")*$", separator)
  is_odd <- grepl("\"", lines, fixed = TRUE)
  # A comment's quotation marks pair with nothing.
  is_comment <- is_odd & grepl("^(# |//)", lines)
  lines[is_comment] <- gsub("\"", "", lines[is_comment], fixed = TRUE)
  is_odd[is_odd] <- nchar(gsub("[^\"]", "", lines[is_odd])) %% 2L == 1L
  rows <- seq_along(lines)
  if (separator == " ") lines <- sub("^#+ +", "#", lines)
  while (any(is_odd)) {
    first <- which(is_odd)[1L]
    last <- which(is_odd)[2L]
    is_cell <- !is.na(last) && last - first < 5L && grepl(opening, lines[first]) &&
      !any(grepl("^ *[0-9]{4}[^0-9a-zA-Z]+[0-9]", lines[(first + 1L):last]))
    if (!is_cell) last <- first
    joined <- paste(lines[first:last], collapse = " ")
    lines[first:last] <- c(if (is_cell) joined else gsub("\"", "", joined), character(last - first))
    is_odd[first:last] <- FALSE
  }
  if (separator == " ") lines <- gsub("[ \t]+([([][^])]*[])])", "\002\\1", lines)
  if (separator == " ") lines <- gsub(" (?=[^][()]*[])])", "\002", lines, perl = TRUE)
  cells <- scan_fields(lines, if (separator == " ") "" else separator, is_strict)
  cells[] <- clean_cells(if (separator == " ") gsub("\002", " ", cells, fixed = TRUE) else cells)
  rownames(cells) <- rows
  list(cells = structure(cells, widths = NULL), widths = attr(cells, "widths"))
}

scan_fields <- function(lines, separator, is_strict) {
  parse_with <- function(parser, ...) {
    connection <- textConnection(lines, encoding = "bytes")
    on.exit(close(connection))
    suppressWarnings(parser(
      connection, ...,
      sep = separator, quote = "\"", comment.char = "", blank.lines.skip = FALSE
    ))
  }
  widths <- parse_with(utils::count.fields)
  width <- max(widths, 1L, na.rm = TRUE)
  if (!is_strict && width > size_limits[["columns"]]) {
    return(matrix("", length(lines), 1L))
  }
  check_size(width, "columns")
  check_size(as.double(width) * length(lines), "cells")
  columns <- parse_with(
    scan, rep(list(""), width),
    fill = TRUE, multi.line = FALSE, flush = TRUE, na.strings = character(), quiet = TRUE,
    encoding = "UTF-8"
  )
  if (length(columns[[1L]]) != length(lines)) {
    if (is_strict) abort_input("The file's quotation marks do not pair up.")
    return(matrix("", length(lines), 1L))
  }
  structure(matrix(unlist(columns), length(lines)), widths = widths)
}

clean_cells <- function(text) {
  text[is.na(text)] <- ""
  is_untidy <- grepl("[^!-~]", text, useBytes = TRUE)
  tidy <- gsub("[\u200b\u200e\u200f\ufeff]", "", as_utf8(text[is_untidy]))
  text[is_untidy] <- trimws(gsub("[ \t\r\n\u00a0\u2009\u202f]+", " ", tidy))
  text
}

# A number that was never text keeps every digit, and is marked so that it gives no clue about the
# decimal mark of the text around it.
exact_mark <- "\001"

number_cells <- function(x) {
  is_whole <- is.finite(x) & x == round(x) & abs(x) < 1e15
  text <- sprintf(paste0(exact_mark, "%a"), as.double(x))
  text[is_whole] <- sprintf("%.0f", x[is_whole])
  replace(text, is.na(x), "")
}

# As text, each number of a table takes about the room of eight, and it is copied as it is read.
check_room_for_cells <- function(table) {
  check_size(ncol(table), "columns")
  check_memory(as.double(nrow(table)) * ncol(table), 8, "The number of cells")
}

shown_cells <- function(text) {
  is_exact <- startsWith(text, exact_mark)
  text[is_exact] <- as.double(substring(text[is_exact], 2L))
  text
}
