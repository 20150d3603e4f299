# ICES's checklist for accepting a continuous-time assessment (Mildenberger, Kokkalis and Berg,
# Guidelines for the stochastic production model in continuous time).

ices_checklist <- function(fit, residuals, retrospective) {
  is_passed <- function(names) all(fit$checks$status[fit$checks$check %in% names] == "pass")
  errors <- fit$quantities$se[coefficient_rows(fit)]
  infinite <- if (fit$uncertainty$method == "open") length(errors) else sum(!is.finite(errors))
  is_converged <- is_passed(c("convergence", "gradient", "laplace"))
  verdicts <- c(
    list(
      convergence = judged(
        is_converged, is_converged,
        "The fit has no sound optimum. Fix a parameter, or use firmer priors.",
        is_grave = TRUE
      ),
      standard_errors = judged(
        infinite, infinite == 0L,
        "Some parameters have no standard error. Fix them, or give them priors.",
        is_grave = TRUE
      ),
      residuals = ices_residual_verdict(residuals$tests),
      retrospective = ices_peels_verdict(retrospective)
    ),
    status_verdicts(fit)["bmsy_k"],
    list(
      status_intervals = ices_intervals_verdict(fit), starts = starts_verdict(fit),
      variances = ices_variances_verdict(fit)
    )
  )
  with_thresholds(check_table_of(verdicts, headings_of(fit)), verdicts)
}

# ICES asks that the main errors be not unrealistically high, and names no limit.
ices_variances_verdict <- function(fit) {
  rows <- grep("^sigma_(proc|f|obs|catch|effort)", fit$quantities$quantity)
  sigmas <- stats::setNames(fit$quantities$estimate[rows], fit$quantities$quantity[rows])
  judged(max(sigmas), all(sigmas <= 1), threshold = "at most 1", c(
    paste(format_list(said_quantities(names(sigmas)[sigmas > 1])), "is above 1."),
    "Check that series, or give its error a prior."
  ))
}

ices_intervals_verdict <- function(fit) {
  status <- interval_table(fit, status_rows(fit$quantities), 0.95)
  orders <- max(orders_spanned(status$lower, status$upper), 0, na.rm = TRUE)
  judged(orders, orders <= 1, is_grave = TRUE, threshold = "at most 1 order of magnitude", c(
    "An interval of the final status spans over one order of magnitude, as ICES counts them.",
    interval_remedy(fit)
  ))
}

# ICES tolerates slight failures, so this only warns.
ices_residual_verdict <- function(tests) {
  faults <- c(
    bias_p = "bias", box_pierce_p = "autocorrelation", lags_p = "autocorrelation",
    normality_p = "non-normality"
  )
  p <- as.matrix(tests[names(faults)])
  least <- if (all(is.na(p))) NA_real_ else min(p, na.rm = TRUE)
  failed <- which(p < 0.05, arr.ind = TRUE)
  found <- function() {
    unique(paste(faults[failed[, 2L]], "in", said_series(tests$index[failed[, 1L]])))
  }
  judged(
    least, least >= 0.05,
    c(paste0("The residuals show ", format_list(found()), "."), see_also("residual_tests")),
    "no series has five residuals."
  )
}

ices_peels_verdict <- function(retrospective) {
  courses <- retrospective$courses
  key <- paste(courses$quantity, round(courses$year, 5))
  full <- courses[courses$peel == 0L, ][match(key, key[courses$peel == 0L]), ]
  is_sound <- courses$peel %in% retrospective$peels$peel[is.na(retrospective$peels$failure)]
  is_outside <- is_sound & (courses$estimate < full$lower | courses$estimate > full$upper)
  rho <- max(abs(retrospective$rho$rho))
  worst <- retrospective$rho$rho[which.max(abs(retrospective$rho$rho))]
  faults <- c(
    if (isTRUE(rho > 0.2)) sprintf("Mohn's rho is beyond 0.2 (it is %.2f)", worst),
    if (any(is_outside, na.rm = TRUE)) "a peel leaves the full fit's interval",
    if (retrospective$rho$failed[1L] > 0L) "a peel failed"
  )
  is_other <- length(faults) > 0L && isTRUE(rho <= 0.2)
  judged(
    rho, length(faults) == 0L,
    c(
      paste0("The fit changes as years are removed: ", format_list(faults), "."),
      see_also("retrospective")
    ),
    "no peel gave an estimate.",
    threshold = if (is_other) "every peel sound, and within the intervals"
  )
}

# The value is the share of the converged starts that end at the fit's MSY and status.
starts_verdict <- function(fit, count = 30L) {
  model <- model_of(fit)
  centre <- fit$core$parameters
  is_free <- model$parameters$lower < model$parameters$upper
  shifts <- with_seed(1, stats::runif(length(centre) * count, -log(10), log(10)))
  plan <- list(points = centre + is_free * matrix(shifts, length(centre)), states = fit$core$states)
  found <- engine_descend(model$setup, plan, progress_reporter("Restarting"))
  rows <- final_rows(fit$quantities, c("msy", "b_bmsy", "f_fmsy"))
  is_converged <- !is.na(found$objective)
  gaps <- abs(found$outputs[rows, is_converged, drop = FALSE] - log_estimates(fit)[rows])
  others <- sum(colSums(gaps > 0.01, na.rm = TRUE) > 0)
  least <- min(found$objective + (model$offset %||% 0), Inf, na.rm = TRUE)
  judged(
    1 - others / sum(is_converged), others == 0L,
    sprintf(
      "Of %d random starts, %d converged and %d ended elsewhere; %s.", count, sum(is_converged),
      others,
      if (least < deviance(fit) - 0.01) "one fits better than this fit" else "none fits better"
    ),
    "no random start converged."
  )
}
