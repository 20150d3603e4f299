# The production curve of an extended annual fit.

# One q cannot stand for a catchability that changes, or for a series that is not of biomass.
#' @export
curve_parameters.surplus_extended <- function(x) {
  form <- check_format(x)$settings$extension
  if (form$production_limit > 0) {
    abort_input(
      "A curve cannot hold this fit's {.arg production_limit}.", i = "Use {.fn equilibrium_yield}."
    )
  }
  values <- NextMethod()
  if (nrow(form$changes) > 0L || any(form$series$measures != "biomass")) values$q <- NULL
  values
}

#' @rdname equilibrium_yield
#' @export
equilibrium_yield.surplus_extended <- function(x, ...) {
  limit <- check_format(x)$settings$extension$production_limit
  if (limit > 0 && "effort" %in% ...names()) {
    abort_input("Under a {.arg production_limit}, one effort has several equilibria.")
  }
  x$settings$extension$production_limit <- 0
  table <- equilibrium_yield(production_curve(x), ...)
  if (limit == 0) {
    return(table)
  }
  share <- pmin(table$depletion / limit, 1)
  reduced <- intersect(c("f", "yield", "effort"), names(table))
  table[reduced] <- lapply(table[reduced], `*`, share)
  # An F is stable where a smaller stock could bear a higher one.
  shape <- estimate_of(x, "shape")
  f_at <- function(depletion) curve_growth(shape, depletion) * pmin(depletion, limit)
  if (!is.null(table$stable)) table$stable <- f_at(0.999 * table$depletion) > f_at(table$depletion)
  table
}

# Present if the shape is estimated. `peaks` is the estimate of Bmsy/K, or its draws.
production_limit_verdict <- function(settings, peaks) {
  limit <- settings$extension$production_limit %||% 0
  if (limit == 0 || !is.na(settings$shape)) {
    return(NULL)
  }
  share <- mean(peaks <= limit)
  list(production_limit = verdict(share, share > 0.5, share > 0.05, c(paste0(
    "Bmsy/K is below the limit on production",
    if (length(peaks) > 1L) sprintf(" in %.0f%% of draws", 100 * share),
    ", so the stock cannot give that MSY."
  ), paste0("Bound ", said_quantities("bmsy_k"), " above ", limit, ", or lower the limit."))))
}
