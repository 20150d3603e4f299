#' Average effort over recent years
#'
#' Approximates the steady effort that would give each year's CPUE, for the equilibrium methods.
#'
#' Gulland's mean weights the last `span` years equally; take `span` as the mean time that a fish
#' spends in the fishery. Fox's weights them `span`, `span - 1`, ..., 1, from the present back; take
#' `span` as the number of year classes that matter in the catch.
#'
#' With `selectivity` s, the effort of l years ago has weight \eqn{\sum_a s_a s_{a - l}}: a year
#' class counts in the CPUE by its catchability now, and was thinned by its catchability then. Fox
#' suggests such an adjustment but gives no formula. This one reduces to his weights.
#'
#' @param effort Effort in consecutive years. 0 is a true zero; `NA` makes every average that needs
#'   it `NA`.
#' @param span The number of years to average: one whole number, or one for each year.
#' @param averaging `"weighted"` (Fox), `"unweighted"` (Gulland) or `"none"`.
#' @param before The effort before the series: `"drop"` if unknown, so that the first averages are
#'   `NA`; `"zero"`; `"first"` for that of the first year; one number for all earlier years; or
#'   numbers for the years just before, oldest first.
#' @param recruitment_time When a year class enters the fishery, as a fraction of the year from 0 to
#'   below 1. At 0.5, three classes give weights of 2.5, 1.5 and 0.5.
#' @param selectivity The relative catchability of each year class, youngest first.
#' @return An averaged effort for each year.
#' @references Fox, W. W. (1975). Fitting the generalized stock production model by least-squares
#'   and equilibrium approximation. Fishery Bulletin 73:23.
#' @examples
#' average_effort(shrimp$effort, span = 4, before = "zero")
#' average_effort(shrimp$effort, span = 2, averaging = "unweighted")
#' @export
average_effort <- function(effort, span = 1, averaging = "weighted", before = "drop",
                           recruitment_time = 0, selectivity = NULL) {
  is_valid <- is.numeric(effort) && length(effort) > 0L &&
    all(is.na(effort) | (effort >= 0 & effort < Inf))
  if (!is_valid) abort_argument("effort", "numbers, at least 0, or NA", effort)
  check_choice(averaging, "averaging", c("weighted", "unweighted", "none"))
  spans <- check_span(span, length(effort), averaging)
  check_number(recruitment_time, "recruitment_time", at_least = 0, below = 1)
  if (averaging != "weighted" && (recruitment_time != 0 || !is.null(selectivity))) {
    abort_input("{.arg recruitment_time} and {.arg selectivity} need weighted averaging.")
  }
  if (all(spans <= seq_along(spans)) && !identical(before, "drop")) {
    inform_idle("`before` has no effect, as the span reaches back to no earlier year.")
  }
  averaged <- effort_average(list(
    effort = c(earlier_effort(before, max(spans - seq_along(spans)), effort[1L]), effort),
    spans = spans, is_weighted = averaging == "weighted", recruitment_time = recruitment_time,
    selectivity = check_class_selectivity(selectivity, spans)
  ))
  replace(averaged, is.na(averaged), NA_real_)
}

check_span <- function(span, years, averaging) {
  check_numbers(span, "span", at_least = 1, at_most = 200, whole = TRUE)
  if (!length(span) %in% c(1L, years)) {
    abort_input("{.arg span} must have one value or {years}, one a year, not {length(span)}.")
  }
  if (averaging == "none" && any(span != 1)) {
    abort_input(
      "{.arg span} has no effect with {.code averaging = \"none\"}.",
      i = "Remove one of them."
    )
  }
  rep_len(as.integer(span), years)
}

check_class_selectivity <- function(selectivity, spans) {
  if (is.null(selectivity)) {
    return(rep.int(1, max(spans)))
  }
  check_numbers(selectivity, "selectivity", at_least = 0)
  if (length(selectivity) != max(spans) || sum(selectivity[seq_len(min(spans))]) == 0) {
    abort_input(
      "{.arg selectivity} needs a value for each of the {max(spans)} year classes, not all 0."
    )
  }
  as.double(selectivity)
}

earlier_effort <- function(before, years, first) {
  if (is.character(before)) {
    check_choice(before, "before", c("drop", "zero", "first"))
    return(rep.int(c(drop = NA, zero = 0, first = first)[[before]], years))
  }
  check_numbers(before, "before", at_least = 0)
  if (length(before) == 1L) {
    return(rep.int(before, years))
  }
  if (length(before) < years) {
    abort_input(
      "{.arg before} gives {length(before)} years of effort, but the span reaches back {years}.",
      i = "Give {years}, oldest first, or one number for all."
    )
  }
  utils::tail(before, years)
}
