#' Tune a rule to an objective
#'
#' Finds the value of a rule's parameter at which it just meets an objective in [evaluate_rules()],
#' such as a 60% chance of the Kobe green quadrant. Every value meets the same random numbers.
#'
#' Five values across `range` are tried first. Where one meets the objective and its neighbour does
#' not, the search closes in on the boundary between them, and returns a value that meets it. Of
#' several boundaries, it takes the one with the highest catch. If all five meet the objective, you
#' get the one with the highest catch. If none does, the result says so and has no value. In either
#' case, try a wider `range`.
#'
#' With several truths, the objective must be met under each.
#'
#' @param rule A function of one number that returns a rule.
#' @param range The lowest and highest value to try.
#' @param objective One named number: the least `p_green`, `catch` or `b_bmsy`, or the most
#'   `p_limit`, `p_limit_ever`, `catch_change` or `p_closed`.
#' @param ... More arguments of [evaluate_rules()].
#' @param period The years over which the objective is judged. By default all.
#' @param tolerance The search stops when it is within this share of `range`.
#' @param object A result.
#' @inheritParams evaluate_rules
#' @return A list with the `value`, or `NA` if none meets the objective; the `rule` at that value;
#'   and its `evaluation`. `as.data.frame()` has each `value` tried, with the `estimate` and Monte
#'   Carlo `se` of the objective's measure, the mean `catch`, whether the objective `is_met`, and
#'   the refits that `failed`. With several truths, those are of the `truth` that does worst.
#' @examples
#' set.seed(1)
#' tuned <- tune_rule(
#'   fit_state_space(swordfish), function(f) rule_hockey_stick(1, 0.4, f_fmsy = f),
#'   range = c(0.5, 1.2), objective = c(p_green = 0.6), years = 12, replicates = 40
#' )
#' tuned
#' plot(tuned)
#' @export
tune_rule <- function(truth, rule, range, objective = c(p_green = 0.6), assessment = NULL, ...,
                      period = NULL, tolerance = 0.01) {
  if (missing(truth) || missing(rule) || missing(range)) {
    abort_input("Give a {.arg truth}, a {.arg rule} and the {.arg range} of its parameter.")
  }
  if (!is.function(rule)) {
    abort_argument("rule", "a function such as function(f) rule_hockey_stick(f_fmsy = f)", rule)
  }
  range <- sort(check_numbers(range, "range"))
  if (length(range) != 2L || diff(range) == 0) {
    abort_argument("range", "two different numbers", range)
  }
  goal <- check_objective(objective)
  width <- diff(range) * check_number(tolerance, "tolerance", at_least = 1e-6, at_most = 0.25)
  options <- tuning_options(list(...), period)
  rules_with <- function(value) list(tuned = as_procedure(rule(value), "rule(value)"))
  lapply(range, rules_with)
  loop <- new_loop(truth, assessment, options)
  loop$checks_later <- isTRUE(loop$checks_later)
  goal$period <- if (is.null(period)) "all" else "objective"
  try_value <- function(value) tuning_trial(value, evaluate_in(loop, rules_with(value)), goal)
  trials <- map_showing("Tuning", seq(range[1L], range[2L], length.out = 5L), try_value)
  found <- narrowed_trials(trials, try_value, width)
  table <- stack_tables(lapply(found$trials, `[[`, "row"))
  best <- found$best
  tuned <- new_result(
    "surplus_tuning",
    trials = take_rows(table, order(table$value)), value = best$row$value %||% NA_real_,
    rule = if (length(best)) rule(best$row$value), evaluation = best$evaluation,
    objective = c(goal[c("measure", "target", "sign")], list(years = period)),
    caution = trials[[1L]]$evaluation$caution
  )
  if (is.null(best)) {
    warn_user(describe_tuning(tuned, tuned$objective$measure)[1L], "surplus_warning_unmet")
  }
  warn_of_failures((best %||% trials[[1L]])$evaluation)
  tuned
}

# 1 where more is better.
objective_signs <- c(
  p_green = 1, catch = 1, b_bmsy = 1, p_limit = -1, p_limit_ever = -1, catch_change = -1,
  p_closed = -1
)

check_objective <- function(objective) {
  if (is.list(objective)) objective <- unlist(objective)
  measure <- names(objective)
  if (!is_number(objective) || !isTRUE(measure %in% names(objective_signs))) {
    abort_input(
      "{.arg objective} must be one named number, such as {.code c(p_green = 0.6)}.",
      i = "Its name is one of {.field {names(objective_signs)}}."
    )
  }
  most <- if (startsWith(measure, "p_")) 1 else Inf
  target <- check_number(objective, measure, at_least = 0, at_most = most)
  list(measure = measure, target = target, sign = objective_signs[[measure]])
}

tuning_options <- function(given, period) {
  options <- formals(evaluate_rules)
  options <- options[!names(options) %in% c("truth", "rules", "assessment", "...")]
  given <- check_named_list(given, "...", "list(years = 20)")
  unknown <- setdiff(names(given), names(options))
  if (length(unknown)) {
    abort_unknown_arguments(unknown, c(names(formals(tune_rule)), names(options)))
  }
  options[names(given)] <- given
  if (!is.null(period)) options$periods <- c(options$periods, list(objective = period))
  options
}

# The `margin` is how far the objective is passed.
tuning_trial <- function(value, evaluation, goal) {
  performance <- evaluation$performance
  own <- performance[performance$measure == goal$measure & performance$period == goal$period, ]
  margins <- goal$sign * (own$estimate - goal$target)
  worst <- which.min(margins)
  row <- new_table(
    value = value, estimate = own$estimate[worst], se = own$se[worst],
    catch = evaluation$table$catch[worst], is_met = margins[worst] >= 0,
    failed = evaluation$table$failed[worst], truth = own$truth[worst]
  )
  list(row = row, margin = margins[worst], evaluation = evaluation)
}

# All `trials`, and the `best`. A measure moves in small jumps, so this bisects.
narrowed_trials <- function(trials, try_value, width) {
  table <- stack_tables(lapply(trials, `[[`, "row"))
  edges <- which(diff(table$is_met) != 0)
  if (length(edges) == 0L) {
    return(list(trials = trials, best = if (table$is_met[1L]) trials[[which.max(table$catch)]]))
  }
  bests <- list()
  for (edge in edges) {
    best <- trials[[edge + !table$is_met[edge]]]
    beyond <- table$value[edge + table$is_met[edge]]
    while (abs(beyond - best$row$value) > width) {
      trial <- try_value((beyond + best$row$value) / 2)
      if (trial$row$is_met) best <- trial else beyond <- trial$row$value
      trials <- c(trials, list(trial["row"]))
    }
    bests <- c(bests, list(best))
  }
  list(
    trials = trials, best = bests[[which.max(vapply(bests, \(best) best$row$catch, numeric(1)))]]
  )
}

measure_in_words <- function(measure) sub("^(.)", "\\L\\1", measure_titles[[measure]], perl = TRUE)

# The printout names the `measure` as its table's column does. Plots and reports put it in words.
describe_tuning <- function(x, measure = measure_in_words(x$objective$measure)) {
  goal <- x$objective
  trials <- x$trials
  shown <- function(values) format_measure(values, goal$measure)
  objective <- paste0(
    measure, " of at ", if (goal$sign > 0) "least " else "most ", shown(goal$target),
    if (length(goal$years)) paste(" in", format_years(goal$years))
  )
  span <- paste(format_number(range(trials$value)), collapse = " to ")
  if (is.na(x$value)) {
    nearest <- which.max(goal$sign * trials$estimate)
    return(sprintf(
      "No value tried from %s gives a %s. The nearest is %s, at %s.", span, objective,
      shown(trials$estimate[nearest]), format_number(trials$value[nearest])
    ))
  }
  own <- trials[trials$value == x$value, ]
  c(
    if (all(trials$is_met)) {
      sprintf(
        "Every value tried from %s gives a %s. The catch is highest at %s.", span, objective,
        format_number(x$value)
      )
    } else {
      sprintf("A value of %s just gives a %s.", format_number(x$value, 3), objective)
    },
    sprintf(
      "There %s is %s, with a Monte Carlo error of %s, and the mean catch is %s.", measure,
      format_number(own$estimate, 3), format_number(own$se, 2), format_number(own$catch)
    ),
    if (length(x$evaluation$truths) > 1L) {
      paste0("That is under the hardest truth, ", own$truth, ".")
    },
    paste0("Rule: ", x$evaluation$rules, "."), describe_failures(x$evaluation)
  )
}

#' @export
print.surplus_tuning <- function(x, ...) {
  cautions <- c(check_format(x)$caution, failure_caution(x$evaluation$table))
  print_wrapped(c(cautions, describe_tuning(x, x$objective$measure)))
  invisible(x)
}
