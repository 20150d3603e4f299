# Runs the core's search and puts its results in the user's units.

# The core's results for any of the three models, or NULL.
search_model <- function(model, explores = TRUE) {
  if (model$setup$is_general) {
    search_general(model, explores)
  } else if (is.null(model$error_names$process)) {
    production_search(model$setup, model$settings$thoroughness, progress_reporter("Searching"))
  } else {
    search_state_space(model, explores)
  }
}

solve_production <- function(model) {
  found <- search_model(model)
  if (is.null(found)) abort_no_stock(model)
  outputs <- describe_outputs(model, found)
  evidence <- weigh_evidence(found, outputs, list(
    limits = model$limits, edges = production_edges, keys = c("msy", "b_bmsy", "K"), df = Inf
  ))

  quantities <- outputs$quantities
  is_estimated <- c(TRUE, TRUE, is.na(model$settings$shape), is.na(model$settings$initial))
  rows <- c(
    match(c("r", "K", "shape", "initial")[is_estimated], curve_quantities),
    seq_along(quantities$role)[quantities$role == "error"]
  )
  root <- found$output_root[, outputs$is_named, drop = FALSE][, rows, drop = FALSE]
  is_kept <- seq_along(found$excess) == 1L | evidence$method == "widened"
  core <- found$core %||% list(
    points = found$points[, is_kept, drop = FALSE], root = found$root,
    optima = found$points[, found$is_optimum == 1 | seq_along(is_kept) == 1L, drop = FALSE]
  )
  list(
    found = found, evidence = evidence, quantities = quantities,
    observations = production_observations(model, quantities),
    covariance = coefficient_covariance(root, quantities, rows, evidence$method),
    uncertainty = evidence$uncertainty, core = core
  )
}

# Completes the results of a model that has every parameter in its search.
with_explicit_core <- function(found, model) {
  found$held <- found$is_held[-(1:4)] & model$setup$errors$lower < model$setup$errors$upper
  is_named <- !is.na(output_offsets(model))
  found$core <- list(
    parameters = found$parameters, states = found$states,
    output_root = found$output_root[, is_named, drop = FALSE],
    state_variances = found$state_variances[is_named]
  )
  found
}

abort_no_stock <- function(model) {
  abort_input(
    "No stock within the fixed values, bounds and priors survives the catches.",
    i = "{describe_restrictions(model$settings) %||% 'Check `initial` and `shape`.'}",
    i = "Loosen them. They may also contradict each other, or lie beyond the default limits of the
         search, such as r from 0.01 to 2, which {.arg bounds} can widen."
  )
}

# What puts each log output in the user's units. It is NA for the q of absolute indices, which is
# not reported.
output_offsets <- function(model, terms = production_terms(length(model$setup$catches))) {
  errors <- model$setup$errors
  c(
    model$log_unit * has_catch_unit[terms$quantity],
    replace(errors$log_unit, is.na(errors$name), NA),
    errors$log_unit[errors$q] + model$log_unit
  )
}

# Where the error parameters and the fitted indices stand among the core's outputs.
output_rows <- function(model) {
  terms <- length(curve_quantities) + 5L * length(model$stock$year) + 3L
  errors <- terms + seq_along(model$setup$errors$name)
  list(errors = errors, fitted = errors[length(errors)] + seq_along(model$observed$row))
}

new_production_fit <- function(class, fitter, call, arguments, model, solution) {
  new_fit(
    class, fitter, call, model$stock$data, arguments, model$settings,
    quantities = solution$quantities, covariance = solution$covariance,
    uncertainty = solution$uncertainty, observations = solution$observations,
    checks = production_checks(model, solution), df = model$df,
    log_likelihood = solution$found$log_likelihood, core = solution$core
  )
}

# The core's outputs are the terms, the error parameters and the fitted indices, in that order.
describe_outputs <- function(model, found) {
  terms <- production_terms(length(model$setup$catches))
  errors <- model$setup$errors
  observed <- model$observed
  counts <- c(
    length(curve_quantities), length(terms$year) - length(curve_quantities), length(errors$name),
    length(observed$row)
  )
  role <- rep.int(c("curve", "course", "error", "fitted"), counts)
  quantity <- c(core_quantities[terms$quantity], errors$name, rep.int("fitted", counts[4L]))
  year <- c(terms$year, rep.int(NA, counts[3L]), observed$row) + (model$stock$year[1L] - 1L)
  year[seq_len(counts[1L])] <- NA
  log_values <- found$outputs + output_offsets(model, terms)
  se <- found$se
  estimate <- exp(log_values[, 1L])

  error_rows <- counts[1L] + counts[2L] + seq_len(counts[3L])
  log_errors <- found$outputs[error_rows, 1L]
  is_held <- found$held %||% (errors$is_sigma & errors$lower < errors$upper &
    (log_errors <= errors$lower | log_errors >= errors$upper))
  se[error_rows[is_held]] <- Inf
  quantities <- apply_restrictions(
    new_quantities(quantity, year, role, estimate, se), model$settings
  )

  is_named <- !is.na(quantity)
  if (!all(is_named)) {
    quantities <- take_rows(quantities, is_named)
    log_values <- log_values[is_named, , drop = FALSE]
  }
  list(quantities = quantities, values = log_values, is_named = is_named)
}

production_observations <- function(model, quantities) {
  observed <- model$observed
  quantities <- unclass(quantities)
  fitted <- quantities$estimate[quantities$role == "fitted"]
  sigma <- quantities$estimate[match(model$error_names$sigma, quantities$quantity)]
  new_table(
    index = model$index_names[observed$index], year = model$stock$year[observed$row],
    observed = observed$value, fitted = fitted, residual = log(observed$value / fitted),
    sd = sqrt(observed$se^2 + sigma[observed$index]^2), weight = observed$weight
  )
}
