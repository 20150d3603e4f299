#' Fit the equilibrium relation of CPUE to effort
#'
#' Fox's (1975) PRODFIT. Effort is averaged over recent years to approximate equilibrium, and CPUE
#' is fitted to it by least squares. The method needs no catchability and is quick to explain, but
#' it overstates MSY when the stock is being fished down. Prefer [fit_production()] for advice.
#'
#' The curve is \eqn{U = (\alpha + \beta f)^{1/(m - 1)}}, written in terms of `msy` (Fox's Ymax),
#' `cpue_max` (Umax) and `shape` (m). At a shape of 0, yield only approaches `msy` as effort grows,
#' and `effort_msy` is infinite.
#'
#' The textbook regressions are special cases, and equal [lm()]: CPUE on effort is
#' `shape = "schaefer", errors = "additive"`, and log CPUE on effort is
#' `shape = "fox", errors = "lognormal"`. If CPUE rises with effort there is no MSY, and the fit
#' fails its checks.
#'
#' Intervals use Student's t and the covariance of [variability()], whose caution applies. Status is
#' each year's own CPUE over `cpue_msy` and effort over `effort_msy`; the interval of the first
#' includes the scatter of CPUE. The search covers `msy` from 0.01 to 1,000 times the largest catch,
#' `cpue_max` from 0.1 to 100 times the highest CPUE, and `shape` from 0 to 10.
#'
#' @param data A data frame of `year`, `catch`, and `effort` or one index or both, as for
#'   [fit_production()]. Without `effort`, it is catch over the index. With `effort` and `cpue`, the
#'   catch may be left out. With `averaging = "none"`, years may be left out too, and need not be
#'   consecutive.
#' @param shape `"schaefer"`, `"fox"`, a number from 0 up, `"estimate"`, or `"best"` for the better
#'   of Fox's and Schaefer's.
#' @inheritParams average_effort
#' @param span The number of years to average: one whole number, one for each row of `data`, or the
#'   name of a column.
#' @param errors What is squared and summed: `"multiplicative"` for (observed - fitted) / fitted,
#'   which is Fox's weighted least squares, minimised directly, and raises MSY by about the square
#'   of the errors' CV; `"additive"` for observed - fitted; `"lognormal"` for their log ratio.
#' @param ... Must be empty.
#' @param fixed,bounds Named lists of values, and of lower and upper bounds, for the parameters.
#' @param start A named list of starting values, tried as well as the automatic ones.
#' @param indices The name of the CPUE column, if the data have several.
#' @return A fit of class `surplus_equilibrium`, with the [usual methods][surplus_fit]. See also
#'   [catchability()], [variability()] and [span_sensitivity()].
#' @references Fox, W. W. (1975). Fitting the generalized stock production model by least-squares
#'   and equilibrium approximation. Fishery Bulletin 73:23.
#' @examples
#' fit_equilibrium(yellowfin, shape = "fox", span = 2)
#'
#' # Table 2 of Fox (1975)
#' fit <- fit_equilibrium(shrimp, "estimate", span = 4, before = "zero", errors = "additive")
#' coef(fit)
#' catchability(fit)
#' @export
fit_equilibrium <- function(data, shape = "schaefer", averaging = "weighted", span = 1,
                            before = "drop", errors = "multiplicative", ..., recruitment_time = 0,
                            selectivity = NULL, fixed = NULL, bounds = NULL, start = NULL,
                            indices = NULL) {
  check_dots_empty(...)
  call <- match.call()
  arguments <- given_arguments(call, environment())
  settings <- effort_settings(arguments, c("msy", "cpue_max", "shape"))
  settings$errors <- check_choice(errors, "errors", kind_names("errors"))
  stock <- averaged_stock(data, arguments)
  arguments$span <- stock$span
  settings$averaging <- stock$averaging
  solution <- solve_least_squares(equilibrium_model(stock, settings), effort_candidates(settings))
  seen <- stock$has_years & !is.na(stock$effort + stock$cpue)
  scatter <- solution$observations$sd[1L] / if (errors == "additive") stock$cpue[seen] else 1
  solution$quantities <- add_cpue_scatter(solution$quantities, scatter)
  fitted <- solution$observations$fitted
  verdicts <- c(
    list(
      contrast = contrast_verdict(max(fitted) / max(min(fitted), 0), "The fitted CPUE"),
      positive = verdict(
        sum(fitted <= 0),
        warns = any(fitted <= 0),
        advice = "The curve leaves no fish at efforts that caught some. Try a lower shape."
      )
    ),
    equilibrium_verdicts(solution, stock)
  )
  new_least_squares_fit(
    "surplus_equilibrium", "fit_equilibrium", call, stock$data, arguments, solution, verdicts,
    series = effort_series(stock)
  )
}

# Adds the `averaged` effort, a description of the `averaging`, and the `span` in order of year.
averaged_stock <- function(data, arguments) {
  options <- arguments[intersect(names(arguments), names(formals(average_effort)))]
  stock <- effort_stock(data, arguments$indices, identical(options$averaging, "none"))
  stock$span <- span <- options$span
  if (is_string(span)) {
    options$span <- named_column(stock, span)
  } else if (length(span) == nrow(data) && stock$has_years) {
    stock$span <- options$span <- span[order(year_column(data))]
  }
  stock$averaged <- do.call(average_effort, c(list(stock$effort), options))
  spans <- unique(range(options$span %||% 1))
  stock$averaging <- if (max(spans) == 1) {
    "not averaged"
  } else {
    paste(options$averaging %||% "weighted", "mean of", paste(spans, collapse = " to "), "years")
  }
  stock
}

effort_series <- function(stock) {
  list(
    year = stock$year, catch = stock$catch, effort = stock$effort, cpue = stock$cpue,
    has_years = stock$has_years, consecutive = stock$consecutive
  )
}

equilibrium_model <- function(stock, settings, extra_effort = numeric()) {
  predicts_effort <- !is.null(settings[["beta"]])
  units <- effort_units(stock)
  used <- which(!is.na(stock$averaged + stock$cpue))
  seen <- if (stock$has_years) which(!is.na(stock$effort + stock$cpue)) else integer()
  pairs <- list(effort = stock$averaged[used], cpue = stock$cpue[used])
  response <- if (predicts_effort) "effort" else "cpue"
  predictor <- if (predicts_effort) "cpue" else "effort"
  if (length(used) == 0L) check_observation_count(0L, 3L, stock$index_name, NULL)
  parameters <- effort_parameters(stock, units, list(
    name = c("beta", "unused"), logged = c(FALSE, FALSE), unit = c(1, 1),
    lower = c(-0.9 * predicts_effort, 0), upper = c(3 * predicts_effort, 0),
    grid = list(c(-0.5, 0, 1), 0)
  ))
  # However high the shape, this starts from a stock that survives every effort.
  parameters$grid[[1L]] <- c(parameters$grid[[1L]], 10 * units$yield)
  list(
    regression = equilibrium_regression, settings = settings, parameters = parameters,
    setup = list(
      observed = pairs[[response]] / units[[response]],
      predictor = pairs[[predictor]] / units[[predictor]],
      errors = kind_number(settings$errors, "errors"), predicts_effort = predicts_effort,
      effort = stock$effort[seen] / units$effort, cpue = stock$cpue[seen] / units$cpue,
      extra_effort = extra_effort / units$effort
    ),
    observations = new_table(
      index = rep.int(response, length(used)), year = stock$year[used], effort = pairs$effort,
      cpue = pairs$cpue, observed = pairs[[response]]
    ),
    outputs = join_blocks(
      output_block("fitted", "fitted", units[[response]], FALSE, stock$year[used]),
      output_block(c("msy", "cpue_max"), "curve", c(units$yield, units$cpue)),
      output_block(c("shape", "beta"), "curve", 1, FALSE, is_reported = c(TRUE, predicts_effort)),
      output_block(c("effort_msy", "cpue_msy", "bmsy_k"), "curve", c(units$effort, units$cpue, 1)),
      output_block(
        critical_quantities, "curve", c(units$effort, units$cpue, units$yield),
        is_reported = predicts_effort
      ),
      output_block(c("b_bmsy", "f_fmsy"), trajectory_role, year = stock$year[seen]),
      output_block(
        c("cpue", "yield"), "predicted", c(units$cpue, units$yield), FALSE, seq_along(extra_effort)
      )
    ),
    criteria = list(
      edges = effort_edges, keys = c("msy", "effort_msy"), is_serial = stock$has_years
    )
  )
}

critical_quantities <- c("effort_critical", "cpue_critical", "yield_critical")

# B/Bmsy rests on one year's CPUE, which is as noisy as the others. `scatter` is that of log CPUE.
add_cpue_scatter <- function(quantities, scatter, beta = 0) {
  quantities$scatter <- 0
  slopes <- c(b_bmsy = 1, f_fmsy = beta) / (1 + beta)
  for (name in names(slopes)) {
    rows <- quantities$quantity == name
    added <- slopes[[name]] * scatter * is.finite(log(quantities$estimate[rows]))
    quantities$scatter[rows] <- abs(added)
    quantities$se[rows] <- sqrt(quantities$se[rows]^2 + added^2)
  }
  quantities
}

equilibrium_verdicts <- function(solution, stock) {
  observations <- solution$observations
  # Running means over up to five years keep noise from passing for a decline.
  width <- max(min(5L, nrow(observations) %/% 3L), 1L)
  level <- rowMeans(stats::embed(log(observations$cpue), width))
  left <- exp(min(level - cummax(level)))
  list(
    equilibrium = verdict(
      if (stock$has_years) left else 1,
      warns = !stock$has_years || left < 0.75,
      advice = if (stock$has_years) {
        sprintf(
          "CPUE fell by %.0f%% during the series. %s %s", 100 * (1 - left),
          "Equilibrium methods count the catch that ran the stock down as sustainable, so they",
          paste0(
            "overstate MSY. Compare with ", said_function("fit_production"),
            for_console(", and see span_sensitivity()"), "."
          )
        )
      } else {
        paste(
          "Without years, equilibrium is assumed and cannot be checked.",
          "If the pairs come from a declining stock, they overstate MSY."
        )
      }
    ),
    extrapolation = extrapolation_verdict(solution$quantities, observations$effort)
  )
}

#' @export
describe_model.surplus_equilibrium <- function(fit) {
  c(
    sprintf(
      "%s curve of CPUE on effort at equilibrium, with %s errors.", describe_effort_shape(fit),
      fit$settings$errors
    ),
    describe_pairs(fit)
  )
}

describe_pairs <- function(fit) {
  left_out <- setdiff(fit$series$year, fit$observations$year)
  paste0(
    nobs(fit), " pairs", if (fit$series$has_years) paste(" from", format_years(fit$series$year)),
    "; effort ", fit$settings$averaging, ".",
    if (length(left_out)) {
      paste0(
        " Left out for want of CPUE or averaged effort: ", if (!fit$series$has_years) "rows ",
        format_years(left_out), "."
      )
    }
  )
}
