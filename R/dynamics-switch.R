#' One curve fitted across a change in the fishery
#'
#' When gear or grounds change which fish are caught, the production curve changes too. A single
#' curve fitted across the change describes neither period, and can advise overfishing (Fox 1974,
#' Figure 5). This simulates such a change without error, fits one curve, and shows what goes wrong.
#'
#' If both curves determine `r`, `K` and `q`, the stock is run through time and keeps its B/K across
#' the change. Otherwise each year is at equilibrium, as in Fox's figure.
#'
#' @param before,after The two [production_curve()]s. Each must determine `cpue_max`.
#' @param effort The effort of each year.
#' @param year The first year, counting from 1, of the second curve.
#' @param fitter A function that fits a production curve to the data.
#' @param ... For `changing_fishery()`, passed to `fitter`. Otherwise must be empty.
#' @param object,x A result.
#' @return A list of the `data`, the `fit`, the three `curves`, and a `comparison`: a data frame of
#'   each `curve`'s `msy` and `effort_msy`, with the `yield` and `b_bmsy` at which the present stock
#'   would settle under that effort. `predict()` gives each curve's equilibrium `yield` and `cpue`
#'   at the efforts.
#' @inherit fit_density_dependent references
#' @examples
#' change <- changing_fishery(
#'   before = production_curve(msy = 50, effort_msy = 30),
#'   after = production_curve(msy = 80, effort_msy = 40),
#'   effort = seq(2, 50, 2), year = 16
#' )
#' change
#' plot(change)
#' @export
changing_fishery <- function(before, after, effort, year, fitter = fit_equilibrium, ...) {
  curves <- list(before = before, after = after)
  for (name in names(curves)) {
    if (!inherits(curves[[name]], "surplus_curve")) {
      abort_argument(name, "a production curve", curves[[name]])
    }
    curve_needs(curves[[name]], "cpue_max", "A simulated fishery")
  }
  effort <- check_numbers(effort, "effort", at_least = 0)
  check_number(year, "year", at_least = 2, at_most = length(effort), whole = TRUE)
  if (!is.function(fitter)) abort_argument("fitter", "a function such as fit_equilibrium", fitter)
  data <- switched_history(curves, effort, year)
  if (any(data$cpue == 0)) {
    abort_input(
      "That effort wipes out the stock in year {which(data$cpue == 0)[1]}.",
      i = "Lower it, so that there is a CPUE to fit."
    )
  }
  fit <- fitter(data, ...)
  if (!inherits(fit, "surplus_fit")) abort_input("{.arg fitter} must return a fit.")
  curves$fitted <- curve_of(fit)
  curve_needs(curves$fitted, "cpue_max", "The comparison")

  value <- function(name) vapply(curves, function(curve) curve$values[[name]], 1, USE.NAMES = FALSE)
  # An optimal effort is infinite at a shape of 0.
  settled <- equilibrium_yield(after, effort = pmin(value("effort_msy"), 1e9 * max(effort)))
  comparison <- new_table(
    curve = names(curves), msy = value("msy"), effort_msy = value("effort_msy"),
    yield = settled$yield, b_bmsy = settled$depletion / after$values[["bmsy_k"]]
  )
  result <- list(
    format = fit_format, data = data, fit = fit, curves = curves, comparison = comparison
  )
  structure(result, class = "surplus_change")
}

switched_history <- function(curves, effort, year) {
  is_after <- seq_along(effort) >= year
  is_dynamic <- all(vapply(curves, function(curve) "q" %in% names(curve$values), logical(1)))
  cpue <- if (is_dynamic) {
    first <- predict(curves$before, effort = effort[!is_after])
    left <- first$end_biomass[year - 1] / curves$before$values[["K"]]
    c(
      first$cpue,
      if (left > 0) predict(curves$after, effort = effort[is_after], initial = left)$cpue
    )
  } else {
    cpue_of <- function(curve, effort) equilibrium_yield(curve, effort = effort)$cpue
    c(cpue_of(curves$before, effort[!is_after]), cpue_of(curves$after, effort[is_after]))
  }
  cpue <- c(cpue, numeric(length(effort) - length(cpue)))
  new_table(
    year = seq_along(effort), catch = cpue * effort, effort = effort, cpue = cpue,
    period = names(curves)[1L + is_after]
  )
}

#' @rdname changing_fishery
#' @export
predict.surplus_change <- function(object, effort = object$data$effort, ...) {
  check_dots_empty(...)
  tables <- Map(function(curve, name) {
    cbind(curve = name, equilibrium_yield(curve, effort = effort)[c("effort", "yield", "cpue")])
  }, check_format(object)$curves, names(object$curves))
  stack_tables(tables)
}

#' @export
print.surplus_change <- function(x, ...) {
  table <- check_format(x)$comparison
  print_wrapped(exdent = 0, sprintf(
    "One curve fitted across the change puts MSY at %.0f%% of its present value, and the optimal
     effort at %.0f%%. The last two columns show the present stock under each curve's
     optimal effort.",
    100 * table$msy[3L] / table$msy[2L], 100 * table$effort_msy[3L] / table$effort_msy[2L]
  ))
  print_table(table)
  if (has_failed(x$fit)) {
    writeLines("The fit fails its checks; see check_fit() of its element `fit`.")
  }
  invisible(x)
}
