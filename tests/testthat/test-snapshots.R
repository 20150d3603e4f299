# What users read. The objects are saved ones, so a change here is one of words and not of fitting.
saved_as <- function(name) readRDS(test_path("fixtures", "release-0.2.0", paste0(name, ".rds")))

test_that("printouts read as they did", {
  skip_if_quick()
  names <- sub("[.]rds$", "", list.files(test_path("fixtures", "release-0.2.0")))
  lines <- lapply(sort(names, method = "radix"), function(name) {
    c(paste("##", name), utils::capture.output(print(saved_as(name))), "")
  })
  expect_snapshot(writeLines(unlist(lines)))
})

report_lines <- function(x, ...) {
  page <- suppressMessages(report_page(x, ...))
  page <- gsub("(?s)<style>.*?</style>|<pre.*?</pre>", "", page, perl = TRUE)
  blocks <- strsplit(page, "</(p|li|h[1-3]|tr|caption|figcaption)>")[[1]]
  lines <- trimws(vapply(blocks, visible_text, character(1), USE.NAMES = FALSE))
  # Rows of numbers alone are the data and the strategy matrix.
  lines[grepl("[a-z]{2}", lines) & !startsWith(lines, "Written on")]
}

test_that("reports read as they did", {
  skip_if_quick()
  stock <- saved_as("stock")
  fits <- quietly(list(
    swordfish = fit_state_space(stock), short = fit_production(head(albacore, 10)),
    spict = update(saved_as("spict")), extended = update(saved_as("extended"))
  ))
  for (x in c(fits, list(saved_as("production"), saved_as("catch_only")))) {
    expect_snapshot(writeLines(report_lines(x, peels = 2, years = 3)))
  }
  expect_snapshot(
    writeLines(report_lines(saved_as("assessment"), peels = 1, years = 3, resample = FALSE))
  )
  for (name in c("ensemble", "equilibrium", "evaluation")) {
    expect_snapshot(writeLines(report_lines(saved_as(name))))
  }
})
