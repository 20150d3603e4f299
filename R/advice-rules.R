#' Harvest control rules
#'
#' Rules for [project()], [catch_advice()] and [evaluate_rules()], which set a year's fishing from
#' B/Bmsy at its start.
#'
#' `rule_hockey_stick()` fishes at `f_fmsy` times Fmsy down to the `trigger`, and from there lowers
#' F in a straight line to 0 at the `limit`.
#'
#' `rule_ices()` is ICES's rule for production models: F is Fmsy times the lesser of 1 and
#' B/(0.5 Bmsy), and 0 below 0.3 Bmsy. The advice is the 35th percentile of the catch that this
#' predicts.
#'
#' In [project()], a rule without a `percentile` fishes each draw according to its own state, as if
#' managers knew that exactly, which flatters the rule. With a percentile, the rule acts on the
#' draws' median B/Bmsy and every draw gets the same catch, as if nothing more were learned after
#' the assessment. The truth lies between: to simulate future assessments, use [evaluate_rules()].
#'
#' @section Your own rule:
#' Give [project()] a function of one data frame, with a row for each draw and the columns `year`,
#' `biomass`, `b_bmsy`, `bmsy`, `fmsy`, `msy` and `previous_catch`. It returns a catch for each row.
#'
#' @param trigger,limit B/Bmsy at which F starts to fall, and at which it reaches 0.
#' @param f_fmsy F/Fmsy above the trigger.
#' @param closure B/Bmsy below which F is 0, whatever the line says.
#' @param percentile The percentile of the predicted catch to advise, from 1 to 99; or `NULL`.
#' @return A rule.
#' @examples
#' set.seed(1)
#' fit <- fit_state_space(swordfish)
#' project(fit, rule = rule_ices(), years = 3)
#' project(fit, rule = rule_hockey_stick(1, 0.4, f_fmsy = 0.8), max_change = 0.15, years = 3)
#' project(fit, rule = function(stock) 0.1 * stock$biomass, years = 3)
#' @name rules
NULL

#' @rdname rules
#' @export
rule_hockey_stick <- function(trigger = 1, limit = 0, f_fmsy = 1, closure = limit,
                              percentile = NULL) {
  rule <- list(
    limit = check_number(limit, "limit", at_least = 0),
    trigger = check_number(trigger, "trigger", above = limit),
    f_fmsy = check_number(f_fmsy, "f_fmsy", at_least = 0, at_most = 100),
    closure = check_number(closure, "closure", at_least = 0), percentile = percentile
  )
  if (!is.null(percentile)) {
    # A share given for a percentage would advise next to nothing.
    check_number(percentile, "percentile", at_least = 1, at_most = 99)
  }
  structure(rule, class = "surplus_rule")
}

#' @rdname rules
#' @export
rule_ices <- function(percentile = 35) {
  rule_hockey_stick(trigger = 0.5, closure = 0.3, percentile = percentile)
}

# A trigger next to 0 gives one F/Fmsy at any biomass.
rule_at <- function(f_fmsy, percentile = NULL) {
  rule_hockey_stick(1e-300, f_fmsy = f_fmsy, percentile = percentile)
}

rule_fmsy <- function() rule_at(1)

#' @export
format.surplus_rule <- function(x, ...) {
  times <- function(factor, name) if (factor == 1) name else sprintf("%g %s", factor, name)
  paste0(
    "fish at ", times(x$f_fmsy, "Fmsy"), " while B is above ", times(x$trigger, "Bmsy"),
    if (x$limit > 0) {
      paste(", falling to 0 at", times(x$limit, "Bmsy"))
    } else {
      ", less in proportion below that"
    },
    if (x$closure > x$limit) paste(", and not at all below", times(x$closure, "Bmsy")),
    if (length(x$percentile)) {
      paste0(
        "; the catch that this allows is uncertain, so the advice is one with at most a ",
        x$percentile, "% chance of being too high"
      )
    }
  )
}

#' @export
print.surplus_rule <- function(x, ...) {
  print_wrapped(paste0("Control rule: ", format(x), "."))
  invisible(x)
}

abort_not_rule <- function(rule, wanted) {
  if (inherits(rule, "surplus_procedure")) {
    abort_input(
      "This rule is for {.fn catch_advice} and {.fn evaluate_rules} only.",
      i = "Here, give {wanted}."
    )
  }
  abort_argument("rule", wanted, rule)
}

# The engine applies our rules itself, and calls back for a user's.
engine_rule <- function(rule, stocks, year_before) {
  if (!is.function(rule)) {
    return(rule)
  }
  function(step, biomass, b_bmsy, previous_catch) {
    own_rule_catch(rule, new_table(
      year = rep(year_before + step, length(biomass)), biomass = biomass, b_bmsy = b_bmsy,
      bmsy = stocks$bmsy, fmsy = stocks$fmsy, msy = stocks$msy,
      previous_catch = previous_catch
    ))
  }
}

# A single value is refused, as min() in place of pmin() would give one, and wrong advice.
own_rule_catch <- function(rule, stock) {
  advice <- "A rule takes a data frame with a row for each draw or replicate, and returns a catch
             for each. Use {.fn pmin}, {.fn pmax} and {.fn ifelse}. A rule from this package needs
             its brackets, as in {.code rule_ices()}."
  catch <- tryCatch(rule(stock), error = function(error) {
    abort_input("In {stock$year[1]}, {.arg rule} failed: {plain_message(error)}", i = advice)
  })
  if (!is.numeric(catch) || length(catch) != nrow(stock)) {
    abort_input(
      "In {stock$year[1]}, {.arg rule} returned {describe_value(catch)}, not {nrow(stock)}
       catch{?es}.",
      i = advice
    )
  }
  is_bad <- !(is.finite(catch) & catch >= 0)
  if (any(is_bad)) {
    abort_input(
      "In {stock$year[1]}, {.arg rule} returned a catch of {signif(catch[is_bad][1], 3)}.",
      i = "Each must be a finite number, 0 or more."
    )
  }
  as.double(catch)
}
