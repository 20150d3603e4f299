#' Check whether a fit can be trusted
#'
#' A fit always returns numbers, even when the data cannot support them. These checks say whether to
#' believe them. Each one passes, warns or fails, and its `advice` says what was found.
#'
#' * **A failure** means that the numbers should not be used. Every printout, plot and report of the
#'   fit then says NOT RELIABLE. If all that fails is the width of MSY's interval, that is said of
#'   MSY and of catch limits, and the status is still given. If you judge that a failure does not
#'   matter, say why with [accept_check()].
#' * **A warning** means that the answer may stand, but rests on something that you should look at.
#'
#' Read `identifiable` first, as it sums up the rest. Each item below says what a check means, when
#' it warns or fails, and what to do. A gap of 1.92 in log-likelihood appears often: it is the edge
#' of a 95% interval, so a fit within it is one that the data cannot rule out.
#'
#' @section Is the answer determined?:
#' **`identifiable`** is how many times larger the upper 95% limit is than the lower, for the least
#' certain of MSY, K and B/Bmsy.
#'
#' It fails if that of MSY is above 10, or if the interval of B/Bmsy includes 1 and reaches below
#' 0.1 or up to 10. It fails if another check does. It also fails if the data cannot rule out a
#' stock of unlimited size, or one that hardly regrows, so that the catches have simply run it down.
#' That is usual when the index has only ever gone down. Give the fit what you know from elsewhere,
#' with `priors` or `fixed`, or use [assess()].
#'
#' Otherwise it warns above 10, or if the interval is in doubt. That is so if there is a rival
#' optimum, if a parameter fits as well at the edge of its range, if one of your bounds holds the
#' fit, if `fit` warns, if the profile likelihood reaches well beyond the usual interval, or if a
#' stock 0.01% smaller would have collapsed. Look at [profile()][profile.surplus_fit], or use
#' [sample_posterior()].
#'
#' A fit that only your priors determine passes, with a note that says so.
#'
#' @section Do the data say enough?:
#' * **`length`** is the number of years with an index. It warns under 15 and fails under 8. A short
#'   series needs priors.
#' * **`contrast`** is the highest fitted biomass over the lowest, in those years. A stock that has
#'   hardly changed shows little of how it responds to fishing. It warns under 1.3 and fails under
#'   1.1. Use priors, or an index that reaches further back.
#' * **`last_catch`** warns if only the last catch is 0, which often stands for one not yet known.
#'   If so, enter `NA` or remove the row.
#' * **`effort`** warns if effort drives the model but was worked out as catch over CPUE, so that it
#'   carries the errors of both. Let the catch drive the model instead.
#'
#' @section Does the model describe them?:
#' * **`fit`** is the gain in log-likelihood over a stock that never changes. It warns under 1.92,
#'   and fails under -1.92, as the catches then do not explain the index. Check that the two are of
#'   the same stock. It also warns if the standardised residuals have a standard deviation above
#'   1.4, or if an index's errors have one above 1. It fails if either is above 2. It warns of an r
#'   above 2 in annual dynamics, where the modelled stock swings by itself.
#' * **`autocorrelation`** is that of the residuals from year to year. It warns if it is above 0.5
#'   and significant. The model is then missing a trend, and its intervals are too narrow. Allow for
#'   process error, or for a change in catchability.
#' * **`removals`** is the largest factor between a year's reported catch and what the fit removes,
#'   in a model that estimates its catches. A year counts if they differ by over a quarter of the
#'   mean catch, and an unknown catch is held against the highest known one. It warns above 2, or if
#'   a gap in a SPiCT list may be a closure whose 0 was dropped. Check that catch, and enter a
#'   closure as 0.
#' * **`priors`** shows how far any estimate lies in the tail of its prior. It is the prior's chance
#'   of a value so extreme. It warns under 0.005, as the prior and the data then disagree. Check the
#'   units of both.
#' * **`variances`** warns if one of a state-space fit's errors has shrunk to 0, or is above 1. The
#'   data seldom tell process error from observation error, so give each a prior. One that a tight
#'   prior holds near 0 is not counted.
#' * **`sizes`** compares the observed sizes with those that the catches and indices imply. It is
#'   their average gap, in standard deviations of the bias and drift that the model allows. It warns
#'   above 2 and fails above 4. Check the units, growth, M and selectivity.
#' * **`time_step`** warns if sizes are fitted for fish with an M above 0.8, and fails above 1.2.
#' * **`yield_peak`** warns if an age-structured model's yield rises with F for ever, as it can when
#'   fish spawn long before they are caught. Fmsy is then taken as 3, so manage by the spawning
#'   potential ratio.
#' * **`status_bounds`** warns if your bounds hold the status in any year. The answer is then partly
#'   yours.
#' * **`production_limit`** is the share of draws in which the `production_limit` of
#'   [annual_options()] lies above Bmsy/K, so that MSY is not what it seems. It warns above 0.05 and
#'   fails above 0.5. Lower the limit.
#' * **`reference_points`** is how far process error moves a continuous-time fit's reference points.
#'   It warns above 0.25, or if they do not exist. Use the deterministic ones.
#'
#' @section Did the computation work?:
#' * **`convergence`** fails if the search ended without finding an optimum, and **`gradient`** if
#'   it ended over 0.01 standard errors from one. Estimate fewer parameters, or add priors.
#' * **`hessian`** fails if two parameters can be traded against each other without changing the
#'   fit, so that neither has a standard error. Its value runs from 1, for parameters that are
#'   independent, down to 0, and fails at 1e-10. Fix one of them, or give it a prior.
#' * **`bounds`** warns if an estimate is on one of your bounds. It fails if one is on a limit of
#'   the search, which means that the data put no limit on it. It also fails if the fitted stock
#'   falls below 0.01% of K, or if one index among several is fitted exactly and so overrules the
#'   rest. That can happen by chance to an index of up to 10 values. So `bounds` warns if such an
#'   index's error is under a third of the longest index's, and fails under a fifth. Give that index
#'   standard errors, a prior or a lower bound.
#' * **`optima`** warns if a second optimum fits within 1.92, and differs by 20% in MSY or B/Bmsy.
#'   The intervals are widened to cover both. Decide between them with outside knowledge.
#' * **`laplace`** warns if the approximation behind a state-space likelihood was rough. For an
#'   annual model, [sample_posterior()] is exact.
#' * **`grid`** warns if, in continuous time, r or F times the length of a step is above 0.5, or
#'   if the catches do not fill whole steps. Take more steps a year.
#'
#' [sample_posterior()] and [bootstrap_fit()] describe the checks of their draws.
#'
#' @section Do the assumptions decide the answer?:
#' A production, state-space or age-structured fit that has not failed is refitted without each
#' thing that it takes as given.
#'
#' | Check | Present if | The refit |
#' |---|---|---|
#' | `initial`, `shape` | It is fixed | Has a prior about it, with an `sdlog` of 0.5 and 0.6 |
#' | `m`, `steepness` | It is fixed | Has the prior that [fit_age_structured()] suggests |
#' | `process_error` | There is none | Is [fit_state_space()]'s |
#' | `exact_index` | An index's estimated error is under 0.05 | Has an error of 0.1 |
#'
#' The check warns on any of three findings, which its `value` counts. The refit fits better by over
#' 1.92. It can no longer tell which side of Bmsy or Fmsy the stock is on. Or it moves MSY or the
#' status by over 10%, and out of the fit's interval. In a state-space fit, `exact_index` also warns
#' if the interval of B/Bmsy doubles. Either defend the assumption, or relax it, as [assess()] does.
#'
#' These refits are run here and when a fit is printed. So a fit's element `checks`, [glance()] and
#' [fit_many()] leave them out. So does this table, if the refit does not converge.
#'
#' @section Fox's methods, and other least-squares fits:
#' These judge "fits as well" by an F test. Equilibrium fits judge the effort at MSY in place of K
#' and B/Bmsy. Fits of mortality, growth and recruitment judge their two main parameters, fail at a
#' ratio of 100, and have further checks on their own pages. Fox's fits add these warnings.
#'
#' * **`equilibrium`**: CPUE fell to under 0.75 of an earlier level and stayed there, or the data
#'   have no years. Catch that ran the stock down is counted as sustainable. Compare
#'   [fit_production()].
#' * **`extrapolation`**: the effort at MSY is above any that was seen, so the peak is a guess.
#' * **`positive`**: the curve leaves no fish at efforts that caught some. Try a lower shape.
#' * **`bias`**: multiplicative errors lift the curve by over 2%, and by over half the standard
#'   error of log MSY. Compare another kind of `errors`.
#' * **`beta_or_shape`**: constant catchability with another shape fits as well, so the data do not
#'   show that catchability changes.
#' * **`grid`**: the best `beta` is at an end of its grid. Extend the grid.
#'
#' @section The full checklist:
#' With `diagnostics = TRUE`, a dynamic fit is also put through what a working group asks for. Each
#' check warns if it is not met or could not be made, except that `status_intervals` fails if an
#' interval includes 1 and reaches below 0.1 or up to 10. Several warnings together point to a
#' change in catchability or productivity that the model lacks.
#'
#' | Check | Asks | Passes |
#' |---|---|---|
#' | `residual_runs`, `residual_autocorrelation` | Are the residuals independent? | p from 0.05 |
#' | `residual_bias`, `residual_normality` | Are they centred and normal? | p from 0.05 |
#' | `residual_rmse` | Does every index follow the stock? | Errors up to 0.3 |
#' | `peels` | Does the fit stand without its last years? | None fails or is undetermined |
#' | `rho_b_bmsy`, `rho_f_fmsy` | Is status always revised one way? | Rho from -0.15 to 0.20 |
#' | `mase` | Does it predict better than the last value? | Under 1 |
#' | `leave_one_out` | Does one index decide MSY or B/Bmsy? | Within 20%, or the 95% interval |
#' | `bmsy_k` | Does production peak at a plausible size? | Bmsy/K from 0.1 to 0.9 |
#' | `status_intervals` | Is the status known well enough? | Limits within a factor of 10 |
#'
#' Each p is the least in [residual_tests()], times the number of indices tested. For a short-lived
#' stock, rho may be from -0.22 to 0.30. See also [retrospective()], [hindcast()] and
#' [leave_one_out()].
#'
#' @section ICES's checklist:
#' `diagnostics = "ices"` gives the conditions on which ICES accepts a continuous-time fit.
#'
#' | Check | Passes if |
#' |---|---|
#' | `convergence` | The search converged, on the exact form of Laplace's approximation |
#' | `standard_errors` | Every parameter has one |
#' | `residuals` | No series has bias, autocorrelation or non-normality at a p under 0.05 |
#' | `retrospective` | Mohn's rho is within 0.2 of 0, and the peels stay inside the intervals |
#' | `bmsy_k` | As above |
#' | `status_intervals` | The limits' powers of ten differ by at most 1, so 0.14 to 6.1 passes |
#' | `starts` | All that converge, of 30 random starts, reach this fit |
#' | `variances` | No error of the process, F or a series is above 1. ICES names no limit |
#'
#' @param fit An [assess()]ment, a fit, or its bootstrap or posterior. For an [ensemble()] or a
#'   result of [fit_many()], the checks of each fit are stacked.
#' @param ... Must be empty.
#' @param diagnostics `TRUE` to run the full checklist, or `"ices"` for ICES's.
#' @param peels The number of years for the retrospective and the hindcast.
#' @param short_lived Whether to allow the wider range of rho.
#' @return A data frame of `check`, `status` (`"pass"`, `"warn"` or `"fail"`), `value` and `advice`.
#'   The full checklist adds the `threshold` at which each passes. Where a check falls short for
#'   another reason than its value, it shows that condition and no value. If any check was
#'   [accepted][accept_check], the column `accepted` has the reason.
#' @examples
#' check_fit(fit_production(albacore))
#' check_fit(fit_state_space(swordfish), diagnostics = TRUE)
#'
#' # Ten years are too few
#' check_fit(suppressWarnings(fit_production(head(albacore, 10))))
#' @export
check_fit <- function(fit, ..., diagnostics = FALSE, peels = 5, short_lived = FALSE) {
  check_dots_empty(...)
  if (inherits(fit, "surplus_many")) {
    call <- match.call()
    given <- mget(setdiff(names(call)[-1L], "fit"), environment())
    return(stacked_by_fit(fit, function(one) do.call(check_fit, c(list(one), given))))
  }
  if (inherits(fit, "surplus_ensemble") && isFALSE(diagnostics) && length(fit[["checks"]])) {
    return(as.data.frame(as_checks(check_format(fit)$checks)))
  }
  full <- fit_behind(fit)
  check_flag(short_lived, "short_lived")
  checks <- if (is.character(diagnostics)) {
    check_choice(tolower(diagnostics), "diagnostics", "ices")
    check_can_do(full, "ices_checklist")
    ices_checklist(full, residual_tests(fit), retrospective(fit, peels))
  } else if (check_flag(diagnostics, "diagnostics")) {
    checklist(full, run_diagnostics(fit, peels), short_lived)
  } else if (missing(peels) && missing(short_lived)) {
    all_checks(full)
  } else {
    abort_input("{.arg peels} and {.arg short_lived} need {.code diagnostics = TRUE}.")
  }
  as_checks(with_reasons(checks, full))
}

#' @export
print.surplus_checks <- function(x, ...) {
  if (!all(c("check", "status", "value", "advice") %in% names(x)) || nrow(x) == 0L) {
    return(NextMethod())
  }
  table <- as.data.frame(x)[!names(x) %in% c("advice", "accepted")]
  print_table(stats::setNames(table, sub("^threshold$", "passes if", names(table))))
  if (any(nzchar(x$advice))) writeLines("")
  print_advice(x)
  invisible(x)
}
