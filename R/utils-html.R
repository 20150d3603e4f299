# Pieces of an HTML page. All text passes through escaped(), so users' text stays text.

html_text <- function(tag, text, class = NULL) {
  if (length(text) == 0L) {
    return(NULL)
  }
  attribute <- if (length(class)) paste0(" class=\"", class, "\"")
  paste0("<", tag, attribute, ">", escaped(text), "</", tag, ">")
}

escaped <- function(text) {
  text <- as_utf8(as.character(text))
  escapes <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  for (mark in names(escapes)) text <- gsub(mark, escapes[[mark]], text, fixed = TRUE)
  text
}

# In the C locale, enc2utf8() would spell out the bytes of text that is already UTF-8.
# `values` are what the table's CSV file holds, where the page shows them rounded or joined.
html_table <- function(table, caption, row_classes = "", digits = 4, values = table) {
  is_number <- vapply(table, function(column) {
    is.numeric(column) || all(
      grepl("^([-+<>]?[0-9].*|)$", column) & nchar(as.character(column)) < 40
    )
  }, logical(1))
  classes <- ifelse(is_number, "number", "text")
  cells <- Map(function(column, name, class) {
    is_measure <- is.numeric(column) && !grepl("(^|[ _])(year|time)$", tolower(name))
    text <- if (is_measure) format_number(column, digits) else as.character(column)
    html_text("td", replace(text, is.na(column), ""), class)
  }, table, names(table), classes)
  if (nrow(table) == 0L) {
    return(NULL)
  }
  c(
    sprintf("<div class=\"wide%s\"><table>", if (nrow(table) <= 16L) " short" else ""),
    paste0(
      "<caption><b class=\"label\">Table <n></n>.</b> ", escaped(caption),
      " <a class=\"csv\" download='table-<n></n>.csv' href='data:text/csv;base64,",
      base64enc::base64encode(charToRaw(csv_text(values))), "'>Save as CSV</a></caption>"
    ),
    "<thead><tr>", html_text("th", names(table), classes), "</tr></thead><tbody>",
    paste0("<tr class=\"", row_classes, "\">", do.call(paste0, unname(cells)), "</tr>"),
    "</tbody></table></div>"
  )
}

# A spreadsheet runs a cell that starts like a formula, even in quotes, so an apostrophe goes before
# it. The byte-order mark tells Excel that the file is UTF-8.
csv_text <- function(table) {
  quoted <- function(text) {
    text <- sub("^(\\s*[-=+@]|[\t\r])", "'\\1", as_utf8(as.character(text)))
    paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\"")
  }
  cells <- lapply(table, function(column) {
    replace(if (is.numeric(column)) as.character(column) else quoted(column), is.na(column), "")
  })
  lines <- c(
    paste(quoted(names(table)), collapse = ","), do.call(paste, c(unname(cells), sep = ","))
  )
  paste0("\ufeff", paste0(lines, "\r\n", collapse = ""))
}

# The caption is also the text for those who cannot see the image, unless `alt` says more.
html_figure <- function(plot, caption, width, height, alt = caption) {
  c(
    sprintf(
      "<figure><img alt=\"%s\" width=\"%.0f\" src=\"data:image/png;base64,%s\">", escaped(alt),
      90 * width, encoded_png(plot, width, height)
    ),
    paste0(
      "<figcaption><b class=\"label\">Figure <n></n>.</b> ", escaped(caption),
      "</figcaption></figure>"
    )
  )
}

encoded_png <- function(plot, width, height) {
  file <- tempfile(fileext = ".png")
  on.exit(unlink(file))
  ggplot2::ggsave(file, plot, width = width, height = height, dpi = 130, bg = "white")
  base64enc::base64encode(file)
}

html_details <- function(summary, body) {
  c("<details>", html_text("summary", summary), body, "</details>")
}

# No text can hold these tags, as it has been escaped.
numbered <- function(lines) {
  for (start in c("<caption>", "<figcaption>")) {
    rows <- which(startsWith(lines, start))
    for (i in seq_along(rows)) lines[rows[i]] <- gsub("<n></n>", i, lines[rows[i]], fixed = TRUE)
  }
  lines
}

# The names of `sections` are ours, never a user's.
html_page <- function(title, sections) {
  names <- names(sections)
  ids <- gsub(" ", "-", names)
  bodies <- Map(c, sprintf("<section><h2 id=\"%s\">%s</h2>", ids, names), sections, "</section>")
  c(
    "<!DOCTYPE html><html lang=\"en\"><head><meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    html_text("title", title), "<style>",
    readLines(system.file("report.css", package = "surplus")), "</style></head><body>",
    html_text("h1", title), "<nav>", sprintf("<a href=\"#%s\">%s</a>", ids, names), "</nav>",
    numbered(unlist(bodies, use.names = FALSE)), "</body></html>"
  )
}
