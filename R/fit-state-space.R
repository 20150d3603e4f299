#' Fit a production model with process and observation error
#'
#' Lets biomass stray from the production curve each year, as recruitment and the environment make
#' it do. The unknown biomasses are integrated out by Laplace's approximation, in time proportional
#' to the years. No starting values are needed.
#'
#' With x = B/K, log x starts normal about log `initial`, and each next log x is normal about
#' log(x + P/K - C/K), both with standard deviation `sigma_proc`. Indices are as in the
#' `"discrete"` dynamics of [fit_production()], whose names for fixed values, bounds and priors also
#' apply, with `sigma_proc`. A year's status can be fixed or given a prior other than a uniform one,
#' but not bounded. Intervals for the states include the uncertainty of the parameters. They treat
#' the two variances as known, and in simulations nominal 95% intervals cover about 86%; use
#' [sample_posterior()] for advice.
#'
#' When catches take most of the stock, Laplace's approximation can break down. The fit then uses a
#' steadier form of it, with the Gauss-Newton Hessian, and its `laplace` check warns.
#'
#' @section Default priors:
#' The data seldom tell the two kinds of error apart, and without priors one often collapses to
#' zero. So unless you fix them or give your own, `sigma_proc` has a lognormal prior with median
#' 0.1, and each `sigma_obs` one with median 0.15, both with `sdlog` 0.7. `priors = list()` removes
#' them. A collapse is then reported by the `variances` check and a warning of class
#' `surplus_warning_variance`.
#'
#' @inheritParams fit_production
#' @param priors A named list of [priors], or a [productivity()]. See below for the defaults.
#' @param min_obs_error A standard deviation whose square is added to every observation's variance.
#' @param student_df The degrees of freedom of Student-t errors in the log indices, which let a fit
#'   discount outliers; `Inf` for normal errors.
#' @return A fit of class `surplus_state_space`, with the [usual methods][surplus_fit]. Its
#'   `logLik()` is the marginal likelihood, and its residuals are from the smoothed states. See also
#'   [sample_posterior()].
#' @examples
#' fit <- fit_state_space(swordfish)
#' fit
#' coef(fit_state_space(albacore, priors = list(), fixed = list(sigma_proc = 0.05)))
#' @export
fit_state_space <- function(data, shape = "schaefer", initial = 1, fixed = NULL, priors = NULL, ...,
                            bounds = NULL, indices = NULL, shared = NULL, min_obs_error = 0,
                            student_df = Inf) {
  check_dots_empty(...)
  call <- match.call()
  arguments <- given_arguments(call, environment())
  model <- production_model(data, arguments, has_process = TRUE)
  check_enough_observations(model)
  solution <- solve_production(model)
  fit <- new_production_fit(
    "surplus_state_space", "fit_state_space", call, arguments, model, solution
  )
  is_collapsed <- fit$checks$check == "variances" & fit$checks$value < collapsed_sigma
  if (any(is_collapsed)) warn_user(fit$checks$advice[is_collapsed], "surplus_warning_variance")
  warn_if_unreliable(fit)
}

# As in StateSpaceSearch::is_held().
collapsed_sigma <- 2e-3

variance_priors <- function(names) {
  lapply(stats::setNames(nm = names), function(name) {
    new_prior("lognormal", c(median = if (name == "sigma_proc") 0.1 else 0.15, sdlog = 0.7))
  })
}

state_space_settings <- function(settings, arguments, error_names) {
  given <- c(arguments, list(min_obs_error = 0, student_df = Inf))
  settings$min_obs_error <- check_number(
    given$min_obs_error, "min_obs_error", at_least = 0, at_most = 5
  )
  if (!identical(given$student_df, Inf)) {
    check_number(given$student_df, "student_df", above = 2, at_most = 1e6)
  }
  settings$student_df <- given$student_df
  if (isTRUE(settings$fixed[["sigma_proc"]] < 1e-4)) {
    abort_input(
      "With {.field sigma_proc} at 0 there is no process error.", i = "Use {.fn fit_production}."
    )
  }
  is_uniform <- vapply(settings$priors, function(prior) prior$family == "uniform", logical(1))
  bounded <- c(names(settings$bounds), names(settings$priors)[is_uniform])
  if (any(is_status_name(bounded))) {
    abort_input(
      "A state-space fit cannot bound {.field {bounded[is_status_name(bounded)]}}.",
      i = "Fix it, or give it a smooth prior."
    )
  }
  if (is.null(arguments$priors) || length(arguments$priors) > 0L) {
    names <- unique.default(c(error_names$sigma, "sigma_proc"))
    taken <- c(names(settings$fixed), names(settings$priors))
    settings$priors <- c(settings$priors, variance_priors(names[!names %in% taken]))
  }
  settings
}

is_status_name <- function(names) sub("_-?[0-9]+$", "", names) %in% status_quantities

# Completes an assembled model. A fixed status becomes a very precise observation of it.
with_process_error <- function(model) {
  setup <- model$setup
  df <- model$settings$student_df
  setup$student_df <- df
  setup$is_steady <- isTRUE(model$settings$is_steady)
  setup$log_normaliser <- -stats::dt(0, df, log = TRUE)
  is_free <- setup$errors$is_sigma & setup$errors$lower < setup$errors$upper
  setup$errors$lower[is_free] <- pmin.int(
    pmax.int(setup$errors$lower[is_free], log(1e-4)), setup$errors$upper[is_free] - 1e-3
  )
  terms <- setup$restricted
  is_status <- terms$quantity > length(curve_quantities)
  if (any(is_status)) {
    pinned <- which(is_status & terms$lower == terms$upper)
    pins <- lapply(
      exp(terms$lower[pinned]), function(value) core_prior(prior_lognormal(value, 1e-4), 0)
    )
    terms$lower[is_status] <- -Inf
    terms$upper[is_status] <- Inf
    added <- lapply(terms, `[`, pinned)
    added$priors <- pins
    setup$restricted <- join_blocks(terms, added)
    model$limits <- lapply(model$limits, `[`, !is_status_name(names(model$limits$lower)))
  }
  model$setup <- setup
  model
}

search_state_space <- function(model, explores) {
  report <- progress_reporter("Searching")
  plain <- model$setup
  last <- length(plain$errors$name)
  plain$errors <- lapply(plain$errors[c("is_sigma", "lower", "upper", "priors")], `[`, -last)
  start <- production_search(plain, 1, report)$points %||% matrix(0, 4L, 0L)
  plan <- list(starts = start[, seq_len(ncol(start)) == 1L, drop = FALSE], explores = explores)
  found <- state_space_search(model$setup, plan, report)
  if (explores && !isTRUE(found$converged && found$hessian_usable)) {
    model$setup$is_steady <- TRUE
    steady <- state_space_search(model$setup, plan, report)
    model$setup$is_steady <- isTRUE(
      steady$converged && (!isTRUE(found$converged) || steady$hessian_usable)
    )
    if (model$setup$is_steady) found <- steady
  }
  if (is.null(found)) {
    return(NULL)
  }
  found <- with_explicit_core(found, model)
  found$core$is_steady <- model$setup$is_steady
  found
}
