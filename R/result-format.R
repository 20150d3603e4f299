# The saved format, and results that are a few tables.

fit_format <- 1L

check_format <- function(fit) {
  if (!isTRUE(fit$format <= fit_format)) {
    abort_input(
      "This object was made by a later version of surplus, or is damaged.",
      i = "Update the package to open it."
    )
  }
  fit
}

# The first table is the one that as.data.frame() gives.
new_result <- function(class, ...) {
  structure(c(list(...), format = fit_format), class = c(class, "surplus_result"))
}

#' @export
as.data.frame.surplus_result <- function(x, ...) check_format(x)[[1L]]

#' @export
plot.surplus_result <- function(x, ...) draw(autoplot(x, ...))

draw <- function(plot) {
  print(plot)
  invisible(plot)
}
