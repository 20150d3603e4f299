# The weights of an ensemble's scenarios: the user's, Akaike's, or by predictive skill.

# The `weights`; and if they are by skill, each scenario's `skill`, a `note` on the method, and any
# `doubt` that every result should repeat.
scenario_weights <- function(weights, scenarios, comparison, peels) {
  names <- names(scenarios)
  if (identical(weights, "equal")) weights <- NULL
  if (is.list(weights)) weights <- weights_by_level(weights, comparison[["factors"]])
  if (is.character(weights)) {
    method <- check_choice(tolower(weights), "weights", c("aic", "stacking", "hindcast"))
    if (method != "aic") {
      return(skill_weights(scenarios, method, peels))
    }
    if (length(comparison$aic_obstacle)) {
      abort_input("AIC cannot weigh these, as {comparison$aic_obstacle}.")
    }
    weights <- exp(-comparison$table$delta_AIC / 2)
  }
  weights <- weights %||% rep(1, length(names))
  check_numbers(weights, "weights", at_least = 0)
  is_matched <- is.null(names(weights)) || setequal(names(weights), names)
  if (length(weights) != length(names) || !is_matched || sum(weights) == 0) {
    abort_input("{.arg weights} must have a value for each of {.val {names}}, not all 0.")
  }
  if (!is.null(names(weights))) weights <- weights[names]
  list(weights = unname(weights / sum(weights)))
}

weights_by_level <- function(weights, factors) {
  example <- "list(index = c(all = 2, longline = 1))"
  weights <- check_named_list(weights, "weights", example)
  Reduce(`*`, Map(function(own, name) {
    levels <- as.character(factors[[name]])
    if (length(levels) == 0L || !setequal(names(own), levels) || anyDuplicated(names(own))) {
      abort_input(
        "A list of {.arg weights} must name factors of a grid, and each of their levels.",
        i = if (length(levels)) "{.field {name}} has {.val {unique(levels)}}."
      )
    }
    check_numbers(own[levels], name, at_least = 0)
  }, weights, names(weights)))
}

skill_weights <- function(scenarios, method, peels) {
  if (!requireNamespace("loo", quietly = TRUE)) {
    abort_input("These weights need the loo package.", i = "Run {.code install.packages(\"loo\")}.")
  }
  # An order of their own, so that nothing depends on the one in which they were given.
  sorted <- scenarios[order(names(scenarios), method = "radix")]
  check_same_data(lapply(sorted, fit_behind))
  found <- if (method == "stacking") left_out_densities(sorted)
  if (is.null(found$densities)) found <- hindcast_densities(sorted, peels, found$obstacle)
  # Each observation's densities are scaled alike, so that none underflows.
  scaled <- found$densities - apply(found$densities, 1L, max)
  weights <- zapsmall(as.double(loo::stacking_weights(scaled)), 4)
  weights <- weights / sum(weights)
  rows <- match(names(scenarios), names(sorted))
  doubt <- describe_gain(exp(scaled), weights) %||% describe_dropped(scaled, weights)
  list(
    weights = weights[rows], skill = unname(colSums(found$densities))[rows], doubt = doubt,
    note = paste(c(found$note, doubt), collapse = " ")
  )
}

# What each fit predicts: its index values in an order that depends on neither names nor rows.
predicted_values <- function(fit) {
  table <- index_observations(fit)
  take_rows(table, order(floor(table$year + time_rounding), table$observed))
}

check_same_data <- function(fits) {
  data <- lapply(fits, function(fit) {
    indices <- predicted_values(fit)
    list(
      indices = c(floor(indices$year + time_rounding), indices$observed),
      catches = unlist(recorded_catches(fit), use.names = FALSE), lengths = fit$arguments$lengths
    )
  })
  if (length(data[[1L]]$indices) == 0L) abort_input("There is no index to predict.")
  for (part in names(data[[1L]])) {
    is_other <- !vapply(data, function(own) isTRUE(all.equal(own[[part]], data[[1L]][[part]])), NA)
    if (any(is_other)) {
      abort_input(
        "Runs on different data cannot be weighed by their skill: {.val {names(fits)[is_other][1]}}
         and {.val {names(fits)[1]}} have different {part}.",
        i = "Give {.arg weights} of your own, or leave them equal."
      )
    }
  }
}

# The log predictive `densities`, with a row for each index value and a column for each scenario,
# and a `note`. Or else the `obstacle` to them.
left_out_densities <- function(scenarios) {
  fits <- lapply(scenarios, fit_behind)
  if (!all(vapply(scenarios, function(x) length(x[["sampler"]]) > 0L, NA))) {
    return(list(obstacle = "not every scenario is a posterior"))
  }
  key <- function(table) paste(table$index, table$year, table$observed)
  columns <- lapply(fits, function(fit) match(key(predicted_values(fit)), key(fit$observations)))
  if (any(unlist(Map(function(fit, own) fit$observations$weight[own], fits, columns)) != 1)) {
    return(list(obstacle = "some observations have weights"))
  }
  found <- map_showing("Leaving out", seq_along(fits), function(i) {
    values <- logLik(scenarios[[i]], pointwise = TRUE)[, columns[[i]], drop = FALSE]
    # Its warning of a high Pareto k is acted on below.
    suppressWarnings(leave_each_out(values, scenarios[[i]]$sampler$chain))
  })
  k <- vapply(found, function(own) max(own$diagnostics$pareto_k), numeric(1))
  if (!isTRUE(all(k <= 0.7))) {
    return(list(obstacle = sprintf(
      "loo's estimates fail for %d of the %d scenarios, with a Pareto k of up to %.2f",
      sum(!k <= 0.7, na.rm = TRUE), length(k), max(k)
    )))
  }
  densities <- do.call(cbind, lapply(found, function(own) own$pointwise[, "elpd_loo"]))
  list(densities = densities, note = sprintf(
    "The weights are by stacking, on %d index values left out in turn (Pareto k up to %.2f).",
    nrow(densities), max(k)
  ))
}

hindcast_densities <- function(scenarios, peels, obstacle) {
  peels <- peels %||% min(10, length(catch_years(fit_behind(scenarios[[1L]]))) %/% 3)
  densities <- do.call(cbind, map_showing("Weighing", scenarios, function(x) {
    table <- hindcast(without_model_error(x), peels)$predictions
    table <- table[order(floor(table$year + time_rounding), table$observed), ]
    spreads <- log(table$upper / table$lower) / (2 * stats::qnorm(0.975))
    densities <- stats::dnorm(log(table$observed), log(table$predicted), spreads, log = TRUE)
    replace(densities, !is.na(table$failure) | !is.finite(densities), NA)
  }))
  is_usable <- stats::complete.cases(densities)
  if (sum(is_usable) < 2L) {
    failed <- names(scenarios)[is.na(colSums(densities))]
    abort_input(
      "Every scenario made only {sum(is_usable)} prediction{?s} in the hindcast, which is too few.",
      i = if (length(failed)) "Refits fail for {.val {failed}}." else "Raise {.arg peels}."
    )
  }
  list(densities = densities[is_usable, , drop = FALSE], note = paste0(
    sprintf("The weights are by stacking, on a hindcast of %d index values", sum(is_usable)),
    if (length(obstacle)) paste(", as", obstacle), ".",
    if (!all(is_usable)) sprintf(" Failed refits left out another %d.", sum(!is_usable))
  ))
}

# Against equal weights, in log predictive density. The weights were fitted to these same values, so
# the gain flatters them.
describe_gain <- function(densities, weights) {
  gains <- log(drop(densities %*% weights) / rowMeans(densities))
  if (sum(gains) < 2 * sqrt(length(gains)) * stats::sd(gains) || sum(gains) < 2) {
    "The data do not clearly favour these weights over equal ones, so compare the two."
  }
}

# loo's authors take a gap of under 4 in log density as small.
describe_dropped <- function(log_densities, weights) {
  skill <- colSums(log_densities)
  count <- sum(weights < 0.01 & skill > max(skill) - 4)
  if (count > 0L) {
    sprintf(
      "The weights drop %d of the runs that predict nearly best, so intervals may be too narrow.",
      count
    )
  }
}
