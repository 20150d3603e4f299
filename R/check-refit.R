# Refits to part of the data, for retrospectives, hindcasts and leaving an index out.

# `part` says that the data are `known_until` a year, that the model runs on to `last_year` under
# the real fishing, and which index is `left_out`. Returns the `quantities`, `uncertainty` and
# `observations` of the refit, its `failure`, which is NA if it is sound, and whether it
# `is_undetermined`.
refit_part <- function(x, part) {
  refit <- if (inherits(x, "surplus_posterior")) {
    resample_part
  } else if (is_engine_fit(fit_behind(x))) {
    refit_engine_part
  } else {
    refit_effort_part
  }
  found <- tryCatch(
    refit(if (inherits(x, "surplus_bootstrap")) x$fit else x, part),
    surplus_error = function(error) list(failure = plain_message(error))
  )
  c(found, format = fit_format)
}

partial_model <- function(model, part) UseMethod("partial_model")

# Later observations stay in the model with no weight, so that it predicts them.
#' @export
partial_model.default <- function(model, part) {
  year <- observed_years(model)
  is_known <- year <= part$known_until & !model$index_names[model$observed$index] %in% part$left_out
  if (!any(is_known)) abort_input("No observations are left.")
  live <- unique(model$observed$index[is_known])
  years <- model$stock$year <= part$last_year
  efforts <- model$stock$efforts[years, , drop = FALSE]
  if (any(efforts[, -live] > 0)) abort_input("A fleet drives the stock, but has no CPUE left.")
  by_year <- intersect(c("year", "catch", "sigma_catch", "under_reported"), names(model$stock))
  model$stock <- c(lapply(model$stock[by_year], `[`, years), list(
    efforts = efforts[, live, drop = FALSE], covariate = model$stock$covariate
  ))
  check_some_catch(model$stock)
  model$index_names <- model$index_names[live]
  all_errors <- unlist(model$error_names)
  model$error_names[c("q", "sigma")] <- lapply(model$error_names[c("q", "sigma")], `[`, live)
  settings <- without_later_knowledge(
    model$settings, part$known_until, setdiff(all_errors, unlist(model$error_names))
  )
  model$observed$weight <- model$observed$weight * is_known
  model$observed$index <- match(model$observed$index, live)
  with_rows <- function(rows) {
    model$observed <- lapply(model$observed, `[`, rows)
    reassemble(model, settings)
  }
  check_enough_observations(with_rows(is_known))
  with_rows(!is.na(model$observed$index) & (is_known | year <= part$last_year))
}

without_later_knowledge <- function(settings, known_until, lost_names) {
  for (kind in c(names(no_restrictions), "soft_bounds")) {
    names <- as.character(names(settings[[kind]]))
    is_later <- is_status_name(names)
    dated <- names[is_later]
    is_later[is_later] <- as.integer(sub(".*_", "", dated)) > known_until + !grepl("^f_", dated)
    settings[[kind]] <- settings[[kind]][!is_later & !names %in% lost_names]
  }
  settings
}

refit_engine_part <- function(fit, part) {
  model <- partial_model(fitted_model(fit), part)
  if (isTRUE(fit[["is_posterior_mode"]])) model$detail <- "rivals"
  solution <- solve_model(model)
  solution_as_refit(solution, isTRUE(held_sigmas(model, solution$quantities)$captured))
}

solution_as_refit <- function(solution, is_captured = FALSE) {
  evidence <- solution$evidence
  failure <- if (is_captured) {
    "One index is fitted all but exactly, and overrules the others."
  } else if (evidence$method != "open") {
    NA_character_
  } else if (length(evidence$on_limit)) {
    paste0("On a limit of the search: ", format_list(evidence$on_limit), ".")
  } else if (evidence$wiped_out) {
    "The stock is all but wiped out."
  } else {
    "No clear optimum."
  }
  list(
    quantities = solution$quantities, uncertainty = evidence$uncertainty,
    observations = solution$observations, failure = failure,
    is_undetermined = identifiable_verdict(list(), evidence)[[1L]] == "fail",
    on_bound = evidence$on_bound
  )
}

resample_part <- function(posterior, part) {
  # Unlike fitted_model(), this keeps the form of Laplace's approximation that the posterior used.
  model <- partial_model(reassemble(model_of(posterior$fit), posterior$fit$settings), part)
  found <- sample_model(model, posterior$plan, refit_depth(posterior, 2L))
  quantities <- at_medians(quantity_table(model, found$mode$outputs[, 1L]), found$values)
  answer <- final_rows(quantities, c("msy", "b_bmsy"))
  rhat <- chain_statistics(found$values, answer, posterior$plan$chains)$rhat
  is_poor <- any(rhat > most_rhat[["fail"]], na.rm = TRUE) ||
    mean(found$sampler$divergent) > most_divergent[["fail"]]
  uncertainty <- list(method = "draws", values = found$values, interval = "percentile")
  list(
    is_undetermined = is_left_open(quantities, uncertainty),
    quantities = quantities, observations = fitted_observations(model, quantities),
    uncertainty = uncertainty,
    failure = if (is_poor) "The chains disagree or diverge." else NA_character_
  )
}

# The index of a fit of catch to effort is their ratio.
refit_effort_part <- function(fit, part) {
  series <- fit$series
  is_known <- series$year <= part$known_until
  known <- lapply(series[c("year", "catch", "effort", "cpue")], `[`, is_known)
  check_some_catch(known)
  later <- series$effort[!is_known & series$year <= part$last_year]
  model <- transition_model(known, fit$settings, later)
  refit <- solution_as_refit(solve_least_squares(model, effort_candidates(fit$settings)))
  catch <- estimate_of(refit, "catch")
  rows <- which(series$effort[seq_along(catch)] > 0)
  refit$observations <- new_table(
    index = rep("cpue", length(rows)), year = series$year[rows], observed = series$cpue[rows],
    fitted = catch[rows] / series$effort[rows]
  )
  refit
}

check_peels <- function(peels, fit, reach = 0L) {
  refuse_catch_only(fit, "retrospective, hindcast or other diagnostics")
  most <- length(catch_years(fit)) - 3L - reach
  as.integer(check_number(peels, "peels", at_least = 1, at_most = most, whole = TRUE))
}

final_estimates <- function(refit, names) {
  if (is.null(refit$quantities)) {
    return(rep(NA_real_, length(names)))
  }
  refit$quantities$estimate[final_rows(refit$quantities, names)]
}

# B/Bmsy and F/Fmsy by year in each of a named list of fits or refits.
status_trajectories <- function(fits, column, level = 0.95) {
  fits <- Filter(function(fit) !is.null(fit$quantities), fits)
  stack_labelled(lapply(fits, function(fit) {
    rows <- which(fit$quantities$quantity %in% c("b_bmsy", "f_fmsy"))
    interval_table(fit, rows, level, dated = TRUE)
  }), column)
}

# The same for biomass and MSY. An MSY that does not change stands in every year of its fit.
amount_trajectories <- function(fits, column, level = 0.95) {
  fits <- Filter(function(fit) all(c("biomass", "msy") %in% fit$quantities$quantity), fits)
  stack_labelled(lapply(fits, function(fit) {
    names <- fit$quantities$quantity
    biomass <- interval_table(fit, which(names == "biomass"), level, dated = TRUE)
    is_changing <- "current_msy" %in% names
    rows <- if (is_changing) {
      which(names == "current_msy")
    } else {
      rep(match("msy", names), nrow(biomass))
    }
    msy <- interval_table(fit, rows, level, dated = TRUE)
    msy$quantity <- "msy"
    if (!is_changing) msy$year <- biomass$year
    rbind(biomass, msy)
  }), column)
}

failures_of <- function(refits) vapply(refits, `[[`, character(1), "failure", USE.NAMES = FALSE)
