# The lines and values of an ASPIC file, with errors that name the line.

# Reads as Fortran's list-directed input does: blank lines are passed over, values may run on to the
# next line, and what follows them on a line is a comment. Some files also have lines of comment.
aspic_reader <- function(lines, file, has_comments = FALSE) {
  filled <- which(nzchar(lines) & !(has_comments & startsWith(lines, "#")))
  position <- 0L
  fail <- function(reason) {
    abort_at_line(file, filled[max(position, 1L)], lines, reason)
  }
  next_line <- function(what) {
    if (position == length(filled)) {
      abort_input("{.file {file}} ends at line {length(lines)}, before {what}.")
    }
    position <<- position + 1L
    lines[filled[position]]
  }
  words <- function(what) {
    found <- strsplit(gsub("[\"']", "", sub("[#!].*", "", next_line(what))), "[ ,]+")[[1L]]
    toupper(found[nzchar(found)])
  }
  numbers <- function(what, count = 1L, is_valid = function(x) TRUE, may_wrap = FALSE) {
    values <- NULL
    repeat {
      line <- fortran_numbers(words(what))
      values <- c(values, line)
      is_open <- all(may_wrap, length(line) > 0L, !grepl("[#!]", lines[filled[position]]))
      if (length(values) >= count || !is_open) break
    }
    if (length(values) > count && has_decimal_commas(lines[filled[position]])) {
      fail("a comma separates values here, so it cannot be part of a number.")
    }
    if (length(values) < count) {
      fail(sprintf("expected %d number%s for %s.", count, if (count > 1L) "s" else "", what))
    }
    if (!all(is_valid(values[seq_len(count)]))) fail(paste0("this is not valid for ", what, "."))
    values[seq_len(count)]
  }
  check_end <- function() {
    if (has_comments && position < length(filled)) {
      next_line("")
      fail("the file goes on after the years and series that it declares.")
    }
    if (position < length(filled) && length(fortran_numbers(words(""))) > 1L) {
      fail("there are more years of data than the file says.")
    }
    while (position < length(filled)) {
      if (grepl("^(C[CE]|[IB][012])$", words("")[1L])) fail("this is a series more than declared.")
    }
  }
  list(fail = fail, line = next_line, words = words, numbers = numbers, check_end = check_end)
}

has_decimal_commas <- function(line) grepl("^[^#!]*\\d,\\d", line) && grepl("\\d \\d", line)

abort_at_line <- function(file, line, lines, reason) {
  abort_input(
    "Line {line} of {.file {file}}: {reason}",
    i = "It reads {.val {substr(lines[line], 1, 70)}}."
  )
}

# The numbers that start a line. 1d-8 is one, and 3*1.0 is three.
fortran_numbers <- function(words) {
  is_repeat <- grepl("^\\d{1,3}[*]", words)
  times <- replace(
    rep(1L, length(words)), is_repeat, as.integer(sub("[*].*", "", words[is_repeat]))
  )
  values <- convert_numbers(rep(sub("^\\d{1,3}[*]", "", words), times), ".")
  values[cumsum(!is.finite(values)) == 0L]
}

aspic_text <- function(line) {
  quoted <- regmatches(line, regexec("^(\"|''|')(.*?)\\1( |$|#)", line, perl = TRUE))[[1L]]
  trimws(if (length(quoted)) quoted[3L] else sub("##.*", "", line))
}
