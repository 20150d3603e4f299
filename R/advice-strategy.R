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
  msy <- stats::median(state$stocks$bmsy * state$stocks$fmsy)
  levels <- sort(unique(as.double(catch %||% pretty(msy * c(0.5, 1.5), 8))))
  errors <- process_errors(state, policy, sigma_proc)
  table <- stack_tables(map_showing("Projecting", levels, function(level) {
    policy$amount <- level
    risks <- risks_of(run_policy(state, policy, errors), state$last_year)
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

#' The Kobe plot
#'
#' `plot_kobe()` draws the stock's path through B/Bmsy and F/Fmsy, draws of the last year with a
#' catch, and the probability of each quadrant in that year. `kobe_probabilities()` gives those as a
#' table. Biomass is that at the start of the year. For a projection, the path runs on through its
#' medians, and the last year is its own.
#'
#' Draws are made as in [project()], but from a fixed seed, so that the plot and table agree and
#' your random numbers are left alone.
#'
#' @param fit As for [project()]; or a projection.
#' @param ... Must be empty.
#' @return A ggplot object; or a data frame of `year`, `quadrant` (`"green"`, `"yellow"`, `"orange"`
#'   or `"red"`), whether it is `overfished` (B < Bmsy) and has `overfishing` (F > Fmsy), and its
#'   `probability`.
#' @examples
#' fit <- fit_state_space(swordfish)
#' plot_kobe(fit)
#' kobe_probabilities(fit)
#' @export
kobe_probabilities <- function(fit, ...) {
  check_dots_empty(...)
  tables <- warn_of_caution(kobe_tables(fit))
  if (isTRUE(startsWith(tables$caution %||% "", "CAUTION"))) message(tables$caution)
  tables$quadrants
}

kobe_tables <- function(x) {
  if (inherits(x, "surplus_projection")) {
    future <- trajectory(x)
    course <- rbind(x$history[x$history$year < x$risks$year[1L], ], future)
    last <- nrow(x$risks)
    cloud <- new_table(b_bmsy = x$values$b_bmsy[, last], f_fmsy = x$values$f_fmsy[, last])
    state <- list(caution = x$caution, note = paste(x$description, collapse = " "))
  } else {
    state <- with_seed(1, present_state(x, 4000))
    course <- state$history
    cloud <- new_table(b_bmsy = state$stocks$last_b_bmsy, f_fmsy = state$stocks$last_f_fmsy)
    state$note <- describe_source(state)
  }
  fishing <- course[course$quantity == "f_fmsy", ]
  path <- new_table(
    year = fishing$year, f_fmsy = fishing$estimate,
    b_bmsy = course$estimate[course$quantity == "b_bmsy"][seq_len(nrow(fishing))]
  )
  # At a shape of 0 and with no catch, neither ratio exists, and the stock is in no danger.
  is_low <- !is_at_least_bmsy(cloud$b_bmsy) & !is.na(cloud$b_bmsy)
  is_high <- !is_at_most_fmsy(cloud$f_fmsy) & !is.na(cloud$f_fmsy)
  quadrants <- new_table(
    year = rep(max(path$year), 4L), quadrant = c("green", "yellow", "orange", "red"),
    overfished = c(FALSE, TRUE, FALSE, TRUE), overfishing = c(FALSE, FALSE, TRUE, TRUE),
    probability = tabulate(1L + is_low + 2L * is_high, 4L) / nrow(cloud)
  )
  c(list(path = path, cloud = cloud, quadrants = quadrants), state[c("caution", "note")])
}
