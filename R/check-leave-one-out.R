#' Leave out each index in turn
#'
#' Shows how far the answer rests on any one index. If leaving one out changes the status, the
#' indices tell different stories, and a fit to them all is a compromise that may match neither.
#' Report them as [scenarios][compare_scenarios()] instead. Refits fail as in [retrospective()].
#'
#' @inheritParams retrospective
#' @param fit A fit with two indices or more, or its bootstrap or posterior.
#' @return A list of data frames. `refits` has the index `left_out`, the final `msy`, `b_bmsy` and
#'   `f_fmsy`, the relative `msy_change` and `b_bmsy_change` from the full fit, and the reason for
#'   any `failure`. `courses` has the status in every year, where `left_out` is `NA` for the full
#'   fit.
#' @examples
#' without <- leave_one_out(fit_state_space(swordfish))
#' without
#' plot(without)
#' @export
leave_one_out <- function(fit, ...) {
  check_dots_empty(...)
  full <- dynamic_fit(fit)
  check_can_do(full, "leave_one_out")
  indices <- removable_series(full)
  if (length(indices) < 2L) abort_input("The fit has one index, so none can be left out.")
  year <- max(catch_years(full))
  known_until <- max(year, full$observations$year)
  refits <- map_showing("Refitting", indices, function(index) {
    refit_part(fit, list(known_until = known_until, last_year = year, left_out = index))
  })
  names <- c("msy", "b_bmsy", "f_fmsy")
  finals <- vapply(refits, final_estimates, numeric(3), names)
  failure <- failures_of(refits)
  changes <- finals / final_estimates(full, names) - 1
  changes[, !is.na(failure)] <- NA
  fits <- stats::setNames(c(list(full), refits), c(NA, indices))
  result <- new_result(
    "surplus_leave_one_out",
    refits = new_table(
      left_out = indices, msy = finals[1L, ], b_bmsy = finals[2L, ], f_fmsy = finals[3L, ],
      msy_change = changes[1L, ], b_bmsy_change = changes[2L, ], failure = failure
    ),
    courses = status_trajectories(fits, "left_out"),
    caution = caution_of(full, TRUE), amounts = amount_trajectories(fits, "left_out")
  )
  result$productivity <- describe_refits_reference(full)
  result
}

# A continuous-time model can do without its effort, but not its catch.
removable_series <- function(fit) {
  setdiff(fit$observations$index, intersect("catch", model_properties(fit)$fishery_series))
}

#' @export
print.surplus_leave_one_out <- function(x, ...) {
  print_wrapped(c(check_format(x)$caution, "The fit without each index"))
  print_table(x$refits[names(x$refits) != "failure"])
  print_wrapped(c(final_biomass_note, x[["productivity"]]))
  print_failures(paste("without", x$refits$left_out), x$refits$failure)
  invisible(x)
}
