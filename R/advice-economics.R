# The maximum economic yield and the open-access point, with their intervals.

#' @export
economic_points.default <- function(x, price, cost, level) {
  abort_input(
    "{.arg price} and {.arg cost} need one fit or curve.", i = "Give them to each scenario."
  )
}

#' @export
economic_points.surplus_curve <- function(x, price, cost, level) {
  curve <- c(curve_needs(x, c("msy", "cpue_max"), "A cost of effort"), x[c("shape", "beta")])
  known_table(economic_values(curve, price, cost)[1L, ])
}

#' @export
economic_points.surplus_fit <- function(x, price, cost, level) {
  curve_parameters(x)
  quantities <- x$quantities
  uncertainty <- x$uncertainty
  at <- function(values) economic_values(effort_curves(x, values), price, cost)
  estimates <- at(rbind(on_error_scale(quantities$estimate, quantities$logged)))[1L, ]
  draws <- switch(uncertainty$method,
    draws = uncertainty$values[!is.na(uncertainty$values[, 1L]), , drop = FALSE],
    open = NULL,
    with_seed(1, normal_draws(x, min(10000, most_in_memory(nrow(quantities), copies = 25))))
  )
  limits <- matrix(c(0, Inf), 2L, length(estimates))
  scales <- interval_table(x, final_rows(quantities, c("msy", "cpue_max")), level)
  if (!is.null(draws) && all(scales$lower > 0, scales$upper < Inf)) {
    values <- at(draws)
    limits <- apply(values, 2L, stats::quantile, (1 + c(-1, 1) * level) / 2, names = FALSE)
    if (isTRUE(uncertainty$is_posterior)) estimates[] <- apply(values, 2L, stats::median)
    if (uncertainty$method == "widened") {
      is_accepted <- uncertainty$excess <= qt((1 + level) / 2, uncertainty$df)^2 / 2
      limits <- apply(
        rbind(limits, at(t(uncertainty$rivals[, is_accepted, drop = FALSE]))), 2L, range
      )
    }
  }
  is_share <- startsWith(names(estimates), "depletion")
  new_table(
    quantity = names(estimates), estimate = unname(estimates),
    lower = unname(pmin(limits[1L, ], estimates)),
    upper = unname(pmin(pmax(limits[2L, ], estimates), ifelse(is_share, 1, Inf)))
  )
}

# A row for each of the `curves`, a list of `msy`, `cpue_max`, `shape` and `beta`.
economic_values <- function(curves, price, cost) {
  count <- length(curves$msy)
  beta <- rep_len(curves$beta, count)
  found <- curve_economics(list(
    shape = rep_len(curves$shape, count), beta = beta, cost = cost / (price * curves$cpue_max)
  ))
  depletion <- matrix(found$depletion, count, byrow = TRUE)
  yield <- matrix(found$yield, count, byrow = TRUE) * curves$msy
  cpue <- curves$cpue_max * depletion^(1 + beta)
  effort <- yield / cpue
  cbind(
    mey = yield[, 1L], effort_mey = effort[, 1L], cpue_mey = cpue[, 1L],
    depletion_mey = depletion[, 1L], profit_mey = price * yield[, 1L] - cost * effort[, 1L],
    yield_open_access = yield[, 2L], effort_open_access = effort[, 2L],
    cpue_open_access = cpue[, 2L], depletion_open_access = depletion[, 2L]
  )
}

# The curve of each row of `values`, which are as in new_draws().
effort_curves <- function(fit, values) {
  quantities <- fit$quantities
  value <- function(...) {
    row <- final_rows(quantities, c(...))[1L]
    if (!is.na(row)) if (quantities$logged[row]) exp(values[, row]) else values[, row]
  }
  curves <- list(
    msy = value("msy_deterministic", "msy"), cpue_max = value("cpue_max"), shape = value("shape"),
    beta = pmax(value("beta") %||% 0, -0.999)
  )
  if (!is.null(curves$cpue_max)) {
    return(curves)
  }
  properties <- model_properties(fit)
  powers <- unique(properties$changes$power)
  if (length(powers) > 1L) {
    abort_input("The indices have different powers, so effort has no one curve.")
  }
  if (length(powers)) curves$beta <- value(powers) - 1
  q <- if (length(properties$q_of_effort)) {
    value(properties$q_of_effort, if (has_one_cpue(fit)) "q")
  } else {
    cpue <- fit$observations$observed[match(catch_years(fit), fit$observations$year)]
    effort <- fitted_effort(fit) %||% if (has_one_cpue(fit)) catches(fit) / cpue
    mean_catchability(fit, values, effort, curves$beta, if (length(properties$changes)) 5L else Inf)
  }
  if (is.null(q)) {
    abort_input(
      "A cost of effort needs data with an {.var effort}, or with one index named {.var cpue}.",
      i = "For several gears, see {.fn standardise_effort}."
    )
  }
  replace(curves, "cpue_max", list(q * value("K")))
}

has_one_cpue <- function(fit) {
  index <- setdiff(fit$observations$index, "catch")
  length(index) == 1L && startsWith(tolower(index), "cpue")
}
