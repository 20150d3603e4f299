#' Retrospective analysis
#'
#' Refits without the last year of data, then without the last two, and so on. If the final status
#' is always revised the same way, the latest estimate is probably biased too.
#'
#' A peel's error is its final status over the full fit's status in that year, minus 1. Mohn's rho
#' is the mean error. As everywhere, the final biomass is that at the start of the year after the
#' last catch. A peel drops fixed values, bounds and priors on the status of its removed years.
#' Removing years that have no index changes nothing and would draw rho towards 0, so the first peel
#' is the one that removes the last index value.
#'
#' A peel fails if it cannot be fitted, has no clear optimum, ends on a limit of the search, or fits
#' one of several indices all but exactly. It is then marked and left out of rho. A posterior is
#' sampled afresh for each peel, under the same priors, and the peel fails if its chains disagree or
#' diverge. A bootstrap gives its fit's peels.
#'
#' @param fit A fit from [fit_production()], [fit_state_space()] or [fit_transition()], or its
#'   bootstrap or posterior.
#' @param peels The number of refits.
#' @param object The result.
#' @param ... Must be empty.
#' @return A list of data frames:
#' * `rho`: `quantity`, `rho`, and how many peels were `used` and `failed`.
#' * `peels`: the years removed as `peel`, `last_year`, the final `msy`, `b_bmsy` and `f_fmsy`,
#'   their `b_bmsy_error` and `f_fmsy_error`, and the reason for any `failure`.
#' * `courses`: the status in every year, by `peel`; peel 0 is the full fit.
#' @seealso [hindcast()], [residual_tests()], [leave_one_out()], and [check_fit()] to run them all.
#' @examples
#' peels <- retrospective(fit_production(swordfish))
#' peels
#' plot(peels)
#' @export
retrospective <- function(fit, peels = 5, ...) {
  check_dots_empty(...)
  full <- dynamic_fit(fit)
  years_unseen <- max(catch_years(full)) - max(full$observations$year)
  peel <- years_unseen + seq_len(check_peels(peels, full))
  last_year <- max(catch_years(full)) - peel
  refits <- map_showing("Peeling", last_year, function(year) {
    refit_part(fit, list(known_until = year, last_year = year))
  })
  finals <- vapply(refits, final_estimates, numeric(3), c("msy", "b_bmsy", "f_fmsy"))
  table <- new_table(
    peel = peel, last_year = last_year, msy = finals[1L, ], b_bmsy = finals[2L, ],
    f_fmsy = finals[3L, ]
  )
  failure <- failures_of(refits)
  errors <- lapply(c(b_bmsy = "b_bmsy", f_fmsy = "f_fmsy"), function(name) {
    reference <- rev(estimate_of(full, name))[peel + 1L]
    # A year without a catch has no F to be wrong about.
    ifelse(is.na(failure) & reference > 0, table[[name]] / reference - 1, NA_real_)
  })
  table[paste0(names(errors), "_error")] <- errors
  table$failure <- failure
  used <- vapply(errors, function(error) sum(!is.na(error)), integer(1), USE.NAMES = FALSE)
  rho <- vapply(errors, mean, numeric(1), na.rm = TRUE, USE.NAMES = FALSE)
  trajectories <- status_trajectories(stats::setNames(c(list(full), refits), c(0L, peel)), "peel")
  trajectories$peel <- as.integer(trajectories$peel)
  new_result(
    "surplus_retrospective",
    rho = new_table(
      quantity = names(errors), rho = replace(rho, used == 0L, NA), used = used,
      failed = rep(sum(!is.na(failure)), 2L)
    ),
    peels = table, courses = trajectories, caution = caution_of(full)
  )
}

#' @export
print.surplus_retrospective <- function(x, ...) {
  print_wrapped(c(check_format(x)$caution, "Mohn's rho"))
  print_table(x$rho)
  writeLines("")
  print_table(x$peels[names(x$peels) != "failure"])
  print_failures(paste("peel", x$peels$peel), x$peels$failure)
  invisible(x)
}
