# The checks of any of the engine's fits.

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

# A limit that the table lacks opens only its own quantity.
limit_edges <- function(model) {
  edges <- production_edges
  limits <- model$limits
  names <- names(limits$lower)[limits$lower_is_default | limits$upper_is_default]
  for (name in names[!paste0(names, "_lower") %in% names(edges)]) {
    edges[paste0(name, c("_lower", "_upper"))] <- list(
      list(below = name, finding = paste("the lowest", name, "searched")),
      list(above = name, finding = paste("the highest", name, "searched"))
    )
  }
  edges
}

model_checks <- function(model, solution) {
  verdicts <- solution_verdicts(model, solution)
  identifiable <- identifiable_verdict(verdicts, solution$evidence)
  if (identifiable[[1L]] != "fail" && leans_on_priors(model, solution)) {
    identifiable <- verdict(
      solution$evidence$spread,
      warns = TRUE,
      advice = paste(
        "The data alone do not determine this fit: it rests on the priors.",
        "Try others to see how far the answer follows them."
      )
    )
  }
  if (is_catch_only(model)) identifiable <- catch_only_verdict(solution$evidence$spread)
  if (length(model$settings$priors)) {
    verdicts$priors <- prior_conflict_verdict(model$settings$priors, solution$quantities)
  }
  verdicts$identifiable <- identifiable
  check_table_of(verdicts)
}

solution_verdicts <- function(model, solution) {
  quantities <- unclass(solution$quantities)
  evidence <- solution$evidence
  is_index <- model$index_names[model$observed$index] != "catch"
  years <- unique.default(floor(observed_years(model)[is_index]))
  is_seen <- quantities$quantity == "depletion" & floor(quantities$year) %in% years
  depletion <- quantities$estimate[is_seen]
  c(
    numerical_verdicts(solution$found),
    list(
      bounds = bounds_verdict(evidence, held_sigmas(model, quantities)),
      optima = optima_verdict(evidence)
    ),
    if (length(years)) {
      list(
        length = length_verdict(length(years)),
        contrast = contrast_verdict(max(depletion) / min(depletion), "The fitted biomass")
      )
    },
    if (model$states_per_step > 0L) {
      list(
        variances = variances_verdict(model, quantities), laplace = laplace_verdict(model, solution)
      )
    },
    model_verdicts(model, solution)
  )
}

laplace_verdict <- function(model, solution) {
  verdict(
    !solution$found$uses_gauss_newton,
    warns = solution$found$uses_gauss_newton,
    advice = paste("Laplace's approximation is rough here.", if (is_continuous(model)) {
      "The fit uses a smoother form of it, so its objective cannot be compared with another's."
    } else {
      "Use sample_posterior(), which is exact."
    })
  )
}

# Whether the fit would fail to be identifiable without its priors.
leans_on_priors <- function(model, solution) UseMethod("leans_on_priors")

# Those on the errors stay, as they say nothing about the stock.
#' @export
leans_on_priors.default <- function(model, solution) {
  settings <- model$settings
  if (length(settings$priors) == 0L) {
    return(FALSE)
  }
  is_kept <- grepl("^sigma_|^(autocorrelation|productivity_reversion)$", names(settings$priors))
  if (all(is_kept)) {
    return(FALSE)
  }
  settings$priors <- settings$priors[is_kept]
  bare <- reassemble(model, settings)
  solution <- tryCatch(solve_model(bare), surplus_error = function(error) NULL)
  is.null(solution) ||
    identifiable_verdict(solution_verdicts(bare, solution), solution$evidence)[[1L]] != "pass"
}

# The value is the least two-sided tail probability of an estimate under its prior.
prior_conflict_verdict <- function(priors, quantities) {
  estimates <- quantities$estimate[named_rows(quantities, names(priors))]
  below <- unlist(Map(prior_probability, priors, estimates))
  tails <- 2 * pmin(below, 1 - below)
  tails <- pmax(tails, unlist(Map(vague_prior_tail, priors, estimates)))
  # A density that stays high to its end has a bound there, not a tail.
  tails[vapply(priors, function(prior) {
    prior$family == "uniform" || (prior$family == "beta" && min(prior$parameters) == 1)
  }, logical(1))] <- 1
  verdict(
    min(tails),
    warns = min(tails) < 0.005,
    advice = paste(
      "The estimate of", format_list(names(priors)[tails < 0.005]), "lies far out in its prior, so",
      "the two disagree. Check the prior's units; prior_lognormal() takes the median, not its log."
    )
  )
}

# A vague inverse gamma prior has nearly all its mass at absurd values, but is flat over the
# sensible ones. So it is judged by its density, as a normal prior with the same fall would be.
vague_prior_tail <- function(prior, estimate) {
  shape <- prior$parameters[[1L]]
  if (prior$family != "inverse_gamma" || shape >= 1) {
    return(0)
  }
  ratio <- prior$parameters[[2L]] / shape / estimate^(1 + prior$variance)
  2 * stats::pnorm(-sqrt(2 * shape * max(ratio - 1 - log(ratio), 0)))
}
