# The checks of a catch-driven fit.

# Which quantities have no limit if the likelihood stays high out to a limit of the search.
production_edges <- list(
  K_lower = list(below = c("K", "bmsy", "biomass"), finding = "the lowest K searched"),
  K_upper = list(
    above = c("K", "msy", "bmsy", "biomass"), below = c("f", "f_fmsy", "q"),
    finding = "a stock of unlimited size", is_grave = TRUE
  ),
  r_lower = list(
    above = "f_fmsy", below = c("r", "fmsy", "msy", "msy_ratio"),
    finding = "a stock with next to no production", is_grave = TRUE
  ),
  r_upper = list(above = c("r", "fmsy", "msy_ratio"), finding = "the highest r searched"),
  initial_lower = list(
    above = c("K", "msy", "bmsy"), below = c("initial", "depletion", "b_bmsy"),
    finding = "a stock that starts all but gone", is_grave = TRUE
  ),
  initial_upper = list(above = "initial", finding = "the highest initial biomass searched"),
  shape_lower = list(
    above = c("fmsy", "b_bmsy"), below = c("shape", "bmsy", "bmsy_k", "f_fmsy"),
    finding = "the lowest shape searched"
  ),
  shape_upper = list(above = "shape", finding = "the highest shape searched")
)

production_checks <- function(model, solution) {
  verdicts <- production_verdicts(model, solution)
  identifiable <- identifiable_verdict(verdicts, solution$evidence)
  if (identifiable[[1L]] != "fail" && leans_on_priors(model)) {
    identifiable <- verdict(
      solution$evidence$spread,
      warns = TRUE,
      advice = paste(
        "The data alone do not determine this fit: it rests on the priors.",
        "Try others to see how far the answer follows them."
      )
    )
  }
  if (length(model$settings$priors)) {
    verdicts$priors <- prior_conflict_verdict(model$settings$priors, solution$quantities)
  }
  verdicts$identifiable <- identifiable
  check_table_of(verdicts)
}

production_verdicts <- function(model, solution) {
  quantities <- unclass(solution$quantities)
  evidence <- solution$evidence
  observations <- unclass(solution$observations)
  r <- quantities$estimate[match("r", curve_quantities)]
  rows <- unique.default(model$observed$row)
  depletion <- quantities$estimate[quantities$quantity == "depletion"][rows]
  has_process <- !is.null(model$error_names$process)
  verdicts <- c(numerical_verdicts(solution$found), list(
    bounds = bounds_verdict(evidence, held_sigmas(model, quantities)),
    optima = optima_verdict(evidence),
    length = length_verdict(length(rows)),
    contrast = contrast_verdict(max(depletion) / min(depletion), "The fitted biomass")
  ))
  if (has_process) {
    return(c(verdicts, list(
      variances = variances_verdict(model, quantities),
      laplace = verdict(
        !solution$core$is_steady,
        warns = solution$core$is_steady,
        advice = "Laplace's approximation is rough here. Use sample_posterior(), which is exact."
      )
    )))
  }
  if (isTRUE(model$stock$is_effort_derived)) verdicts$effort <- derived_effort_verdict()
  c(verdicts, list(
    fit = misfit_verdict(
      solution$found$log_likelihood - solution$found$flat_log_likelihood, observations,
      is_unstable = r > 2.001 && model$settings$dynamics != "continuous"
    ),
    autocorrelation = autocorrelation_verdict(observations)
  ))
}

# Whether the fit would fail to be identifiable without its priors. Those on a sigma stay, as they
# say nothing about the stock.
leans_on_priors <- function(model) {
  settings <- model$settings
  if (length(settings$priors) == 0L) {
    return(FALSE)
  }
  is_kept <- startsWith(names(settings$priors), "sigma_")
  if (all(is_kept)) {
    return(FALSE)
  }
  settings$priors <- settings$priors[is_kept]
  bare <- reassemble(model, settings)
  solution <- tryCatch(solve_production(bare), surplus_error = function(error) NULL)
  is.null(solution) ||
    identifiable_verdict(production_verdicts(bare, solution), solution$evidence)[[1L]] != "pass"
}
