#' The equilibrium yield curve
#'
#' The yield that a stock can sustain at each level of biomass. This is the curve that
#' `plot(fit, "production")` draws.
#'
#' @param x A fit.
#' @param depletion The values of B/K at which to evaluate the curve. By default it runs from near 0
#'   to 1.
#' @param ... Must be empty.
#' @return A data frame of `depletion`, `biomass`, `f` and `yield`. With `"catch_first"` dynamics,
#'   biomass is what the catch leaves.
#' @examples
#' equilibrium_yield(fit_production(albacore), depletion = c(0.25, 0.5, 0.75))
#' @export
equilibrium_yield <- function(x, ...) UseMethod("equilibrium_yield")

#' @export
equilibrium_yield.default <- function(x, ...) abort_not_fit(x, "x")

#' @rdname equilibrium_yield
#' @export
equilibrium_yield.surplus_production <- function(x, depletion = NULL, ...) {
  check_dots_empty(...)
  depletion <- depletion_grid(depletion)
  f <- curve_growth(estimate_of(x, "r"), estimate_of(x, "shape"), depletion)
  biomass <- depletion * estimate_of(x, "K")
  new_table(depletion = depletion, biomass = biomass, f = f, yield = f * biomass)
}

# Closest where a curve of low shape is steepest.
depletion_grid <- function(depletion) {
  if (is.null(depletion)) {
    return((seq_len(200) / 200)^2)
  }
  check_numbers(depletion, "depletion", above = 0, at_most = 1)
}

estimate_of <- function(fit, quantity) {
  fit$quantities$estimate[fit$quantities$quantity == quantity]
}
