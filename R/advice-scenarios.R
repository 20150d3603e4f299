#' Compare scenarios, or combine them
#'
#' `compare_scenarios()` sets fits side by side. `ensemble()` mixes their draws, so that the
#' uncertainty between scenarios is carried into the advice.
#'
#' AIC is given only if every scenario is a maximum-likelihood fit of the same observations with the
#' same weights. Priors rule it out, including the default ones of [fit_state_space()].
#'
#' @param ... Fits, bootstraps or posteriors, each with a name; or one named list of them. Those of
#'   an ensemble must be ones that [project()] takes, and end in the same year. For the methods,
#'   must be empty.
#' @param weights A weight for each scenario, in order or by name; `"aic"` for Akaike weights; or
#'   `NULL` for equal ones.
#' @param draws The number of draws in the mixture, which are made as in [project()].
#' @param level The coverage of the intervals.
#' @param fit,x,object The result.
#' @return `compare_scenarios()` gives a list of data frames. `table` has a row for each `scenario`,
#'   with `msy` and the final `b_bmsy` and `f_fmsy`, each also with `_lower` and `_upper`; the
#'   `last_year`; `logLik`, `AIC` and `delta_AIC`; and the status of `identifiable`. `courses` has
#'   the status in every year.
#'
#'   An ensemble has [reference_points()] and [trajectory()], with medians as estimates, and can be
#'   given to [project()], [strategy_matrix()] and [plot_kobe()]. `as.data.frame()` gives its
#'   scenarios' `table` with their `weight`.
#' @examples
#' to_2004 <- subset(swordfish, year <= 2004)
#' kolody <- function(shape, msy_ratio) {
#'   fit_production(to_2004, shape, "catch_first", fixed = list(msy_ratio = msy_ratio))
#' }
#' fits <- list(high = kolody(0.55, 0.15), low = kolody(1.3, 0.05))
#' compare_scenarios(fits)
#' plot(compare_scenarios(fits))
#'
#' set.seed(1)
#' both <- ensemble(fits, weights = c(high = 1, low = 2))
#' project(both, catch = 25000, years = 3)
#' @export
compare_scenarios <- function(..., level = 0.95) {
  scenarios <- named_scenarios(...)
  fits <- lapply(scenarios, fit_behind)
  table <- stack_tables(Map(scenario_row, fits, names(fits), level))
  obstacle <- aic_obstacle(scenarios, fits)
  likelihoods <- lapply(fits, function(fit) if (is.null(obstacle)) logLik(fit) else NA_real_)
  table$logLik <- vapply(likelihoods, as.double, numeric(1), USE.NAMES = FALSE)
  table$AIC <- 2 * (vapply(fits, `[[`, numeric(1), "df", USE.NAMES = FALSE) - table$logLik)
  table$delta_AIC <- table$AIC - min(table$AIC) # nolint: object_name.
  table$identifiable <- vapply(fits, function(fit) {
    if (has_failed(fit)) "fail" else fit$checks$status[fit$checks$check == "identifiable"]
  }, character(1), USE.NAMES = FALSE)
  new_result(
    "surplus_scenarios",
    table = table, courses = status_courses(fits, "scenario", level), level = level,
    aic_obstacle = obstacle, caution = scenarios_caution(table)
  )
}

scenarios_caution <- function(table) {
  with_status <- function(status) format_list(table$scenario[table$identifiable == status])
  if (any(table$identifiable == "fail")) {
    paste0("NOT RELIABLE: checks fail for ", with_status("fail"), ".")
  } else if (any(table$identifiable == "warn")) {
    paste0("CAUTION: The data alone do not settle ", with_status("warn"), ".")
  }
}

named_scenarios <- function(...) {
  scenarios <- list(...)
  if (length(scenarios) == 1L && is.list(..1) && !is.object(..1)) scenarios <- ..1
  scenarios <- check_named_list(scenarios, "...", "list(high = fit_1, low = fit_2)")
  if (length(scenarios) < 2L) abort_input("Give two scenarios or more, each with a name.")
  for (name in names(scenarios)) {
    if (!inherits(scenarios[[name]], c("surplus_fit", "surplus_draws"))) {
      abort_not_fit(scenarios[[name]], name)
    }
    if (!"b_bmsy" %in% fit_behind(scenarios[[name]])$quantities$quantity) {
      abort_input("Scenario {.val {name}} has no B/Bmsy by year to compare.")
    }
  }
  scenarios
}

scenario_row <- function(fit, name, level) {
  names <- c("msy", "b_bmsy", "f_fmsy")
  limits <- interval_table(fit, final_rows(fit$quantities, names), level, dated = TRUE)
  values <- as.list(t(limits[c("estimate", "lower", "upper")]))
  names(values) <- paste0(rep(names, each = 3L), c("", "_lower", "_upper"))
  as_table(c(scenario = name, values, last_year = limits$year[3L]))
}

aic_obstacle <- function(scenarios, fits) {
  has_priors <- vapply(fits, function(fit) length(fit$settings$priors) > 0L, logical(1))
  # A catch-driven likelihood is a density of logarithms, and a least-squares one is not.
  described <- lapply(fits, function(fit) {
    rows <- order(fit$observations$year, fit$observations$observed)
    columns <- fit$observations[rows, intersect(c("observed", "weight"), names(fit$observations))]
    c(inherits(fit, catch_driven), unlist(columns, use.names = FALSE))
  })
  is_same <- vapply(described, function(x) isTRUE(all.equal(x, described[[1L]])), logical(1))
  if (!all(is_same)) {
    "the scenarios do not have a likelihood of the same observations"
  } else if (any(has_priors)) {
    paste("there are priors in", format_list(names(fits)[has_priors]))
  }
}

#' @export
print.surplus_scenarios <- function(x, ...) {
  print_wrapped(c(check_format(x)$caution, sprintf("MSY and final status (%g%%)", 100 * x$level)))
  print_scenarios(x$table, if (is.null(x$aic_obstacle)) "delta_AIC")
  if (length(x$aic_obstacle)) print_wrapped(paste0("No AIC: ", x$aic_obstacle, "."))
  invisible(x)
}

print_scenarios <- function(table, extra) {
  shown <- table["scenario"]
  for (name in c("msy", "b_bmsy", "f_fmsy")) {
    parts <- lapply(table[paste0(name, c("", "_lower", "_upper"))], function(x) {
      if (name == "msy") format_number(x) else sprintf("%.2f", x)
    })
    shown[[name]] <- sprintf("%s (%s-%s)", parts[[1L]], parts[[2L]], parts[[3L]])
  }
  if (length(unique(table$last_year)) > 1L) extra <- c("last_year", extra)
  print_table(as_table(c(shown, lapply(table[extra], round, 2), list(checks = table$identifiable))))
}

#' @rdname compare_scenarios
#' @export
ensemble <- function(..., weights = NULL, draws = 10000) {
  scenarios <- named_scenarios(...)
  fits <- lapply(scenarios, dynamic_fit)
  comparison <- compare_scenarios(scenarios)
  table <- comparison$table
  if (length(unique(table$last_year)) > 1L) {
    abort_input("The scenarios end in different years: {paste(table$scenario, table$last_year)}.")
  }
  catch_by_fit <- shared_catches(fits)
  table$weight <- scenario_weights(weights, comparison)
  check_number(draws, "draws", at_least = 100, at_most = 1e5, whole = TRUE)
  counts <- diff(round(draws * cumsum(c(0, table$weight))))
  is_used <- counts > 0
  keys <- lapply(fits[is_used], function(fit) paste(fit$quantities$quantity, fit$quantities$year))
  layout <- fits[is_used][[1L]]$quantities
  rows <- which(keys[[1L]] %in% Reduce(intersect, keys) & layout$quantity %in% core_quantities)
  parts <- map_showing("Drawing", seq_along(keys), function(i) {
    fit <- fits[is_used][[i]]
    values <- draws_of(scenarios[is_used][[i]], counts[is_used][i])$values
    columns <- match(keys[[1L]][rows], keys[[i]])
    is_plain <- !fit$quantities$logged[columns]
    logs <- values[, columns, drop = FALSE]
    logs[, is_plain] <- log(logs[, is_plain])
    list(stocks = stocks_from(fit, values), values = logs)
  })
  values <- do.call(rbind, lapply(parts, `[[`, "values"))
  quantities <- new_quantities(
    layout$quantity[rows], layout$year[rows], layout$role[rows], rows + 0, rows * NA_real_
  )
  result <- new_result(
    "surplus_ensemble",
    table = table, quantities = at_medians(quantities, values),
    uncertainty = list(method = "draws", values = values, interval = "percentile"),
    stocks = stack_tables(lapply(parts, `[[`, "stocks")), last_year = table$last_year[1L],
    catches = drop(catch_by_fit %*% table$weight),
    caution = scenarios_caution(table[is_used, ])
  )
  warn_of_caution(result)
}

shared_catches <- function(fits) {
  span <- min(lengths(lapply(fits, catches)))
  table <- vapply(fits, function(fit) utils::tail(catches(fit), span), numeric(span))
  means <- colMeans(table)
  if (max(means) > 3 * min(means)) {
    abort_input(
      "The scenarios' mean catches differ too much: {paste(names(fits), format_number(means))}.",
      i = "They must be of one stock, in the same units."
    )
  }
  table
}

scenario_weights <- function(weights, comparison) {
  names <- comparison$table$scenario
  if (is.character(weights)) {
    check_choice(tolower(weights), "weights", "aic")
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
  unname(weights / sum(weights))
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

#' @export
print.surplus_ensemble <- function(x, ...) {
  print_wrapped(c(check_format(x)$caution, paste("An ensemble of", nrow(x$table), "scenarios")))
  print_scenarios(x$table, "weight")
  writeLines("")
  table <- reference_points(x)
  print_table(table[table$quantity %in% c(headline_quantities, "b_bmsy", "f_fmsy"), ])
  writeLines(sprintf("Medians and 95%% intervals of %s draws.", format_number(nrow(x$stocks))))
  invisible(x)
}
