# The working group's checklist: a fit's own checks, then every diagnostic.

# Adds each check's `threshold`: its verdict's own, or the table's. Where a check falls short for
# another reason than its value, it shows that condition and no value.
with_thresholds <- function(table, verdicts = list()) {
  about <- about_checks(table$check)
  own <- unname(c(character(), unlist(lapply(verdicts, `[[`, "threshold")))[table$check])
  is_beyond <- (table$value < about$at_least | table$value > about$at_most) %in% TRUE
  has_other <- !about$otherwise %in% c("", NA) & is.na(own)
  is_other <- has_other & table$status != "pass" & !is_beyond
  table$threshold <- ifelse(is_other, about$otherwise, ifelse(is.na(own), about$threshold, own))
  table$value[is_other] <- NA
  table
}

run_diagnostics <- function(x, peels, leaves_out = TRUE) {
  fit <- dynamic_fit(x)
  years <- floor(index_observations(fit)$year)
  has_recent <- any(years > max(catch_years(fit)) - check_peels(peels, fit))
  list(
    residuals = residual_tests(x), retrospective = retrospective(x, peels),
    hindcast = if (has_recent) hindcast(x, peels),
    leave_one_out = if (leaves_out && length(removable_series(fit)) > 1L) leave_one_out(x)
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
  with_thresholds(rbind(all_checks(fit), check_table_of(verdicts, headings_of(fit))), verdicts)
}

# A check that could not be made warns, so that it is never taken for one that passed.
judged <- function(value, is_met, advice, lacking = "", is_grave = FALSE, ...) {
  if (is.na(value)) {
    verdict(value, warns = TRUE, advice = c("", paste("This could not be checked:", lacking)), ...)
  } else {
    verdict(value, fails = is_grave && !is_met, warns = !is_met, advice = {{ advice }}, ...)
  }
}

# The causes of a pattern that the fit does not yet allow for.
look_for_changes <- function(fit) {
  causes <- c(
    if (!has_changing_catchability(fit)) "catchability",
    if (!has_changing_productivity(fit)) "productivity"
  )
  paste0(
    "Look for a change in ", toString(c(causes, "what the index covers")),
    " or the reporting of catch",
    if (!model_properties(fit)$has_process_error) ", or allow process error", "."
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
      least, least >= 0.05,
      paste("The residuals of", format_list(said_series(tests$index[which(p < 0.05)])), finding),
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
      max(tests$rmse), max(tests$rmse) <= 0.3,
      paste(
        "The errors of", format_list(said_series(tests$index[tests$rmse > 0.3])),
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
      rho, rho >= limits[1L] && rho <= limits[2L],
      c(
        sprintf(
          "Past estimates of %s were too %s by %.0f%%, and this one may be.", label,
          if (rho > 0) "high" else "low", 100 * abs(rho)
        ),
        retrospective[["note"]] %||% look_for_changes(fit)
      ),
      "no peel gave an estimate.",
      threshold = sprintf("%.2f to %.2f", limits[1L], limits[2L])
    )
  }
  rho <- retrospective$rho
  poor <- rho$failed[1L] + sum(retrospective$peels$undetermined)
  is_weak <- has_failed(fit) || any(fit$checks$status[fit$checks$check == "identifiable"] != "pass")
  list(
    peels = judged(
      poor, poor == 0L,
      c(paste(
        poor, "of the peels failed or are undetermined,",
        if (is_weak) "like the fit itself." else "so the fit rests on its last years."
      ), see_also("retrospective"))
    ),
    rho_b_bmsy = by_rho(rho$rho[1L], "B/Bmsy"), rho_f_fmsy = by_rho(rho$rho[2L], "F/Fmsy")
  )
}

mase_verdict <- function(hindcast) {
  joint <- if (is.null(hindcast)) NA_real_ else mase_of(hindcast$predictions)
  judged(
    joint, joint < 1,
    c(
      paste(
        "The model predicts",
        format_list(said_series(hindcast$skill$index[which(hindcast$skill$mase >= 1)])),
        "no better than repeating the last observed value."
      ),
      paste0("Do not lean on long projections", for_console("; see hindcast()"), ".")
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
    max(changes, 0, na.rm = TRUE), !any(is_decisive),
    c(
      paste0(
        "The answer changes, or is lost, without ",
        format_list(said_series(refits$left_out[is_decisive])), "."
      ),
      "Decide which indices to trust, or carry each as a scenario."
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
  status <- interval_table(fit, status_rows(fit$quantities), 0.95)
  spread <- max(status$upper / status$lower, na.rm = TRUE)
  list(
    bmsy_k = judged(
      peak, peak >= 0.1 && peak <= 0.9,
      c("Production peaks at an implausible share of K.", shape_remedy(fit$settings))
    ),
    status_intervals = judged(
      spread, spread <= 10,
      c("An interval of the final status spans over a factor of 10.", interval_remedy(fit)),
      is_grave = any(is_status_open(status$lower, status$upper))
    )
  )
}

interval_remedy <- function(fit) {
  paste0("Add data, or use ", if (has_stock_priors(fit$settings)) "firmer ", "priors.")
}
