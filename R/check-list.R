# The working group's checklist: a fit's own checks, then every diagnostic.

# The thresholds of the checks that a fit, bootstrap or posterior carries.
stored_thresholds <- c(
  convergence = "converged", gradient = "at most 0.01", hessian = "above 1e-10",
  bounds = "none reached", optima = "no rival", length = "at least 15 years",
  contrast = "at least 1.3", fit = "at least 1.92", autocorrelation = "at most 0.5",
  variances = "0.002 to 1", laplace = "held", priors = "at least 0.005",
  extrapolation = "at most 1", identifiable = "at most 10", replicates = "at most 1% failed",
  limits = "at most 0.025", rhat = "at most 1.01", ess_bulk = "at least 400",
  ess_tail = "at least 400", divergences = "at most 0.003", tree_depth = "at most 0.01",
  effort = "measured", bias = "at most 0.02, or half MSY's error",
  last_catch = "above 0", status_bounds = "none reached", q_prior = "at most 0.1",
  production_limit = "at most 0.05", removals = "within a factor of 2",
  reference_points = "move at most 0.25", grid = "at most 0.5",
  agreement = "at most 0.2", initial = "no finding", shape = "no finding",
  process_error = "no finding", exact_index = "no finding", positive = "no CPUE of 0",
  equilibrium = "CPUE keeps 0.75 of its level"
)

# The checks with a second condition, for when it is that one that is not met.
other_conditions <- list(
  identifiable = list(is_met = function(value) value <= 10, threshold = "no other doubt"),
  fit = list(is_met = function(value) value >= 1.92, threshold = "plausible errors and dynamics"),
  variances = list(is_met = function(value) value >= 0.002, threshold = "every sigma in range"),
  reference_points = list(is_met = function(value) value <= 0.25, threshold = "they exist"),
  removals = list(is_met = function(value) value <= 2, threshold = "no gap is in doubt"),
  grid = list(is_met = function(value) value <= 0.5, threshold = "it suits the data"),
  leave_one_out = list(is_met = function(value) value <= 0.2, threshold = "no refit fails"),
  equilibrium = list(is_met = function(value) value >= 0.75, threshold = "the data have years")
)

with_unmet_conditions <- function(table) {
  for (row in which(table$status != "pass" & table$check %in% names(other_conditions))) {
    other <- other_conditions[[table$check[row]]]
    if (isFALSE(other$is_met(table$value[row]))) next
    table[row, c("value", "threshold")] <- list(NA_real_, other$threshold)
  }
  table
}

run_diagnostics <- function(x, peels) {
  fit <- dynamic_fit(x)
  years <- floor(index_observations(fit)$year)
  has_recent <- any(years > max(catch_years(fit)) - check_peels(peels, fit))
  list(
    residuals = residual_tests(x), retrospective = retrospective(x, peels),
    hindcast = if (has_recent) hindcast(x, peels),
    leave_one_out = if (length(removable_series(fit)) > 1L) leave_one_out(x)
  )
}

checklist <- function(fit, diagnostics, short_lived) {
  verdicts <- c(
    if (length(diagnostics)) {
      c(
        residual_verdicts(diagnostics$residuals$tests, fit),
        retrospective_verdicts(diagnostics$retrospective, short_lived, fit),
        list(mase = mase_verdict(diagnostics$hindcast))
      )
    },
    if (length(diagnostics$leave_one_out)) {
      list(leave_one_out = leave_one_out_verdict(diagnostics$leave_one_out$refits, fit))
    },
    status_verdicts(fit)
  )
  own <- all_checks(fit)
  table <- rbind(own, check_table_of(verdicts))
  table$threshold <- unname(c(
    stored_thresholds[own$check], vapply(verdicts, `[[`, character(1), "threshold")
  ))
  with_unmet_conditions(table)
}

# A check that could not be made warns, so that it is never taken for one that passed.
judged <- function(threshold, value, is_met, advice, lacking = "", is_grave = FALSE) {
  found <- if (is.na(value)) {
    verdict(value, warns = TRUE, advice = paste("This could not be checked:", lacking))
  } else {
    verdict(value, fails = is_grave && !is_met, warns = !is_met, advice = advice)
  }
  c(found, threshold = threshold)
}

# The causes of a pattern that the fit does not yet allow for.
look_for_changes <- function(fit) {
  causes <- c(
    if (!has_changing_catchability(fit)) "catchability",
    if (!has_changing_productivity(fit)) "productivity"
  )
  paste0(
    "Look for a change in ", toString(c(causes, "what the index covers")),
    " or the reporting of catch", if (!has_states(fit)) ", or allow process error", "."
  )
}

allows_outliers <- function(fit) {
  isTRUE(fit$settings$student_df < Inf) || identical(fit$settings$objective, "absolute") ||
    "outlier_odds" %in% fit$quantities$quantity
}

residual_verdicts <- function(tests, fit) {
  # Bonferroni's correction keeps false alarms as rare with many indices as with one.
  by_test <- function(p, finding) {
    p <- pmin(p * sum(!is.na(p)), 1)
    least <- if (all(is.na(p))) NA_real_ else min(p, na.rm = TRUE)
    judged(
      "p at least 0.05", least, least >= 0.05,
      paste("The residuals of", format_list(tests$index[which(p < 0.05)]), finding),
      "no index has five residuals that vary."
    )
  }
  missing_trend <- look_for_changes(fit)
  list(
    residual_runs = by_test(tests$runs_p, paste("come in runs.", missing_trend)),
    residual_autocorrelation = by_test(
      tests$autocorrelation_p, paste("are autocorrelated.", missing_trend)
    ),
    residual_bias = by_test(tests$bias_p, "are off centre. Check any q that is shared or fixed."),
    residual_normality = by_test(
      tests$normality_p,
      paste0(
        "are not normal. Check the outliers", if (!allows_outliers(fit)) ", or allow for them", "."
      )
    ),
    residual_rmse = judged(
      "at most 0.3", max(tests$rmse), max(tests$rmse) <= 0.3,
      paste(
        "The errors of", format_list(tests$index[tests$rmse > 0.3]),
        "exceed 30%. Check that it follows abundance, and agrees with the other indices."
      )
    )
  )
}

# The limits are those of Hurtado-Ferro and others (2015).
retrospective_verdicts <- function(retrospective, short_lived, fit) {
  limits <- if (short_lived) c(-0.22, 0.30) else c(-0.15, 0.20)
  by_rho <- function(rho, label) {
    judged(
      sprintf("%.2f to %.2f", limits[1L], limits[2L]), rho, rho >= limits[1L] && rho <= limits[2L],
      sprintf(
        "Past estimates of %s were too %s by %.0f%%, and this one may be. %s", label,
        if (rho > 0) "high" else "low", 100 * abs(rho),
        retrospective[["note"]] %||% look_for_changes(fit)
      ),
      "no peel gave an estimate."
    )
  }
  rho <- retrospective$rho
  poor <- rho$failed[1L] + sum(retrospective$peels$undetermined)
  list(
    peels = judged(
      "none failed or undetermined", poor, poor == 0L,
      paste(
        poor, "of the peels failed or are undetermined,",
        if (has_failed(fit)) "like the fit itself." else "so the fit rests on its last years.",
        "See retrospective()."
      )
    ),
    rho_b_bmsy = by_rho(rho$rho[1L], "B/Bmsy"), rho_f_fmsy = by_rho(rho$rho[2L], "F/Fmsy")
  )
}

mase_verdict <- function(hindcast) {
  joint <- if (is.null(hindcast)) NA_real_ else mase_of(hindcast$predictions)
  judged(
    "under 1", joint, joint < 1,
    paste(
      "The model predicts", format_list(hindcast$skill$index[which(hindcast$skill$mase >= 1)]),
      "no better than its last value does. Do not lean on long projections; see hindcast()."
    ),
    "no recent value of an index could be predicted."
  )
}

leave_one_out_verdict <- function(refits, fit) {
  full <- interval_table(fit, final_rows(fit$quantities, c("msy", "b_bmsy")), 0.95)
  estimates <- rbind(refits$msy, refits$b_bmsy)
  changes <- abs(rbind(refits$msy_change, refits$b_bmsy_change))
  is_moved <- changes > 0.2 & (estimates < full$lower | estimates > full$upper)
  is_decisive <- !is.na(refits$failure) | colSums(is_moved) > 0
  judged(
    "at most 0.2, or within the interval", max(changes, 0, na.rm = TRUE), !any(is_decisive),
    paste0(
      "The answer changes, or is lost, without ", format_list(refits$left_out[is_decisive]),
      ". Decide which indices to trust, or carry each as a scenario."
    )
  )
}

shape_remedy <- function(settings) {
  if (!isTRUE(is.na(settings$shape))) {
    "Choose another shape."
  } else if (any(c("shape", "bmsy_k") %in% names(settings$priors))) {
    "Fix the shape, or narrow its prior."
  } else {
    "Fix the shape, or give it a prior."
  }
}

status_verdicts <- function(fit) {
  peak <- c(estimate_of(fit, "bmsy_k"), estimate_of(fit, "bmsy") / estimate_of(fit, "K"))[1L]
  status <- interval_table(fit, final_rows(fit$quantities, c("b_bmsy", "f_fmsy")), 0.95)
  spread <- max(status$upper / status$lower, na.rm = TRUE)
  list(
    bmsy_k = judged(
      "0.1 to 0.9", peak, peak >= 0.1 && peak <= 0.9,
      paste("Production peaks at an implausible share of K.", shape_remedy(fit$settings))
    ),
    status_intervals = judged(
      "at most 10", spread, spread <= 10,
      paste0(
        "An interval of the final status spans over a factor of 10. Add data, or use ",
        if (has_stock_priors(fit$settings)) "firmer ", "priors."
      ),
      is_grave = TRUE
    )
  )
}
