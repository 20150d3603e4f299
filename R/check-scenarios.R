# One row of diagnostics for each scenario.

scenario_diagnostics <- function(scenarios, peels, resample) {
  rows <- map_showing("Checking", scenarios, function(x) {
    fit <- dynamic_fit(x)
    mode <- mode_to_refit(x, resample)
    found <- run_diagnostics(mode %||% x, peels, leaves_out = FALSE)
    value <- function(check) c(fit$checks$value[fit$checks$check %in% check], NA)[1L]
    of_residuals <- residual_verdicts(found$residuals$tests, fit)
    failures <- unique(found$hindcast$predictions[c("year", "failure")])$failure
    new_table(
      converged = length(unconverged_checks(fit$checks)) == 0L, rhat = value("rhat"),
      ess = min(value("ess_bulk"), value("ess_tail")), divergent = value("divergences"),
      runs_p = of_residuals$residual_runs$value, rmse = of_residuals$residual_rmse$value,
      rho_b_bmsy = found$retrospective$rho$rho[1L], rho_f_fmsy = found$retrospective$rho$rho[2L],
      mase = if (length(found$hindcast)) mase_of(found$hindcast$predictions) else NA_real_,
      failed = found$retrospective$rho$failed[1L] + sum(!is.na(failures)),
      at_mode = length(mode) > 0L
    )
  })
  cbind(scenario = names(scenarios), stack_tables(rows))
}

# The columns that have values, as text. A star marks a value that is not usually accepted.
shown_diagnostics <- function(table) {
  limits <- list(
    rhat = c(0, 1.01), ess = c(400, Inf), runs_p = c(0.05, 1), rho_b_bmsy = c(-0.15, 0.2),
    rho_f_fmsy = c(-0.15, 0.2), mase = c(0, 1)
  )
  decimals <- c(3L, 0L, 2L, 2L, 2L, 2L)
  shown <- Map(function(x, limits, digits) {
    stars <- ifelse(x < limits[1L] | x > limits[2L], "*", " ")
    ifelse(is.na(x), "", paste0(sprintf("%.*f", digits, round(x, digits) + 0), stars))
  }, table[names(limits)], limits, decimals)
  as_table(c(table[c("scenario", "converged")], Filter(function(x) any(nzchar(x)), shown)))
}

describe_diagnostics <- function(table) {
  is_short <- table$failed > 0L
  c(
    paste(collapse = " ", c(
      "A star marks a value outside the usual limits.",
      if (any(table$at_mode)) sprintf("%d were refitted at their mode.", sum(table$at_mode)),
      if (anyNA(table$mase)) "There is no MASE where no recent index value could be predicted."
    )),
    sprintf("FAILED: %d refits of %s.", table$failed[is_short], table$scenario[is_short])
  )
}

print_diagnostics <- function(table) {
  shown <- shown_diagnostics(table)
  writeLines(c("", "Diagnostics"))
  print_table(stats::setNames(shown, sub("^(rho_.).*", "\\1", names(shown))))
  print_wrapped(describe_diagnostics(table))
}

# For page one of an ensemble's report. `table` has the scenarios that have weight.
summarise_diagnostics <- function(table) {
  if (is.null(table)) {
    return("The scenarios' residuals, retrospective patterns and predictive skill were not tested.")
  }
  shown <- shown_diagnostics(table)
  starred <- function(names) {
    sum(Reduce(`|`, lapply(shown[names(shown) %in% names], endsWith, "*"), FALSE))
  }
  sprintf(
    paste(
      "Of the %d scenarios with weight, the runs test fails in %d, there is a retrospective",
      "pattern in %d, and the index is predicted no better than by its last value in %d.",
      "The count of checks below leaves these tests out."
    ),
    nrow(table), starred("runs_p"), starred(c("rho_b_bmsy", "rho_f_fmsy")), starred("mase")
  )
}
