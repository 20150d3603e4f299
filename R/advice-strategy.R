#' The Kobe II strategy matrix
#'
#' The tuna commissions' table of what each constant catch would do. Every catch meets the same
#' draws and process errors, so differences between rows are not noise.
#'
#' @inheritParams project
#' @param catch The catch levels. By default about ten, from half of MSY to half as much again.
#' @param years The number of years of management.
#' @param x,object A strategy matrix.
#' @param probability Which columns to show, of `"biomass"`, `"fishing"`, `"both"` and `"collapse"`.
#' @return A data frame with a row for each `catch` and `year` of management, and the probabilities
#'   that [project()] gives. It prints and plots as shaded tables.
#' @examples
#' set.seed(1)
#' matrix <- strategy_matrix(fit_state_space(swordfish), catch = seq(20000, 45000, 5000))
#' print(matrix, probability = "both")
#' plot(matrix)
#' @export
strategy_matrix <- function(fit, catch = NULL, years = 10, ..., interim = NULL, draws = 5000,
                            sigma_proc = NULL) {
  check_dots_empty(...)
  policy <- new_policy(list(catch = 0), years, interim)
  if (!is.null(catch)) check_numbers(catch, "catch", at_least = 0)
  state <- present_state(fit, draws)
  check_named_years(interim, "interim", state$last_year)
  msy <- stats::median(state$stocks$bmsy * state$stocks$fmsy)
  levels <- sort(unique(as.double(catch %||% pretty(msy * c(0.5, 1.5), 8))))
  state <- with_process_errors(state, policy, sigma_proc)
  table <- stack_tables(map_showing("Projecting", levels, function(level) {
    policy$amount <- level
    risks <- risks_of(run_policy(state, policy), state$last_year)
    cbind(catch = level, utils::tail(risks, policy$years))
  }))
  warn_of_caution(state)
  notes <- list(
    format = fit_format, caution = state$caution,
    description = c(describe_interim(policy$interim, state$last_year), describe_source(state))
  )
  structure(table, notes = notes, class = c("surplus_strategies", "data.frame"))
}

probability_titles <- c(
  biomass = "Probability of B >= Bmsy at the start of the year",
  fishing = "Probability of F <= Fmsy", both = "Probability of both",
  collapse = "Probability of collapse by the end of the year"
)

# Collapse is shown by default only where it happens.
chosen_probabilities <- function(x, probability) {
  check_format(attr(x, "notes"))
  for (name in probability) check_choice(name, "probability", names(probability_titles))
  probability %||% names(probability_titles)[c(TRUE, TRUE, TRUE, any(x$p_collapse > 0))]
}

wide_probabilities <- function(x, name) {
  levels <- unique(x$catch)
  table <- new_table(catch = format_number(levels, 7))
  for (year in unique(x$year)) {
    rows <- which(x$year == year)
    shares <- format_share(x[[paste0("p_", name)]][rows])
    table[[as.character(year)]] <- shares[match(levels, x$catch[rows])]
  }
  table
}

# Part of the table is a plain data frame.
#' @export
`[.surplus_strategies` <- function(x, ...) as.data.frame(x)[...]

#' @export
as.data.frame.surplus_strategies <- function(x, ...) as_table(c(unclass(x)))

#' @rdname strategy_matrix
#' @export
print.surplus_strategies <- function(x, ..., probability = NULL) {
  print_wrapped(unlist(attr(x, "notes")[c("caution", "description")]))
  for (name in chosen_probabilities(x, probability)) {
    writeLines(c("", probability_titles[[name]]))
    print_table(wide_probabilities(x, name))
  }
  invisible(x)
}
