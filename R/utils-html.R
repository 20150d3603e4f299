# Pieces of an HTML page. All text passes through html_text(), so users' text stays text.

html_text <- function(tag, text, class = NULL) {
  if (length(text) == 0L) {
    return(NULL)
  }
  text <- as_utf8(as.character(text))
  escapes <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  for (mark in names(escapes)) text <- gsub(mark, escapes[[mark]], text, fixed = TRUE)
  paste0("<", tag, if (length(class)) paste0(" class=\"", class, "\""), ">", text, "</", tag, ">")
}

# In the C locale, enc2utf8() would spell out the bytes of text that is already UTF-8.
as_utf8 <- function(text) {
  is_unmarked <- Encoding(text) == "unknown" & validUTF8(text)
  if (any(is_unmarked)) Encoding(text[is_unmarked]) <- "UTF-8"
  enc2utf8(text)
}

html_table <- function(table, row_classes = "", digits = 4) {
  classes <- ifelse(vapply(table, is.numeric, logical(1)), "number", "text")
  cells <- Map(function(column, name, class) {
    is_measure <- is.numeric(column) && tolower(name) != "year" && name != "last_year"
    text <- if (is_measure) format_number(column, digits) else as.character(column)
    html_text("td", replace(text, is.na(column), ""), class)
  }, table, names(table), classes)
  c(
    "<div class=\"wide\"><table><tr>", html_text("th", names(table), classes), "</tr>",
    paste0("<tr class=\"", row_classes, "\">", do.call(paste0, unname(cells)), "</tr>"),
    "</table></div>"
  )
}

# `label` is ours, never a user's.
html_figure <- function(plot, label, width, height) {
  file <- tempfile(fileext = ".png")
  on.exit(unlink(file))
  ggplot2::ggsave(file, plot, width = width, height = height, dpi = 130, bg = "white")
  sprintf(
    "<img alt=\"%s\" width=\"%.0f\" src=\"data:image/png;base64,%s\">", label, 90 * width,
    base64enc::base64encode(file)
  )
}

html_details <- function(summary, body) {
  c("<details>", html_text("summary", summary), body, "</details>")
}

html_page <- function(title, sections) {
  names <- names(sections)
  c(
    "<!DOCTYPE html><html lang=\"en\"><head><meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    html_text("title", title), "<style>",
    readLines(system.file("report.css", package = "surplus")), "</style></head><body>",
    html_text("h1", title), "<nav>", sprintf("<a href=\"#%s\">%s</a>", names, names), "</nav>",
    unlist(Map(c, sprintf("<h2 id=\"%s\">%s</h2>", names, names), sections), use.names = FALSE),
    "</body></html>"
  )
}
