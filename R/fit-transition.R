#' Fit a production model by predicting catch from effort
#'
#' Pella and Tomlinson's GENPROD, as Fox (1975) used it. The stock follows the exact solution of
#' dB/dt = P(B) - q f B through each year's effort f, and the predicted catches are fitted to the
#' observed ones by least squares.
#'
#' The parameters are `msy` (Ymax), `cpue_max` (Umax), `shape` (m), `q` and `initial` (P0/Pmax), and
#' each can be fixed. A year without effort moves the stock on but is not an observation. Intervals
#' and the limits of the search are as in [fit_equilibrium()]. In addition, `initial` runs from 0.01
#' to 2, and `q` so that the highest F is from 0.001 to 20.
#'
#' [glance()] adds `r_statistic`: one minus the unweighted sum of squared errors in catch, over the
#' sum of squares about the mean catch.
#'
#' @inheritParams fit_equilibrium
#' @param data A data frame of `year`, `catch` and `effort`, as for [fit_production()]. Without
#'   `effort`, it is catch over the index, whose noise the intervals then miss; a check warns.
#' @param initial B/K at the start of the first year, or `"estimate"`.
#' @param steps The number of trapezoids in a year's mean biomass (GENPROD's KK), or `Inf` for the
#'   exact mean.
#' @param errors What is squared and summed: `"multiplicative"` for (observed - fitted) / fitted, or
#'   `"additive"` for observed - fitted. Fox's multiplicative form raises MSY by about the square
#'   of the errors' CV, 4% at a CV of 0.2; the `bias` check warns when that matters.
#' @return A fit of class `surplus_transition`, with the [usual methods][surplus_fit].
#' @inherit fit_equilibrium references
#' @examples
#' fit_transition(yellowfin, shape = "fox")
#' glance(fit_transition(shrimp, "estimate", "estimate", steps = 3, errors = "additive"))
#' @export
fit_transition <- function(data, shape = "schaefer", initial = 1, steps = Inf,
                           errors = "multiplicative", ..., fixed = NULL, bounds = NULL,
                           start = NULL, indices = NULL) {
  check_dots_empty(...)
  call <- match.call()
  arguments <- given_arguments(call, environment())
  names <- c("msy", "cpue_max", "shape", "q", "initial")
  settings <- effort_settings(arguments, names, list(initial = resolve_initial(initial)))
  settings$errors <- check_choice(errors, "errors", c("multiplicative", "additive"))
  if (!identical(steps, Inf)) {
    check_number(steps, "steps", at_least = 1, at_most = 365, whole = TRUE)
  }
  settings$steps <- steps
  stock <- transition_stock(data, indices)
  solution <- solve_least_squares(transition_model(stock, settings), effort_candidates(settings))

  quantities <- solution$quantities
  depletion <- quantities$estimate[quantities$quantity == "depletion"]
  misses <- solution$observations$observed - solution$observations$fitted
  verdicts <- list(
    contrast = contrast_verdict(max(depletion) / min(depletion), "The fitted biomass"),
    extrapolation = extrapolation_verdict(quantities, stock$effort)
  )
  verdicts <- c(verdicts, removals_verdict(
    list(year = stock$year, removed = estimate_of(solution, "catch"), reported = stock$catch)
  ))
  if (isTRUE(stock$is_effort_derived)) verdicts$effort <- derived_effort_verdict()
  new_least_squares_fit(
    "surplus_transition", "fit_transition", call, stock$data, arguments, solution, verdicts,
    series = effort_series(stock),
    r_statistic = 1 - sum(misses^2) / sum((stock$catch - mean(stock$catch))^2)
  )
}

# Effort is used as given. An index is needed only to stand in for it.
transition_stock <- function(data, indices) {
  stock <- validate_stock(data)
  stock$effort <- effort_column(stock, required = FALSE)
  if (is.null(stock$effort)) {
    stock <- c(effort_stock(data, indices), is_effort_derived = TRUE)
  } else {
    if (!is.null(indices)) abort_input("{.arg indices} has no use when the data have effort.")
    check_some_catch(stock)
    stock$cpue <- stock$catch / stock$effort
    for (name in index_columns(stock$data)) {
      gaps <- abs(named_column(stock, name) / stock$cpue - 1)
      if (any(gaps > 0.02, na.rm = TRUE)) {
        cli::cli_inform("Not using {.var {name}}: this method fits catch to effort.")
      }
    }
    stock$has_years <- stock$consecutive <- TRUE
  }
  if (anyNA(stock$effort)) {
    abort_input(
      "{.var {stock$index_name %||% 'effort'}} is missing in
       {format_years(stock$year[is.na(stock$effort)])}.",
      i = "Effort drives this model, so it needs every year's. {.fn fit_production} allows gaps."
    )
  }
  stock
}

transition_model <- function(stock, settings, extra_effort = numeric()) {
  units <- effort_units(stock)
  fished <- stock$effort > 0
  years <- stock$year[1L] + seq_len(length(stock$year) + length(extra_effort) + 1L) - 1L
  during <- years[-length(years)]
  list(
    regression = transition_regression, settings = settings,
    parameters = effort_parameters(stock, units, list(
      name = c("q", "initial"), logged = c(TRUE, TRUE), unit = c(1 / units$effort, 1),
      lower = c(0.001 / units$effort, 0.01), upper = c(20 / units$effort, 2),
      grid = list(c(0.1, 0.5, 2.5) / units$effort, c(0.4, 1))
    )),
    setup = list(
      observed = stock$catch[fished] / units$yield, errors = kind_number(settings$errors, "errors"),
      effort = stock$effort / units$effort, extra_effort = extra_effort / units$effort,
      cpue = numeric(), predictor = numeric(),
      steps = if (settings$steps == Inf) 0 else settings$steps
    ),
    observations = new_table(
      index = rep.int("catch", sum(fished)), year = stock$year[fished],
      effort = stock$effort[fished], observed = stock$catch[fished]
    ),
    outputs = join_blocks(
      output_block("fitted", "fitted", units$yield, FALSE, stock$year[fished]),
      output_block(c("msy", "cpue_max"), "curve", c(units$yield, units$cpue)),
      output_block("shape", "curve", logged = FALSE),
      output_block(
        c(
          "q", "initial", "K", "r", "bmsy", "fmsy", "msy_ratio", "effort_msy", "cpue_msy", "bmsy_k"
        ),
        "curve",
        c(1 / units$effort, 1, units$yield, 1, units$yield, 1, 1, units$effort, units$cpue, 1)
      ),
      output_block(
        c("biomass", "depletion", "b_bmsy"), trajectory_role, c(units$yield, 1, 1), year = years
      ),
      output_block(c("f", "f_fmsy", "catch"), trajectory_role, c(1, 1, units$yield), year = during)
    ),
    criteria = list(edges = effort_edges, keys = c("msy", "b_bmsy", "K"), is_serial = TRUE)
  )
}

#' @export
describe_model.surplus_transition <- function(fit) {
  settings <- fit$settings
  c(
    sprintf(
      "%s model of catch from effort, with %s errors.", describe_effort_shape(fit), settings$errors
    ),
    sprintf(
      "%d years with effort in %s; %s; %s; R = %.5f.", nobs(fit), format_years(fit$series$year),
      describe_initial(settings$initial),
      if (settings$steps == Inf) "exact mean biomass" else paste(settings$steps, "steps a year"),
      fit$r_statistic
    )
  )
}
