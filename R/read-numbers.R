# Numbers as people write them.

# FAO writes "..." where it has no figure, and FishStatJ a 0 with a flag that says so.
is_missing_text <- function(text) {
  words <- "n[./ ]?[ad][.]?|#n/a|<na>|nan|null|none|s/d|missing|[?]|0? ?[.\u2026]+|0 (?-i:[LMOQ])"
  grepl(paste0("^(", words, "|[-.\u2010-\u2015\u2212]*)$"), text, ignore.case = TRUE, perl = TRUE) &
    text != "0."
}

is_error_cell <- function(text) {
  is_error <- startsWith(text, "#") | startsWith(text, "Err:")
  pattern <- "^#[[:upper:]\u00a1\u00bf/0_]+[!?]$|^#N/A$|^Err:\\d+$"
  replace(is_error, is_error, grepl(pattern, text[is_error]))
}

# FAO's flags, as in "1300 F" for an estimate, and "0 0" or "0 N" for under half a tonne.
status_flag <- "(?<=\\d) [AEFINPRX]$|(?<=^0) [-0]$"

# Without footnote stars, flags, a spreadsheet's text quoting, or spaces between thousands.
bare_numbers <- function(text) {
  is_odd <- grepl("[^0-9.,]", text, perl = TRUE) & !startsWith(text, exact_mark)
  odd <- chartr("\uff10-\uff19\uff0e\uff0c", "0-9.,", text[is_odd])
  odd <- sub(paste0(" ?[*]+$|", status_flag), "", odd, perl = TRUE)
  odd <- sub("^'|^=|^[+]", "", sub("^[\u2212\u2013]", "-", odd))
  is_spaced <- grepl("^-?\\d{1,3}([ '\u2019]\\d{3})+([.,]\\d+)?$", odd)
  odd[is_spaced] <- gsub("[ '\u2019]", "", odd[is_spaced])
  text[is_odd] <- odd
  text
}

fits_decimal <- function(bare, decimal) {
  grouped <- sprintf("[1-9]\\d{0,2}([%1$s]\\d{2,3})*[%1$s]\\d{3}", setdiff(c(".", ","), decimal))
  pattern <- "^-?((\\d+|%1$s)([%2$s]\\d*)?|[%2$s]\\d+)([eEdD][-+]?\\d+)?$"
  grepl(sprintf(pattern, grouped, decimal), bare, perl = TRUE)
}

looks_like_number <- function(text) {
  bare <- bare_numbers(unique(c(text)))
  is_number <- startsWith(bare, exact_mark) | fits_decimal(bare, ".") | fits_decimal(bare, ",")
  is_number[match(text, unique(c(text)))]
}

# Under whichever decimal mark reads more of them. Good enough to judge a column by, not to keep.
loose_numbers <- function(text) {
  as_point <- convert_numbers(text, ".")
  as_comma <- if (anyNA(as_point)) convert_numbers(text, ",")
  if (sum(!is.na(as_comma)) > sum(!is.na(as_point))) as_comma else as_point
}

# NA for anything that is not a number with this decimal mark.
convert_numbers <- function(text, decimal) {
  bare <- bare_numbers(text)
  values <- rep(NA_real_, length(bare))
  fits <- fits_decimal(bare, decimal)
  digits <- gsub(setdiff(c(".", ","), decimal), "", bare[fits], fixed = TRUE)
  values[fits] <- as.double(chartr(",dD", ".ee", digits))
  is_exact <- startsWith(bare, exact_mark)
  values[is_exact] <- as.double(substring(bare[is_exact], 2L))
  values
}

# 1,234 can be read in two ways, so the mark comes from the numbers that can be read in only one.
decimal_mark <- function(columns, separator) {
  bare <- lapply(columns, function(text) bare_numbers(unique(text)))
  all <- unlist(bare, use.names = FALSE)
  as_point <- fits_decimal(all, ".")
  as_comma <- fits_decimal(all, ",")
  clues <- c(all[as_point & !as_comma][1L], all[as_comma & !as_point][1L])
  if (!anyNA(clues)) {
    abort_input(
      "The numbers mix decimal points, as in {.val {clues[1]}}, and commas, as in
       {.val {clues[2]}}.",
      i = "Write them all one way."
    )
  }
  mark <- c(".", ",", ".")[match(FALSE, c(is.na(clues), FALSE))]
  # 950 beside 1.200 suggests thousands, whatever another column does.
  doubtful <- unlist(lapply(bare, function(text) {
    marked <- text[grepl(mark, text, fixed = TRUE) & fits_decimal(text, mark)]
    if (any(grepl("^\\d{3}$", text)) && all(grepl("^[1-9]\\d?[.,]\\d{3}$", marked))) marked
  }), use.names = FALSE)
  # With no clue a point is decimal, unless semicolons suggest a place where it groups thousands.
  if (all(is.na(clues))) {
    doubtful <- c(
      doubtful, all[as_point & grepl(if (identical(separator, ";")) "[.,]" else ",", all)]
    )
  }
  if (length(doubtful)) {
    marks <- if (identical(separator, ";")) c(",", ".") else c(".", ",")
    abort_unsettled(
      "{.val {doubtful[1]}} could be about {sub('[.,].*', '', doubtful[1])} or
       {gsub('[.,]', '', doubtful[1])}, and the other numbers do not settle which.",
      i = "Give {.code decimal = \".\"} or {.code decimal = \",\"}, or leave thousands unmarked.",
      readings = readings_of("decimal", marks)
    )
  }
  mark
}

# `rows` names each cell's place in the file. A spreadsheet's error is missing, unless `is_needed`.
numbers_in <- function(text, heading, rows, decimal, is_needed) {
  values <- convert_numbers(text, decimal)
  is_bad <- !is.finite(values)
  is_bad[is_bad] <- !is_missing_text(text[is_bad]) & (is_needed | !is_error_cell(text[is_bad]))
  if (any(is_bad)) {
    abort_input(
      "{.var {heading}} has {.val {shown_cells(text[is_bad][1])}} in {rows[is_bad][1]}, which
       is not a number{if (sum(is_bad) > 1) paste(', nor are', sum(is_bad) - 1, 'more') else ''}.",
      i = "Enter a number with {.val {decimal}} as its decimal mark, or NA if it is missing."
    )
  }
  values
}

describe_marks <- function(text, heading, rows) {
  is_error <- is_error_cell(text)
  is_flagged <- grepl(status_flag, text, perl = TRUE)
  c(
    if (any(is_error)) {
      sprintf(
        "`%s` has the error %s in %s, which is missing.", heading, text[is_error][1L],
        toString(rows[is_error], 60L)
      )
    },
    if (any(is_flagged)) {
      sprintf(
        "`%s` has flags, as in %s, which are left out.", heading, shown_cells(text[is_flagged][1L])
      )
    }
  )
}

missing_codes <- c(-1, -9, -99, -999, -9999, -99999, -9.9, -9.99, -99.9, -99.99, -999.9)
