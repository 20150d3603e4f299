#' Test harvest rules in a closed loop
#'
#' Simulates the whole cycle of management, many times over. The true stock gives data with error,
#' the assessment is refitted to them, a rule sets the catch limit, and the fishery takes it. This
#' is management strategy evaluation. Unlike [project()], it lets the rule know only what an
#' assessment would. All rules meet the same true stocks and random numbers.
#'
#' @section The cycle:
#' Advice comes late. With the defaults and data to 2015, the 2016 catch is the `interim` one, and
#' the first limit is for 2017 to 2019. The next assessment has data to 2018, and sets the limit for
#' 2020 to 2022. Each carries its stock over the `lag` years between, under the limits in force and
#' at its latest productivity.
#'
#' Limits are on reported catch. If the assessment takes catches as under-reported, a hockey stick's
#' advice is of removals. It is then divided by the ratio of removals to reports in the last year of
#' real data.
#'
#' @section Future data:
#' An index goes on being observed if it has a value in the last three years, or within its usual
#' gap between surveys; `indices` overrides that. It keeps its latest timing, frequency, weight and
#' standard error. Catches keep their latest seasons and fleets' shares, and a covariate its last
#' value. An index with a `lag`, or of total mortality, cannot be simulated.
#'
#' @section Refits:
#' A refit keeps the assessment's settings and priors, and a prior on a year's status stays with
#' that year. It finds the best fit only: a posterior or an [assess()]ment is not sampled again. A
#' rule acts on the refit's B/Bmsy, and its percentile comes from 256 evenly spread draws from the
#' refit's covariance. It is good to about two percentiles.
#'
#' A mode can be far from its posterior's median. So the loop first compares the two on the real
#' data, and finds the factor by which each estimate and the rule's catch differ from
#' [catch_advice()]'s. It multiplies every refit by those factors. They move towards 1 as years of
#' index are added, as a mode then errs less. A fit that is not a posterior is scaled only if its
#' hockey stick's catch would be over 5% out. The printout gives the gap on the real data and, with
#' `check_later`, at the last cycle, for which one replicate's posterior is sampled afresh. That gap
#' differs from one replicate to another. On real stocks the later limits are more often too low
#' than too high, so the loop may understate the risk of following [assess()].
#'
#' An assessment with sizes is refitted as its age-structured model alone. Only those factors stand
#' for the production model that it was weighed with, and there is no later check.
#'
#' Each refit descends from the one before. If that does not end soundly, or lacks the standard
#' errors that a percentile needs, a full search follows. The refit fails if that search finds no
#' optimum with standard errors, ends on a default limit, or leaves the stock all but wiped out. The
#' previous limit times `fallback` then stands. With `search = TRUE` every refit is a full search,
#' so more may fail.
#'
#' @section Measures:
#' | Name | Meaning |
#' |---|---|
#' | `p_green` | The share of years that begin with B >= Bmsy and have F <= Fmsy |
#' | `p_limit` | The chance of ending a year below `limit`, in the year when that is highest |
#' | `p_limit_ever` | The chance of ending any year below it |
#' | `catch` | Mean yearly landings, without any that are unreported |
#' | `catch_change` | The mean rise or fall in landings from the year before, over their mean |
#' | `p_closed` | The share of years with a limit of 0 |
#' | `p_short` | The share of years in which the stock could not give the catch |
#' | `b_bmsy` | Mean B/Bmsy |
#' | `status_bias` | The share by which the assessment overstates B/Bmsy when a limit begins |
#' | `status_error` | The root mean square of its error in log B/Bmsy |
#' | `catch_bias` | The share by which it overstates the catch that Fmsy would give |
#'
#' The last three judge the assessment, and are `NA` for a rule that needs none.
#'
#' A finite number of replicates leaves a Monte Carlo error, which `tidy()` gives. With 500 it is up
#' to 2 percentage points for a chance near one half. Differences between rules are usually surer
#' than that, as the rules meet the same random numbers. With few replicates `p_limit` runs high, as
#' it is the worst of many noisy years.
#'
#' @section Large studies:
#' The work runs on your [future::plan()] in blocks of 100 replicates, each on `threads` threads, so
#' use `threads = 1` with a worker on every core. Results follow [set.seed()] whatever the plan. A
#' [fit_transition()] is refitted in R, and is much slower than the other assessments.
#'
#' @param truth The true stock: anything that [operating_model()] takes or returns, or a named list
#'   of those, each reported apart.
#' @param rules A [hockey stick][rules], [another rule][loop_rules], a constant catch or your own
#'   function; or a named list of them.
#' @param assessment The fit, posterior or [assess()]ment to repeat, which also supplies the real
#'   data. By default the first truth that is one.
#' @param years The number of years of management.
#' @param replicates The number of simulated futures.
#' @param interval The years from one assessment to the next.
#' @param ... Must be empty.
#' @param lag The years between the end of the data and the start of the limit that they set.
#' @param interim The catches of the first `lag` years. By default that of the last year of data.
#' @param limit The B/Bmsy below which the stock should not fall. The default is that at which
#'   [rule_ices()] closes the fishery.
#' @param periods A list of sets of years to report apart. By default the thirds of the whole.
#' @param indices The names of the indices that are still collected in the simulated years.
#' @param fallback The share of the previous limit that follows a failed refit.
#' @param search Whether every refit searches afresh for the best optimum, as [update()] does.
#'   Otherwise it descends from the one before, which is several times quicker.
#' @param keep Whether to keep every replicate's trajectory and data.
#' @param folder Where to keep each finished block. A later call with the same folder, after the
#'   same [set.seed()], runs only the blocks that are missing or changed.
#' @param threads The number of threads.
#' @param check_later Whether to compare each hockey stick's last limit with the advice of a
#'   posterior that is sampled afresh; see "Refits". By default only the first hockey stick is
#'   compared, and only in a study where it has 3,000 later refits or more.
#' @param x,object,fit An evaluation.
#' @param level The coverage of the bands: 0.5, 0.8, 0.9 or 0.95.
#' @param type `"trade_off"` or `"trajectory"`.
#' @return An evaluation, for `plot()` and [write_report()].
#' * `as.data.frame()` has a row for each `rule` under each `truth`, with the measures over all
#'   years, the number of `refits`, and the number that `failed`.
#' * `tidy()` has the `estimate` and Monte Carlo `se` of each `measure` in each `period`.
#' * [trajectory()] has the median and band of `b_bmsy`, `f_fmsy` and `catch` in each year, from the
#'   first 1,000 replicates.
#' * `$failures` counts the failed refits by their `reason`.
#' * `$gaps` has the shares by which each hockey stick's limit exceeds the advice. `first` is for
#'   the first limit, `unscaled` for that before scaling, and `later` for the last one.
#' * With `keep`, `$trajectories` and `$observations` have every replicate.
#' @seealso [tune_rule()], and `vignette("closed-loop")`.
#' @examples
#' set.seed(1)
#' fit <- fit_state_space(swordfish)
#' rules <- list(ICES = rule_ices(), cautious = rule_hockey_stick(1, 0.4, 0.8), steady = 32000)
#' tested <- evaluate_rules(fit, rules, years = 15, replicates = 50)
#' tested
#' plot(tested)
#' @export
evaluate_rules <- function(truth, rules, assessment = NULL, years = 30, replicates = 500,
                           interval = 3, ..., lag = 1, interim = NULL, limit = 0.3, periods = NULL,
                           indices = NULL, fallback = 1, search = FALSE, keep = FALSE,
                           folder = NULL, threads = 2, check_later = NULL) {
  check_dots_empty(...)
  if (missing(truth) || missing(rules)) abort_input("Give a {.arg truth} and its {.arg rules}.")
  rules <- listed_rules(rules)
  options <- mget(setdiff(names(formals()), c("truth", "rules", "assessment", "...")))
  warn_of_failures(evaluate_in(new_loop(truth, assessment, options), rules))
}

# All of a study but its rules: the `truths` drawn, the `study`'s settings and schedule, and a
# `seed`.
new_loop <- function(truth, assessment, options) {
  models <- listed_truths(truth)
  assessment <- assessment %||% default_assessment(models)
  study <- loop_study(assessment, options)
  seed <- floor(stats::runif(1L) * 1e9)
  # With one seed, trials of the same stock get the same draws.
  truths <- lapply(models, function(model) {
    with_seed(seed, is_portable = TRUE, {
      truth <- if (model$kind == "fitted") {
        fitted_truth(model, study)
      } else {
        unfitted_truth(model, study)
      }
      truth$trials <- model[c("unreported", "overcatch", "sigma_overcatch", "sigma_catch")]
      truth <- with_followers(truth, model, study)
      truth$description <- c(truth$description, describe_trials(model))
      truth
    })
  })
  study$assessed <- NULL
  if (isTRUE(options$check_later) && is_weighed(assessment)) {
    inform_idle("`check_later` has no effect for an assessment with sizes.")
  }
  describe <- function() {
    list(description = describe_study(study), truths = vapply(truths, describe_truth, character(1)))
  }
  about <- c(describe(), list(
    headings = headings_of(study$fit), unit = unit_of(study$fit, "catch"),
    indices = unique(study$past$series), worded = in_field_words(headings_of(study$fit), describe())
  ))
  list(
    truths = truths, study = study, seed = seed, about = about, folder = options$folder,
    assessment = assessment, forecast = first_forecast(assessment, study),
    checks_later = if (length(options$check_later)) check_flag(options$check_later, "check_later")
  )
}

default_assessment <- function(models) {
  for (model in models) {
    if (is_fitted(model$stock)) {
      return(model$stock)
    }
  }
  abort_input(
    "This truth needs an {.arg assessment}, which supplies the data and is refitted to them.",
    i = "Give a fit, such as {.code fit_state_space(data)}."
  )
}

loop_study <- function(assessment, options) {
  if (!is_fitted(assessment)) {
    abort_argument("assessment", "one fit, posterior or assessment", assessment)
  }
  fit <- dynamic_fit(assessment)
  check_can_do(fit, "loop")
  is_mode <- isTRUE(fit$uncertainty$is_posterior)
  if (is_mode) fit <- with_jacobian_of_flat_q(fit)
  fit$uncertainty <- list(method = "hessian", df = Inf)
  study <- c(loop_settings(options, stock_view(assessment)), list(
    is_mode = is_mode, fit = fit, assessed = dynamic_fit(assessment)
  ))
  # With ages, F is not the share of the spawners that is caught, so MSY is not Fmsy times Bmsy.
  best <- stocks_from(fit, draws_of(fit, 0)$values)$stocks
  study$msy_factor <- best$msy / (best$fmsy * best$bmsy)
  model <- if (is_engine_fit(fit)) fitted_model(fit)
  study$past <- if (is.null(model)) transition_observations(fit) else sampled_observations(model)
  study$future <- future_observations(
    study$past, model, study$last_year, length(study$interim) + study$years,
    check_names(options$indices, "indices")
  )
  all <- rbind(study$past, study$future[names(study$past)])
  study$observations <- cbind(all[c("series", "year", "seen")], time = all$year + all$share_of_year)
  # How many of them the assessment has at each cycle.
  study$known <- nrow(study$past) + findInterval(study$data_years, study$future$due)
  check_memory(study$replicates, 2 * nrow(all), "`replicates`")
  searches <- check_flag(options$search, "search")
  if (!is.null(model)) study$plan <- engine_plan(model, study, searches)
  study
}

loop_settings <- function(options, view) {
  whole <- function(name, least, most) {
    check_number(options[[name]], name, at_least = least, at_most = most, whole = TRUE)
  }
  settings <- list(
    years = whole("years", 1, 500), replicates = whole("replicates", 1, 1e6),
    interval = whole("interval", 1, 500), threads = check_threads(options$threads),
    limit = check_number(options$limit, "limit", at_least = 0, at_most = 2),
    fallback = check_number(options$fallback, "fallback", at_least = 0, at_most = 1),
    keep = check_flag(options$keep, "keep")
  )
  settings <- c(settings, catch_records(view))
  lag <- whole("lag", 0, 5)
  interim <- options$interim
  check_named_years(interim, "interim", settings$last_year)
  if (length(interim) && length(check_numbers(interim, "interim", at_least = 0)) != lag) {
    abort_input("{.arg interim} has {length(interim)} catch{?es}, but {.arg lag} is {lag}.")
  }
  c(settings, list(
    interim = if (length(interim)) as.double(interim) else rep(settings$last_catch, lag),
    data_years = seq(0, settings$years - 1, settings$interval),
    periods = management_periods(options$periods, settings$last_year + lag + 1, settings$years)
  ))
}

evaluate_in <- function(loop, rules) {
  study <- loop$study
  cases <- expand.grid(rule = names(rules), truth = names(loop$truths), stringsAsFactors = FALSE)
  kept <- if (study$keep) 12 * (study$years + 5) + 8 * nrow(study$observations) else 0
  check_memory(
    study$replicates, nrow(cases) * (kept + 10 * length(study$periods)), "`replicates`", copies = 3
  )
  settled <- lapply(rules, function(rule) with_matching_factors(settled_rule(rule, study), loop))
  jobs <- loop_jobs(loop$truths, settled, study, loop$seed)
  # Workers need the fit only if they are to refit it in R.
  if (!is.null(study$plan)) study$fit <- NULL
  files <- result_files(loop$folder, paste(
    fingerprint(study[!names(study) %in% c("threads", "replicates")]),
    vapply(jobs, fingerprint, character(1))
  ))
  results <- run_jobs(jobs, "run_loop_job", study, "Simulating", functions_in(rules), files)
  lost <- Filter(has_job_failed, results)
  if (length(lost)) {
    abort_input(
      "{length(lost)} of {length(jobs)} blocks of replicates did not finish. {lost[[1]]$failure}",
      i = if (length(files)) "The rest are in the folder."
    )
  }
  blocks <- split(results, rep(seq_len(nrow(cases)), each = length(jobs) / nrow(cases)))
  evaluation <- new_evaluation(cases, blocks, loop, rules)
  evaluation$gaps <- gap_table(settled, blocks, loop)
  evaluation
}

new_evaluation <- function(cases, blocks, loop, rules) {
  study <- loop$study
  by_case <- function(make, parts = blocks) {
    tables <- lapply(parts, make, study)
    rows <- rep(seq_len(nrow(cases)), vapply(tables, nrow, integer(1)))
    cbind(take_rows(cases, rows), stack_tables(tables))
  }
  performance <- by_case(performance_table)
  statuses <- by_case(function(own, study) failure_counts(own))
  counts <- matrix(statuses$count, ncol = nrow(cases))
  overall <- matrix(
    performance$estimate[performance$period == "all"], nrow(cases),
    byrow = TRUE, dimnames = list(NULL, names(measure_titles))
  )
  traces <- lapply(blocks, joined_traces)
  cautions <- lapply(loop$truths, `[[`, "caution")
  new_result(
    "surplus_evaluation",
    table = cbind(
      as_table(c(cases)), overall,
      refits = as.integer(colSums(counts)),
      failed = as.integer(colSums(counts[-1L, , drop = FALSE]))
    ),
    performance = performance, bands = by_case(band_table, traces),
    failures = take_rows(statuses, statuses$reason != "sound" & statuses$count > 0),
    trajectories = if (study$keep) by_case(kept_trajectories, traces),
    observations = if (study$keep) by_case(kept_observations, traces),
    rules = vapply(rules, format, character(1)),
    truths = loop$about$truths, worded = loop$about$worded,
    settings = study[
      c("years", "replicates", "interval", "interim", "limit", "fallback", "last_year")
    ],
    description = loop$about$description, headings = loop$about$headings,
    unit = loop$about$unit, indices = loop$about$indices,
    caution = cautions[[which.max(vapply(cautions, is_unreliable, NA) + lengths(cautions))]]
  )
}
