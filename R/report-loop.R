# The report of an evaluation of rules.

evaluation_sections <- function(x, options) {
  tuning <- NULL
  if (inherits(x, "surplus_tuning")) {
    tuning <- c(
      html_text("p", describe_tuning(x)),
      html_figure(autoplot(x), "The values that were tried.", 7, 3.5)
    )
    if (is.null(x$evaluation)) {
      return(list(Tuning = tuning))
    }
    x <- x$evaluation
  }
  words <- options$words
  words$headings <- x[["headings"]]
  words$units$catch <- words$units$catch %||% x[["unit"]]
  worded <- x[["worded"]] %||%
    lapply(x[c("description", "truths")], saved_in_field_words, words$headings)
  list(
    Summary = evaluation_summary(x, words), Tuning = tuning,
    Trajectories = html_figure(
      autoplot(x, "trajectory"),
      paste0("The true stock's status and the catch under each rule.", units_note(words)), 8, 7
    ),
    Periods = evaluation_periods(x, words), `The assessment` = evaluation_refits(x, words),
    Methods = c(
      report_text(c(worded$description, describe_gaps(x))),
      html_table(
        new_table(Rule = names(x$rules), Definition = unname(x$rules)),
        "The rules."
      ),
      html_text("h3", "The true stock"),
      html_text("p", paste0(names(x$truths), ": ", worded$truths)),
      html_text("p", describe_versions())
    )
  )
}

outcome_measures <- c("p_green", "p_limit", "p_limit_ever", "catch", "catch_change", "p_closed")

evaluation_summary <- function(x, words) {
  c(
    report_caution(x$caution), html_text("p", failure_caution(x$table), "alarm"),
    html_text("p", paste(
      "Each rule was tried on simulated stocks, from which it saw only noisy data:",
      x$description[1L]
    )),
    html_text("p", vapply(names(x$truths), describe_leaders, character(1), x, words)),
    measures_table(x, words, "all", outcome_measures, paste0(
      "Performance over all years, with Monte Carlo standard errors in brackets. Green is B at ",
      "least Bmsy with F at most Fmsy. Risk is of ending a year below ", describe_limit(x), ". ",
      "A risk that no replicate met may still be up to ",
      format_share(1 - 0.05^(1 / x$settings$replicates)), "."
    )),
    html_figure(
      with_axis_unit(autoplot(x), "x", words),
      "What each rule's catch costs in status, risk and stability.", 8, 5.2
    )
  )
}

describe_leaders <- function(truth, x, words) {
  own <- x$table[x$table$truth == truth, ]
  outcome <- function(row) {
    risk <- if (own$p_limit[row] > 0) {
      sprintf("a %s risk of falling below %s", format_share(own$p_limit[row]), describe_limit(x))
    } else {
      paste(
        "no fall below", describe_limit(x), "in", count_of(x$settings$replicates, "replicate")
      )
    }
    sprintf(
      "a mean catch of %s, a %s chance of the green quadrant and %s",
      amount_in(own$catch[row], words$units$catch), format_share(own$p_green[row]), risk
    )
  }
  most <- which.max(own$catch)
  safest <- order(own$p_limit, -own$p_green)[1L]
  paste0(
    if (length(x$truths) > 1L) sprintf("Under the truth \"%s\", the rule", truth) else "The rule",
    if (nrow(own) > 1L) " with the highest catch,", sprintf(" \"%s\"", own$rule[most]),
    if (nrow(own) > 1L) ",", " gives ", outcome(most), ".",
    if (safest != most) sprintf(" The safest, \"%s\", gives %s.", own$rule[safest], outcome(safest))
  )
}

# A row for each truth and rule. Its CSV file has the estimates and errors apart.
measures_table <- function(x, words, period, measures, caption, is_shown = TRUE) {
  own <- x$performance[x$performance$period == period, ]
  cases <- new_table(Truth = x$table$truth, Rule = x$table$rule)[c(length(x$truths) > 1L, TRUE)]
  shown <- values <- cases
  for (measure in measures) {
    rows <- own[own$measure == measure, ]
    title <- with_unit(measure_titles[[measure]], if (measure == "catch") words$units$catch)
    is_share <- !measure %in% c("catch", "b_bmsy", "status_error")
    errors <- if (is_share) sprintf("%.1f", 100 * rows$se) else format_number(signif(rows$se, 2))
    shown[[title]] <- paste0(
      format_measure(rows$estimate, measure), ifelse(is.na(rows$se), "", paste0(" (", errors, ")"))
    )
    values[c(title, paste(title, "SE"))] <- rows[c("estimate", "se")]
  }
  html_table(take_rows(shown, is_shown), caption, values = take_rows(values, is_shown))
}

evaluation_periods <- function(x, words) {
  periods <- setdiff(x$performance$period, "all")
  unlist(lapply(periods, function(period) {
    measures_table(
      x, words, period, outcome_measures, paste0("Performance in the period ", period, ".")
    )
  }))
}

evaluation_refits <- function(x, words) {
  is_refitted <- x$table$refits > 0L
  if (!any(is_refitted)) {
    return(NULL)
  }
  failures <- stats::setNames(x$failures, c("Rule", "Truth", "Reason", "Refits"))
  c(
    html_text("p", describe_failures(x)),
    measures_table(
      x, words, "all", c("status_bias", "status_error", "catch_bias"), paste(
        "How far the assessment was from the truth when each limit began. A bias above 0 is",
        "too hopeful."
      ), is_refitted
    ),
    if (nrow(failures)) html_table(failures, "The refits that failed.")
  )
}
