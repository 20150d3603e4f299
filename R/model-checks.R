# The checks of any of the engine's fits.

# Which quantities have no limit if the likelihood stays high out to a limit of the search.
production_edges <- list(
  K_lower = list(below = c("K", "bmsy", "biomass"), finding = "the lowest K searched"),
  K_upper = list(
    above = c("K", "msy", "bmsy", "biomass"), below = c("f", "f_fmsy", "q"),
    finding = "a stock of unlimited size", is_grave = TRUE
  ),
  msy_lower = list(below = c("msy", "K", "bmsy", "biomass"), finding = "the lowest MSY searched"),
  msy_upper = list(
    above = c("K", "msy", "bmsy", "biomass"), below = c("f", "f_fmsy", "q"),
    finding = "a stock of unlimited size", is_grave = TRUE
  ),
  r_lower = list(
    above = "f_fmsy", below = c("r", "fmsy", "msy", "msy_ratio"),
    finding = "a stock that hardly regrows", is_grave = TRUE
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
      list(below = name, finding = paste("the lowest", gsub("_", " ", name), "searched")),
      list(above = name, finding = paste("the highest", gsub("_", " ", name), "searched"))
    )
  }
  edges
}

resting_on_priors <- function(spread) {
  verdict(spread, note = TRUE, advice = c(
    "The answer rests on your priors as well as on the data, as is usual.",
    for_console("prior_sensitivity() of its posterior shows how far.")
  ))
}

model_checks <- function(model, solution) {
  verdicts <- solution_verdicts(model, solution)
  identifiable <- identifiable_verdict(verdicts, solution$evidence, outside_knowledge(model))
  if (identifiable$status == "pass" && !isTRUE(model$is_only_a_start) &&
        leans_on_priors(model, solution)) {
    identifiable <- resting_on_priors(solution$evidence$spread)
  }
  if (is_catch_only(model)) identifiable <- catch_only_verdict(solution$evidence$spread)
  if (length(model$settings$priors)) {
    verdicts$priors <- prior_conflict_verdict(model$settings$priors, solution$quantities)
  }
  verdicts <- c(verdicts, removals_verdict(yearly_removals(model, solution)))
  verdicts$identifiable <- identifiable
  check_table_of(verdicts, headings_of(model$stock))
}

solution_verdicts <- function(model, solution) {
  quantities <- unclass(solution$quantities)
  evidence <- solution$evidence
  c(
    numerical_verdicts(solution$found),
    list(
      bounds = bounds_verdict(evidence, held_sigmas(model, quantities)),
      optima = optima_verdict(evidence)
    ),
    data_verdicts(model, quantities),
    if (model$states_per_step > 0L) {
      list(
        variances = variances_verdict(model, quantities), laplace = laplace_verdict(model, solution)
      )
    },
    model_verdicts(model, solution)
  )
}

# Whether the indices are long enough, and have seen the stock change.
data_verdicts <- function(model, quantities) {
  is_index <- model$index_names[model$observed$index] != "catch"
  years <- unique.default(floor(observed_years(model)[is_index]))
  if (length(years) == 0L) {
    return(NULL)
  }
  is_seen <- quantities$quantity == "depletion" & floor(quantities$year) %in% years
  depletion <- quantities$estimate[is_seen]
  list(
    length = length_verdict(length(years)),
    contrast = contrast_verdict(max(depletion) / min(depletion), "The fitted biomass")
  )
}

# Whether the user has given a prior on the stock itself, and not only on its errors.
has_stock_priors <- function(settings) {
  names <- as.character(names(settings$priors))
  any(names %in% curve_quantities | is_status_name(names))
}

outside_knowledge <- function(model) {
  if (has_stock_priors(model$settings)) "`fixed` or firmer `priors`" else "`fixed` or `priors`"
}

laplace_verdict <- function(model, solution) {
  verdict(
    !solution$found$uses_gauss_newton,
    warns = solution$found$uses_gauss_newton,
    advice = c("Laplace's approximation is rough here.", if (is_continuous(model)) {
      "The fit uses a smoother form of it, so its objective cannot be compared with another's."
    } else {
      paste0("Use ", said_function("sample_posterior"), ", which is exact.")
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
  is_kept <- grepl(
    "^(sigma|decade)_|^(autocorrelation|productivity_reversion)$", names(settings$priors)
  )
  if (all(is_kept)) {
    return(FALSE)
  }
  settings$priors <- settings$priors[is_kept]
  bare <- reassemble(model, settings)
  solution <- tryCatch(solve_model(bare), surplus_error = function(error) NULL)
  is.null(solution) ||
    identifiable_verdict(solution_verdicts(bare, solution), solution$evidence)$status != "pass"
}

describe_conflicts <- function(names, is_above) {
  labels <- said_quantities(names)
  is_creep <- startsWith(names, "trend")
  labels[is_creep] <- paste(labels[is_creep], "(the yearly rise in catchability)")
  sides <- ifelse(is_above, "above", "below")
  paste0("The estimate of ", labels, " is far ", sides, " what its prior expects.", collapse = " ")
}

# The value is the least two-sided tail probability of an estimate under its prior.
prior_conflict_verdict <- function(priors, quantities, is_default = FALSE) {
  estimates <- quantities$estimate[named_rows(quantities, names(priors))]
  below <- unlist(Map(prior_probability, priors, estimates))
  tails <- 2 * pmin(below, 1 - below)
  tails <- pmax(tails, unlist(Map(vague_prior_tail, priors, estimates)))
  # A density that stays high to its end has a bound there, not a tail.
  tails[vapply(priors, function(prior) {
    prior$family == "uniform" || (prior$family == "beta" && min(prior$parameters) == 1)
  }, logical(1))] <- 1
  is_far <- tails < 0.005
  families <- vapply(priors, `[[`, character(1), "family")
  verdict(
    min(tails),
    warns = any(is_far),
    advice = c(
      describe_conflicts(names(priors)[is_far], below[is_far] > 0.5),
      if (all(is_default | !is_far)) {
        "This stock is unlike those behind the default, so check the data, or give your own prior."
      } else {
        paste0("Check the prior, its units and any bounds", if ("lognormal" %in% families[is_far]) {
          for_console("; prior_lognormal() takes the median, not its log")
        }, ".")
      }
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
