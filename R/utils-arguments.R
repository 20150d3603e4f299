# Validators that name the faulty argument.

`%|%` <- function(x, otherwise) if (is.na(x)) otherwise else x

is_number <- function(x) is.numeric(x) && length(x) == 1L && !is.na(x)

is_string <- function(x) is.character(x) && length(x) == 1L && !is.na(x)

describe_value <- function(x) {
  if (is.null(x)) {
    return("NULL")
  }
  if (is.atomic(x) && !is.factor(x) && length(x) %in% 1:4) {
    return(paste(deparse(unname(x), control = NULL), collapse = ""))
  }
  article <- if (grepl("^[aeio]", class(x)[1])) "an" else "a"
  sprintf("%s %s of length %d", article, class(x)[1], length(x))
}

abort_argument <- function(name, wanted, x) {
  abort_input("{.arg {name}} must be {wanted}, not {describe_value(x)}.")
}

describe_range <- function(above, at_least, below, at_most) {
  limits <- c(
    if (above > -Inf) paste("above", above),
    if (at_least > -Inf) paste("at least", at_least),
    if (below < Inf) paste("below", below),
    if (at_most < Inf) paste("at most", at_most)
  )
  if (length(limits)) paste0(", ", paste(limits, collapse = " and "))
}

check_numbers <- function(x, name, above = -Inf, at_least = -Inf, below = Inf, at_most = Inf,
                          whole = FALSE, single = FALSE) {
  is_valid <- is.numeric(x) && length(x) > 0L && (!single || length(x) == 1L) &&
    all(is.finite(x) & x > above & x >= at_least & x < below & x <= at_most) &&
    (!whole || all(x == round(x)))
  if (!is_valid) {
    kind <- paste0(if (single) "a ", if (whole) "whole " else "finite ", "number", if (!single) "s")
    abort_argument(name, paste0(kind, describe_range(above, at_least, below, at_most)), x)
  }
  as.double(x)
}

check_number <- function(x, name, ...) check_numbers(x, name, ..., single = TRUE)

check_level <- function(level) check_number(level, "level", above = 0, below = 1)

check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) abort_argument(name, "TRUE or FALSE", x)
  x
}

check_label <- function(x, name) {
  if (!is.null(x) && !(is_string(x) && nzchar(x))) abort_argument(name, "one string", x)
}

check_choice <- function(x, name, choices) {
  if (!is_string(x) || !x %in% choices) {
    abort_argument(name, paste("one of", toString(dQuote(choices, FALSE))), x)
  }
  x
}

check_dots_empty <- function(...) {
  if (...length() == 0L) {
    return(invisible())
  }
  given <- ...names() %||% character(...length())
  given[is.na(given) | given == ""] <- "(unnamed)"
  abort_unknown_arguments(given, names(formals(sys.function(sys.parent()))))
}

abort_unknown_arguments <- function(given, known) {
  known <- setdiff(known, "...")
  abort_input(
    "Unknown argument{?s}: {.arg {given}}.",
    i = "The arguments are {.arg {known}}."
  )
}

check_named_list <- function(x, name, example) {
  if (length(x) == 0L) {
    return(list())
  }
  labels <- names(x)
  if (!is.list(x) || is.object(x) || is.null(labels) || any(is.na(labels) | labels == "")) {
    abort_input(
      "{.arg {name}} must be a list with a name for each element.",
      i = "For example, {.code {name} = {example}}."
    )
  }
  if (anyDuplicated(labels)) {
    abort_input("{.arg {name}} names {.field {unique(labels[duplicated(labels)])}} twice.")
  }
  x
}

abort_not_fit <- function(x, name = "fit") {
  abort_argument(name, "a fit, such as fit_production() returns", x)
}
