#' Fit an equilibrium curve with density-dependent catchability
#'
#' Fox's (1974) PRODQ. Catchability is proportional to biomass to the power `beta`. Below 0, fish
#' get easier to catch as they get scarcer, and the yield curve bends back: an effort above
#' `effort_critical`, if kept up, collapses the stock.
#'
#' Averaged effort is regressed on CPUE by unweighted least squares. The paper does not state its
#' criterion; this one reproduces its Table 4. Noise in CPUE flattens the fitted curve, which
#' the intervals do not allow for, and the cautions of [fit_equilibrium()] apply too. The
#' critical quantities are reported only if the fitted curve bends back, which it does when `beta`
#' is below both 0 and `shape - 1`. The search covers `beta` from -0.9 to 3.
#'
#' Catch and effort can seldom tell `beta` from the shape. Estimating both always fails the
#' `beta_or_shape` check, as shape m with `beta` fits exactly as well as shape 1/m with
#' `(1 + beta) / m - 1`. Otherwise the check warns if constant catchability, with some other shape,
#' fits about as well.
#'
#' @inheritParams fit_equilibrium
#' @param beta `"estimate"`, a number above -1, or a grid of numbers from which to take the best.
#' @return A fit of class `surplus_density_dependent`, with the [usual methods][surplus_fit]. With a
#'   grid, its element `grid` is a data frame of `shape`, `beta`, `msy` and `deviance`.
#' @references Fox, W. W. (1974). An overview of production modeling. ICCAT Workshop on Population
#'   Dynamics of Tuna, Nantes.
#' @examples
#' fit_density_dependent(yellowfin, span = 2)
#' fit_density_dependent(yellowfin, beta = seq(-0.4, 0.8, 0.2), span = 2)$grid
#' @export
fit_density_dependent <- function(data, shape = "schaefer", beta = "estimate", span = 1, ...,
                                  averaging = "weighted", before = "drop", recruitment_time = 0,
                                  selectivity = NULL, fixed = NULL, bounds = NULL, start = NULL,
                                  indices = NULL) {
  check_dots_empty(...)
  call <- match.call()
  arguments <- given_arguments(call, environment())
  settings <- density_settings(arguments, beta)
  stock <- averaged_stock(data, arguments)
  arguments$span <- stock$span
  settings$averaging <- stock$averaging
  model <- equilibrium_model(stock, settings)
  candidates <- effort_candidates(settings)
  solution <- solve_least_squares(model, candidates, chosen = "beta")
  cpue <- solution$observations$cpue
  # This regression has no residuals of CPUE, so its scatter is judged from successive years.
  solution$quantities <- add_cpue_scatter(
    solution$quantities, stats::sd(diff(log(cpue))) / sqrt(2), estimate_of(solution, "beta")
  )
  verdicts <- c(
    list(contrast = contrast_verdict(max(cpue) / min(cpue), "CPUE")),
    equilibrium_verdicts(solution, stock),
    list(beta_or_shape = beta_or_shape_verdict(solution, stock))
  )
  grid <- if (!is.null(settings$betas)) candidate_table(solution)
  if (!is.null(grid)) verdicts$grid <- grid_verdict(grid$beta[solution$best], settings$betas)
  new_least_squares_fit(
    "surplus_density_dependent", "fit_density_dependent", call, stock$data, arguments,
    settle_density_quantities(solution, verdicts$beta_or_shape$status == "fail"), verdicts,
    series = effort_series(stock), grid = grid
  )
}

density_settings <- function(arguments, beta) {
  if (!identical(beta, "estimate")) {
    if (!is.numeric(beta)) abort_argument("beta", "\"estimate\" or numbers above -1", beta)
    beta <- unique(check_numbers(beta, "beta", above = -1))
  }
  own <- list(beta = if (is_number(beta)) beta else NA_real_)
  settings <- effort_settings(arguments, c("msy", "cpue_max", "shape", "beta"), own)
  if (length(beta) > 1L) {
    if (!is.null(settings$bounds[["beta"]])) abort_input("A grid of {.arg beta} needs no bounds.")
    settings$betas <- beta
  }
  settings$errors <- "additive"
  settings
}

candidate_table <- function(solution) {
  outputs <- solution$model$outputs
  column <- function(name) {
    row <- match(name, outputs$quantity)
    vapply(solution$searches, function(found) found$outputs[row, 1L], numeric(1))
  }
  unit <- outputs$unit[match(c("msy", "fitted"), outputs$quantity)]
  new_table(
    shape = column("shape"), beta = column("beta"), msy = exp(column("msy")) * unit[1L],
    deviance = vapply(solution$searches, function(found) found$squares[1L], 1) * unit[2L]^2
  )
}

grid_verdict <- function(best, betas) {
  verdict(
    best,
    warns = best %in% range(betas),
    advice = "The best beta is at an end of the grid. Extend the grid, or estimate beta."
  )
}

# The value is the sum of squares with constant catchability and any shape, over this fit's.
beta_or_shape_verdict <- function(solution, stock) {
  settings <- solution$model$settings
  if (isTRUE(settings$beta == 0)) {
    return(verdict(1))
  }
  constant <- settings
  constant$beta <- 0
  constant$shape <- NA_real_
  constant$bounds[c("shape", "beta")] <- NULL
  model <- equilibrium_model(stock, constant)
  model$limits <- parameter_limits(model$parameters, constant)
  model$setup$is_estimated <- model$limits$lower < model$limits$upper
  model$setup$residual_df <- df <- solution$model$setup$residual_df
  rival <- search_least_squares(list(), model, progress_reporter("Searching"))
  floor <- 1e-14 * df
  ratio <- (rival$squares[1L] + floor) / (solution$found$squares[1L] + floor)
  estimates_both <- all(solution$model$setup$is_estimated[c("shape", "beta")])
  verdict(
    ratio, estimates_both, (ratio - 1) * df <= stats::qt(0.975, df)^2,
    if (estimates_both) {
      "Beta and the shape cannot be told apart: two different pairs give the same curve. Fix one."
    } else if ((1 / ratio - 1) * df > stats::qt(0.975, df)^2) {
      sprintf(
        "Constant catchability with a shape of %.2f fits much better. Do not rely on this beta.",
        rival$points[3L, 1L]
      )
    } else {
      sprintf(
        "Beta and the shape cannot be told apart: constant catchability with a shape of %.2f %s",
        rival$points[3L, 1L], "fits about as well. Evidence on beta must come from other data."
      )
    }
  )
}

# Leaves out a critical point that does not exist, and opens what the twin solution would change.
settle_density_quantities <- function(solution, has_twin) {
  quantities <- solution$quantities
  if (has_twin) {
    quantities$se[quantities$quantity %in% c("shape", "beta", "bmsy_k", "b_bmsy", "f_fmsy")] <- Inf
  }
  is_absent <- quantities$quantity %in% critical_quantities &
    is.infinite(log(abs(quantities$estimate)))
  solution$quantities <- take_rows(quantities, !is_absent)
  rivals <- solution$evidence$uncertainty$rivals
  solution$evidence$uncertainty$rivals <- rivals[!is_absent, , drop = FALSE]
  critical <- quantities$estimate[quantities$quantity == "effort_critical"]
  solution$observations$beyond_critical <- solution$observations$effort > critical
  solution
}

#' @export
describe_model.surplus_density_dependent <- function(fit) {
  settings <- fit$settings
  how <- if (is.null(settings$betas)) "estimated" else "the best of a grid"
  beyond <- fit$observations$year[fit$observations$beyond_critical]
  c(
    sprintf(
      "%s curve of effort on CPUE at equilibrium, with density-dependent catchability (beta %s).",
      describe_effort_shape(fit), if (is.na(settings$beta)) how else format_number(settings$beta)
    ),
    describe_pairs(fit),
    if (length(estimate_of(fit, "effort_critical")) == 0L) "The yield curve does not bend back.",
    if (length(beyond)) paste0("Effort passed its critical level in ", format_years(beyond), ".")
  )
}
