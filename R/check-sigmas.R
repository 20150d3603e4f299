# Whether the estimated spreads of the errors can be believed.

# The sigmas on a bound. One of 0 is no fault where standard errors account for all the scatter,
# but one index among several that is fitted exactly, or nearly so, has captured the fit. A
# state-space fit has its own check of variances.
held_sigmas <- function(model, quantities) {
  if (!is.null(model$error_names$process)) {
    return(list())
  }
  ratios <- short_index_ratios(model, quantities)
  rows <- quantities$se == Inf
  if (!any(rows) && length(ratios) == 0L) {
    return(list())
  }
  names <- quantities$quantity[rows]
  is_zero <- quantities$estimate[rows] < 1.001 * sigma_limits[1]
  sigma_of <- model$error_names$sigma[model$observed$index]
  is_exact <- is_zero & names %in% sigma_of[model$observed$se == 0]
  list(
    on_bound = names[!is_zero], exact = names[is_exact],
    tight = setdiff(names(ratios)[ratios < 1 / 3], names[is_exact]),
    captured = any(ratios < 0.2) || (any(is_exact) && !all(sigma_of %in% names[is_zero]))
  )
}

# The curve can thread a few points by chance, and their sigma then claims a precision that is not
# there. This gives each such sigma over that of the longest series. In simulations, 95% intervals
# cover about 80% where it is from a fifth to a third, and about half or less below that.
short_index_ratios <- function(model, quantities) {
  errors <- model$setup$errors
  if (sum(errors$is_sigma) < 2L) {
    return(numeric())
  }
  observed <- model$observed
  counts <- tabulate(errors$sigma[observed$weight > 0], length(errors$name))
  longest <- which.max(counts)
  is_short <- is_unaided(errors) & errors$lower < errors$upper & counts %in% 1:10
  short <- setdiff(which(is_short), c(longest, errors$sigma[observed$se > 0]))
  sigmas <- quantities$estimate[match(errors$name, quantities$quantity)]
  scatter <- sqrt(sigmas[longest]^2 + mean(observed$se[errors$sigma == longest]^2))
  stats::setNames(sigmas[short] / scatter, errors$name[short])
}

variances_verdict <- function(model, quantities) {
  has_errors <- model$error_names$sigma[model$observed$index[model$observed$se > 0]]
  rows <- which(quantities$role == "error" & startsWith(quantities$quantity, "sigma_"))
  is_free <- quantities$lowest[rows] < quantities$highest[rows]
  rows <- rows[is_free & !quantities$quantity[rows] %in% has_errors]
  sigmas <- stats::setNames(quantities$estimate[rows], quantities$quantity[rows])
  collapsed <- names(sigmas)[sigmas < collapsed_sigma]
  verdict(
    min(sigmas, 1),
    warns = length(collapsed) > 0L || any(sigmas > 1),
    advice = if (length(collapsed) == 0L) {
      paste(
        format_list(names(sigmas)[sigmas > 1]), "is above 1. Check the units, and any shared q."
      )
    } else {
      paste0(
        format_list(collapsed), " has collapsed to zero",
        if ("sigma_proc" %in% collapsed) ", so this is the observation-error fit",
        ". The data cannot tell the two errors apart; fix one, or keep the default priors."
      )
    }
  )
}
