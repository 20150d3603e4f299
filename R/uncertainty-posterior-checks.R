# Whether a posterior can be trusted: its priors, and what it inherits from its fit.

# `fit` is the one that was sampled, as it stood before the draws.
posterior_checks <- function(draws, fit) {
  # Sampling cures a poor optimum, but not poor data or a model that misses them.
  kept <- checks_of(fit)[about_checks(fit$checks$check)$of_data %in% TRUE, ]
  peaks <- exp(draws$values[, fit$quantities$quantity == "bmsy_k"])
  verdicts <- c(
    sampler_verdicts(draws),
    list(q_prior = q_prior_verdict(draws), bounds = pressed_verdict(draws)),
    production_limit_verdict(fit$settings, peaks)
  )
  own <- check_table_of(Filter(length, verdicts), headings_of(fit))
  draws$checks <- stack_tables(list(own, kept))
  with_verdicts(draws, inherited_verdicts(as_fit(draws), fit))
}

# A fit that the data do not determine stays a failure while the cause is there: an assumption that
# does not hold, or a lack of information that no prior has made up for.
inherited_verdicts <- function(posterior, fit) {
  if (!model_properties(fit)$has_index) {
    return(list(identifiable = catch_only_verdict(NA_real_)))
  }
  limits <- interval_table(posterior, final_rows(fit$quantities, c("msy", "b_bmsy")), 0.95)
  spread <- max(limits$upper / limits$lower)
  unknown <- unknown_keys(limits$quantity, limits, 10)
  own <- fit$checks[fit$checks$check == "identifiable", ]
  is_numerical <- any(
    fit$checks$status[fit$checks$check %in% c("convergence", "gradient")] == "fail"
  )
  has_failed <- own$status == "fail" && !is_numerical && !isTRUE(fit$core$is_only_a_start)
  assumptions <- if (has_failed && is_status_lost(fit)) assumption_verdicts(posterior)
  causes <- names(Filter(function(found) found$status != "pass", assumptions))
  c(assumptions, list(identifiable = if (length(causes)) {
    verdict(spread, fails = TRUE, advice = c(
      paste0(
        "The fit fails its checks, and sampling keeps the assumption behind that: see ",
        format_list(for_console(causes, gsub("_", " ", causes))), "."
      ),
      "Change it, or estimate it."
    ))
  } else if (is_left_open(posterior$quantities, posterior$uncertainty)) {
    is_of_scale <- identical(unknown, "msy")
    wide <- c("MSY", "B/Bmsy")[limits$upper / limits$lower > 10]
    verdict(spread, has_failed && length(unknown) > 0L, TRUE, is_of_scale = is_of_scale, c(
      paste("The data and priors leave", format_list(wide), "uncertain by over a factor of 10."),
      "Add data, or what else is known of the stock."
    ))
  } else if (has_stock_priors(fit$settings)) {
    if (nzchar(own$advice)) resting_on_priors(spread) else verdict(spread)
  } else {
    verdict(spread, warns = own$status != "pass", advice = c(
      paste(
        "The data alone do not settle this fit, so it rests on default priors that you did not",
        "choose."
      ),
      for_console("See prior_sensitivity(), and give your own.", "Give your own.")
    ))
  }))
}

# A stock that is surely depleted has its answer, whether it is at 1% of Bmsy or 20%.
is_left_open <- function(quantities, uncertainty) {
  rows <- final_rows(quantities, c("msy", "b_bmsy"))
  limits <- interval_limits(quantities, uncertainty, rows, 0.95)
  any(limits$upper / limits$lower > 10 & c(TRUE, limits$upper[2L] > 1))
}

# A mode and a median always differ a little, and by more in a wide posterior.
agreement_verdict <- function(fit, posterior) {
  if (has_failed(fit) || !model_properties(fit)$has_index) {
    return(NULL)
  }
  rows <- final_rows(fit$quantities, answer_quantities)
  sampled <- interval_table(as_fit(posterior), rows, 0.8)
  estimates <- fit$quantities$estimate[rows]
  is_outside <- estimates < sampled$lower | estimates > sampled$upper
  gaps <- ifelse(is_outside, expm1(abs(log(estimates / sampled$estimate))), 0)
  worst <- which.max(gaps)
  list(agreement = verdict(gaps[worst], warns = gaps[worst] > 0.2, advice = c(
    sprintf(
      "The fit and its posterior disagree: %s is %s in the fit and %s here.",
      c("the final B/Bmsy", "F/Fmsy", "MSY")[worst], format_number(estimates[worst], 3),
      format_number(sampled$estimate[worst], 3)
    ),
    "The fit is one peak, and the posterior weighs all that fit.", see_also("prior_sensitivity")
  )))
}

# A prior that is flat in q is, on the log scale, one proportional to q. To first order, such
# weights move the mean of a quantity by its covariance with their logarithm.
q_prior_verdict <- function(draws) {
  names <- flat_q_names(draws$fit$settings$priors)
  if (length(names) == 0L) {
    return(NULL)
  }
  quantities <- draws$fit$quantities
  log_weight <- rowSums(draws$values[, named_rows(quantities, names), drop = FALSE])
  shift <- stats::cov(draws$values[, final_rows(quantities, "b_bmsy")], log_weight)
  verdict(abs(expm1(shift)), warns = abs(expm1(shift)) > 0.1, advice = c(
    sprintf(
      "The priors that are flat in q %s the final B/Bmsy by roughly %.0f%%, %s",
      if (shift < 0) "lower" else "raise", 100 * abs(expm1(shift)), "against ones flat in log q."
    ),
    "A fit does not feel them, so compare a lognormal prior on q."
  ))
}

# The draws press on one of the user's bounds if their median is within 1.25 standard deviations of
# it, or beyond a soft one. Of a normal distribution, such a bound cuts off over a third.
pressed_verdict <- function(draws) {
  settings <- draws$fit$settings
  is_flat <- vapply(settings$priors, function(prior) prior$family == "uniform", logical(1))
  hard <- union(names(settings$bounds), names(settings$priors)[is_flat])
  ranges <- c(
    lapply(stats::setNames(nm = hard), allowed_range, restrictions = settings),
    soft_bounds_by_year(settings$soft_bounds, catch_years(draws$fit))
  )
  if (length(ranges) == 0L || !model_properties(draws$fit)$has_index) {
    return(NULL)
  }
  logs <- draws$values[, named_rows(draws$fit$quantities, names(ranges)), drop = FALSE]
  ends <- log(vapply(ranges, `[`, numeric(2), 1:2))
  # An unfished start is no arbitrary limit.
  ends[2L, names(ranges) == "initial" & ends[2L, ] == 0] <- Inf
  medians <- apply(logs, 2L, stats::median)
  room <- rbind(medians - ends[1L, ], ends[2L, ] - medians)
  is_pressed <- which(pmin(room[1L, ], room[2L, ]) < 1.25 * apply(logs, 2L, stats::sd))
  nearest <- exp(ends[cbind(1L + (room[2L, is_pressed] < room[1L, is_pressed]), is_pressed)])
  names <- names(ranges)[is_pressed]
  names <- ifelse(is_status_name(names), undated(names), names)
  verdict(length(unique(names)), warns = length(names) > 0L, advice = paste0(
    "The draws press on a bound: ",
    format_list(unique(paste(said_quantities(names), "at", format_number(nearest)))),
    ". So the bound, and not the data alone, shapes the answer. Widen it if you are unsure of it",
    if (any(grepl("^q(_|$)", names))) "; one on q depends on the index's unit", "."
  ))
}

flat_q_names <- function(priors) {
  is_flat <- vapply(priors, function(prior) prior$family == "uniform", logical(1))
  grep("^q(_|$)", names(priors)[is_flat], value = TRUE)
}
