#' Set your own definition of overfished and overfishing
#'
#' By default a stock is overfished if its biomass is below Bmsy, and overfishing is taking place if
#' F is above Fmsy. Many management bodies set other levels, or judge a mean of recent years. Set
#' yours once, and the printout, the Kobe plot, projections, the strategy matrix and the report all
#' follow it.
#'
#' The definition passes on to the result's [update()], bootstrap, posterior and [ensemble()]. It
#' changes no estimate, and no [rule][rules]. In [catch_advice()], a risk of overfishing is that of
#' each single year's F being above your level. [evaluate_rules()] and [prior_sensitivity()] keep to
#' Bmsy and Fmsy.
#'
#' A mean is arithmetic, and ends in the year of the status. In a projection it moves on year by
#' year, and begins with each draw's own past. For a state-space fit, the interval of a mean errs on
#' the wide side, as it takes the years' process errors to move together. A posterior's does not.
#'
#' @param x A dynamic fit, its bootstrap or posterior, an [assess()]ment, an [ensemble()], or a
#'   result of [fit_many()].
#' @param b_bmsy The B/Bmsy below which the stock is overfished.
#' @param f_fmsy The F/Fmsy above which there is overfishing.
#' @param years The number of latest years to average: one number for both, or those for B and F.
#' @param ... Must be empty.
#' @return `x`, with this definition in place of any that it had. In the tables of [fit_many()] and
#'   [compare_scenarios()], B/Bmsy and F/Fmsy are then those that are judged. So B/Bmsy is for the
#'   last year of catch, where those tables otherwise give it a year later.
#' @examples
#' fit <- define_status(fit_state_space(swordfish), b_bmsy = 0.867, years = c(1, 3))
#' fit
#' kobe_probabilities(fit)
#' @export
define_status <- function(x, b_bmsy = 1, f_fmsy = 1, years = 1, ...) {
  check_dots_empty(...)
  if (inherits(x, "surplus_many")) {
    x <- with_each_fit(x, function(one) define_status(one, b_bmsy, f_fmsy, years))
    for (row in which(lengths(x$fit) > 0L)) {
      numbers <- judged_numbers(fit_behind(x$fit[[row]]), 0.95)
      for (name in intersect(names(numbers), names(x))) x[[name]][row] <- numbers[[name]]
    }
    return(x)
  }
  years <- averaged_years(years, min(length(stock_view(x)$removals), longest_mean))
  x <- with_definition(x, list(
    levels = unname(c(
      check_number(b_bmsy, "b_bmsy", at_least = 0.05, at_most = 5),
      check_number(f_fmsy, "f_fmsy", at_least = 0.05, at_most = 5)
    )),
    years = years
  ))
  if (length(x[["statuses"]])) with_judged_scenarios(x) else x
}

longest_mean <- 20

# An ensemble does not keep its scenarios, so it keeps the status of each under every number of
# `years` that could be averaged. 0 stands for the usual definition.
scenario_statuses <- function(fits, most_years) {
  stack_labelled(lapply(fits, function(fit) {
    years <- rep(seq_len(min(most_years, longest_mean))[-1L], each = 2L)
    means <- derived_quantities(fit, judged_ratios(fit, years))
    single <- c(final_rows(fit$quantities, c("b_bmsy", "f_fmsy")), status_rows(fit$quantities))
    cbind(
      years = c(0, 0, 1, 1, years),
      rbind(interval_table(fit, single, 0.95), interval_table(means, seq_along(years), 0.95))
    )
  }), "scenario")
}

with_judged_scenarios <- function(x) {
  definition <- definition_of(x)
  years <- if (is_usual(definition)) c(0, 0) else definition$years
  for (i in 1:2) {
    name <- c("b_bmsy", "f_fmsy")[i]
    own <- x$statuses[x$statuses$quantity == name & x$statuses$years == years[i], ]
    columns <- paste0(name, c("", "_lower", "_upper"))
    x$table[columns] <- x$scenarios$table[columns] <- own[c("estimate", "lower", "upper")]
  }
  x
}

# What its table of scenarios follows. One saved by 0.1.0 or 0.2.0 cannot follow the user's.
definition_of_scenarios <- function(ensemble) {
  if (length(ensemble[["statuses"]])) definition_of(ensemble) else usual_definition
}

averaged_years <- function(years, most) {
  places <- pmatch(tolower(names(years)), c("b_bmsy", "f_fmsy"))
  if (!length(years) %in% 1:2 || anyNA(places)) {
    abort_argument("years", "one number or two, which may be named b_bmsy and f_fmsy", years)
  }
  years <- vapply(years, check_number, 0, "years", at_least = 1, at_most = most, whole = TRUE)
  if (length(places)) replace(c(1, 1), places, years) else rep_len(years, 2L)
}

#' @export
judged_numbers.default <- function(fit, level) {
  numbers <- headline_numbers(fit, level)
  if (!is_usual(definition_of(fit))) {
    numbers[-(1:3)] <- t(judged_status(fit, level)[c("estimate", "lower", "upper")])
  }
  numbers
}

# NULL for the usual one.
shared_definition <- function(fits) {
  if (!have_one_definition(fits)) {
    abort_input(
      "These fits define overfished or overfishing differently.",
      i = "Give {.fn define_status} the same values for each."
    )
  }
  fits[[1L]][["definition"]]
}

# As in "0.867 Bmsy" and "Fmsy".
level_names <- function(definition) {
  levels <- definition$levels
  paste0(ifelse(levels == 1, "", paste0(format_number(levels), " ")), c("Bmsy", "Fmsy"))
}

# As in "4-year mean B" and "F".
judged_names <- function(definition, names = c("B", "F")) {
  paste0(ifelse(definition$years > 1, sprintf("%d-year mean ", definition$years), ""), names)
}

safe_conditions <- function(definition, signs = c(">=", "<=")) {
  paste(judged_names(definition), signs, level_names(definition))
}

describe_judged <- function(definition) {
  if (!is_usual(definition)) {
    lead <- "The status is as you defined it, in the last year of catch."
    paste(lead, describe_definition(definition))
  }
}

describe_definition <- function(definition) {
  if (!is_usual(definition)) {
    judged <- judged_names(definition)
    levels <- level_names(definition)
    sprintf(
      "Overfished means that %s is below %s, and overfishing that %s is above %s.", judged[1L],
      levels[1L], judged[2L], levels[2L]
    )
  }
}

# The two ratios that the status is judged by, as derived_quantities() takes them. `years` has the
# number that is averaged for each, in one pair or more.
judged_ratios <- function(fit, years = definition_of(fit)$years) {
  quantities <- fit$quantities
  now <- status_time(quantities)
  names <- rep_len(c("b_bmsy", "f_fmsy"), length(years))
  list(quantity = names, year = rep(now, length(years)), logs = Map(function(name, count) {
    own <- which(quantities$quantity == name & quantities$year <= now + time_rounding)
    is_recent <- quantities$year[own] > now - count + time_rounding
    log_mean_of(quantities, if (count > 1) own[is_recent] else utils::tail(own, 1L))
  }, names, years))
}

# For a projection, the years before it that its first means need: a matrix for each ratio, with a
# row for each draw in `values`. B is that at the start of a year, and F the year's mean.
recent_ratios <- function(fit, values, last_year) {
  quantities <- fit$quantities
  Map(function(name, count) {
    by_year <- vapply(last_year + 1 - rev(seq_len(count - 1)), function(year) {
      rows <- which(quantities$quantity == name & floor(quantities$year + time_rounding) == year)
      exp(log_mean_of(quantities, if (name == "b_bmsy") rows[1L] else rows)(values))
    }, numeric(nrow(values)))
    matrix(by_year, nrow(values))
  }, c("b_bmsy", "f_fmsy"), definition_of(fit)$years)
}

# The same ratios in each projected year, as moving means.
moving_ratios <- function(values, recent) {
  years <- seq_len(ncol(values$f_fmsy))
  Map(function(past, future) {
    all <- cbind(past, future)
    shifted <- lapply(0:ncol(past), function(shift) all[, years + shift, drop = FALSE])
    Reduce(`+`, shifted) / length(shifted)
  }, recent, values[names(recent)])
}
