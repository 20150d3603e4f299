# The call that pins a reading, as text to paste.

# `opening` is the start of the call, up to its data.
call_text <- function(opening, arguments) {
  arguments <- Filter(function(value) !is.null(value) && !isFALSE(value), arguments)
  values <- vapply(arguments, function(value) deparse1(unname(value), collapse = ""), character(1))
  text <- paste0(opening, paste(sprintf(", %s = %s", names(values), values), collapse = ""), ")")
  # How R deparses a letter that the locale lacks, and cannot read back.
  gsub("<U\\+([0-9A-F]{4,8})>", "\\\\U{\\1}", text)
}

# Runs `read` on the options, and says what it read. The console's line breaks must stay out of a
# call.
announcing <- function(read, opening, options) {
  stock <- tryCatch(read(options), surplus_error = function(error) {
    abort_with_offers(error, read, opening, options)
  })
  reading <- attr(stock, "reading")
  options[names(reading)] <- reading
  message(paste(collapse = "\n", c(
    strwrap(attr(stock, "stock")$notes, exdent = 2),
    if (length(reading)) {
      c("To pin this reading in a script:", paste0("  ", call_text(opening, options)))
    }
  )))
  structure(stock, reading = NULL, account = NULL)
}

# The arguments that name every column used, where the user gave none.
reading_of <- function(tables, headings, names, options) {
  gather <- function(get) setdiff(unlist(lapply(tables, get)), "")
  is_index <- grepl("^(cpue|index)", names)
  errors <- match(sprintf("se_%s", names[is_index]), names)
  reading <- list(
    sheet = gather(function(table) table$sheet), year = gather(function(table) table$year_heading),
    catch = headings[startsWith(names, "catch")], effort = headings[startsWith(names, "effort")],
    indices = headings[is_index], se = if (length(errors) && !anyNA(errors)) headings[errors]
  )
  for (name in label_options) reading[[name]] <- gather(function(table) table$labels[[name]])
  # An effort that is named is the whole stock's, and not that of a part of its catch.
  if (any(startsWith(names, "part"))) reading$effort <- NULL
  Filter(Negate(is.null), reading[vapply(options[names(reading)], is.null, logical(1))])
}
