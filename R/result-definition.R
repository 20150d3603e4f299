# Where a result keeps the user's definition of status.

# Each is for B/Bmsy, and then for F/Fmsy.
usual_definition <- list(levels = c(1, 1), years = c(1, 1))

definition_of <- function(x) x[["definition"]] %||% usual_definition

is_usual <- function(definition) all(unlist(definition) == 1)

have_one_definition <- function(fits) length(unique(lapply(fits, definition_of))) == 1L

# Draws keep it in their fit, and an ensemble in its comparison too.
with_definition <- function(x, definition) {
  if (length(x[["fit"]])) {
    x$fit <- with_definition(x$fit, definition)
    return(x)
  }
  x$definition <- if (!is_usual(definition)) definition
  if (length(x[["scenarios"]])) x$scenarios$definition <- x[["definition"]]
  if (length(x[["bootstrap"]])) x$bootstrap <- with_definition(x$bootstrap, definition)
  x
}
