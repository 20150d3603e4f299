# Ways to read a report and a drawn plot.

unescaped <- function(text) {
  marks <- c("&lt;" = "<", "&gt;" = ">", "&quot;" = "\"", "&amp;" = "&")
  for (mark in names(marks)) text <- gsub(mark, marks[[mark]], text, fixed = TRUE)
  text
}

# Drawing is most of a report's time. The plots are still made, and each kind is drawn in some test.
local_undrawn_figures <- function(frame = parent.frame()) {
  drawing <- encoded_png
  use <- function(encoder) utils::assignInNamespace("encoded_png", encoder, "surplus")
  use(function(plot, width, height) if (inherits(plot, "ggplot")) "" else stop("Not a plot."))
  withr::defer(use(drawing), frame)
}

report_page <- function(x, ..., is_drawn = FALSE) {
  if (!is_drawn) local_undrawn_figures()
  path <- withr::local_tempfile(fileext = ".html")
  quietly(write_report(x, path, ...))
  paste(readLines(path, encoding = "UTF-8"), collapse = "\n")
}

all_matches <- function(page, pattern) regmatches(page, gregexpr(pattern, page, perl = TRUE))[[1]]

# What a reader sees, without the code at the end.
visible_text <- function(page) {
  page <- gsub("(?s)<style>.*?</style>|<pre.*?</pre>|<[^>]*>", " ", page, perl = TRUE)
  gsub("\\s+", " ", unescaped(page))
}

report_csv <- function(page, number) {
  encoded <- all_matches(page, "(?<=text/csv;base64,)[^']*")[number]
  text <- rawToChar(base64enc::base64decode(encoded)[-(1:3)])
  Encoding(text) <- "UTF-8"
  utils::read.csv(text = text, check.names = FALSE, encoding = "UTF-8")
}

# The width and height in inches of each panel, on R's default device.
panel_sizes <- function(plot) {
  withr::local_pdf(NULL, 7, 7)
  print(plot)
  grid::grid.force()
  paths <- grid::grid.grep(
    "^panel-[0-9]+[.]gTree", grep = TRUE, global = TRUE, viewports = TRUE
  )
  testthat::expect_gt(length(paths), 0)
  t(vapply(paths, function(path) {
    grid::upViewport(0)
    grid::downViewport(attr(path, "vpPath"))
    whole <- grid::unit(1, "npc")
    c(grid::convertWidth(whole, "in", TRUE), grid::convertHeight(whole, "in", TRUE))
  }, numeric(2)))
}

# The data of the first layer that has this geom.
drawn <- function(plot, geom, which = 1) {
  layers <- which(vapply(plot$layers, function(layer) class(layer$geom)[1] == geom, logical(1)))
  ggplot2::layer_data(plot, layers[which])
}

with_indices <- function(count) {
  data <- albacore[c("year", "catch")]
  for (i in seq_len(count)) {
    data[[paste0("index_longline_", i)]] <- i * albacore$cpue * exp(0.1 * sin(i * 7 * data$year))
  }
  data
}
