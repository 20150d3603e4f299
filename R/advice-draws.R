# Draws of the stock, from a fit's covariance, a bootstrap, a posterior or an ensemble.

# `values` has a row for each draw and a column for each of the fit's quantities, as in
# new_draws(). `source` says in words where they came from.
draws_of <- function(x, count) {
  fit <- dynamic_fit(x)
  quantities <- fit$quantities
  check_memory(count, nrow(quantities), "`draws`", copies = 3)
  if (count == 0) {
    values <- rbind(on_error_scale(quantities$estimate, quantities$logged))
    return(list(values = values, source = "the estimates alone"))
  }
  if (is_catch_only(fit) && !inherits(x, "surplus_posterior")) {
    abort_input(
      "A catch-only fit is only the mode of its priors, so it has no draws.",
      i = "Give its {.fn sample_posterior}."
    )
  }
  if (fit$uncertainty$method == "hessian") {
    return(list(values = normal_draws(fit, count), source = "the fit's covariance"))
  }
  source <- if (inherits(x, "surplus_posterior")) "the posterior" else "the bootstrap"
  x <- x[["bootstrap"]] %||% x
  if (inherits(x, "surplus_fit")) {
    replicates <- min(max(count, fewest_replicates), most_replicates(fit))
    x <- suppressWarnings(bootstrap_fit(fit, replicates), "surplus_warning")
    source <- sprintf(
      "a bootstrap of %s replicates, as the fit's covariance understates its uncertainty",
      format_number(nrow(x$values))
    )
  }
  if (isTRUE(x$failed > 0L)) source <- sprintf("%s (%d replicates failed)", source, x$failed)
  rows <- even_sample(which(!is.na(x$values[, 1L])), count)
  list(values = x$values[rows, , drop = FALSE], source = source, distinct = length(unique(rows)))
}

fewest_replicates <- 100

# The refits of a fit that fails its checks often need a whole search, and what comes of them is not
# reliable in any case. So it gets fewer.
most_replicates <- function(fit) {
  if (is_slow_to_draw(fit)) fewest_replicates else if (has_failed(fit)) 400 else 2000
}

# Whether its draws would need refits that take tens of milliseconds each. Absent states are 0.
is_slow_to_draw <- function(x) {
  needs_refits <- inherits(x, "surplus_fit") && is.null(check_format(x)[["bootstrap"]]) &&
    x$uncertainty$method != "hessian" && !is_catch_only(x)
  needs_refits && has_failed(x) && sum(x$core$states != 0) * x$df > 1000
}

# The fewest refits will do for a picture of the status. Advice gets them only if it asks for them.
state_for_advice <- function(x, count) {
  if (is_slow_to_draw(x) && is_number(count) && count > fewest_replicates) {
    abort_input(
      "This fit fails its checks, so its draws need a bootstrap, which could take minutes.",
      i = "Give its {.fn sample_posterior} instead, or its {.fn bootstrap_fit} if you can wait.",
      i = "For a rough answer, set {.code draws = {fewest_replicates}}."
    )
  }
  present_state(x, count)
}

# Uses every item as nearly equally often as `count` allows.
even_sample <- function(items, count) rep_len(items[sample.int(length(items))], count)

normal_draws <- function(fit, count) {
  quantities <- fit$quantities
  root <- quantity_root(fit)
  shocks <- matrix(stats::rnorm(count * nrow(root)), count)
  df <- fit$uncertainty$df
  if (df < Inf) shocks <- shocks * sqrt(df / stats::rchisq(count, df))
  values <- shocks %*% root
  for (column in seq_len(ncol(values))) {
    scaled <- if (quantities$logged[column]) log else identity
    moved <- values[, column] + scaled(quantities$estimate[column])
    values[, column] <- pmin.int(
      pmax.int(moved, scaled(quantities$lowest[column])), scaled(quantities$highest[column])
    )
  }
  values
}

# A matrix whose crossproduct is the covariance of the fit's quantities.
quantity_root <- function(fit) {
  model <- model_of(fit)
  if (is_engine_fit(fit)) {
    found <- engine_outputs(model$setup, stored_estimates(fit))
    # The same shocks move every year's states, which is exact if years are read one at a time.
    # Without states, any stored variances are 0, and serve to keep a seed's draws as they were.
    given_parameters <- if (has_states(fit)) found$state_root else fit$core$state_variances
    return(rbind(fit$core$output_root, found$output_root, given_parameters, deparse.level = 0))
  }
  root <- model$regression(boxed_setup(model), fit$core, NULL)$output_root
  root <- root * rep(model$outputs$unit^!model$outputs$logged, each = nrow(root))
  replace(root, !is.finite(root), 0)[, model$outputs$is_reported, drop = FALSE]
}

# As future_stocks(), with all that a projection or a Kobe plot starts from.
stocks_from <- function(fit, values) {
  quantities <- fit$quantities
  final <- function(name, years_back = 0L) {
    row <- final_rows(quantities, name) - years_back
    if (length(row) == 0L) {
      return(numeric(nrow(values)))
    }
    if (quantities$logged[row]) exp(values[, row]) else values[, row]
  }
  future <- future_stocks(fit, final)
  future$stocks <- as_table(c(future$stocks, list(
    f_per_effort = f_per_effort(fit, values), last_b_bmsy = final("b_bmsy", !is_continuous(fit)),
    last_f_fmsy = final("f_fmsy")
  )))
  future
}

# The geometric mean over the years with an effort, which is q where the index is catch over effort.
f_per_effort <- function(fit, values) {
  if (is_continuous(fit)) {
    return(exp(values[, match("q_effort", fit$quantities$quantity)]))
  }
  mean_catchability(fit, values, fitted_effort(fit)) %||% rep(NA_real_, nrow(values))
}

fitted_effort <- function(fit) {
  name <- find_column(fit$data, "effort", required = FALSE)
  effort <- fit$series$effort %||% if (!is.null(name) && is.numeric(fit$data[[name]])) {
    fit$data[[name]]
  }
  utils::head(effort, length(estimate_of(fit, "f")))
}

# F over effort in the `last` years that have both, or NULL. `beta` carries it to the unfished
# stock.
mean_catchability <- function(fit, values, effort, beta = 0, last = Inf) {
  years <- utils::tail(which(effort > 0 & effort < Inf & estimate_of(fit, "f") > 0), last)
  mean_log <- function(name) {
    rowMeans(values[, which(fit$quantities$quantity == name)[years], drop = FALSE])
  }
  if (length(years) == 0L) {
    return(NULL)
  }
  crowding <- if (any(beta != 0)) beta * mean_log("depletion") else 0
  exp(mean_log("f") - crowding - mean(log(effort[years])))
}

# The `stocks` with their `model`, `source` and `last_year`, past `catches` and `history`, and any
# `caution`.
present_state <- function(x, count) {
  count <- check_number(count, "draws", at_least = 0, at_most = 1e5, whole = TRUE)
  if (inherits(x, "surplus_ensemble")) {
    if (count == 0) abort_input("An ensemble has no single estimate, so it needs {.arg draws}.")
    state <- check_format(x)[c("last_year", "catches", "caution")]
    state$last_catch <- x[["last_catch"]]
    state$stocks <- take_rows(x$stocks, even_sample(seq_len(nrow(x$stocks)), count))
    state$source <- "the ensemble"
    state$distinct <- distinct_draws(state$stocks)
    state$notes <- x[["notes"]]
    state$model <- x$projected_by %||% annual_projection
  } else {
    fit <- dynamic_fit(x)
    drawn <- draws_of(x, count)
    state <- c(stocks_from(fit, drawn$values), list(
      last_year = max(catch_years(fit)), catches = catches(fit), caution = caution_of(fit),
      source = drawn$source, distinct = drawn$distinct, notes = projection_notes(fit),
      last_catch = last_whole_catch(fit)
    ))
  }
  by_year <- trajectory(x)
  past <- state$catches
  state$history <- rbind(by_year[by_year$quantity != "catch", ], new_table(
    year = state$last_year + seq_along(past) - length(past), quantity = rep("catch", length(past)),
    estimate = past, lower = past, upper = past
  ))
  state$is_point <- count == 0
  state
}

# A continuous-time fit fills in the rest of a year whose catch is not all known.
last_whole_catch <- function(fit) {
  is_whole <- catch_years(fit) + 1 <= (fit$core$times$catches_end %||% Inf) + time_rounding
  utils::tail(catches(fit)[is_whole], 1L)
}

# A posterior or bootstrap with fewer draws than are wanted gives each more than once.
distinct_draws <- function(stocks) sum(!duplicated(paste(stocks$K, stocks$r, stocks$depletion)))

describe_source <- function(state) {
  count <- nrow(state$stocks)
  distinct <- state$distinct %||% count
  origin <- paste0(
    "From ", if (!state$is_point) paste(format_number(distinct), "draws of "), state$source,
    if (distinct < count) paste(", reused to make", format_number(count)), "."
  )
  paste(c(origin, state$notes), collapse = " ")
}

projection_notes <- function(fit) {
  c(
    if (has_changing_productivity(fit)) {
      sprintf(
        "F/Fmsy is against each year's own Fmsy, and productivity carries on from that of %d.",
        max(catch_years(fit)) + 1L
      )
    },
    if (any(is_under_reported(fit))) {
      "Catches are those removed, unreported ones included: a limit on reported catch is lower."
    }
  )
}
