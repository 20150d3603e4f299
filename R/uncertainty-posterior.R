#' Sample the posterior of a fit
#'
#' Draws stocks in proportion to how well they agree with the data and the priors. Unlike a fit's
#' own intervals, the draws allow for not knowing the variances, and for skewed uncertainty. Give
#' the result to [project()] or [catch_advice()] in place of the fit.
#'
#' It uses the No-U-Turn sampler, which tunes itself during warm-up. An annual model's draws are of
#' the exact posterior; `vignette("models")` has the method.
#'
#' A [continuous-time model][continuous_model] has too many states to sample one by one. Its
#' parameters are sampled with the states integrated out by Laplace's approximation, and each draw's
#' states come from the normal distribution about their mode. That is about ten times slower. The
#' benchmarks compare it with sampling every state.
#'
#' @section Priors:
#' The fit's priors and bounds stay, and the limits of its search cut the posterior. Each parameter
#' that is neither fixed nor has a prior gets a lognormal one, which does not depend on the units:
#'
#' | Parameter | Median | `sdlog` |
#' |---|---|---|
#' | `r` | 0.3 | 1 |
#' | `K` | 10 times the largest catch | 1.2 |
#' | `shape` | 1.5 | 0.5 |
#' | `initial` | 0.7 | 0.5 |
#' | `q` | The index's geometric mean over 5 times the largest catch | 10 |
#' | `sigma_obs`, `sigma_proc` | 0.15, 0.1 | 0.7 |
#'
#' In continuous time, a sigma gets no prior of its own if it has one through a ratio, such as
#' `ratio_obs`. The others have a median of 0.15, and the parameters of seasons, outliers and
#' productivity an `sdlog` of 2. All are printed.
#'
#' A prior on `fmsy` or `msy_ratio` replaces the default on `r`. Likewise `bmsy` replaces `K`, and
#' `bmsy_k` replaces `shape`. A prior on `msy` or a status multiplies the others.
#'
#' The default for `q` is all but flat in its logarithm. A prior that is flat in `q` itself, as in
#' JABBA, favours a small stock, the more so the more indices there are.
#'
#' @section Checks:
#' These say whether the draws can be trusted, and [check_fit()] lists them.
#'
#' * **`rhat`** is near 1 when the chains agree. It warns above 1.01 and fails above 1.05.
#'   **`ess_bulk`** and **`ess_tail`** are the numbers of independent draws that the medians and the
#'   limits are worth. They warn under 400 and fail under 100. More `draws` usually cure these.
#'   Long chains that still disagree have met several peaks, and the check says what to hold fixed.
#' * **`divergences`** is the share of draws at which even much shortened steps lost their way, so
#'   that part of the posterior may be missed. It warns above 0.3% and fails above 1%.
#' * **`tree_depth`** warns if over 1% of the sampler's paths were cut short, which makes it slow.
#' * **`q_prior`** warns if uniform priors on `q` move the final B/Bmsy by over 10%. Remove them.
#' * **`bounds`** counts the bounds and uniform priors that hold the draws in, and warns if there
#'   are any. The draws press on a bound if their median is within 1.25 standard deviations of it,
#'   or lies beyond a soft one. An upper bound of 1 on `initial` is not counted.
#' * **`agreement`** warns if the fit's MSY or status is outside the posterior's 80% interval and
#'   over 20% from its median. Report the posterior, and look at [prior_sensitivity()].
#' * **`identifiable`** is the upper 95% limit over the lower, for MSY or B/Bmsy, whichever is
#'   wider. It warns above 10, unless the wide one is a B/Bmsy that is surely under 1. It also warns
#'   if only the default priors settle the fit. If the fit failed this check, the posterior fails it
#'   too while MSY or B/Bmsy is still too wide, or while a test of an assumption warns.
#'
#' The fit's checks of `length`, `contrast`, `fit`, `autocorrelation`, `removals` and `priors` stay,
#' and its assumptions are tested under the posterior's priors.
#'
#' @param fit A fit from [fit_production()], [fit_state_space()] or [fit_age_structured()].
#' @param chains The number of chains.
#' @param draws The draws to keep from each.
#' @param ... Must be empty.
#' @param priors More [priors], which replace the fit's on the same quantities.
#' @param warmup The draws to discard from each chain, while it adapts.
#' @param target_acceptance The acceptance rate to which the step size is tuned; a higher one takes
#'   smaller steps. Each is tried in turn until no more than 0.3% of transitions diverge.
#' @param threads The result follows [set.seed()] and does not depend on this.
#' @return An object to read [like a fit][surplus_draws], and to convert with
#'   [posterior::as_draws_df()]. Its `diagnostics` are a data frame of `rhat`, `ess_bulk` and
#'   `ess_tail` by `quantity`, and `sampler` has each draw's `chain`, whether it was `divergent`,
#'   its tree `depth` and `step_size`, and whether it was `cut_short`. `densities` holds the numbers
#'   of the plot of priors, and `augment()` adds the 95% posterior predictive limits.
#' @examples
#' set.seed(1)
#' draws <- sample_posterior(fit_state_space(albacore), chains = 2)
#' draws
#' plot(draws, "priors")
#' @export
sample_posterior <- function(fit, chains = 4, draws = 1000, ..., priors = NULL, warmup = 500,
                             target_acceptance = c(0.8, 0.95, 0.99, 0.998), threads = 2) {
  check_dots_empty(...)
  if (!is_engine_fit(fit)) {
    abort_argument("fit", "a fit from fit_production() or fit_state_space()", fit)
  }
  plan <- sampling_plan(chains, draws, warmup, target_acceptance, threads)
  fit <- without_bootstrap(check_format(fit))
  if (length(priors)) fit <- with_priors(fit, priors)
  posterior <- posterior_of(fit, plan)
  posterior$checks <- with_verdicts(posterior, agreement_verdict(fit, posterior))
  warn_if_unreliable(posterior)
}

sampling_plan <- function(chains, draws, warmup, target_acceptance, threads) {
  list(
    chains = check_number(chains, "chains", at_least = 1, at_most = 256, whole = TRUE),
    draws = check_number(draws, "draws", at_least = 10, whole = TRUE),
    warmup = check_number(warmup, "warmup", at_least = 150, at_most = 1e6, whole = TRUE),
    target_acceptance = check_numbers(target_acceptance, "target_acceptance", above = 0, below = 1),
    threads = check_threads(threads)
  )
}

posterior_of <- function(fit, plan) {
  check_memory(plan$draws, plan$chains * nrow(fit$quantities), "`draws`")
  model <- posterior_model(fit)
  found <- sample_model(model, plan)
  posterior <- new_posterior(fit, model, found, plan)
  # Refits go no further along the targets than this run did.
  posterior$plan$target_acceptance <- utils::head(plan$target_acceptance, max(found$attempts, 2L))
  posterior
}

# With about the effort of the full run, a hopeless refit fails in seconds and not minutes.
refit_depth <- function(posterior, extra) {
  min(as.integer(stats::median(posterior$sampler$depth)) + extra, 10L)
}

# The fit again with more priors, so that its checks are those of the model that is sampled.
with_priors <- function(fit, priors) {
  if (inherits(priors, "surplus_productivity")) {
    priors <- expand_productivity(list(priors = priors))$priors
  }
  if (isTRUE(is.na(fit$settings$shape)) && takes_data(fit)) fit$arguments$shape <- "estimate"
  model <- model_of(fit)
  # A SPiCT list keeps its own.
  given <- if (takes_data(fit)) model$settings$priors else as.list(fit$arguments$priors)
  extra <- resolve_restrictions(NULL, NULL, priors, renamer_of(model))$priors
  given[names(extra)] <- extra
  call <- fit$call
  fit <- suppressMessages(suppressWarnings(update(fit, priors = given), "surplus_warning"))
  fit$call <- call
  fit
}

# The fit's model with a proper prior on every parameter.
posterior_model <- function(fit) {
  model <- model_of(fit)
  if (model$holds_output_fixed) {
    abort_input(
      "The sampler cannot hold {.field {names(model$settings$fixed)}} fixed in this model.",
      i = "Give a narrow prior instead."
    )
  }
  if (model$df == 0L && model$states_per_step == 0L) {
    abort_input("Every parameter is fixed, so there is nothing to sample.")
  }
  reassemble(model, default_priors = "posterior")
}
