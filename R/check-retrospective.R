#' Retrospective analysis
#'
#' Refits without the last year of data, then without the last two, and so on. If the final status
#' is always revised the same way, the latest estimate is probably biased too.
#'
#' Each such refit is a *peel*. Its error is its final status over the full fit's status in that
#' year, minus 1, and Mohn's rho is the mean of those errors. A rho of 0.2 for B/Bmsy says that past
#' assessments were 20% more hopeful than hindsight. From -0.15 to 0.20 is usually accepted. Beyond
#' that, look for a change in catchability, productivity or reporting, and advise with more caution.
#'
#' The final biomass is that at the start of the year after the last catch. A peel drops fixed
#' values, bounds and priors on the status of its removed years. Removing years that have no index
#' changes nothing and would draw rho towards 0, so the first peel is the one that removes the last
#' index value.
#'
#' A continuous-time fit is cut at whole years before its last time, and each peel's status is the
#' mean over its last whole calendar year.
#'
#' A peel fails if it cannot be fitted, has no clear optimum, ends on a limit of the search, or fits
#' one of several indices all but exactly. It is then marked and left out of rho. A posterior is
#' sampled afresh for each peel, under the same priors, and the peel fails if its chains disagree or
#' diverge. A bootstrap gives its fit's peels. A peel that has an optimum, but would fail the
#' `identifiable` check for the width of its intervals, counts in rho and is marked as undetermined.
#'
#' @section Peels of your own:
#' An index from a model, such as a standardised CPUE, changes in every year when years are added.
#' A true retrospective then estimates it afresh for each peel. Give those data sets as `peels`, and
#' each is fitted with the full fit's settings. Or give their fits. A setting that names a removed
#' year makes that peel fail. Each peel is numbered by the years that it lacks.
#'
#' @param fit An [assess()]ment. Or a fit from [fit_production()], [fit_state_space()],
#'   [fit_age_structured()] or [fit_transition()], or its bootstrap or posterior. For
#'   `retrospective()`, also a list of them or a result of [fit_many()]: the one that ends last is
#'   then the full fit, and the others are its peels.
#' @param peels The number of refits. Or a list of data sets, SPiCT lists or fits.
#' @param object The result.
#' @param ... Must be empty.
#' @return A list of data frames:
#' * `rho`: `quantity`, `rho`, and how many peels were `used` and `failed`, for B/Bmsy and F/Fmsy.
#' * `rho_amounts`: the same for `biomass`, `f` and `msy`. A production model knows these less well
#'   than the ratios, so no check judges them.
#' * `peels`: the years removed as `peel`, `last_year`, the final `msy`, `b_bmsy` and `f_fmsy`,
#'   their `b_bmsy_error` and `f_fmsy_error`, the reason for any `failure`, and whether each is
#'   `undetermined`. Then `biomass` and `f`, their errors, and `msy_error`.
#' * `courses`: the status in every year, by `peel`; peel 0 is the full fit.
#' * `amounts`: the same for `biomass` and `msy`.
#' @seealso [hindcast()], [residual_tests()], [leave_one_out()], and [check_fit()] to run them all.
#' @examples
#' peels <- retrospective(fit_production(swordfish))
#' peels
#' plot(peels)
#' @export
retrospective <- function(fit, peels = 5, ...) {
  check_dots_empty(...)
  if (inherits(fit, "surplus_many") || is.list(fit) && !is.object(fit)) {
    if (!missing(peels)) abort_input("{.arg fit} is a list of fits, so they are the {.arg peels}.")
    fits <- longest_first(if (is.object(fit)) grid_fits(fit) else fit)
    return(retrospective(fits[[1L]], fits[-1L]))
  }
  full <- dynamic_fit(fit)
  check_can_do(full, "diagnostics")
  if (is.list(peels)) {
    found <- given_peels(fit, peels)
    return(new_retrospective(full, found$parts, found$refits))
  }
  parts <- peel_parts(full, check_peels(peels, full))
  refits <- map_showing("Peeling", parts, function(part) refit_part(fit, part))
  last_year <- min(vapply(parts, `[[`, integer(1), "last_year"))
  new_retrospective(full, parts, refits, describe_lost_knowledge(full$settings, last_year))
}

new_retrospective <- function(full, parts, refits, notes = NULL) {
  peel <- vapply(parts, `[[`, integer(1), "peel")
  failure <- failures_of(refits)
  names <- c("b_bmsy", "f_fmsy", intersect(c("biomass", "f", "msy"), full$quantities$quantity))
  finals <- lapply(stats::setNames(nm = names), function(name) {
    unlist(Map(peel_status, refits, parts, name))
  })
  errors <- Map(function(final, name) {
    reference <- vapply(parts, peel_status, numeric(1), fit = full, name = name)
    # A year without a catch has no F to be wrong about.
    ifelse(is.na(failure) & reference > 0, final / reference - 1, NA_real_)
  }, finals, names)
  rho <- mohns_rho(errors, failure)
  names(errors) <- paste0(names, "_error")
  table <- as_table(c(
    list(
      peel = peel, last_year = vapply(parts, `[[`, integer(1), "last_year"),
      msy = vapply(refits, final_estimates, numeric(1), "msy")
    ),
    finals[1:2], errors[1:2],
    list(failure = failure, undetermined = is.na(failure) & vapply(refits, is_undetermined, NA)),
    finals[names %in% c("biomass", "f")], errors[-(1:2)]
  ))
  by_peel <- function(trajectories) {
    table <- trajectories(stats::setNames(c(list(full), refits), c(0L, peel)), "peel")
    if (length(table)) replace(table, "peel", as.integer(table$peel))
  }
  result <- new_result(
    "surplus_retrospective",
    rho = take_rows(rho, 1:2), peels = table, courses = by_peel(status_trajectories),
    caution = caution_of(full, TRUE), amounts = by_peel(amount_trajectories),
    rho_amounts = take_rows(rho, seq_along(names)[-(1:2)])
  )
  notes <- c(notes, describe_held_peels(stats::setNames(refits, peel)[is.na(failure)]))
  if (length(notes)) result$note <- paste(notes, collapse = " ")
  result$productivity <- describe_refits_reference(full)
  result
}

is_undetermined <- function(refit) isTRUE(refit$is_undetermined)

mohns_rho <- function(errors, failure) {
  used <- vapply(errors, function(error) sum(!is.na(error)), integer(1), USE.NAMES = FALSE)
  rho <- vapply(errors, mean, numeric(1), na.rm = TRUE, USE.NAMES = FALSE)
  new_table(
    quantity = names(errors), rho = replace(rho, used == 0L, NA), used = used,
    failed = rep(sum(!is.na(failure)), length(errors))
  )
}

describe_held_peels <- function(refits) {
  held <- Filter(length, lapply(refits, `[[`, "on_bound"))
  if (length(held)) {
    paste0(
      "Your bounds hold peel ", format_list(names(held)), " (", format_list(unique(unlist(held))),
      "), so rho depends on them."
    )
  }
}

describe_lost_knowledge <- function(settings, last_year) {
  named <- function(settings) c(restricted_names(settings), names(settings$soft_bounds))
  # The default prior on fishing moves to the peel's last year.
  settings$priors <- with_fishing_prior_until(settings$priors, last_year)
  lost <- setdiff(named(settings), named(without_later_knowledge(settings, last_year, NULL)))
  if (length(lost)) {
    paste0(
      "A peel loses what you set for ", format_list(lost), " once that year is removed, which can ",
      "cause a pattern by itself."
    )
  }
}

# A status at the end of a peel, in the peel itself or in the full fit.
peel_status <- function(fit, part, name) {
  if (name == "msy") {
    is_changing <- "current_msy" %in% fit$quantities$quantity
    return(if (is_changing) peel_status(fit, part, "current_msy") else final_estimates(fit, "msy"))
  }
  own <- fit$quantities[fit$quantities$quantity == name, ]
  is_averaged <- isTRUE(part$is_averaged)
  # A transition fit's biomass ends with its last year, and any other annual fit's a year later.
  is_later <- !is_averaged && sum(fit$quantities$quantity == "f_fmsy") < NROW(own)
  values <- own$estimate[floor(own$year + time_rounding) == part$last_year + is_later]
  if (length(values)) mean(values) else NA_real_
}

# One saved by 0.1.0 or 0.2.0 has the rho of the status alone.
all_rho <- function(x) rbind(x$rho, x[["rho_amounts"]])

#' @export
print.surplus_retrospective <- function(x, ...) {
  print_wrapped(c(check_format(x)$caution, "Mohn's rho"))
  print_table(all_rho(x))
  writeLines("")
  print_table(x$peels[seq_len(match("f_fmsy_error", names(x$peels)))])
  if (any(x$peels[["undetermined"]])) {
    print_wrapped(paste0(
      "CAUTION: the data do not determine peel ", format_list(x$peels$peel[x$peels$undetermined]),
      ". Rho counts such peels, so it says little of bias."
    ))
  }
  for (note in c(x[["productivity"]], x[["note"]])) print_wrapped(note)
  print_failures(paste("peel", x$peels$peel), x$peels$failure)
  invisible(x)
}
