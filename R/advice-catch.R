#' Catch options for the next management period
#'
#' Gives the table that goes to a manager: the catch under a control rule, and then the standard
#' options, each with the F that takes it and the biomass that it leaves.
#'
#' The [rule][rules] sets F from B/Bmsy at the start of the period. The catch that this F would take
#' is uncertain, and the advice is the rule's `percentile` of it: one below 50 advises less where
#' less is known. The other rows of the table are medians.
#'
#' [rule_ices()] is ICES's rule. For break points at a third and a half of Bmsy, use
#' `rule_hockey_stick(0.5, 1 / 3, percentile = 35)`; for no closure,
#' `rule_hockey_stick(0.5, percentile = 35)`.
#'
#' @section Two methods:
#' A [continuous-time fit][continuous_model] follows ICES's practice with SPiCT. The rule multiplies
#' the current F by a factor, which counts as known, and percentiles come from standard errors. The
#' period can be any length, and is prorated from the nearest steps. An interim catch is one more
#' observation, so it also moves the estimated stock. Where a larger one would leave more fish,
#' there is a warning, and `by_draws = TRUE` gives advice in which it does not.
#'
#' Anything else is carried forward as draws, as by [project()], for one year. The rule acts on
#' the median B/Bmsy, and fishes every draw at that share of its own Fmsy. So its catch also allows
#' for the uncertainty of Fmsy, and is usually the more cautious. The draws have a fixed seed, so
#' that the advice is the same each time.
#'
#' @inheritParams project
#' @param rule A [control rule][rules].
#' @param interval The start and end of the period, or its one year. By default that of a SPiCT
#'   list, or else the first whole year after the data and any `interim` catches: a fishing year,
#'   if the catches are for those.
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
#' @param catch More catches to list as options.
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
#'
#' A SPiCT list's `maneval` takes the place of the end. A catch that the stock cannot give is `NA`
#' from a continuous-time fit, and cut short in draws.
#' @examples
#' fit <- fit_state_space(albacore, dynamics = "continuous")
#' catch_advice(fit)
#' catch_advice(fit, interval = 1991, interim = 22, b_percentile = 35, f_percentile = 35)
#' plot(catch_advice(fit_state_space(swordfish)))
#' @export
catch_advice <- function(fit, rule = rule_ices(), ..., interval = NULL, interim = NULL,
                         interim_error = 1, b_percentile = 50, f_percentile = 50,
                         judged_at = "start", safeguard = NULL, catch = NULL, draws = 4000,
                         by_draws = FALSE) {
  check_dots_empty(...)
  if (!inherits(rule, "surplus_rule")) abort_not_rule(rule, "a rule such as rule_ices()")
  plan <- do.call(advice_plan, mget(names(formals(advice_plan))))
  view <- stock_view(fit)
  if (!missing(draws) && !needs_draws(view, plan)) {
    inform_idle("`draws` has no effect, as this advice needs none. See `by_draws`.")
  }
  forecast <- forecaster(view, plan)
  options <- advice_options(plan, forecast$last_option, view$fit[["settings"]]$management$f_factor)
  rows <- stack_tables(map_showing("Forecasting", options, forecast$outcome))
  last_catch <- forecast$last_catch
  rows$catch_change <- rows$catch / replace(last_catch, last_catch == 0, NA) - 1
  rows$biomass_change <- rows$biomass / forecast$start[["biomass"]] - 1
  for (doubt in forecast$doubt) warn_user(doubt, "surplus_warning_interim")
  warn_of_caution(new_result(
    "surplus_advice",
    options = cbind(option = names(options), rows[c(
      "catch", "catch_change", "f", "f_fmsy", "biomass", "biomass_change", "b_bmsy", "b_bmsy_lower",
      "b_bmsy_upper"
    )]),
    interval = forecast$interval, evaluated = forecast$evaluated, last_catch = last_catch,
    caution = view$caution, is_drawn = needs_draws(view, plan),
    description = c(describe_advice(plan, forecast), forecast$doubt, forecast$notes)
  ))
}

# The arguments of catch_advice(), checked.
advice_plan <- function(rule = rule_ices(), interval = NULL, interim = NULL, interim_error = 1,
                        b_percentile = 50, f_percentile = 50, judged_at = "start", safeguard = NULL,
                        catch = NULL, draws = 4000, by_draws = FALSE) {
  percentile <- function(x, name) check_number(x, name, at_least = 1, at_most = 50)
  plan <- list(
    rule = rule, interval = check_interval(interval),
    interim = if (length(interim)) check_numbers(interim, "interim", at_least = 0),
    named_interim = interim,
    interim_error = check_number(interim_error, "interim_error", above = 0),
    b_share = percentile(b_percentile, "b_percentile") / 100,
    f_share = percentile(f_percentile, "f_percentile") / 100,
    is_judged_at_end = check_choice(judged_at, "judged_at", c("start", "end")) == "end",
    safeguard = if (!is.null(safeguard)) check_number(safeguard, "safeguard", above = 0),
    catches = if (length(catch)) check_numbers(catch, "catch", at_least = 0),
    draws = draws, by_draws = check_flag(by_draws, "by_draws")
  )
  if (interim_error != 1 && length(interim) == 0L) {
    abort_input("{.arg interim_error} is that of an {.arg interim} catch, and none is given.")
  }
  plan
}

needs_draws <- function(view, plan) plan$by_draws || !can_do(view$fit, "forecast")

# The stock carried up to the period of advice. It has that `interval`, the time at which it is
# `evaluated` and the `interim_start`; the stock at the `start`; the `last_catch`, and the
# `last_option` that repeats it; `notes` and any `doubt`; and a function for each option's
# `outcome`.
forecaster <- function(view, plan) {
  if (needs_draws(view, plan)) forecast_by_draws(view, plan) else forecast_by_errors(view$fit, plan)
}

check_interval <- function(interval) {
  if (is.null(interval)) {
    return(NULL)
  }
  interval <- check_numbers(interval, "interval")
  if (length(interval) == 1L) interval <- interval + 0:1
  if (length(interval) != 2L || interval[2L] <= interval[1L]) {
    abort_argument("interval", "a year, or a start and a later end", interval)
  }
  interval
}

# Each option is a `rule`, a `catch`, or a `factor` on the current F.
advice_options <- function(plan, last_option, factors = NULL) {
  with_amounts <- function(kind, amounts, label) {
    options <- lapply(amounts, function(amount) stats::setNames(list(amount), kind))
    stats::setNames(options, sprintf(label, format_number(as.double(amounts), 6)))
  }
  is_plain <- plan$b_share == 0.5 && plan$f_share == 0.5 && !plan$is_judged_at_end &&
    is.null(plan$safeguard)
  is_ices <- is_plain && identical(plan$rule, rule_ices())
  ices <- list(`ICES rule` = list(rule = rule_ices()))
  c(
    if (is_ices) ices else list(Rule = plan[setdiff(names(plan), "catches")]),
    last_option,
    list(
      `Current F` = list(factor = 1), Fmsy = list(rule = rule_fmsy()),
      `No fishing` = list(factor = 0), `F down 25%` = list(factor = 0.75),
      `F up 25%` = list(factor = 1.25), `MSY hockey stick` = list(rule = rule_hockey_stick(0.5))
    ),
    if (!is_ices) ices, with_amounts("factor", factors, "F times %s"),
    with_amounts("catch", plan$catches, "Catch of %s")
  )
}

format_interval <- function(interval) {
  is_year <- all(interval == round(interval[1L]) + 0:1)
  if (is_year) format_time(interval[1L]) else paste(format_time(interval), collapse = " to ")
}

# From one time up to another. Whole years are named, so the one that begins at `end` is left out.
describe_span <- function(start, end) {
  if (start == round(start) && end == round(end)) {
    paste("In", format_years(start:(end - 1)))
  } else {
    paste("From", format_time(start), "to", format_time(end))
  }
}

describe_advice <- function(plan, found) {
  start <- found$interval[1L]
  c(
    paste0(
      "Rule: ", format(plan$rule),
      if (plan$b_share < 0.5) sprintf(", judged at percentile %g of B/Bmsy", 100 * plan$b_share),
      if (plan$is_judged_at_end) ", by the biomass at the end",
      if (plan$f_share < 0.5) sprintf(", with F at percentile %g", 100 * plan$f_share),
      if (length(plan$safeguard)) sprintf(", safeguarding a B/Bmsy of %g", plan$safeguard), "."
    ),
    if (start > found$interim_start + time_rounding) {
      sprintf(
        "%s, %s.", describe_span(found$interim_start, start),
        if (length(plan$interim)) {
          paste("the catch is", format_list(format_number(plan$interim, 6)))
        } else {
          "F stays as it was"
        }
      )
    },
    sprintf(
      "B/Bmsy is %.2f at the start. Changes are from a catch of %s.",
      found$start[["b_bmsy"]], format_number(found$last_catch)
    )
  )
}

#' @export
print.surplus_advice <- function(x, ...) {
  options <- check_format(x)$options
  print_wrapped(c(x$caution, paste("Catch options for", format_interval(x$interval))))
  change <- function(share) ifelse(is.na(share), "", sprintf("%+.0f%%", 100 * share))
  print_table(new_table(
    option = options$option, catch = options$catch, change = change(options$catch_change),
    f = signif(options$f, 3), f_fmsy = sprintf("%.2f", options$f_fmsy),
    biomass = options$biomass, `b_bmsy (95%)` = sprintf(
      "%.2f (%.2f-%.2f)", options$b_bmsy, options$b_bmsy_lower, options$b_bmsy_upper
    )
  ))
  print_wrapped(x$description)
  invisible(x)
}
