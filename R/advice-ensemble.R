#' @rdname compare_scenarios
#' @export
ensemble <- function(..., weights = NULL, draws = 10000, peels = NULL, diagnostics = FALSE) {
  scenarios <- named_scenarios(...)
  views <- lapply(scenarios, stock_view)
  fits <- lapply(views, `[[`, "fit")
  comparison <- ensemble_comparison(list(...), weights, peels, diagnostics)
  table <- comparison$table
  last_years <- vapply(views, `[[`, numeric(1), "last_year")
  if (length(unique(last_years)) > 1L) {
    abort_input("The scenarios end in different years: {paste(names(views), last_years)}.")
  }
  removals <- shared_catches(views)
  check_number(draws, "draws", at_least = 100, at_most = 1e5, whole = TRUE)
  definition <- shared_definition(fits)
  weighed <- scenario_weights(weights, scenarios, comparison, peels)
  if (length(weighed$doubt)) message(weighed$doubt)
  table$weight <- weighed$weights
  table$skill <- weighed$skill
  # An order of their own, so that nothing depends on the one in which they were given.
  mixed <- order(table$msy, table$b_bmsy, table$scenario, method = "radix")
  counts <- diff(round(draws * cumsum(c(0, table$weight[mixed]))))
  used <- views[mixed[counts > 0]]
  drawn <- mixed_draws(used, counts[counts > 0])
  last_catches <- vapply(views, `[[`, numeric(1), "last_catch")
  # Scenarios add unreported catch more often than they take any away.
  quoted <- order(-table$weight, last_catches, table$scenario, method = "radix")[1L]
  of_catches <- if (diff(range(last_catches)) > 0) {
    sprintf("The scenarios' catches differ; those quoted are from \"%s\".", names(views)[quoted])
  }
  gather <- function(name) unique(unlist(lapply(used, `[[`, name), use.names = FALSE))
  result <- new_result(
    "surplus_ensemble",
    table = table, quantities = at_medians(drawn$quantities, drawn$values),
    uncertainty = list(method = "draws", values = drawn$values, interval = "percentile"),
    stocks = drawn$stocks, last_year = max(catch_years(fits[[1L]])), projected_by = drawn$model,
    catches = drop(removals %*% table$weight), last_catch = sum(last_catches * table$weight),
    recorded = views[[quoted]]$catches, last_recorded = last_catches[[quoted]],
    caution = scenarios_caution(used), status_caution = scenarios_caution(used, "status_caution"),
    checks = comparison$checks, scenarios = comparison,
    models = vapply(fits, function(fit) describe_model(fit)[1L], character(1)),
    restrictions = lapply(fits, function(fit) {
      fit$settings[intersect(c("fixed", "bounds", "soft_bounds", "priors"), names(fit$settings))]
    }),
    surveys = gather("surveys"), notes = c(gather("notes"), of_catches, weighed$doubt)
  )
  result$records <- try_fit(records_of(scenarios[[quoted]]))
  result$definition <- definition
  result$statuses <- scenario_statuses(fits, nrow(removals))
  result$weighing <- weighed$note
  result$of_catches <- of_catches
  result$drawn_from <- rep(mixed, counts)
  result$about <- about_stock(fits[[quoted]])
  result$productivity <- comparison[["productivity"]]
  result$biomass <- comparison[["biomass"]]
  warn_of_caution(result)
}

ensemble_comparison <- function(given, weights, peels, diagnostics) {
  is_by_skill <- is.character(weights) && any(tolower(weights) %in% c("stacking", "hindcast"))
  if (length(peels) && !is_by_skill && isFALSE(diagnostics)) {
    abort_input("{.arg peels} needs {.code diagnostics = TRUE}, or weights by predictive skill.")
  }
  do.call(compare_scenarios, c(given, diagnostics = diagnostics, peels = if (diagnostics) peels))
}

shared_catches <- function(views) {
  removals <- lapply(views, `[[`, "removals")
  span <- min(lengths(removals))
  table <- vapply(removals, utils::tail, numeric(span), span)
  means <- colMeans(table)
  if (max(means) > 3 * min(means)) {
    abort_input(
      "The scenarios' mean catches differ too much: {paste(names(views), format_number(means))}.",
      i = "They must be of one stock, in the same units."
    )
  }
  table
}

#' @rdname compare_scenarios
#' @export
reference_points.surplus_ensemble <- function(fit, level = 0.95, ...) {
  reference_points.surplus_fit(fit, level, ...)
}

#' @rdname compare_scenarios
#' @export
trajectory.surplus_ensemble <- function(fit, level = 0.95, ...) {
  trajectory.surplus_fit(fit, level, ...)
}

curve_rows <- function(x) which(check_format(x)$quantities$role == "curve")

#' @export
coef.surplus_ensemble <- function(object, ...) {
  rows <- curve_rows(object)
  stats::setNames(object$quantities$estimate[rows], object$quantities$quantity[rows])
}

#' @export
vcov.surplus_ensemble <- function(object, ...) {
  values <- exp(object$uncertainty$values[, curve_rows(object), drop = FALSE])
  stats::cov(`colnames<-`(values, names(coef(object))))
}

#' @export
confint.surplus_ensemble <- function(object, parm, level = 0.95, ...) {
  check_dots_empty(...)
  table <- reference_points(object, level)
  if (missing(parm)) parm <- names(coef(object))
  if (is.numeric(parm)) parm <- names(coef(object))[parm]
  for (name in parm) check_choice(name, "parm", table$quantity)
  limits <- as.matrix(table[match(parm, table$quantity), c("lower", "upper")])
  `dimnames<-`(limits, list(parm, paste(format(50 * (1 + c(-1, 1) * level), trim = TRUE), "%")))
}

#' @export
glance.surplus_ensemble <- function(x, ...) {
  rows <- final_rows(check_format(x)$quantities, c("msy", "b_bmsy", "f_fmsy"))
  as_table(c(
    stats::setNames(as.list(x$quantities$estimate[rows]), x$quantities$quantity[rows]),
    list(scenarios = nrow(x$table), status = worst_status(x$table[x$table$weight > 0, ]))
  ))
}

# One saved by 0.1.0 or 0.2.0 does not say which scenario each draw is from.
#' @exportS3Method posterior::as_draws_df
as_draws_df.surplus_ensemble <- function(x, ...) {
  draws <- list(values = check_format(x)$uncertainty$values, fit = x)
  finals <- draw_columns(draws, c(curve_rows(x), final_rows(x$quantities, status_quantities)))
  table <- cbind(as.data.frame(finals), yearly_columns(draws))
  table$scenario <- x[["drawn_from"]]
  # The draws are stored by scenario, which would read as a chain that never mixed.
  posterior::as_draws_df(take_rows(table, with_seed(1, sample.int(nrow(table)))))
}

# It would otherwise take the table's rows for draws.
#' @exportS3Method posterior::as_draws_df
as_draws_df.surplus_many <- function(x, ...) abort_inapplicable("as_draws_df", x)

#' @exportS3Method posterior::as_draws
as_draws.surplus_ensemble <- as_draws_df.surplus_ensemble

#' @export
print.surplus_ensemble <- function(x, ...) {
  print_wrapped(c(check_format(x)$caution, paste("An ensemble of", nrow(x$table), "scenarios")))
  mixture <- x[names(x) %in% c("format", "quantities", "uncertainty", "definition")]
  writeLines(c(describe_status(mixture, stock_view(x)$status_caution), ""))
  print_scenarios(x$table, "weight", definition_of_scenarios(x))
  writeLines("")
  table <- reference_points(x)
  print_table(table[table$quantity %in% headline_quantities, ])
  print_wrapped(c(x[["weighing"]], x[["of_catches"]], x[["biomass"]], x[["productivity"]]))
  writeLines(
    sprintf("Medians and 95%% intervals of %s draws.", format_number(distinct_draws(x$stocks)))
  )
  if (length(x[["scenarios"]]$diagnostics)) print_diagnostics(x$scenarios$diagnostics)
  invisible(x)
}
