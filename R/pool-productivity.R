#' The production curve that a life history implies
#'
#' Catch and CPUE seldom determine a stock's productivity, so Kolody (2006) took it from an
#' age-structured model. This finds the `shape` and `msy_ratio` of the production curve that peaks
#' where that model's does. Give the result to [fit_production()] as `fixed`, or as `priors` if M or
#' steepness is uncertain.
#'
#' Uncertainty is carried through on a grid of 15 quantiles of each prior, with that of steepness
#' cut to the range from 0.2 to 1. A lognormal prior is then matched to each of the two results.
#' They are correlated, which separate priors ignore; the correlation is printed.
#'
#' Kolody's life histories give an `msy_ratio` of 0.079 and 0.019, not the 0.15 and 0.05 of his
#' Table A2, which he calls an approximation. MSY over Bmsy, `harvest_msy`, is 0.177 and 0.042, and
#' may be what he used. Both are reported.
#'
#' @param x A result of [age_structured_equilibrium()]; for `plot()`, of `productivity()`.
#' @param m,steepness A number or a [prior][priors] to use in place of that in `x`. A schedule of M
#'   at age is scaled to have this mean.
#' @param basis The biomass that the production model stands for: `"exploitable"`, which CPUE
#'   measures, or `"total"` or `"spawning"`. The most selected age counts as fully exploitable.
#' @param object A result of `productivity()`.
#' @param depletion The values of B/K at which to predict.
#' @param ... Must be empty.
#' @return A list of `fixed` (the two values, or their medians), `priors` (`NULL` without
#'   uncertainty), and the data frame `grid` of `m`, `steepness`, `shape`, `msy_ratio`, `bmsy_k` and
#'   `harvest_msy`. `predict()` gives the curve as `depletion` and `yield_ratio`, yield over K.
#' @inherit fit_production references
#' @examples
#' model <- age_structured_equilibrium(swordfish_life_history, m = 0.3, steepness = 0.7)
#' coef(fit_production(swordfish, fixed = productivity(model)))
#'
#' uncertain <- productivity(model, m = prior_lognormal(0.3, 0.3), steepness = prior_beta(7, 3))
#' uncertain
#' fit_production(swordfish, priors = uncertain)
#' @export
productivity <- function(x, m = NULL, steepness = NULL, basis = "exploitable") {
  if (!inherits(x, "surplus_age_structured")) {
    abort_argument("x", "a result of age_structured_equilibrium()", x)
  }
  setup <- stored_setup(x)
  # Exploitable biomass would otherwise depend on the scale in which selectivity is written.
  setup$selectivity <- setup$selectivity / max(setup$selectivity)
  check_choice(basis, "basis", c("exploitable", "total", "spawning"))
  grid <- expand.grid(
    m = grid_values(natural_mortality_from(m) %||% mean(setup$m), "m", c(0, 100)),
    steepness = grid_values(steepness %||% setup$steepness, "steepness", c(0.2, 1)),
    KEEP.OUT.ATTRS = FALSE
  )
  prefix <- if (basis != "exploitable") paste0(basis, "_")
  peaks <- mapply(function(m, steepness) {
    setup$m <- setup$m * m / mean(setup$m)
    setup$steepness <- steepness
    msy_points(setup)[c(paste0(prefix, c("msy_ratio", "bmsy_k")), "fmsy")]
  }, grid$m, grid$steepness)
  is_peaked <- is.finite(peaks[3L, ]) & peaks[2L, ] > 0 & peaks[2L, ] < 1
  if (!all(is_peaked)) {
    abort_input(
      "Yield has no peak in {sum(!is_peaked)} of {length(is_peaked)} case{?s}, such as M
       {signif(grid$m[!is_peaked][1], 3)} with steepness
       {signif(grid$steepness[!is_peaked][1], 3)}.",
      i = "No production curve matches a stock that any amount of fishing leaves productive."
    )
  }
  grid$shape <- vapply(peaks[2L, ], shape_for_bmsy_k, numeric(1), USE.NAMES = FALSE)
  grid$msy_ratio <- unname(peaks[1L, ])
  grid$bmsy_k <- unname(peaks[2L, ])
  grid$harvest_msy <- grid$msy_ratio / grid$bmsy_k
  logs <- log(grid[c("shape", "msy_ratio")])
  result <- list(
    format = fit_format, fixed = lapply(logs, function(x) exp(mean(x))),
    priors = if (nrow(grid) > 1L) lapply(
      logs, function(x) prior_lognormal(exp(mean(x)), stats::sd(x))
    ),
    grid = grid, basis = basis, model = x
  )
  structure(result, class = "surplus_productivity")
}

# One value, or the midpoints of 15 equally likely slices of a prior within `limits`.
grid_values <- function(value, name, limits) {
  if (!inherits(value, "surplus_prior")) {
    return(check_number(value, name, above = limits[1], at_most = limits[2]))
  }
  ends <- vapply(limits, prior_probability, numeric(1), prior = value)
  if (diff(ends) < 0.5) {
    abort_input("Most of the prior on {.arg {name}} lies outside {limits[1]} to {limits[2]}.")
  }
  prior_quantile(value, ends[1] + diff(ends) * (1:15 - 0.5) / 15)
}

#' @rdname productivity
#' @export
predict.surplus_productivity <- function(object, depletion = NULL, ...) {
  check_dots_empty(...)
  curve <- do.call(production_curve, c(check_format(object)$fixed, K = 1))
  table <- equilibrium_yield(curve, depletion)
  new_table(depletion = table$depletion, yield_ratio = table$yield)
}

#' @export
print.surplus_productivity <- function(x, ...) {
  writeLines(sprintf("The production curve of a life history, in %s biomass", x$basis))
  names <- c("shape", "msy_ratio", "bmsy_k", "harvest_msy")
  table <- new_table(
    quantity = names, estimate = unname(exp(colMeans(log(x$grid[names]))))
  )
  if (!is.null(x$priors)) table$sdlog <- unname(vapply(log(x$grid[names]), stats::sd, numeric(1)))
  print_table(table)
  if (!is.null(x$priors)) {
    correlation <- stats::cor(log(x$grid$shape), log(x$grid$msy_ratio))
    writeLines(
      sprintf("The priors ignore a correlation of %.2f between the first two.", correlation)
    )
  }
  invisible(x)
}
