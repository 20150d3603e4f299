#' Assess a stock
#'
#' One call from catches and indices to the status of the stock, with intervals that allow for what
#' such data seldom settle. It samples the posterior of a state-space production model under priors
#' taken from the literature, and says which of them the answer rests on. Add what you know of the
#' stock, and the intervals narrow. `vignette("calibration")` shows how often they hold the truth,
#' and when they cannot.
#'
#' @section What is assumed:
#' Each unknown has the prior below. A range holds 95% of a lognormal prior, unless stated, and
#' `sdlog` is the standard deviation of its logarithm. Anything that you give in `fixed` or `priors`
#' replaces the assumption on the same quantity. One on r replaces that on Fmsy, and one on K that
#' on MSY.
#'
#' | Unknown | Assumption | Source |
#' |---|---|---|
#' | Fmsy | 0.025 to 0.75 | Half of r, from low to high resilience (Froese and others 2017) |
#' | MSY / largest catch | With weight 0.88: 0.34 to 1.19, median 0.62 | Froese and others (2013) |
#' | | With weight 0.12: 0.5 to 3 | Underfished stocks (FAO 2024; Froese and others 2017) |
#' | Shape | Median 1.478, `sdlog` 0.6 | Thorson and others (2012), as in SPiCT's guidelines |
#' | First B/K | Median 0.8 or 0.42, `sdlog` 0.5; at most 1 | See `fished_at_start` |
#' | Process error | 85% from 0.05 to 0.15, with a long upper tail | The range in JABBA's tutorial |
#' | Index error | Median 0.15, `sdlog` 0.7 | Francis and others (2003) |
#' | Outliers | Student-t errors on 4 degrees of freedom | A convention |
#' | Trend in CPUE | Between 0 and 1.3% a year | Long-term creep (Palomares and Pauly 2019) |
#' | CPUE as a power of biomass | Between 1 and 0.7 | 0.64 to 0.75 in Harley and others (2001) |
#' | Productivity | An sd of 22% from decade to decade | No source gives a size; see below |
#'
#' The priors are on Fmsy and MSY, not on r and K. Separate vague priors on r and K give a tenth of
#' their weight to an MSY over six times the largest catch, and data without contrast then report a
#' large, lightly fished stock. Ours on MSY is a mixture: most of it follows 50 assessed stocks, and
#' the rest allows for an underfished one. The prior on each q is flat in its logarithm, so that it
#' says nothing of the stock's size.
#'
#' **For a fishery that has never been near its limit, give your own prior on `msy` or `K`.** The
#' evidence is from developed fisheries (see Cook 2013), and the default would understate its MSY.
#'
#' Fishery CPUE can hide a decline in two ways (Wilberg and others 2010). Fleets get better each
#' year, which is the `trend`. They also find fish as the stock thins, so that CPUE follows biomass
#' to a `power` below 1. All fishery CPUE shares one of each. The published effects are for raw
#' CPUE, and standardising removes an unknown part of them. So each prior is centred halfway between
#' no effect and the published one, which lie a standard deviation either side. If an index is in
#' fact sound, these priors make the stock look worse than it is: name it in `surveys`, which have
#' neither.
#'
#' Productivity wanders from decade to decade, as in [productivity_options()]`(decadal = 0.22)`.
#' That is as much as the same function's `random` process has by default. **So MSY and Fmsy are
#' those of the last year.** Fixing either, or r, holds productivity constant.
#'
#' Catches are taken as exact, and missing ones are estimated. A last row with an index and no catch
#' is different: the stock's history then ends at the start of that year.
#'
#' The acceptance of an assessment is still yours: Kokkalis and others (2024) give good practice,
#' and `check_fit(diagnostics = TRUE)` runs the usual diagnostics.
#'
#' @section Sub-annual data:
#' Rows that are parts of years select the [continuous-time model][continuous_model], as does
#' `dynamics = "continuous"`. It has the same priors, deterministic reference points, errors in the
#' catches, robust indices and random productivity. Its CPUE has a trend but no power, its first B/K
#' is not bounded, and its `msy` is the long-term one, beside `current_msy`. It takes about ten
#' times as long as the annual model.
#'
#' @section Sampling:
#' The sampler corrects itself, so its settings seldom need changing. If over 0.3% of its
#' transitions diverge, it takes shorter steps. If the chains still disagree (an R-hat over 1.01) or
#' are worth under 400 independent draws, they run on, and are thinned to `draws`.
#' [sample_posterior()] explains these checks.
#'
#' It goes on for about 10 seconds of the processor to be rid of a warning, and 30 to be rid of a
#' failure. Any check that is left then says what to do. The limits count work and not time, so a
#' seed gives the same draws on a slower machine, and they rise in proportion to `chains * draws`.
#'
#' @param data A data frame as for [fit_production()], a stock, the path of a file for
#'   [read_stock()], or JABBA's or SPiCT's list of data.
#' @param ... Other arguments of [fit_state_space()], such as `indices`, `fixed`, `priors`, `bounds`
#'   and `shape`. Its `annual`, `productivity` and `continuous` replace the defaults whole. For
#'   `update()`, the arguments to change.
#' @param resilience FishBase's class: `"very low"`, `"low"`, `"medium"` or `"high"`.
#' @param natural_mortality M, for a bony fish. Fmsy is then about 0.87 M (Zhou and others 2012),
#'   with an `sdlog` of 0.5. For a shark or ray, whose factor is 0.41, give about half its M.
#' @param life_history A [productivity()] or an [age_structured_equilibrium()], which sets the shape
#'   and MSY/K. If it has no uncertainty, their `sdlog` are 0.3 and 0.5.
#' @param fished_at_start How the stock had been fished before the first catch: `"unfished"`,
#'   `"lightly"`, `"moderately"` or `"heavily"`. B/K then has a median of 1, 0.8, 0.42 or 0.2, and
#'   an `sdlog` of 0.1 if unfished and otherwise the 0.5 of SPiCT's guidelines. By default it is
#'   `"lightly"` if the first catch is under half the largest, and else `"moderately"` (Martell and
#'   Froese 2013).
#' @param surveys The names of the indices whose catchability does not drift. By default, those with
#'   "survey" in their name. An absolute index is always one. These columns, and any whose name
#'   starts with "survey", count as indices.
#' @param draws The draws to keep from each chain, an even number.
#' @param chains,warmup,threads As in [sample_posterior()].
#' @param object An assessment.
#' @return A [posterior][sample_posterior()], which [reference_points()], [project()],
#'   [catch_advice()], [write_report()] and the rest all read. [prior_sensitivity()] gives the
#'   numbers behind its printout, and `summary()` every parameter and prior.
#' @references Cook, R. M. (2013). A comment on "What catch data can tell us about the status of
#' global fisheries". *Marine Biology* 160.
#'
#' FAO (2024). *The State of World Fisheries and Aquaculture 2024*.
#'
#' Francis, R. I. C. C., Hurst, R. J. and Renwick, J. A. (2003). Quantifying annual variation in
#' catchability for commercial and research fishing. *Fishery Bulletin* 101.
#'
#' Froese, R., Zeller, D., Kleisner, K. and Pauly, D. (2013). Worrisome trends in global stock
#' status continue unabated. *Marine Biology* 160:2531-2533.
#'
#' Froese, R., Demirel, N., Coro, G., Kleisner, K. M. and Winker, H. (2017). Estimating fisheries
#' reference points from catch and resilience. *Fish and Fisheries* 18.
#'
#' Harley, S. J., Myers, R. A. and Dunn, A. (2001). Is catch-per-unit-effort proportional to
#' abundance? *Canadian Journal of Fisheries and Aquatic Sciences* 58.
#'
#' Kokkalis, A. and others (2024). Good practices for surplus production models. *Fisheries
#' Research* 275:107010.
#'
#' Martell, S. and Froese, R. (2013). A simple method for estimating MSY from catch and resilience.
#' *Fish and Fisheries* 14.
#'
#' Palomares, M. L. D. and Pauly, D. (2019). On the creeping increase of vessels' fishing power.
#' *Ecology and Society* 24(3):31.
#'
#' Thorson, J. T., Cope, J. M., Branch, T. A. and Jensen, O. P. (2012). Spawning biomass reference
#' points for exploited marine fishes, incorporating taxonomic and body size information. *Canadian
#' Journal of Fisheries and Aquatic Sciences* 69.
#'
#' Wilberg, M. J. and others (2010). Incorporating time-varying catchability into population dynamic
#' stock assessment models. *Reviews in Fisheries Science* 18:7-24.
#'
#' Zhou, S. and others (2012). Linking fishing mortality reference points to life history traits: an
#' empirical study. *Canadian Journal of Fisheries and Aquatic Sciences* 69.
#' @examples
#' set.seed(1)
#' stock <- assess(albacore, resilience = "medium", chains = 2)
#' stock
#' plot(stock, "sensitivity")
#' @export
assess <- function(data, ..., resilience = NULL, natural_mortality = NULL, life_history = NULL,
                   fished_at_start = NULL, surveys = NULL, chains = 4, draws = 500, warmup = 200,
                   threads = 2, defaults = "0.3.0", model_error = defaults != "0.2.0") {
  call <- match.call()
  plan <- sampling_plan(chains, draws, warmup, c(0.85, 0.95, 0.99), threads)
  if (draws %% 2 != 0) abort_argument("draws", "an even number", draws)
  plan$most_spacing <- 32
  plan$patience <- c(warn = 12, fail = 28) * max(chains * draws / 2000, 1)
  given <- model_arguments(list(...))
  check_choice(defaults, "defaults", default_sets)
  if (check_flag(model_error, "model_error") && defaults == "0.2.0") {
    abort_input("The {.arg model_error} was learnt for today's priors, not for those of 0.2.0.")
  }
  knowledge <- mget(
    c(productivity_arguments, "fished_at_start", "surveys", "defaults"), environment()
  )
  if (!is.null(surveys) && !(is.character(surveys) && !anyNA(surveys))) {
    abort_argument("surveys", "the names of indices", surveys)
  }
  if (inherits(life_history, "surplus_age_structured")) {
    knowledge$life_history <- productivity(life_history)
  }
  knowledge$natural_mortality <- natural_mortality_from(natural_mortality)
  data <- assessed_data(data)
  arguments <- assessment_arguments(data, knowledge, given)
  assessment <- posterior_of(assessment_fit(data, arguments, call), plan)
  class(assessment) <- c("surplus_assessment", class(assessment))
  own <- intersect(union(names(call), "defaults"), setdiff(names(formals()), "data"))
  assessment$arguments <- c(given, mget(own, environment()))
  assessment$checks <- assessment_checks(assessment)
  if (model_error) assessment <- with_model_error(assessment)
  assessment$sensitivity <- sensitivity_table(assessment)
  warn_if_unreliable(assessment)
}

model_arguments <- function(dots) {
  known <- setdiff(names(formals(fit_state_space)), c("data", "..."))
  names <- names(dots) %||% character(length(dots))
  if (!all(names %in% known)) {
    unknown <- setdiff(replace(names, names == "", "(unnamed)"), known)
    abort_unknown_arguments(unknown, c(names(formals(assess)), known))
  }
  check_named_list(dots, "...", "list(shape = \"fox\")")
}

assessed_data <- function(data) {
  if (is.character(data) && !is.matrix(data)) data <- read_stock(data)
  if (inherits(data, "surplus_stocks")) {
    abort_input(
      "The data hold {length(data)} stocks.",
      i = "Pick one, or give them all to {.fn fit_many} with {.code fitter = assess}."
    )
  }
  if (is.object(data) && !is.data.frame(data)) abort_argument("data", "a table or a file", data)
  if (is.list(data) && !is.data.frame(data)) as_stock(data) else data
}

# Only a place for the sampler to start, so it is spared the search for rivals.
assessment_fit <- function(data, arguments, call) {
  build <- if (arguments$dynamics == "continuous") continuous_model else state_space_model
  model <- check_options_count(build(data, arguments), arguments)
  model[c("detail", "is_only_a_start")] <- list("standard_errors", TRUE)
  fit <- fit_model(model, "fit_state_space", call, arguments)
  fit$core$is_only_a_start <- TRUE
  fit
}

# The checks that a fit would make of its estimates are made of the posterior's medians.
assessment_checks <- function(assessment) {
  fit <- assessment$fit
  model <- model_of(fit)
  given <- assessment$arguments
  own <- names(fit$settings$priors) %in% c(
    names(given$priors), names(given$bounds), if (!is.null(given$fished_at_start)) "initial",
    if (any(productivity_arguments %in% names(given))) rate_quantities
  )
  with_verdicts(assessment, c(
    data_verdicts(model, unclass(fit$quantities)),
    list(
      variances = variances_verdict(model, fit$quantities),
      priors = prior_conflict_verdict(fit$settings$priors, fit$quantities, is_default = !own)
    )
  ))
}

# The arguments that give an assessment again. One saved by 0.2.0 does not name its defaults.
assessed_with <- function(x) {
  x$arguments$defaults <- x$arguments$defaults %||% "0.2.0"
  x$arguments
}

#' @rdname assess
#' @export
update.surplus_assessment <- function(object, ...) {
  arguments <- c(list(data = check_format(object)$fit$data), assessed_with(object))
  changed <- with_changes(arguments, object$fit$call, list(...), match.call())
  assessment <- eval(call_by_name("assess", changed$arguments), changed$arguments, topenv())
  assessment$fit$call <- changed$call
  assessment
}
