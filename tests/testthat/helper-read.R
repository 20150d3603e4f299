# Files written as people keep them.

text_file <- function(lines, ending = "\n", to = "UTF-8", mark = NULL, env = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".csv", .local_envir = env)
  text <- paste0(lines, ending, collapse = "")
  writeBin(c(as.raw(mark), iconv(text, "UTF-8", to, toRaw = TRUE)[[1]]), path)
  path
}

read_lines <- function(lines, ..., ending = "\n", to = "UTF-8", mark = NULL) {
  path <- text_file(lines, ending, to, mark)
  suppressMessages(read_stock(path, ...))
}

rows_of <- function(lines, ...) as.data.frame(read_lines(lines, ...))

frame_of <- function(x, ...) as.data.frame(suppressMessages(as_stock(x, ...)))

# A heading, and columns that are padded to the longest.
csv_lines <- function(heading, ...) {
  columns <- lapply(list(...), function(x) if (length(x) == 1) x else c(x, rep(NA, 200)))
  count <- max(lengths(list(...)))
  cells <- lapply(columns, function(x) ifelse(is.na(x), "", x)[pmin(seq_len(count), length(x))])
  c(heading, do.call(paste, c(cells, sep = ",")))
}

notes_of <- function(stock) paste(attr(stock, "stock")$notes, collapse = " ")

# The stock that the call at the foot of a refusal reads.
settled_by_hint <- function(code, env = parent.frame()) {
  error <- testthat::expect_error(code, class = "surplus_error")
  suppressMessages(eval(str2lang(sub(".*\n", "", conditionMessage(error))), env))
}

rows <- function(...) paste(..., sep = ",")

# Made-up series, none of which follows from another.
fishery <- data.frame(
  year = 2010:2019, catch = c(640, 815, 930, 870, 1120, 1290, 1180, 985, 940, 905),
  other = c(480, 565, 690, 720, 790, 910, 880, 925, 810, 775),
  days = c(58, 83, 64, 117, 92, 138, 90, 74, 105, 71),
  cpue = c(2.88, 2.71, 2.83, 2.42, 2.30, 2.05, 1.96, 1.81, 1.95, 2.02),
  survey = c(41, 57, 33, 48, 29, 52, 24, 37, 45, 31)
)
