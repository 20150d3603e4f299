# Settings that every vignette shares.
knitr::opts_chunk$set(collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4, dpi = 80)
options(width = 90, cli.progress_show_after = Inf)
set.seed(1)

# read_stock() quotes the path of its file, whose folder would be that of the build.
show_message <- knitr::knit_hooks$get("message")
knitr::knit_hooks$set(message = function(x, options) {
  folder <- paste0(system.file("extdata", package = "surplus"), "/")
  show_message(gsub(folder, "", x, fixed = TRUE), options)
})

estimate <- function(x, quantity) {
  table <- surplus::reference_points(x)
  table$estimate[match(quantity, table$quantity)]
}

rounded <- function(x, digits = 3) {
  vapply(signif(x, digits), format, character(1), big.mark = ",", scientific = FALSE)
}

show_table <- function(table, digits = 3) {
  is_number <- vapply(table, is.double, logical(1))
  table[is_number] <- lapply(table[is_number], function(x) ifelse(is.na(x), "", rounded(x, digits)))
  knitr::kable(table, row.names = FALSE, align = ifelse(is_number, "r", "l"))
}
