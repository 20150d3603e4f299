#' Project a stock under future fishing
#'
#' Carries draws of the stock forward under a catch, a fishing mortality, an effort or a control
#' rule. Give exactly one of `catch`, `f`, `f_fmsy`, `effort` and `rule`.
#'
#' @section Uncertainty:
#' Each draw has its own parameters and final state, and under a state-space model its own process
#' errors. Draws come from a bootstrap, posterior or ensemble if you give one, and otherwise from
#' the fit's covariance. Where that understates the uncertainty, as [reference_points()] describes,
#' a residual bootstrap is run instead. A large state-space fit that fails its checks is slow to
#' refit, and is refused more than 100 `draws`. A state-space fit's own intervals run narrow, so
#' base advice on its posterior. The result follows [set.seed()].
#'
#' @section Collapse:
#' A catch that the stock cannot give is cut short: to 99% of what is there in the annual dynamics,
#' and to what an F of 10 takes in continuous time. A stock counts as collapsed from the first year
#' in which its catch is cut short, or which it ends below 1% of K, even if it later recovers.
#'
#' @param fit An [assess()]ment or an [ensemble()]. Or a fit from [fit_production()],
#'   [fit_state_space()], [fit_age_structured()] or [fit_transition()], or its bootstrap or
#'   posterior.
#' @param catch,f,f_fmsy,effort One value for all years of management, or one for each. `f_fmsy` is
#'   relative to each draw's own Fmsy. `effort` is in the units of the data's effort, and F is in
#'   the proportion to it that it had, on average, in the past.
#' @param rule A [control rule][rules], or a function.
#' @param years The number of years of management: by default 10, or as many as have values.
#' @param interim The catches of the years between the end of the data and the start of management.
#' @param max_change The largest share by which the catch may differ from the year before's. It
#'   does not hold when a rule closes the fishery, or after a year without a catch.
#' @param draws The number of draws, or 0 to follow the estimates with no uncertainty.
#' @param sigma_proc The standard deviation of future process error, in place of the fit's own. A
#'   fit that is not state-space has none.
#' @param object A projection.
#' @param level The coverage of the intervals.
#' @param ... Must be empty.
#' @return A projection. [trajectory()] gives the median and interval of `catch` and of the status
#'   in each year. `as.data.frame()` gives, for each `year`, the probabilities `p_biomass` that
#'   B >= Bmsy at its start, `p_fishing` that F <= Fmsy during it, `p_both`, `p_short` that its
#'   catch is cut short, and `p_collapse` of a collapse by its end. [define_status()] sets other
#'   levels.
#' @seealso [strategy_matrix()], [plot_kobe()]
#' @examples
#' set.seed(1)
#' future <- project(fit_state_space(swordfish), catch = 35000, interim = 32000)
#' future
#' plot(future)
#' @export
project <- function(fit, catch = NULL, years = NULL, ..., f = NULL, f_fmsy = NULL, effort = NULL,
                    rule = NULL, interim = NULL, max_change = NULL, draws = 2000,
                    sigma_proc = NULL) {
  check_dots_empty(...)
  given <- list(catch = catch, f = f, f_fmsy = f_fmsy, effort = effort, rule = rule)
  policy <- new_policy(given[!vapply(given, is.null, logical(1))], years, interim, max_change)
  view <- stock_view(fit)
  state <- present_state(view, draws)
  check_named_years(interim, "interim", state$last_year)
  check_named_years(given[[policy$kind]], policy$kind, state$last_year + length(interim))
  if (policy$kind == "effort" && anyNA(state$stocks$f_per_effort)) {
    abort_input("The data have no effort to measure {.arg effort} against.", i = "Use {.arg f}.")
  }
  state <- with_process_errors(state, policy, sigma_proc)
  run <- run_policy(state, policy)
  projection <- new_result(
    "surplus_projection",
    risks = risks_of(run, state), values = run$values, history = history_of(view),
    description = c(
      describe_policy(policy, state$last_year), describe_source(state),
      describe_definition(state$definition)
    ),
    caution = state$caution
  )
  kept <- if (!is_usual(state$definition)) c("definition", "recent")
  projection[kept] <- state[kept]
  warn_of_caution(projection)
}

new_policy <- function(given, years, interim, max_change = NULL) {
  if (length(given) != 1L) {
    abort_input("Give exactly one of {.arg {c('catch', 'f', 'f_fmsy', 'effort', 'rule')}}.")
  }
  policy <- list(kind = names(given), amount = given[[1L]])
  if (policy$kind != "rule") {
    policy$amount <- check_numbers(policy$amount, policy$kind, at_least = 0)
  } else if (!is.function(policy$amount) && !inherits(policy$amount, "surplus_rule")) {
    abort_not_rule(policy$amount, "a function, or a rule such as rule_ices()")
  }
  count <- if (policy$kind == "rule") 1L else length(policy$amount)
  policy$years <- check_number(
    years %||% if (count == 1L) 10 else count, "years",
    at_least = 1, at_most = 500, whole = TRUE
  )
  if (count > 1L && count != policy$years) {
    abort_input("{.arg {policy$kind}} has {count} values, but {.arg years} is {policy$years}.")
  }
  if (length(interim)) policy$interim <- check_numbers(interim, "interim", at_least = 0)
  if (!is.null(max_change)) {
    policy$max_change <- check_number(max_change, "max_change", at_least = 0, at_most = 1)
  }
  policy
}

# Values named by year must be for the years in which they will be used.
check_named_years <- function(values, name, year_before) {
  years <- suppressWarnings(as.double(names(values)))
  if (isTRUE(all(years > 1000)) && any(years != year_before + seq_along(years))) {
    abort_input("{.arg {name}} is named {years}, but its years run on from {year_before + 1}.")
  }
}

describe_policy <- function(policy, last_year) {
  start <- last_year + length(policy$interim)
  amount <- if (is.function(policy$amount)) {
    "your own function"
  } else if (policy$kind == "rule") {
    format(policy$amount)
  } else {
    paste(format_number(unique(range(policy$amount))), collapse = " to ")
  }
  label <- c(catch = "Catch", f = "F", f_fmsy = "F/Fmsy", effort = "Effort", rule = "Rule")
  c(
    sprintf("%s in %s: %s.", label[[policy$kind]], format_years(start + 1:policy$years), amount),
    describe_interim(policy$interim, last_year),
    if (policy$kind == "effort") "F is in its long-run proportion to effort, not the last year's.",
    if (length(policy$max_change)) {
      sprintf("The catch changes by at most %g%% a year.", 100 * policy$max_change)
    }
  )
}

describe_interim <- function(interim, last_year) {
  if (length(interim)) {
    catches <- paste(format_number(interim, 6), "in", last_year + seq_along(interim))
    paste0("Interim catch: ", format_list(catches), ".")
  }
}

# Adds the standard normal `shocks` of every draw and year, or none if there is no process error.
with_process_errors <- function(state, policy, sigma_proc) {
  count <- nrow(state$stocks) * (length(policy$interim) + policy$years)
  if (count > 1e7) abort_input("{.arg draws} times the years must be at most 10 million.")
  is_sigma <- startsWith(names(state$stocks), "sigma_")
  if (state$is_point) state$stocks[is_sigma] <- 0
  if (!is.null(sigma_proc)) {
    state$stocks$sigma_proc[] <- check_number(sigma_proc, "sigma_proc", at_least = 0, at_most = 2)
    if (state$is_point && sigma_proc > 0) abort_input("{.arg sigma_proc} needs {.arg draws}.")
  }
  has_errors <- any(unlist(state$stocks[is_sigma], use.names = FALSE) > 0)
  state$shocks <- if (has_errors) stats::rnorm(count * engine_shocks_per_year(state)) else numeric()
  state
}

# The `values` of each quantity, `is_short` and `has_collapsed`, with a row for each draw.
run_policy <- function(state, policy) {
  stocks <- state$stocks
  is_rule <- policy$kind == "rule"
  year_before <- state$last_year + length(policy$interim)
  engine_project(state, list(
    years = length(policy$interim) + policy$years, interim = as.double(policy$interim),
    rule = if (is_rule) engine_rule(policy$amount, stocks, year_before),
    amounts = if (!is_rule) rep_len(policy$amount, policy$years), is_catch = policy$kind == "catch",
    scales = switch(policy$kind,
      f_fmsy = stocks$fmsy,
      last_f = stocks$final_f,
      effort = stocks$f_per_effort,
      rep(1, nrow(stocks))
    ),
    interim_f = if (isTRUE(policy$is_interim_f)) stocks$final_f, max_change = policy$max_change
  ), state$shocks, progress_reporter("Projecting"))
}

risks_of <- function(run, state) {
  ratios <- moving_ratios(run$values, state$recent)
  biomass <- is_at_least_bmsy(ratios$b_bmsy / state$definition$levels[1L])
  fishing <- is_at_most_fmsy(ratios$f_fmsy / state$definition$levels[2L])
  new_table(
    year = state$last_year + seq_len(ncol(fishing)), p_biomass = colMeans(biomass),
    p_fishing = colMeans(fishing),
    p_both = colMeans(biomass & fishing), p_short = colMeans(run$is_short),
    p_collapse = colMeans(run$has_collapsed)
  )
}

#' @rdname project
#' @export
trajectory.surplus_projection <- function(fit, level = 0.95, ...) {
  check_dots_empty(...)
  projected_bands(check_format(fit)$values, fit$risks$year[1L], check_level(level))
}

projected_bands <- function(values, first_year, level) {
  shares <- c(0.5, (1 + c(-1, 1) * level) / 2)
  stack_tables(Map(function(by_year, name) {
    found <- apply(by_year, 2L, stats::quantile, shares, names = FALSE)
    new_table(
      year = first_year - 1L + seq_len(ncol(by_year)), quantity = rep(name, ncol(by_year)),
      estimate = found[1L, ], lower = found[2L, ], upper = found[3L, ]
    )
  }, values, names(values)))
}

#' @export
print.surplus_projection <- function(x, ...) {
  print_wrapped(c(check_format(x)$caution, x$description))
  by_year <- trajectory(x)
  table <- x$risks["year"]
  for (name in c("catch", "b_bmsy", "f_fmsy")) {
    table[[name]] <- by_year$estimate[by_year$quantity == name][seq_len(nrow(table))]
  }
  writeLines("")
  print_table(cbind(table, lapply(x$risks[-1L], format_share)))
  safe <- safe_conditions(definition_of(x))
  print_wrapped(exdent = 0, paste0(
    "Catch and status are medians. Probabilities are of ", safe[1L], " at the start of the year, ",
    safe[2L], ", both, a catch cut short, and collapse."
  ))
  invisible(x)
}

# Only certainty reads as 0% or 100%.
format_share <- function(p) {
  text <- sprintf("%.0f%%", 100 * p)
  text[p > 0 & p <= 0.005] <- "<1%"
  text[p < 1 & p >= 0.995] <- ">99%"
  text
}
