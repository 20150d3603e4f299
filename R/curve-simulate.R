#' Simulate a stock under a history of effort or catch
#'
#' `predict()` gives the exact trajectory of the stock. `simulate()` adds observation error to it.
#' Either result can be given straight to a fitter.
#'
#' Under effort, time is continuous and catchability is `q * B^beta`; with `beta` below 0 the stock
#' can vanish. Under catch, a year's CPUE is that of the biomass that an index measures in
#' [fit_production()], and effort is catch over CPUE. If the stock cannot give a catch, the table
#' ends before that year, with a warning of class `surplus_warning_collapse`.
#'
#' @param object A [production_curve()] that determines `r` and `K`, and `q` if effort is given.
#' @param effort,catch One of them, with a value for each year.
#' @param initial B/K at the start.
#' @param dynamics For a history of catch, as in [fit_production()].
#' @param first_year The label of the first year.
#' @param nsim The number of data sets.
#' @param seed If not `NULL`, seeds the draws and then restores the generator.
#' @param sigma The standard deviation of the lognormal error. It falls on CPUE, and on whichever of
#'   catch and effort was not given.
#' @param ... For `simulate()`, passed to `predict()`. Otherwise must be empty.
#' @return A data frame of `year`, `catch`, `effort` and `cpue` (if `q` is known), the `biomass` and
#'   `depletion` at the start of the year, `end_biomass`, and `f`. `simulate()` gives a list of
#'   them.
#' @examples
#' curve <- production_curve(r = 0.6, K = 1000, q = 0.01)
#' history <- predict(curve, effort = c(seq(5, 50, 5), rep(20, 10)))
#' coef(fit_transition(history))
#' simulate(curve, catch = rep(120, 5), sigma = 0.1, seed = 1)
#' @export
predict.surplus_curve <- function(object, ..., effort = NULL, catch = NULL, initial = 1,
                                  dynamics = "continuous", first_year = 1) {
  check_dots_empty(...)
  if (is.null(effort) == is.null(catch)) abort_input("Give either {.arg effort} or {.arg catch}.")
  setup <- curve_needs(check_format(object), c("r", "K"), "A simulation")
  setup$shape <- object$shape
  setup$beta <- object$beta
  setup$initial <- check_number(initial, "initial", above = 0)
  check_choice(dynamics, "dynamics", kind_names("dynamics"))
  setup$dynamics <- kind_number(dynamics, "dynamics")
  setup$first_year <- check_number(first_year, "first_year", whole = TRUE)
  run <- if (is.null(catch)) {
    if (dynamics != "continuous") abort_input("A history of effort needs continuous dynamics.")
    run_effort(object, setup, check_numbers(effort, "effort", at_least = 0))
  } else {
    run_catch(object, setup, check_numbers(catch, "catch", at_least = 0))
  }
  rows <- seq_along(run$catch)
  as_table(c(
    list(year = as.integer(first_year) + rows - 1L),
    run[intersect(c("catch", "effort", "cpue"), names(run))],
    list(
      biomass = setup$K * run$depletion[rows], depletion = run$depletion[rows],
      end_biomass = setup$K * run$depletion[rows + 1L], f = run$f
    )
  ))
}

run_effort <- function(curve, setup, effort) {
  cpue_max <- curve_needs(curve, c("q", "cpue_max"), "A history of effort")$cpue_max
  setup$f <- effort * cpue_max / setup$K
  run <- curve_under_effort(setup)
  if (length(run$mean) < length(effort)) {
    abort_input(
      "The stock changes too fast in {setup$first_year + length(run$mean)} to be integrated.",
      i = "Check that {.arg effort} and {.arg q} are in the same units."
    )
  }
  run$effort <- effort
  run$cpue <- cpue_max * run$exposed
  run$catch <- effort * run$cpue
  run$f <- ifelse(run$mean > 0, setup$f * run$exposed / run$mean, 0)
  run
}

run_catch <- function(curve, setup, catch) {
  setup$catches <- catch / setup$K
  run <- curve_under_catch(setup)
  years <- length(run$f)
  if (years < length(catch)) warn_collapse(setup$first_year + years)
  run$catch <- catch[seq_len(years)]
  if ("cpue_max" %in% names(curve$values)) {
    run$cpue <- curve$values[["cpue_max"]] * run$seen^(1 + curve$beta)
    run$effort <- run$catch / run$cpue
  }
  run
}

#' @rdname predict.surplus_curve
#' @export
simulate.surplus_curve <- function(object, nsim = 1, seed = NULL, ..., sigma = 0.1) {
  check_number(nsim, "nsim", at_least = 1, whole = TRUE)
  check_number(sigma, "sigma", at_least = 0)
  curve_needs(object, "cpue_max", "Simulated CPUE")
  exact <- predict(object, ...)
  check_memory(nsim, nrow(exact) + column_overhead, "`nsim`")
  is_by_effort <- !is.null(list(...)$effort)
  with_seed(seed, lapply(seq_len(nsim), function(draw) {
    error <- exp(stats::rnorm(nrow(exact), sd = sigma))
    noisy <- exact
    noisy$cpue <- exact$cpue * error
    if (is_by_effort) noisy$catch <- exact$catch * error else noisy$effort <- exact$effort / error
    noisy
  }))
}

warn_collapse <- function(year) {
  text <- sprintf("The stock cannot give the catch of year %d, so the prediction ends there.", year)
  warn_user(text, "surplus_warning_collapse")
}
