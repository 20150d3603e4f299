# The part that all least-squares fitters share. A `model` is a list of:
#   regression, setup   the binding, and what it needs of the data in the core's units
#   parameters          name, logged, unit, default lower and upper, and a grid of starting values
#   outputs             what the binding reports; see output_block()
#   observations        a table with the `observed` values
#   settings, criteria  the user's settings, and the edges and keys for weigh_evidence()

output_block <- function(quantity, role, unit = 1, logged = TRUE, year = NA_integer_,
                         is_reported = TRUE, shift = 0) {
  columns <- list(
    quantity = rep(quantity, each = length(year)), year = year, role = role,
    unit = rep(unit, each = length(year)), logged = logged, is_reported = is_reported,
    shift = shift
  )
  lapply(columns, rep_len, length(columns$quantity))
}

join_blocks <- function(...) {
  blocks <- list(...)
  stats::setNames(.mapply(c, blocks, NULL), names(blocks[[1L]]))
}

# `candidates` are changes to the settings among which to choose, such as a grid of one parameter.
# Those named in `chosen` count as estimated in the covariance.
solve_least_squares <- function(model, candidates = list(list()), chosen = NULL) {
  model$limits <- parameter_limits(model$parameters, model$settings)
  is_estimated <- model$limits$lower < model$limits$upper
  varied <- unlist(lapply(candidates, names))
  is_estimated[setdiff(varied, chosen)] <- FALSE
  count <- sum(is_estimated)
  observed <- model$observations
  check_observation_count(nrow(observed), count + 1L, observed$index[1L], observed$year)
  model$setup$is_estimated <- is_estimated
  model$setup$residual_df <- nrow(observed) - count

  report <- progress_reporter("Searching")
  searches <- lapply(candidates, search_least_squares, model = model, report = report)
  squares <- vapply(searches, function(found) found$squares[1L] %||% Inf, numeric(1))
  if (all(squares == Inf)) {
    abort_input(
      "The model predicts a value of 0 or less wherever the search looked.",
      i = "Loosen the fixed values or bounds, or use additive errors."
    )
  }
  best <- which.min(squares)
  spans_models <- length(setdiff(varied, chosen)) > 0L
  found <- if (spans_models) pool_searches(searches[order(squares)]) else searches[[best]]
  variance <- max(found$squares[1L] / model$setup$residual_df, 1e-14)
  found$excess <- pmax.int(found$squares - found$squares[1L], 0) / (2 * variance)

  outputs <- regression_quantities(model, found)
  criteria <- c(model$criteria, list(
    limits = lapply(model$limits, `[`, is_estimated), df = model$setup$residual_df,
    spans_models = spans_models
  ))
  solution <- list(
    model = model, found = found, quantities = outputs$quantities, best = best,
    evidence = weigh_evidence(found, outputs, criteria), searches = searches
  )
  solution$observations <- least_squares_observations(model, outputs$quantities)
  solution
}

# As the engine's `limits`, for parameters that are all coordinates of the search.
parameter_limits <- function(parameters, settings) {
  lower <- stats::setNames(parameters$lower, parameters$name)
  upper <- stats::setNames(parameters$upper, parameters$name)
  lower_is_default <- upper_is_default <- lower < upper
  for (name in parameters$name[lower < upper]) {
    value <- settings$fixed[[name]] %||% settings[[name]] %||% NA
    range <- if (is.na(value)) settings$bounds[[name]] else c(value, value)
    if (is.null(range)) next
    is_logged <- parameters$logged[parameters$name == name]
    lower_is_default[name] <- range[1L] == if (is_logged) 0 else -Inf
    upper_is_default[name] <- range[2L] == Inf
    if (!lower_is_default[name]) lower[name] <- range[1L]
    if (!upper_is_default[name]) upper[name] <- range[2L]
    if (lower[name] > upper[name]) {
      abort_input("Give both bounds of {.field {name}}: they lie beyond its default limits.")
    }
  }
  list(
    lower = lower, upper = upper, lower_is_default = lower_is_default,
    upper_is_default = upper_is_default
  )
}

# The setup with the box and grid in the core's units.
boxed_setup <- function(model, pinned = list(), start = list()) {
  parameters <- model$parameters
  lower <- model$limits$lower
  upper <- model$limits$upper
  lower[names(pinned)] <- upper[names(pinned)] <- as.double(pinned)
  setup <- model$setup
  df <- setup$residual_df
  setup$plausible_ratio <- 1 + (setup$explores %||% TRUE) * qt(0.975, df)^2 / df
  setup[c("held_output", "held_value")] <- list(setup$held_output %||% -1, setup$held_value %||% 0)
  shift <- parameters$shift %||% numeric(length(lower))
  setup$lower <- on_error_scale((lower - shift) / parameters$unit, parameters$logged)
  setup$upper <- on_error_scale((upper - shift) / parameters$unit, parameters$logged)
  setup$grid <- lapply(seq_along(lower), function(i) {
    values <- ((start[[parameters$name[i]]] %||% parameters$grid[[i]]) - shift[i]) /
      parameters$unit[i]
    if (parameters$logged[i]) values <- log(values)
    unique.default(pmin.int(pmax.int(values, setup$lower[[i]]), setup$upper[[i]]))
  })
  setup
}

# The user's starting values are tried as well as the automatic ones, so they can do no harm.
search_least_squares <- function(pinned, model, report) {
  found <- model$regression(boxed_setup(model, pinned), NULL, report)
  start <- model$settings$start
  if (length(start) == 0L) {
    return(found)
  }
  given <- model$regression(boxed_setup(model, pinned, start), NULL, report)
  is_better <- (given$squares[1L] %||% Inf) < (found$squares[1L] %||% Inf) * (1 - 1e-9)
  if (is_better) given else found
}

# The first search, with the points of the others to widen its intervals.
pool_searches <- function(searches) {
  found <- searches[[1L]]
  for (other in searches[-1L]) {
    for (name in c("points", "outputs")) found[[name]] <- cbind(found[[name]], other[[name]])
    found$squares <- c(found$squares, other$squares)
    found$is_optimum <- c(found$is_optimum, 0 * other$is_optimum)
  }
  found
}

regression_quantities <- function(model, found) {
  kept <- which(model$outputs$is_reported)
  layout <- lapply(model$outputs, `[`, kept)
  logged <- layout$logged
  values <- found$outputs[kept, , drop = FALSE] * layout$unit^(!logged) +
    (logged * log(layout$unit) + layout$shift)
  estimate <- values[, 1L]
  se <- found$se[kept] * layout$unit^(!logged)
  # An infinite optimal effort, say, is exact at a shape of 0.
  se[!is.finite(estimate)] <- 0
  estimate[logged] <- exp(estimate[logged])
  quantities <- new_quantities(layout$quantity, layout$year, layout$role, estimate, se, logged)
  if (isTRUE(model$criteria$is_relation)) {
    quantities$lowest[!logged] <- -Inf
  } else {
    quantities$lowest[layout$quantity == "beta"] <- -1
  }
  list(quantities = apply_restrictions(quantities, model$settings), values = values)
}

least_squares_observations <- function(model, quantities) {
  table <- unclass(model$observations)
  table$fitted <- quantities$estimate[quantities$role == "fitted"]
  table$residual <- switch(model$settings$errors,
    additive = table$observed - table$fitted,
    multiplicative = table$observed / table$fitted - 1,
    lognormal = log(table$observed / table$fitted)
  )
  n <- length(table$fitted)
  table$sd <- rep.int(sqrt(max(sum(table$residual^2) / model$setup$residual_df, 1e-300)), n)
  table$weight <- rep.int(1, n)
  as_table(table)
}

# `verdicts` are the model's own checks, which stand before `identifiable`.
new_least_squares_fit <- function(class, fitter, call, data, arguments, solution, verdicts, ...) {
  model <- solution$model
  found <- solution$found
  evidence <- solution$evidence
  observations <- solution$observations
  n <- nrow(observations)
  verdicts <- c(numerical_verdicts(found), list(
    bounds = bounds_verdict(evidence), optima = optima_verdict(evidence)
  ), if (is.null(verdicts$length)) list(length = length_verdict(n)), verdicts)
  if (isTRUE(model$criteria$is_serial)) {
    verdicts$autocorrelation <- autocorrelation_verdict(observations)
  }
  if (model$settings$errors == "multiplicative" && "msy" %in% solution$quantities$quantity) {
    verdicts$bias <- bias_verdict(solution)
  }
  verdicts$identifiable <- identifiable_verdict(verdicts, evidence, "`fixed` or `bounds`")

  names <- model$parameters$name
  is_setting <- names %in% names(model$settings)
  is_coefficient <- names %in% solution$quantities$quantity &
    (!is_setting | model$limits$lower < model$limits$upper)
  root <- found$root[, is_coefficient, drop = FALSE] *
    rep((model$parameters$unit^!model$parameters$logged)[is_coefficient], each = nrow(found$root))
  rows <- match(names[is_coefficient], solution$quantities$quantity)
  kept <- if (evidence$uncertainty$method == "widened") seq_along(found$excess) else 1L
  # The density is of the observations themselves, so that kinds of error can be compared.
  scale_term <- switch(model$settings$errors,
    additive = 0,
    multiplicative = sum(log(observations$fitted)),
    lognormal = sum(log(observations$observed))
  )
  fit <- new_fit(
    c(class, "surplus_least_squares"), fitter, call, data, arguments, model$settings,
    quantities = solution$quantities,
    covariance = coefficient_covariance(root, solution$quantities, rows, evidence$method),
    uncertainty = evidence$uncertainty, observations = observations,
    checks = check_table_of(verdicts), df = n - model$setup$residual_df + 1L,
    log_likelihood = -n / 2 * (log(2 * pi * mean(observations$residual^2)) + 1) - scale_term,
    core = list(
      points = found$points[, kept, drop = FALSE], root = found$root,
      is_estimated = model$setup$is_estimated
    ),
    ...
  )
  warn_if_unreliable(fit)
}

# The fit with its predictions at `extra` among its quantities.
extend_least_squares <- function(fit, extra) {
  model <- model_of(fit, extra)
  outputs <- regression_quantities(model, model$regression(boxed_setup(model), fit$core, NULL))
  fit$quantities <- outputs$quantities
  if (fit$uncertainty$method == "widened") fit$uncertainty$rivals <- outputs$values
  fit
}

# Checks `fixed`, `bounds` and `start`, and folds them into the parameters that have an argument of
# their own. `own` holds those, with NA for one to estimate.
least_squares_settings <- function(arguments, names, own = list(), signed = character()) {
  settings <- c(own, no_restrictions)
  if (length(arguments$fixed) + length(arguments$bounds) + length(arguments$start) == 0L) {
    return(settings)
  }
  rename <- function(name, argument) {
    if (!name %in% names) {
      abort_input(
        "{.arg {argument}} names {.field {name}}, which is not a parameter of this model.",
        i = "Its parameters are {.field {names}}."
      )
    }
    name
  }
  restrictions <- resolve_restrictions(arguments$fixed, arguments$bounds, NULL, rename, signed)
  for (name in names(own)) {
    own[[name]] <- settle_argument(restrictions, name, own[[name]], name %in% names(arguments))
    restrictions$fixed[[name]] <- NULL
  }
  start <- check_named_list(as.list(arguments$start), "start", "list(msy = 100)")
  for (name in names(start)) {
    check_fixed_value(start[[rename(name, "start")]], paste0("start$", name), name %in% signed)
  }
  c(own, restrictions, list(start = start))
}

#' @export
glance.surplus_least_squares <- function(x, ...) {
  table <- NextMethod()
  table$mse <- x$observations$sd[1L]^2
  table$r_statistic <- x$r_statistic
  table
}
