# Intervals from a fit's standard errors, and from what its search learned of the likelihood.

# `uncertainty$method` is "hessian" for plain normal intervals; "widened" to stretch them over the
# rival points that a likelihood-ratio test does not reject; "open" when there is no honest limit.
interval_limits <- function(quantities, uncertainty, rows, level) {
  if (uncertainty$method == "draws") {
    return(draw_limits(quantities, uncertainty, rows, level))
  }
  estimate <- quantities$estimate[rows]
  logged <- quantities$logged[rows]
  z <- qt((1 + level) / 2, uncertainty$df)
  centre <- on_error_scale(estimate, logged)
  half_width <- z * quantities$se[rows]
  if (uncertainty$method == "open") half_width[] <- Inf
  # An F of exactly 0 follows from a zero catch, whatever the parameters.
  half_width[centre == -Inf & quantities$role[rows] == trajectory_role] <- 0
  lower <- centre - half_width
  upper <- centre + half_width
  lower[half_width == Inf] <- -Inf
  upper[half_width == Inf] <- Inf
  is_exact <- half_width < 1e-12
  if (uncertainty$method == "widened") {
    rivals <- uncertainty$rivals[rows, uncertainty$excess <= z^2 / 2, drop = FALSE]
    for (i in seq_along(rows)) {
      values <- rivals[i, ]
      lower[i] <- min(lower[i], values)
      upper[i] <- max(upper[i], values)
    }
    is_exact <- is_exact & (lower == upper | upper - lower < 1e-6)
    family <- quantities$quantity[rows]
    family[startsWith(family, "q_")] <- "q"
    for (edge in uncertainty$edges[uncertainty$edge_excess <= z^2 / 2]) {
      lower[family %in% edge$below] <- -Inf
      upper[family %in% edge$above] <- Inf
    }
  }
  lower[logged] <- exp(lower[logged])
  upper[logged] <- exp(upper[logged])
  lower[is_exact] <- upper[is_exact] <- estimate[is_exact]

  list(
    lower = pmin.int(pmax.int(lower, quantities$lowest[rows]), estimate),
    upper = pmax.int(pmin.int(upper, quantities$highest[rows]), estimate)
  )
}

on_error_scale <- function(x, logged) {
  x[logged] <- log(x[logged])
  x
}

interval_table <- function(fit, rows, level, dated = FALSE) {
  quantities <- unclass(check_format(fit)$quantities)
  limits <- interval_limits(quantities, fit$uncertainty, rows, check_level(level))
  columns <- list(quantity = quantities$quantity[rows], estimate = quantities$estimate[rows])
  as_table(c(if (dated) list(year = quantities$year[rows]), columns, limits))
}

# The time that every output calls now: the last with both a biomass and an F.
status_time <- function(quantities) quantities$year[final_rows(quantities, "f_fmsy")]

status_rows <- function(quantities, names = c("b_bmsy", "f_fmsy")) {
  now <- which(quantities$year %in% status_time(quantities))
  rows <- now[match(names, quantities$quantity[now])]
  rows[!is.na(rows)]
}

# The status now, and the MSY at that time's productivity.
answer_rows <- function(quantities) {
  c(status_rows(quantities), final_rows(quantities, c("current_msy", "msy"))[1L])
}

# The last year's row of each quantity that the fit has.
final_rows <- function(quantities, names) {
  n <- length(quantities$quantity)
  rows <- n + 1L - match(names, quantities$quantity[n:1L])
  rows[!is.na(rows)]
}

#' Reference points and the stock's trajectory
#'
#' `reference_points()` gives the quantities of the production curve and the final status of the
#' stock. `trajectory()` gives the stock's trajectory year by year.
#'
#' @section Quantities:
#' | Name | Meaning |
#' |---|---|
#' | `msy` | Maximum sustainable yield, in the units of the catch |
#' | `K` | Unfished biomass |
#' | `r` | Rate of return to K, `shape * fmsy`; in Schaefer's model, the intrinsic growth rate |
#' | `shape` | The exponent m: 2 is Schaefer's model and 1 is Fox's |
#' | `initial` | B/K at the start of the first year |
#' | `bmsy`, `fmsy` | The biomass and fishing mortality that give MSY |
#' | `msy_ratio`, `bmsy_k` | MSY/K and Bmsy/K |
#' | `cpue_max`, `cpue_msy` | CPUE of the unfished stock and at MSY: Fox's Umax and Uopt |
#' | `effort_msy` | The effort that gives MSY: Fox's fopt |
#' | `beta` | Catchability is proportional to biomass to this power |
#' | `effort_critical`, `cpue_critical`, `yield_critical` | Where the yield curve bends back |
#' | `biomass`, `depletion`, `b_bmsy` | B, B/K and B/Bmsy at the start of a year |
#' | `f`, `f_fmsy` | F and F/Fmsy during a year |
#'
#' A fit reports those that its model determines. In a dynamic fit, biomass runs to the start of the
#' year after the last catch, and that is its final status. The final F is that of the last year of
#' catch. A [continuous-time fit][continuous_model] has more quantities, and gives its status at
#' each step up to the end of the data.
#'
#' @section Economics:
#' Given a `price` and a `cost`, a fit or a [production_curve()] adds two points of its equilibrium
#' curve, of any shape. At the maximum economic yield, `mey`, the yearly profit is greatest. Under
#' open access, effort grows until there is none. Nothing is discounted.
#'
#' | At the maximum economic yield | Under open access | Meaning |
#' |---|---|---|
#' | `mey` | `yield_open_access` | The yield |
#' | `effort_mey` | `effort_open_access` | The effort |
#' | `cpue_mey` | `cpue_open_access` | The yield over the effort |
#' | `depletion_mey` | `depletion_open_access` | B/K |
#' | `profit_mey` | | Price times yield, less cost times effort |
#'
#' Effort is in the units of the data's `effort`, or else of the catch over the one `cpue`. A fit
#' that is driven by catches takes catchability from all the years with an effort, or from the last
#' five if catchability changes. If no effort pays, both points are the unfished stock. Intervals
#' come from the draws, or from 10,000 of the fit's covariance, and take price and cost as known.
#'
#' @section Intervals:
#' Intervals are normal on the log scale, from the inverse Hessian by the delta method, and are cut
#' at any `bounds` on the quantity. They are conditional on the model and its fixed values.
#'
#' That method assumes a bell-shaped likelihood, which production models often lack. So the search
#' also follows the profile likelihood to its 95% limits. Those may lie well beyond the Hessian's:
#' by over 22% for MSY or B/Bmsy, or 65% for K. Each interval is then widened to cover all the fits
#' that a likelihood-ratio test accepts. So it is if the fit is poorly determined in any other way.
#'
#' A limit of 0 or `Inf` is *open*: the data set none. If the best fit lies on a limit of the
#' search, or the Hessian cannot be inverted, every interval is open. [check_fit()] then says what
#' to do.
#'
#' @param fit An [assess()]ment, a fit, or a [bootstrap or posterior][surplus_draws].
#' @param level The coverage of the intervals.
#' @param ... Must be empty.
#' @param by `"step"` for each step of the model, or `"year"` for biomass on 1 January and each
#'   whole year's mean F. The two differ only for a [continuous-time fit][continuous_model].
#' @param price,cost What a unit of catch earns, and what a unit of effort costs, in one currency.
#' @return A data frame of `quantity`, `estimate`, `lower` and `upper`. `trajectory()` adds `year`,
#'   and so does `reference_points()` where [productivity changes][productivity_options].
#' @examples
#' fit <- fit_production(albacore)
#' reference_points(fit)
#' reference_points(fit_equilibrium(yellowfin, "fox", span = 2), price = 150, cost = 500)
#' subset(trajectory(fit, level = 0.8), quantity == "b_bmsy")
#' @export
reference_points <- function(fit, ...) UseMethod("reference_points")

#' @export
reference_points.default <- function(fit, ...) abort_not_fit(fit)

#' @rdname reference_points
#' @export
reference_points.surplus_fit <- function(fit, level = 0.95, ..., price = NULL, cost = NULL) {
  check_dots_empty(...)
  quantities <- unclass(fit$quantities)
  finals <- final_rows(quantities, c(current_quantities, status_quantities))
  rows <- c(which(quantities$role == "curve"), finals)
  table <- interval_table(fit, rows, level)
  if (has_changing_productivity(fit)) table$year <- quantities$year[rows]
  with_economics(table, fit, price, cost, level)
}

with_economics <- function(table, x, price, cost, level = NULL) {
  if (is.null(price) && is.null(cost)) {
    return(table)
  }
  price <- check_number(price, "price", above = 0)
  added <- economic_points(x, price, check_number(cost, "cost", above = 0), level)
  if (!is.null(table[["year"]])) added$year <- NA
  stack_tables(list(table, added))
}

# The rows that reference_points() adds for a price and a cost.
economic_points <- function(x, price, cost, level) UseMethod("economic_points")

#' @rdname reference_points
#' @export
trajectory <- function(fit, ...) UseMethod("trajectory")

#' @export
trajectory.default <- function(fit, ...) abort_not_fit(fit)

draw_limits <- function(quantities, uncertainty, rows, level) {
  z <- stats::qnorm((1 + level) / 2) * c(-1, 1)
  estimate <- quantities$estimate[rows]
  centre <- on_error_scale(estimate, quantities$logged[rows])
  limits <- vapply(seq_along(rows), function(i) {
    values <- uncertainty$values[, rows[i]]
    values <- values[!is.na(values)]
    if (min(values) == max(values) || isTRUE(max(values) - min(values) < 1e-9)) {
      return(rep(estimate[i], 2L))
    }
    bias <- 0
    if (uncertainty$interval == "bias_corrected") {
      below <- sum(values < centre[i]) + sum(values == centre[i]) / 2
      bias <- stats::qnorm((below + 0.5) / (length(values) + 1))
    }
    limits <- stats::quantile(values, stats::pnorm(2 * bias + z), names = FALSE)
    if (quantities$logged[rows[i]]) exp(limits) else limits
  }, numeric(2))
  is_fixed <- quantities$lowest[rows] == quantities$highest[rows]
  limits[, is_fixed] <- rep(estimate[is_fixed], each = 2L)
  list(lower = limits[1L, ], upper = limits[2L, ])
}

# B/Bmsy and F/Fmsy, each with its limits, at the first step of each year with an F, and at the
# last.
kobe_path <- function(by_time) {
  fishing <- by_time[by_time$quantity == "f_fmsy", ]
  is_first <- !duplicated(floor(fishing$year + time_rounding))
  fishing <- fishing[is_first | fishing$year == max(fishing$year), ]
  biomass <- by_time[by_time$quantity == "b_bmsy", ]
  biomass <- biomass[match(fishing$year, biomass$year), ]
  new_table(
    year = fishing$year, b_bmsy = biomass$estimate, b_lower = biomass$lower,
    b_upper = biomass$upper,
    f_fmsy = fishing$estimate, f_lower = fishing$lower, f_upper = fishing$upper
  )
}
