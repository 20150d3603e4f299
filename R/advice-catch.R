#' Catch options for the next management period
#'
#' Gives the table that goes to a manager: the catch under a control rule, and then the standard
#' options, each with the F that takes it and the biomass that it leaves.
#'
#' The [rule][rules] sets F from B/Bmsy at the start of the period. The catch that this F would take
#' is uncertain, and the advice is the rule's `percentile` of it: one below 50 advises less where
#' less is known. The other rows of the table are medians. Among them, "MSY hockey stick" is ICES's
#' rule without its closure or its percentile.
#'
#' [rule_ices()] is ICES's rule. For break points at a third and a half of Bmsy, use
#' `rule_hockey_stick(0.5, 1 / 3, percentile = 35)`; for no closure,
#' `rule_hockey_stick(0.5, percentile = 35)`.
#'
#' @section Two methods:
#' A [continuous-time fit][continuous_model] follows ICES's practice with SPiCT. The rule multiplies
#' the current F by a factor, which counts as known, and percentiles come from standard errors. The
#' period can be any length, and is prorated from the nearest steps. An interim catch is one more
#' observation, so it also moves the estimated stock. The fit may even take a larger catch as a sign
#' of more fish. There is then a warning. With `by_draws = TRUE`, an interim catch only removes
#' fish.
#'
#' Anything else is carried forward as draws, as by [project()], for whole years. The rule sets one
#' F/Fmsy from the median B/Bmsy, and each draw is fished at that multiple of its own Fmsy. So its
#' catch also allows for the uncertainty of Fmsy, and is usually the more cautious. The draws have a
#' fixed seed, so that the advice is the same each time.
#'
#' Over several years, a rule holds the share of Fmsy that it sets at the start, and a `catch` is
#' the total. Draws spread that catch evenly, and a continuous-time fit takes it at a steady F.
#'
#' @section Rules that start from the last limit:
#' An index rule, and any limit on change, starts from the first of these that is given: `last_tac`,
#' `last_advice`, the last `interim` catch, and the last catch in the data. ICES's rfb and chr rules
#' take `last_advice` first. The catch that such a rule sets holds for each year of the period.
#'
#' @inheritParams project
#' @param fit An [assess()]ment, or anything else that [project()] takes. Rules that need no model
#'   also take the data alone, as a table or a SPiCT list.
#' @param rule Any rule that [evaluate_rules()] takes: a [hockey stick][rules], one of
#'   [ICES's for an index][ices_rules], or [another][loop_rules]. Or a list of them, whose names
#'   label the rows. The first is the advice.
#' @param interval The start and end of the period, as in `c(2025, 2027)` for 2025 and 2026; or its
#'   one year. By default that of a SPiCT list, or else the first whole year after the data and any
#'   `interim` catches: a fishing year, if the catches are for those.
#' @param interim The catch between the end of the data and the period: one for each year, or for a
#'   continuous-time fit one in all. Any names must be those years. By default F stays as it was.
#' @param interim_error For a continuous-time fit, how uncertain that catch is, as a multiple of
#'   `sigma_catch`.
#' @param b_percentile For more caution, a number under 50. The rule then acts on this percentile of
#'   B/Bmsy, in place of its median.
#' @param f_percentile For more caution, a number under 50. F is then lowered by the ratio of this
#'   percentile of F/Fmsy to its median.
#' @param judged_at Which biomass the rule acts on: that at the `"start"` of the period or, for a
#'   continuous-time fit, that which its full F would leave at the `"end"`.
#' @param safeguard For a continuous-time fit, a B/Bmsy. The rule's F is lowered until there is a
#'   95% chance of ending above it.
#' @param catch,f More catches, and values of F, to list as options.
#' @param catch_times,f_times More options, as multiples of the last catch and of the current F.
#' @param risk Chances of overfishing, such as 0.4. For each, an option has the catch at which F is
#'   above Fmsy, or [your level][define_status], with that chance in every year. It needs draws.
#' @param last_tac,last_advice The total allowable catch now in force and the advice last given,
#'   each for one year, or for the period if that is shorter.
#' @param discards The share of the catch that is discarded. Or a table of `year`, `landings` and
#'   `discards`, to take the mean share of its last three years. You are warned if they do not add
#'   up to the data's catch, in any year that has all three.
#' @param discard_survival The share of discards that survive, and so are not in the data's catch.
#'   It is 1 if the data are landings. Every catch that you give here, or get, includes them.
#' @param draws The number of draws, where they are used.
#' @param by_draws Whether to carry a continuous-time fit forward as draws too.
#' @param object The result.
#' @return Advice. `as.data.frame()` has a row for each `option`, the rule's first:
#'
#' | Column | Meaning |
#' |---|---|
#' | `catch`, `catch_change` | Over the period, and its change from the last year's rate |
#' | `f`, `f_fmsy` | During the period |
#' | `biomass`, `biomass_change` | At its end, and the relative change from its start |
#' | `b_bmsy`, `b_bmsy_lower`, `b_bmsy_upper` | At its end, with the 95% interval |
#' | `landings`, `discards` | If `discards` is given |
#' | `dead_catch` | Without the discards that survive, if any do |
#' | `tac_change`, `advice_change` | Of a year's catch, from `last_tac` and `last_advice` |
#'
#' A SPiCT list's `maneval` takes the place of the end. A catch that the stock cannot give is `NA`
#' from a continuous-time fit, and cut short in draws.
#'
#' `$years` has a row for each `option` and `year` of the period. It has that year's `catch`, `f`
#' and `f_fmsy`, the chance `p_overfishing` that F is above Fmsy, and `b_bmsy` at the year's end.
#' `$terms` has the `value` of each `term` that an index rule or a limit was reckoned from.
#' @seealso [advice_sheet()], for the same in ICES's tables and rounding.
#' @examples
#' fit <- fit_state_space(albacore, dynamics = "continuous")
#' catch_advice(fit)
#' catch_advice(fit, interval = 1991, interim = 22, b_percentile = 35, f_percentile = 35)
#' annual <- fit_state_space(swordfish)
#' plot(catch_advice(annual, f = c(0.1, 0.15), catch_times = c(0.8, 1.2)))
#' catch_advice(annual, interval = c(2016, 2018), risk = c(0.3, 0.5))
#' catch_advice(annual, rule_limited(rule_ices(), 0.15), last_tac = 25000, discards = 0.05)
#' @export
catch_advice <- function(fit, rule = rule_ices(), ..., interval = NULL, interim = NULL,
                         interim_error = 1, b_percentile = 50, f_percentile = 50,
                         judged_at = "start", safeguard = NULL, catch = NULL, draws = 4000,
                         by_draws = FALSE, f = NULL, catch_times = NULL, f_times = NULL,
                         risk = NULL, last_tac = NULL, last_advice = NULL, discards = NULL,
                         discard_survival = 0) {
  check_dots_empty(...)
  plan <- do.call(advice_plan, mget(names(formals(advice_plan))))
  data <- data_alone(fit)
  view <- if (is.null(data)) stock_view(fit)
  is_drawn <- length(view) > 0L && needs_draws(view, plan)
  if (!missing(draws) && !is_drawn) {
    inform_idle("`draws` has no effect, as this advice needs none. See `by_draws`.")
  }
  indices <- rule_indices(plan$rules)
  # Most rules do not need them, and not every result has them.
  delayedAssign("records", if (length(view)) records_of(fit) else records_of_table(data, indices))
  forecast <- if (length(view)) forecaster(view, plan) else forecast_by_data(records, plan)
  forecast <- for_total_catch(forecast, dead_share(plan))
  if (length(plan$discards$table)) {
    caught <- if (length(view)) catches_by_year(view) else reported_by_year(records)
    forecast$doubt <- c(forecast$doubt, discards_doubt(plan$discards, caught))
  }
  options <- advice_options(plan, forecast, view$fit[["settings"]]$management$f_factor)
  outcomes <- stats::setNames(nm = names(options), map_showing("Forecasting", options, \(option) {
    option_with_terms(option, forecast, function() records, plan)
  }))
  for (doubt in forecast$doubt) warn_user(doubt, "surplus_warning_interim")
  advice <- new_result(
    "surplus_advice",
    options = option_table(outcomes, forecast, plan),
    years = with_landings(stack_labelled(lapply(outcomes, `[[`, "years"), "option"), plan),
    interval = forecast$interval, evaluated = forecast$evaluated, last_catch = forecast$last_catch,
    caution = view$caution, is_drawn = is_drawn,
    description = c(describe_advice(plan, forecast, outcomes), forecast$doubt, forecast$notes)
  )
  advice$terms <- stack_labelled(Filter(NROW, lapply(outcomes, `[[`, "terms")), "option")
  advice$doubt <- forecast$doubt
  advice$start <- forecast$start
  advice$interim_start <- forecast$interim_start
  warn_of_caution(advice)
}

option_table <- function(outcomes, forecast, plan) {
  rows <- stack_tables(lapply(outcomes, `[[`, "period"))
  rows$catch_change <- change_from(rows$catch, forecast$last_catch)
  rows$biomass_change <- rows$biomass / (forecast$start[["biomass"]] %||% NA) - 1
  table <- cbind(option = names(outcomes), rows[c(
    "catch", "catch_change", "f", "f_fmsy", "biomass", "biomass_change", "b_bmsy", "b_bmsy_lower",
    "b_bmsy_upper"
  )])
  with_landings(table, plan, diff(forecast$interval))
}

# The arguments of catch_advice(), checked.
advice_plan <- function(rule = rule_ices(), interval = NULL, interim = NULL, interim_error = 1,
                        b_percentile = 50, f_percentile = 50, judged_at = "start", safeguard = NULL,
                        catch = NULL, draws = 4000, by_draws = FALSE, f = NULL, catch_times = NULL,
                        f_times = NULL, risk = NULL, last_tac = NULL, last_advice = NULL,
                        discards = NULL, discard_survival = 0) {
  percentile <- function(x, name) check_number(x, name, at_least = 1, at_most = 50)
  amounts <- function(x, name, ...) if (length(x)) check_numbers(x, name, ...)
  limit <- function(x, name) if (!is.null(x)) unname(check_number(x, name, at_least = 0))
  plan <- list(
    rules = as_procedures(rule, "rule"), interval = check_interval(interval),
    interim = if (length(interim)) check_numbers(interim, "interim", at_least = 0),
    named_interim = interim,
    interim_error = check_number(interim_error, "interim_error", above = 0),
    b_share = percentile(b_percentile, "b_percentile") / 100,
    f_share = percentile(f_percentile, "f_percentile") / 100,
    is_judged_at_end = check_choice(judged_at, "judged_at", c("start", "end")) == "end",
    safeguard = if (!is.null(safeguard)) check_number(safeguard, "safeguard", above = 0),
    catches = amounts(catch, "catch", at_least = 0),
    f_values = amounts(f, "f", at_least = 0, at_most = 20),
    catch_times = amounts(catch_times, "catch_times", at_least = 0),
    f_times = amounts(f_times, "f_times", at_least = 0, at_most = 100),
    risks = amounts(risk, "risk", at_least = 0.01, at_most = 0.99),
    draws = draws, by_draws = check_flag(by_draws, "by_draws"),
    last_tac = limit(last_tac, "last_tac"), last_advice = limit(last_advice, "last_advice"),
    discards = discard_plan(discards, discard_survival)
  )
  plan$total_interim <- plan$interim
  plan["interim"] <- list(if (length(interim)) plan$interim * dead_share(plan))
  if (is.numeric(rule) && any(rule %in% 1950:2100)) {
    abort_input(
      "{.arg rule} is {rule}, which could be a catch or a year.",
      i = "Give a year as {.arg interval}, or a catch as {.fn rule_constant}."
    )
  }
  if (interim_error != 1 && length(interim) == 0L) {
    abort_input("{.arg interim_error} is that of an {.arg interim} catch, and none is given.")
  }
  plan
}

needs_draws <- function(view, plan) plan$by_draws || !can_do(view$fit, "forecast")

# The stock carried up to the period of advice. It has that `interval`, the time at which it is
# `evaluated` and the `interim_start`; the stock at the `start`; the `last_catch`, and the
# `last_option` that repeats it; `notes` and any `doubt`; and a function for each option's
# `outcome`, which has a row for the `period` and one for each of its `years`.
forecaster <- function(view, plan) {
  if (needs_draws(view, plan)) forecast_by_draws(view, plan) else forecast_by_errors(view$fit, plan)
}

check_interval <- function(interval) {
  if (is.null(interval)) {
    return(NULL)
  }
  is_range <- is.integer(interval) && identical(diff(interval), 1L)
  interval <- check_numbers(interval, "interval")
  if (is_range) {
    cli::cli_inform(class = "surplus_message", paste(
      "{.arg interval} is a start and an end, so this advice is for {interval[1]} alone.",
      "For both years, give {.code c({interval[1]}, {interval[2] + 1})}."
    ))
  }
  if (length(interval) == 1L) interval <- interval + 0:1
  if (length(interval) != 2L || interval[2L] <= interval[1L]) {
    wanted <- "a year, or a start and a later end, such as c(2025, 2027) for 2025 and 2026"
    abort_argument("interval", wanted, interval)
  }
  interval
}

format_interval <- function(interval) {
  if (any(interval != round(interval))) {
    return(paste(format_time(interval), collapse = " to "))
  }
  format_years(interval[1L]:(interval[2L] - 1))
}

# From one time up to another. Whole years are named, so the one that begins at `end` is left out.
describe_span <- function(start, end) {
  if (start == round(start) && end == round(end)) {
    paste("In", format_years(start:(end - 1)))
  } else {
    paste("From", format_time(start), "to", format_time(end))
  }
}

describe_advice <- function(plan, found, outcomes) {
  rules <- rule_options(plan)
  start <- found$interval[1L]
  c(
    paste0(
      if (length(rules) > 1L) names(rules) else "Rule", ": ",
      unlist(Map(describe_rule, rules, outcomes[names(rules)]))
    ),
    if (isTRUE(start > found$interim_start + time_rounding)) {
      sprintf(
        "%s, %s.", describe_span(found$interim_start, start),
        if (length(plan$interim)) {
          paste("the catch is", format_list(format_number(plan$total_interim, 6)))
        } else {
          "F stays as it was"
        }
      )
    },
    paste0(
      sprintf("B/Bmsy is %.2f at the start. ", found$start[["b_bmsy"]]),
      if (diff(found$interval) > 1) "Each option's catch is its total over the period. ",
      "Changes are from a catch of ", format_number(found$last_catch),
      if (diff(found$interval) > 1) " in all", "."
    ),
    if ("MSY hockey stick" %in% names(outcomes)) {
      "\"MSY hockey stick\" is ICES's rule with no closure and no allowance for uncertainty."
    },
    describe_landings(plan, found$interval), if (length(plan$risks)) found$risk_note,
    found$f_note
  )
}

describe_rule <- function(option, outcome) {
  paste0(
    format(option$procedure),
    if (option$procedure$kind == "perfect") ", for which the estimates stand in",
    if (isTRUE(option$b_share < 0.5)) {
      sprintf(", judged at percentile %g of B/Bmsy", 100 * option$b_share)
    },
    if (isTRUE(option$is_judged_at_end)) ", by the biomass at the end",
    if (isTRUE(option$f_share < 0.5)) sprintf(", with F at percentile %g", 100 * option$f_share),
    sprintf(", safeguarding a B/Bmsy of %g", option$safeguard), ".", describe_terms(outcome)
  )
}

#' @export
print.surplus_advice <- function(x, ...) {
  options <- check_format(x)$options
  print_wrapped(c(x$caution, paste("Catch options for", format_interval(x$interval))))
  table <- new_table(
    option = options$option, catch = options$catch, change = format_change(options$catch_change),
    f = signif(options$f, 3), f_fmsy = sprintf("%.2f", options$f_fmsy),
    biomass = options$biomass, `b_bmsy (95%)` = sprintf(
      "%.2f (%.2f-%.2f)", options$b_bmsy, options$b_bmsy_lower, options$b_bmsy_upper
    )
  )
  amounts <- options[names(options) %in% c("dead_catch", "landings", "discards")]
  changes <- lapply(options[names(options) %in% c("tac_change", "advice_change")], format_change)
  if (all(is.na(options$f))) {
    print_table(as_table(c(table[1:3], amounts, changes)))
  } else {
    print_table(table)
    if (length(c(amounts, changes))) print_table(as_table(c(table[1L], amounts, changes)))
  }
  print_catch_by_year(x[["years"]])
  print_wrapped(x$description)
  invisible(x)
}

print_catch_by_year <- function(years) {
  if (length(unique(years$year)) > 1L) {
    writeLines("The catch in each year")
    by_year <- split(years$catch, years$year)
    names(by_year) <- format_time(unique(years$year))
    print_table(as_table(c(list(option = years$option[years$year == years$year[1L]]), by_year)))
  }
}
