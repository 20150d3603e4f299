#' Compare scenarios, or combine them
#'
#' `compare_scenarios()` sets fits side by side. `ensemble()` mixes their draws, so that the
#' uncertainty between scenarios is carried into the advice.
#'
#' Each draw is projected by its own model, and the order of the scenarios does not matter. Beside
#' an annual model, a continuous-time one gives its biomass at the start of each year and its mean
#' F. If the scenarios' catches differ, those quoted are from the one with most weight, or in a tie
#' from the one with the lowest last catch.
#'
#' AIC is given only if every scenario is a maximum-likelihood fit of the same observations with the
#' same weights. Priors rule it out, including the default ones of [fit_state_space()].
#'
#' @section A grid:
#' A result of [fit_many()] keeps its factors: the stocks, and the columns of its `scenarios`. The
#' plot of more than six scenarios then has a row for each factor, with the runs coloured by its
#' levels. `by` chooses the factors. For an ensemble it shows the status at each level.
#'
#' With `diagnostics = TRUE`, the table `$diagnostics` has a row for each scenario:
#'
#' | Column | Meaning | Usually accepted |
#' |---|---|---|
#' | `converged` | Whether the search or the sampler did | |
#' | `rhat`, `ess` | A posterior's worst R-hat and effective draws | At most 1.01; from 400 |
#' | `divergent` | The share of its transitions that diverged | At most 0.003 |
#' | `runs_p` | The runs test's least p, times the number of indices | From 0.05 |
#' | `rmse` | The largest root mean square error of a log index | At most 0.3 |
#' | `rho_b_bmsy`, `rho_f_fmsy` | Mohn's rho | -0.15 to 0.20 |
#' | `mase` | The [hindcast()]'s error, against that of the last value | Under 1 |
#' | `failed` | The number of refits that failed | |
#' | `at_mode` | Whether a posterior's mode was refitted in its place, as in [write_report()] | |
#'
#' @section Weights by predictive skill:
#' `weights = "stacking"` finds the mixture that best predicts each index value from the rest (Yao
#' and others, 2018). It needs the loo package, which estimates those predictions from each
#' posterior's [pointwise log-likelihood][logLik.surplus_posterior].
#'
#' That estimate is not to be trusted where a Pareto k is above 0.7, as is common in a state-space
#' model with a precise index. If any is, or a scenario is not a posterior, the predictions come
#' from a [hindcast()] of the last `peels` years instead. `"hindcast"` asks for that directly. The
#' printout says which was used.
#'
#' Scenarios with different catches or indices are refused. Take care even when the data are the
#' same. An index says little of a stock's size, so runs that predict it about equally well can
#' differ widely in status, and stacking gives most of the weight to a few. Every result says if the
#' data cannot tell the weights from equal ones, or if a run that was dropped predicts nearly as
#' well as the best.
#'
#' @param ... Fits, bootstraps or posteriors, each with a name; or one named list of them; or a
#'   result of [fit_many()], whose scenarios are named by their arguments. Those of an ensemble must
#'   be ones that [project()] takes, and end in the same year. For the methods, must be empty.
#' @param weights A weight for each scenario, in order or by name; `"aic"` for Akaike weights;
#'   `"stacking"` or `"hindcast"` for those of predictive skill; or `NULL` or `"equal"` for equal
#'   ones. For a grid, also a list with each level's weight, such as `list(index = c(all = 2,
#'   longline = 1))`; a run then gets the product.
#' @param diagnostics Whether to run each scenario's residual tests, retrospective and hindcast. An
#'   ensemble's report then has their table.
#' @param peels The number of years of each retrospective and hindcast. By default it is 5 for
#'   diagnostics. For weights it is 10, or a third of the years if that is fewer.
#' @param resample As in [write_report()].
#' @param by For the plot of a grid, the names of its factors, or `TRUE` for all.
#' @param draws The number of draws in the mixture, which are made as in [project()].
#' @param level The coverage of the intervals.
#' @param fit,object The result.
#' @return `compare_scenarios()` gives a list of data frames. `table` has a row for each `scenario`,
#'   with `msy` and the final `b_bmsy` and `f_fmsy`, each also with `_lower` and `_upper`; the
#'   `last_year`; `logLik`, `AIC` and `delta_AIC`; and the worst `status` of its checks. `courses`
#'   has the status in every year, `amounts` the biomass and MSY, and `checks` each one's checks.
#'
#'   An ensemble has [reference_points()], [trajectory()], `coef()`, `vcov()`, `confint()`,
#'   `predict()` and `glance()`, with medians as estimates. [check_fit()] gives each scenario's
#'   checks. It can be given to [project()], [strategy_matrix()], [plot_kobe()] and
#'   [write_report()].
#'   `as.data.frame()` gives its scenarios' `table` with their `weight`, and any `skill` as a
#'   log predictive density. Its draws go to the posterior package
#'   by `posterior::as_draws_df()`, where `scenario` is each one's row there. They repeat if a
#'   scenario has too few, so take effective sizes from the scenarios themselves.
#' @references Yao, Y., Vehtari, A., Simpson, D. and Gelman, A. (2018). Using stacking to average
#'   Bayesian predictive distributions. Bayesian Analysis 13, 917-1007.
#' @examples
#' to_2004 <- subset(swordfish, year <= 2004)
#' kolody <- function(shape, msy_ratio) {
#'   fit_production(to_2004, shape, "catch_first", fixed = list(msy_ratio = msy_ratio))
#' }
#' fits <- list(high = kolody(0.55, 0.15), low = kolody(1.3, 0.05))
#' compare_scenarios(fits)
#' plot(compare_scenarios(fits))
#'
#' set.seed(1)
#' both <- ensemble(fits, weights = c(high = 1, low = 2))
#' project(both, catch = 25000, years = 3)
#' @name compare_scenarios
#' @export
compare_scenarios <- function(..., level = 0.95, diagnostics = FALSE, peels = 5, resample = NULL) {
  scenarios <- named_scenarios(...)
  if (!check_flag(diagnostics, "diagnostics") && !(missing(peels) && missing(resample))) {
    abort_input("{.arg peels} and {.arg resample} need {.code diagnostics = TRUE}.")
  }
  fits <- lapply(scenarios, fit_behind)
  table <- stack_tables(Map(scenario_row, fits, names(fits), level))
  obstacle <- aic_obstacle(scenarios, fits)
  likelihoods <- lapply(fits, function(fit) if (is.null(obstacle)) logLik(fit) else NA_real_)
  table$logLik <- vapply(likelihoods, as.double, numeric(1), USE.NAMES = FALSE)
  table$AIC <- 2 * (vapply(fits, `[[`, numeric(1), "df", USE.NAMES = FALSE) - table$logLik)
  table$delta_AIC <- table$AIC - min(table$AIC) # nolint: object_name.
  checks <- lapply(fits, function(fit) with_reasons(all_checks(fit), fit))
  table$status <- unname(vapply(checks, worst_status, character(1)))
  result <- new_result(
    "surplus_scenarios",
    table = table, courses = status_trajectories(fits, "scenario", level), level = level,
    aic_obstacle = obstacle,
    caution = scenarios_caution(lapply(fits, function(fit) list(caution = caution_of(fit)))),
    amounts = amount_trajectories(fits, "scenario", level),
    checks = stack_labelled(with_same_columns(checks), "scenario")
  )
  result$productivity <- describe_scenarios_productivity(fits)
  result$biomass <- describe_scenarios_biomass(fits)
  if (...length() == 1L && inherits(..1, "surplus_many")) result$factors <- grid_factors(..1)
  if (diagnostics) result$diagnostics <- scenario_diagnostics(scenarios, peels, resample)
  if (have_one_definition(fits)) result$definition <- fits[[1L]][["definition"]]
  result
}

describe_scenarios_productivity <- function(fits) {
  said <- lapply(fits, describe_reference_year)
  if (length(unique(said)) == 1L) {
    return(said[[1L]])
  }
  said <- unlist(said)
  names <- split(names(said), factor(said, unique(said)))
  paste0(lapply(names, format_list), ": ", names(names), collapse = " ")
}

describe_scenarios_biomass <- function(fits) {
  said <- lapply(fits, describe_biomass)
  if (length(unique(said)) == 1L) {
    return(said[[1L]])
  }
  paste0(
    "B is spawning biomass in ", format_list(names(Filter(length, said))), " but not in the rest, ",
    "so compare MSY and the ratios, and not B or F themselves."
  )
}

# `results` have their cautions under this `name`.
scenarios_caution <- function(results, name = "caution") {
  levels <- vapply(results, function(own) caution_level(own[[name]]), character(1))
  named <- function(level) {
    quoted <- sprintf("\"%s\"", sort(names(results)[levels == level], method = "radix"))
    paste0("the scenario", if (length(quoted) > 1L) "s", " ", format_list(quoted), ".")
  }
  if (any(levels == "fail")) {
    c(fail = paste("NOT RELIABLE: checks fail for", named("fail")))
  } else if (any(levels == "accepted")) {
    said <- vapply(results, function(own) c(own[[name]], "")[[1L]], character(1))
    said <- said[levels == "accepted"][order(names(said)[levels == "accepted"], method = "radix")]
    labels <- split(sprintf("\"%s\"", names(said)), factor(said, unique(said)))
    c(accepted = paste0("In ", lapply(labels, format_list), ", ", names(labels), collapse = " "))
  } else if (any(levels == "warn")) {
    c(warn = paste("CAUTION: The data alone do not settle", named("warn")))
  }
}

named_scenarios <- function(...) {
  scenarios <- list(...)
  if (length(scenarios) == 1L && inherits(..1, "surplus_many")) scenarios <- list(grid_fits(..1))
  if (length(scenarios) == 1L && is.list(scenarios[[1L]]) && !is.object(scenarios[[1L]])) {
    scenarios <- scenarios[[1L]]
  }
  scenarios <- check_named_list(scenarios, "...", "list(high = fit_1, low = fit_2)")
  if (length(scenarios) < 2L) abort_input("Give two scenarios or more, each with a name.")
  for (name in names(scenarios)) {
    if (!is_fitted(scenarios[[name]])) {
      abort_not_fit(scenarios[[name]], name)
    }
    if (!"b_bmsy" %in% fit_behind(scenarios[[name]])$quantities$quantity) {
      abort_input("Scenario {.val {name}} has no B/Bmsy by year to compare.")
    }
  }
  scenarios
}

scenario_row <- function(fit, name, level) {
  last_year <- fit$quantities$year[final_rows(fit$quantities, "f_fmsy")]
  as_table(c(list(scenario = name), judged_numbers(fit, level), last_year = last_year))
}

aic_obstacle <- function(scenarios, fits) {
  has_priors <- vapply(fits, function(fit) length(fit$settings$priors) > 0L, logical(1))
  # A catch-driven likelihood is a density of logarithms, and a least-squares one is not.
  described <- lapply(fits, function(fit) {
    rows <- order(fit$observations$year, fit$observations$observed)
    columns <- fit$observations[rows, intersect(c("observed", "weight"), names(fit$observations))]
    c(is_engine_fit(fit), unlist(columns, use.names = FALSE))
  })
  is_same <- vapply(described, function(x) isTRUE(all.equal(x, described[[1L]])), logical(1))
  if (!all(is_same)) {
    "the scenarios do not have a likelihood of the same observations"
  } else if (any(has_priors)) {
    owners <- if (all(has_priors)) "every scenario" else format_list(names(fits)[has_priors])
    paste("there are priors in", owners)
  }
}

#' @export
print.surplus_scenarios <- function(x, ...) {
  print_wrapped(c(check_format(x)$caution, sprintf("MSY and final status (%g%%)", 100 * x$level)))
  print_scenarios(x$table, if (is.null(x$aic_obstacle)) "delta_AIC", definition_of(x))
  print_wrapped(c(x[["biomass"]], x[["productivity"]]))
  if (length(x$aic_obstacle)) print_wrapped(paste0("No AIC: ", x$aic_obstacle, "."))
  if (length(x[["diagnostics"]])) print_diagnostics(x$diagnostics)
  invisible(x)
}

print_scenarios <- function(table, extra, definition) {
  shown <- table["scenario"]
  for (name in c("msy", "b_bmsy", "f_fmsy")) {
    parts <- lapply(table[paste0(name, c("", "_lower", "_upper"))], function(x) {
      if (name == "msy") format_number(x) else sprintf("%.2f", x)
    })
    shown[[name]] <- sprintf("%s (%s-%s)", parts[[1L]], parts[[2L]], parts[[3L]])
  }
  if (length(unique(table$last_year)) > 1L) extra <- c("last_year", extra)
  is_sound <- all(table$status == "pass")
  print_table(as_table(c(shown, lapply(table[extra], round, 2), if (!is_sound) table["status"])))
  if (is_sound) writeLines("Each passes its checks.")
  if (!is_usual(definition)) {
    print_wrapped(describe_judged(definition))
  } else if (any(table$last_year %% 1 == 0)) {
    print_wrapped(final_biomass_note)
  }
}
