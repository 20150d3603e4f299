#' ICES's rules for stocks with an index and no model
#'
#' The rules of ICES's (2022) technical guidance for stocks in categories 2 and 3. The rfb and rb
#' rules are named for their terms, and chr is the constant harvest rate. They set the catch in
#' [catch_advice()], from a fit or from the data alone, and can be tested in [evaluate_rules()].
#'
#' `rule_rfb()` multiplies the previous advice by r, f, b and m. `rule_chr()` multiplies the latest
#' index by a harvest rate, b and m.
#'
#' | Term | Meaning |
#' |---|---|
#' | r | The index's mean over its last two years, over that of the three before |
#' | f | The latest mean length in the catch, over the reference length |
#' | b | The latest index over the `trigger`, or 1 if that is less |
#' | m | The `multiplier` |
#' | Harvest rate | The mean of catch over index, in the years when f was above 1 |
#'
#' The reference length is the mean length when F equals M: 0.75 `length_capture` + 0.25 `l_inf`.
#' The data's column `mean_length` must be of the fish above `length_capture`, in the same units.
#' The closed loop simulates the mean of the whole catch, and only for an age-structured assessment
#' that has one.
#'
#' With no reference length, `rule_rfb()` has no f, and is ICES's rb rule.
#'
#' While b is 1, the advice falls by at most 30% and rises by at most 20%. ICES sets the rfb and rb
#' rules' advice for two years, so give that `interval`. ICES sets the trigger and the harvest rate
#' only once, so in later years give the values that were first found.
#'
#' @param growth A von Bertalanffy fit, or `c(l_inf = , k = )`. ICES uses the rfb rule where k is
#'   under 0.32 a year, and the chr rule from there to 0.45.
#' @param length_capture The length at first capture.
#' @param ... Must be empty.
#' @param reference_length The reference length itself, in place of that from `growth`.
#' @param multiplier The precautionary multiplier, m. For the rfb rule it is by default 0.95 if k
#'   is under 0.2, and 0.9 if it is under 0.32. For the rb rule it is 0.5.
#' @param trigger The index below which the safeguard b acts. By default `buffer` times its lowest
#'   value so far.
#' @param buffer See `trigger`.
#' @param stability The largest shares by which the advice may fall and rise, or `NULL` for any.
#' @param index The name of the index, if more than one goes on.
#' @param harvest_rate The target of catch over index, in place of that from the lengths.
#' @param reference_years The years whose mean catch over index is the target, likewise.
#' @param years The number of latest years whose mean is the latest index.
#' @return A rule.
#' @references ICES (2022). ICES technical guidance for harvest control rules and stock assessments
#'   for stocks in categories 2 and 3. ICES Advice 2022, section 16.4.11.
#' @examples
#' catch_advice(albacore, rule_rfb(), last_advice = 24)
#' rule <- rule_chr(reference_years = 1975:1979)
#' catch_advice(fit_state_space(albacore), list(rule, rule_ices()), last_advice = 24)
#' @name ices_rules
NULL

#' @rdname ices_rules
#' @export
rule_rfb <- function(growth = NULL, length_capture = NULL, ..., reference_length = NULL,
                     multiplier = NULL, trigger = NULL, buffer = 1.4, stability = c(0.3, 0.2),
                     index = NULL) {
  check_dots_empty(...)
  reference_length <- reference_length_of(growth, length_capture, reference_length)
  multiplier <- multiplier %||% if (is.null(reference_length)) 0.5 else rfb_multiplier(growth)
  new_ices_rule(
    "rfb", multiplier, trigger, buffer, stability, index,
    years = 1, reference_length = reference_length
  )
}

#' @rdname ices_rules
#' @export
rule_chr <- function(growth = NULL, length_capture = NULL, ..., reference_length = NULL,
                     harvest_rate = NULL, reference_years = NULL, multiplier = 0.5, trigger = NULL,
                     buffer = 1.4, stability = c(0.3, 0.2), index = NULL, years = 1) {
  check_dots_empty(...)
  targets <- Filter(length, list(
    reference_length = reference_length_of(growth, length_capture, reference_length),
    harvest_rate = if (length(harvest_rate)) check_number(harvest_rate, "harvest_rate", above = 0),
    reference_years = if (length(reference_years)) check_numbers(reference_years, "reference_years")
  ))
  if (length(targets) != 1L) {
    abort_input(
      "The chr rule needs one source for its harvest rate, and has {length(targets)}.",
      i = "Give {.arg growth} and {.arg length_capture}, or {.arg reference_years}, or the
           {.arg harvest_rate} itself."
    )
  }
  years <- check_number(years, "years", at_least = 1, whole = TRUE)
  rlang::inject(
    new_ices_rule("chr", multiplier, trigger, buffer, stability, index, years = years, !!!targets)
  )
}

new_ices_rule <- function(kind, multiplier, trigger, buffer, stability, index, ...) {
  check_label(index, "index")
  new_procedure(
    kind,
    multiplier = check_number(multiplier, "multiplier", above = 0, at_most = 2),
    trigger = if (!is.null(trigger)) check_number(trigger, "trigger", above = 0),
    buffer = check_number(buffer, "buffer", above = 0, at_most = 100),
    stability = check_change(stability, "stability"), index = index, ...
  )
}

# The mean length when F = M and M/k = 1.5 (Jardim and others, 2015).
reference_length_of <- function(growth, length_capture, given) {
  if (!is.null(given)) {
    if (length(length_capture)) {
      abort_input("Give {.arg length_capture} or {.arg reference_length}, not both.")
    }
    return(check_number(given, "reference_length", above = 0))
  }
  if (is.null(growth) != is.null(length_capture)) {
    abort_input("The reference length needs both {.arg growth} and {.arg length_capture}.")
  }
  if (length(growth)) {
    l_inf <- bertalanffy_curve(growth)$l_inf
    0.75 * check_number(length_capture, "length_capture", above = 0, below = l_inf) + 0.25 * l_inf
  }
}

rfb_multiplier <- function(growth) {
  if (is.null(growth)) abort_input("Give {.arg growth}, whose k sets the {.arg multiplier}.")
  k <- bertalanffy_curve(growth)$k
  if (k >= 0.32) {
    abort_input(
      "ICES has no rfb rule for a k of {signif(k, 3)}, as it is too risky from 0.32 up.",
      i = "Use {.fn rule_chr}, or give a {.arg multiplier} that you have tested."
    )
  }
  if (k < 0.2) 0.95 else 0.9
}

ices_rule_name <- function(rule) {
  if (rule$kind == "rfb" && is.null(rule[["reference_length"]])) "rb" else rule$kind
}

format_ices_rule <- function(rule) {
  paste0(
    "ICES's ", ices_rule_name(rule), " rule", if (length(rule$index)) paste(" on", rule$index),
    ", with a multiplier of ", format_number(rule$multiplier),
    if (length(rule[["reference_length"]])) {
      paste(" and a reference length of", format_number(rule$reference_length))
    }
  )
}

# Adds the `lengths` that the rule reads, and the chr rule's `reference` years.
settled_ices_rule <- function(rule, records) {
  past <- records$past
  is_index <- past$series == names(rule$series)
  if (rule$kind == "rfb") {
    ago <- max(past$year[is_index]) - past$year[is_index]
    if (!any(ago %in% 2:4)) {
      abort_input(
        "The ratio r needs a value of {.var {names(rule$series)}} in
         {format_years(max(past$year[is_index]) - 4:2)}."
      )
    }
  }
  if (ices_rule_name(rule) == "rb" && "mean_length" %in% past$seen) {
    cli::cli_inform(class = "surplus_message", paste(
      "The rb rule ignores the data's mean lengths. For the rfb rule, give {.fn rule_rfb}",
      "{.arg growth} and {.arg length_capture}."
    ))
  }
  if (length(rule[["reference_length"]])) {
    name <- mean_length_series(rule, records)
    rule$lengths <- series_rows(name, records$observations)
    is_large <- past$series == name & past$value > rule$reference_length
  }
  if (rule$kind == "chr" && is.null(rule$harvest_rate)) {
    years <- rule[["reference_years"]] %||% past$year[is_large]
    rule$reference <- reference_catches(years, is_index, records, length(rule$lengths) == 0L)
  }
  rule
}

# The rfb rule needs lengths that go on, and the chr rule only past ones.
mean_length_series <- function(rule, records) {
  known <- if (rule$kind == "rfb") records$future else records$past
  name <- unique(known$series[known$seen %in% "mean_length"])
  years <- records$past$year[records$past$seen %in% "mean_length"]
  if (length(name) == 0L && length(years)) {
    abort_input(
      "The mean lengths end in {max(years)}, which is too long ago for the rfb rule.",
      i = "With no arguments, {.fn rule_rfb} is the rb rule, which needs none."
    )
  }
  if (length(name) != 1L) {
    abort_input(
      "The rule needs one series of mean lengths, and there are {length(name)}.",
      i = "Give the data one column {.var mean_length}. Without lengths, use {.code rule_rfb()}.",
      i = "{.fn evaluate_rules} needs an age-structured assessment that was fitted to them."
    )
  }
  ratio <- stats::median(records$past$value[records$past$series == name]) / rule$reference_length
  if (ratio < 0.4 || ratio > 2.5) {
    abort_input(
      "{.var {name}} is about {signif(ratio, 2)} times the reference length of
       {signif(rule$reference_length, 4)}.",
      i = "Check that both are in the same units."
    )
  }
  name
}

# For each of the `years` that has both, the catch and the rows of the index.
reference_catches <- function(years, is_index, records, are_all_needed) {
  catch_years <- reported_by_year(records)$year
  has_both <- intersect(catch_years[!is.na(records$reported)], records$past$year[is_index])
  usable <- intersect(years, has_both)
  if (are_all_needed && length(setdiff(years, usable))) {
    abort_input(
      "{.arg reference_years} has {format_years(setdiff(years, usable))}, without both a catch and
       an index."
    )
  }
  if (length(usable) == 0L) {
    abort_input(
      "No year with a catch and an index has a mean length above the reference length.",
      i = "Give {.arg reference_years} or a {.arg harvest_rate}."
    )
  }
  lapply(stats::setNames(nm = usable), function(year) {
    rows <- which(is_index & records$past$year == year)
    list(catch = records$reported[catch_years == year], rows = rows - 1L)
  })
}
