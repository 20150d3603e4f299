# Results that are a few tables. The first is the one that as.data.frame() gives.

new_result <- function(class, ...) {
  structure(c(list(...), format = fit_format), class = c(class, "surplus_result"))
}

#' @export
as.data.frame.surplus_result <- function(x, ...) check_format(x)[[1L]]

#' @export
plot.surplus_result <- function(x, ...) draw(autoplot(x, ...))

# The fit behind a fit, a bootstrap or a posterior.
fit_behind <- function(x) {
  if (inherits(x, "surplus_ensemble")) {
    abort_input("This is for one fit, not an ensemble.", i = "Use it on each scenario.")
  }
  if (!inherits(x, c("surplus_fit", "surplus_draws"))) abort_not_fit(x)
  if (inherits(x, "surplus_draws")) as_fit(x) else check_format(x)
}

# The same, for work that follows one stock through time.
dynamic_fit <- function(x) {
  fit <- fit_behind(x)
  if (!inherits(fit, c(catch_driven, "surplus_transition"))) {
    abort_input(
      "This needs a fit of one stock's dynamics, which {.fn {fit$fitter}} does not give.",
      i = "Use {.fn fit_production}, {.fn fit_state_space} or {.fn fit_transition}."
    )
  }
  if (estimate_of(fit, "shape") == 0) {
    abort_input("At a shape of 0 there is no Bmsy or Fmsy.", i = "Fit with another shape.")
  }
  fit
}

# For results computed from a fit whose own warning is long out of sight.
caution_of <- function(fit) {
  advice <- fit$checks$advice[fit$checks$check == "identifiable"]
  if (has_failed(fit)) {
    "NOT RELIABLE: the fit behind this fails its checks."
  } else if (nzchar(advice)) {
    paste0("CAUTION: ", sub("[.] [^.]*[.]$", ".", advice))
  }
}

warn_of_caution <- function(result) {
  if (isTRUE(startsWith(result$caution %||% "", "NOT"))) {
    warn_user(paste(result$caution, "See check_fit()."), "surplus_warning_unreliable")
  }
  result
}
