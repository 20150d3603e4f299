#' Assess a stock
#'
#' @description
#' Estimates how a fish stock stands, from its catches and one or more indices of abundance. The
#' answer is three numbers, each with a 95% interval.
#'
#' * **MSY**, the maximum sustainable yield: the largest catch that can be taken year after year.
#' * **B/Bmsy**, the biomass over that which gives MSY. Below 1, the stock is overfished.
#' * **F/Fmsy**, the rate of fishing over that which gives MSY. Above 1, there is overfishing.
#'
#' The data have a row for each year, with the columns `year`, `catch`, and at least one whose name
#' starts with `cpue`, `index` or `survey`. An index may have gaps.
#'
#' ```
#' year  catch   cpue
#' 1967   15.9  61.89
#' 1968   25.7  78.98
#' 1969   28.5  55.59
#' ```
#'
#' Give the result to [plot()][plot.surplus_fit], [catch_advice()] or [write_report()]. The
#' [glossary] explains the terms.
#'
#' @details
#' It samples the posterior of a state-space production model. The priors were learnt from real
#' stocks that also have a full, age-structured assessment. The draws then get the error that the
#' model still made on those stocks; `vignette("calibration")` has that record. Given sizes of fish
#' and a `life_history`, it also fits an age-structured model, and weighs the two.
#'
#' @section What is assumed:
#' Anything that you give in `fixed` or `priors` replaces the assumption on the same quantity. A
#' prior on r replaces the one on Fmsy, and a prior on K replaces the one on MSY. A prior on the
#' status in any year but the first replaces the one on F/Fmsy. Priors are lognormal unless stated,
#' and `sdlog` is the standard deviation of the logarithm. A *long-tailed* prior is a mixture: 90%
#' the stated lognormal, and 10% one with three times its `sdlog`.
#'
#' These are learnt from `r max(real_record()$stocks)` stocks of ICES, NOAA Fisheries and the RAM
#' Legacy database (Ricard and others 2012), by `data-raw/learn.R` in the package's repository.
#'
#' * **MSY** is long-tailed, with a median of `r learnt_numbers()$msy_median` times the mean catch
#'   and an `sdlog` of `r learnt_numbers()$msy_sdlog`.
#' * **The shape** has a median of `r learnt_numbers()$shape_median` and an `sdlog` of
#'   `r learnt_numbers()$shape_sdlog`, from the B/Bmsy of the stocks that began unfished.
#' * **The first B/K** is 1, with an `sdlog` of 0.1, for an undeveloped fishery. For a fully
#'   developed one it has a median of `r learnt_numbers()$initial_median`, an added spread with an
#'   `sdlog` of `r learnt_numbers()$initial_sdlog`, and a limit of 1. That is from the first B/Bmsy
#'   of those stocks.
#' * **Process error** has a median of `r learnt_numbers()$process_median`, and an inverse gamma
#'   prior of shape 2 on its square. With that error, a stock strays as far from its production
#'   curve in five years as theirs do.
#' * **Index error** has a median of `r learnt_numbers()$index_median` and an `sdlog` of
#'   `r learnt_numbers()$index_sdlog`, from the yearly scatter of their real indices.
#' * **F/Fmsy** at the recent catch, in the last year of fishing, is long-tailed, with a median of
#'   `r learnt_numbers()$fishing_median` and an `sdlog` of `r learnt_numbers()$fishing_sdlog`.
#'
#' The *mean catch* runs from the first year with a tenth of the largest. The *development* of the
#' fishery is 0 if its first three catches average under 2% of the largest, and rises on a log scale
#' to 1 if they equal it. The *recent catch* is the mean of the last five, but at least a quarter of
#' the mean catch. A last catch of half the recent one thus halves the median of the prior on that
#' year's F/Fmsy.
#'
#' The prior on F/Fmsy says that a stock is seldom fished far more lightly than it could be. Without
#' it the model is too optimistic, because a large stock survives any catches and a small one does
#' not. **For a fishery that has never been near its limit, give your own prior on `msy` or `K`.**
#' The evidence is from developed fisheries (see Cook 2013), and the default would understate its
#' MSY and overstate its F/Fmsy.
#'
#' These are from the literature. The range of Fmsy holds 95% of its prior. The two ranges for CPUE
#' are one standard deviation either side of the prior's centre.
#'
#' | Unknown | Assumption | Source |
#' |---|---|---|
#' | Fmsy | 0.025 to 0.75 | Half of r, from low to high resilience (Froese and others 2017) |
#' | Outliers | Student-t errors on 4 degrees of freedom | A convention |
#' | Trend in CPUE | Between 0 and 1.3% a year | Creep over a century (Palomares and Pauly 2019) |
#' | CPUE as a power of biomass | Between 1 and 0.7 | 0.64 to 0.75 in Harley and others (2001) |
#' | Productivity | An sd of 22% from decade to decade | No source gives a size; see below |
#'
#' The priors are on Fmsy and MSY, not on r and K, whose separate vague priors would favour a large,
#' lightly fished stock. The prior on each q is flat in its logarithm, so that it says nothing of
#' the stock's size.
#'
#' Fishery CPUE can hide a decline in two ways (Wilberg and others 2010). Fleets get better each
#' year, which is the `trend`. They also find fish as the stock thins, so that CPUE follows biomass
#' to a `power` below 1. All fishery CPUE series share one trend and one power. The published
#' effects are for raw CPUE, and standardising removes an unknown part of them. So each prior is
#' centred halfway between no effect and the published one, which lie a standard deviation either
#' side. If an index is in fact sound, these priors make the stock look worse than it is: name it in
#' `surveys`, which have neither.
#'
#' Palomares and Pauly's 1.3% a year is their figure for a century. Their estimates for shorter
#' spans are mostly 2% to 4%. If your fleet has been modernised quickly, give a larger `q_trend` in
#' [index_options()].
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
#' @section The model's own error:
#' No real stock follows a production model, so the posterior alone is too sure of itself. Each draw
#' therefore gets one normal error in log(MSY x B/Bmsy), which is the logarithm of the catch at
#' Fmsy. Every other quantity moves with that as it does among the draws, except the shape and
#' anything that would break a bound. So each draw is still one stock, and status, projections and
#' advice all carry the error.
#'
#' * Its standard deviation is `r learnt_numbers()$error_sd` / sqrt(1 + S /
#'   `r learnt_numbers()$error_contrast`), in whichever of log B/Bmsy and log MSY moves more. S is
#'   the sum of squares of log biomass over the years with an index, so a long index that has seen
#'   the stock rise and fall shrinks the error. If you give a prior on MSY or on the present status,
#'   the error's variance falls by up to half. The error's standard deviation is never over three
#'   times the posterior's own.
#' * Its mean is 0 if an index covers the whole record. Otherwise it lowers the catch at Fmsy by
#'   `r learnt_numbers()$error_optimism` of the posterior's standard deviations, times the share of
#'   all the catch that was taken before any index, times the fishery's development at the start. If
#'   you say how the stock began, that sets the development.
#'
#' The three constants here, and the median and `sdlog` of the prior on F/Fmsy, were fitted to the
#' full assessments' results by maximum likelihood. The printout's checks, [process_errors()] and
#' the plot of priors use the draws before this error is added. Most of the full assessments are of
#' spawning biomass, often against proxies for Bmsy and Fmsy, so read the status as an estimate of
#' what such an assessment would say.
#'
#' The printout warns that your stock is unlike the test stocks if it has under
#' `r learnt_numbers()$least_catch_years` years of catch or `r learnt_numbers()$least_index_years`
#' of index, no index for over `r learnt_numbers()$most_unseen_years` years, or a mean of its last
#' five catches outside `r learnt_numbers()$least_recent` to `r learnt_numbers()$most_recent` times
#' the mean catch. One of those stocks in 40 is beyond each limit.
#'
#' @section Sizes:
#' With a column such as `mean_weight` or `mean_length`, or with `lengths`, a `life_history` from
#' [age_structured_equilibrium()] selects [fit_age_structured()]. Biomass and status are then of the
#' spawning stock. `vignette("sizes")` has an example.
#'
#' The priors on MSY, the first B/K, F/Fmsy, index error and CPUE are those above. Steepness has a
#' beta prior about the life history's, with a standard deviation of 0.15. The standard deviation of
#' log recruitment, `sigma_proc`, is fixed at `r usual_recruitment_sd`, as such data say little of
#' it. Growth, maturity and M are taken as known, unless you give `m` a prior.
#'
#' The production model is fitted to the same catches and indices, and errs in other ways. So the
#' draws are moved halfway to its answer, in log MSY and in a score of status, (log(B/Bmsy) -
#' log(F/Fmsy)) / 2. Equal weights did better on species left out than a weight that was learnt. The
#' score is then lowered by `r learnt_numbers()$weighed_optimism`, the mean error on ICES's stocks,
#' and the two get normal errors of `r learnt_numbers()$weighed_status_sd` and
#' `r learnt_numbers()$weighed_msy_sd`. If the production model cannot be fitted, there is no move,
#' and the error in the score is `r learnt_numbers()$ages_status_sd`. `data-raw/learn-sizes.R` finds
#' these numbers. [prior_sensitivity()] is of the age-structured model's priors.
#'
#' The record is of stocks with many years of mean weights, and with the full assessment's own
#' growth, M and selectivity. Length frequencies have no record on real stocks.
#'
#' @section The priors of 0.2.0:
#' `defaults = "0.2.0"` repeats work that was done with that release, and `update()` keeps the
#' defaults that an assessment was made with. They are too optimistic on real stocks. They have no
#' prior on F/Fmsy and no model error, and these in place of the learnt priors:
#'
#' | Unknown | Assumption | Source |
#' |---|---|---|
#' | MSY / largest catch | With weight 0.88: 0.34 to 1.19, median 0.62 | Froese and others (2013) |
#' | | With weight 0.12: 0.5 to 3 | Underfished stocks (FAO 2024; Froese and others 2017) |
#' | Shape | Median 1.478, `sdlog` 0.6 | Thorson and others (2012), as in SPiCT's guidelines |
#' | First B/K | Median 0.8 or 0.42, `sdlog` 0.5; at most 1 | Martell and Froese (2013) |
#' | Process error | 85% from 0.05 to 0.15, with a long upper tail | The range in JABBA's tutorial |
#' | Index error | Median 0.15, `sdlog` 0.7 | Francis and others (2003) |
#'
#' The lower first B/K is for a first catch of at least half the largest.
#'
#' @section Sub-annual data:
#' Rows that are parts of years select the [continuous-time model][continuous_model], as does
#' `dynamics = "continuous"`. It keeps the same priors. It also has deterministic reference points,
#' errors in the catches, indices that may hold outliers, and random productivity. Its CPUE has a
#' trend but no power, its first B/K is not bounded, and its `msy` is the long-term one, beside
#' `current_msy`. It takes about ten times as long as the annual model. Its priors and model error
#' were learnt with the annual one.
#'
#' @section Sampling:
#' The sampler corrects itself, so its settings seldom need changing. If over 0.3% of its
#' transitions diverge, it takes shorter steps. If the chains still disagree (an R-hat over 1.01) or
#' are worth under 400 independent draws, they run on, and are thinned to `draws`.
#' [sample_posterior()] explains these checks.
#'
#' To clear a warning it goes on for up to about 10 seconds of processor time, and to clear a
#' failure for 30. Any check that is left then says what to do. The limits count work and not time,
#' so a seed gives the same draws on a slower machine, and they rise in proportion to `chains *
#' draws`.
#'
#' @param data A data frame as for [fit_production()], a stock, the path of a file for
#'   [read_stock()], or JABBA's or SPiCT's list of data.
#' @param ... Other arguments of [fit_state_space()], such as `indices`, `fixed`, `priors`, `bounds`
#'   and `shape`. Its `annual`, `productivity` and `continuous` replace the defaults whole. With
#'   sizes, those of [fit_age_structured()]. For `update()`, the arguments to change.
#' @param resilience FishBase's class: `"very low"`, `"low"`, `"medium"` or `"high"`. This and
#'   `natural_mortality` can move the answer a long way. On real stocks they narrow the intervals a
#'   little, and the intervals then miss more often.
#' @param natural_mortality M, for a bony fish. Fmsy is then about 0.87 M (Zhou and others 2012),
#'   with an `sdlog` of 0.5. For a shark or ray, whose factor is 0.41, give about half its M.
#' @param life_history A [productivity()] or an [age_structured_equilibrium()]. Without sizes, it
#'   sets the shape and MSY/K; if it has no uncertainty, their `sdlog` are 0.3 and 0.5.
#' @param lengths Length frequencies, as for [fit_age_structured()].
#' @param fished_at_start How the stock had been fished before the first catch: `"unfished"`,
#'   `"lightly"`, `"moderately"` or `"heavily"`. B/K then has a median of 1, 0.8, 0.42 or 0.2, and
#'   an `sdlog` of 0.1 if unfished and otherwise the 0.5 of SPiCT's guidelines. By default the
#'   first catches decide.
#' @param surveys The indices whose catchability does not drift, by their names or by your headings.
#'   By default, those with "survey" in their name. An absolute index is always one. These columns,
#'   and any whose name starts with "survey", count as indices.
#' @param draws The draws to keep from each chain, an even number.
#' @param chains,warmup,threads As in [sample_posterior()].
#' @param defaults The release whose priors to use: `"0.3.0"` or `"0.2.0"`.
#' @param model_error `FALSE` to leave out the model's own error.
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
#' Ricard, D., Minto, C., Jensen, O. P. and Baum, J. K. (2012). Examining the knowledge base and
#' status of commercially exploited marine species with the RAM Legacy Stock Assessment Database.
#' *Fish and Fisheries* 13.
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
#' stock <- assess(albacore, chains = 2)
#' stock
#' plot(stock, "sensitivity")
#' @export
assess <- function(data, ..., resilience = NULL, natural_mortality = NULL, life_history = NULL,
                   fished_at_start = NULL, surveys = NULL, chains = 4, draws = 500, warmup = 200,
                   threads = 2, defaults = "0.3.0", model_error = defaults != "0.2.0",
                   lengths = NULL) {
  call <- match.call()
  plan <- sampling_plan(chains, draws, warmup, c(0.85, 0.95, 0.99), threads)
  if (draws %% 2 != 0) abort_argument("draws", "an even number", draws)
  plan$most_spacing <- 32
  plan$patience <- c(warn = 12, fail = 28) * max(chains * draws / 2000, 1)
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
  knowledge$natural_mortality <- natural_mortality_from(natural_mortality)
  data <- assessed_data(data)
  if (length(surveys)) knowledge$surveys <- surveys <- columns_headed(data, surveys)
  has_sizes <- uses_sizes(data, knowledge, lengths)
  given <- model_arguments(list(...), if (has_sizes) fit_age_structured else fit_state_space)
  lengths <- with_files_read(lengths)
  arguments <- if (has_sizes) {
    age_assessment_arguments(data, knowledge, c(given, list(lengths = lengths)))
  } else {
    if (is_life_history(life_history)) knowledge$life_history <- productivity(life_history)
    assessment_arguments(data, knowledge, given)
  }
  assessment <- posterior_of(assessment_fit(data, arguments, call), plan)
  class(assessment) <- c("surplus_assessment", class(assessment))
  own <- intersect(union(names(call), "defaults"), setdiff(names(formals()), "data"))
  assessment$arguments <- c(given, mget(own, environment()))
  assessment$checks <- assessment_checks(assessment)
  if (model_error && has_sizes) {
    other <- posterior_without_sizes(assessment$fit$data, knowledge, given, plan, call)
    assessment <- with_weighed_error(assessment, other)
  } else if (model_error) {
    assessment <- with_model_error(assessment)
  }
  assessment$sensitivity <- sensitivity_table(assessment)
  warn_if_unreliable(assessment)
}

model_arguments <- function(dots, fitter) {
  known <- setdiff(names(formals(fitter)), c("data", "...", "life_history", "lengths"))
  names <- names(dots) %||% character(length(dots))
  if (!all(names %in% known)) {
    unknown <- setdiff(replace(names, names == "", "(unnamed)"), known)
    abort_unknown_arguments(unknown, c(names(formals(assess)), known))
  }
  check_named_list(dots, "...", "list(shape = \"fox\")")
}

# The reader renames columns, and keeps the user's headings.
columns_headed <- function(data, names) {
  headings <- attr(data, "stock")$headings
  found <- names(headings)[match(name_key(names), name_key(as.character(headings)))]
  is_heading <- !is.na(found) & !names %in% names(data)
  replace(names, is_heading, found[is_heading])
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
  kind <- arguments$dynamics %||% "ages"
  build <- switch(kind, ages = age_model, continuous = continuous_model, state_space_model)
  model <- as_start(check_options_count(build(data, arguments), arguments))
  model[c("detail", "is_only_a_start")] <- list("standard_errors", TRUE)
  fitter <- if (kind == "ages") "fit_age_structured" else "fit_state_space"
  fit <- fit_model(model, fitter, call, arguments)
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
    data_verdicts(model, unclass(fit$quantities)), median_verdicts(model, fit$quantities),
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
  with_definition(assessment, definition_of(object$fit))
}
