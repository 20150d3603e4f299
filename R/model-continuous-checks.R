# What a continuous-time fit says of itself: its description, and its own checks.

#' @export
describe_model.surplus_continuous <- function(fit) {
  settings <- fit$settings
  form <- settings$form
  observations <- fit$observations
  counts <- table(factor(observations$index, unique(observations$index)))
  series <- said_series(names(counts))
  c(
    sprintf(
      "%s production model in continuous time, with %d steps a year%s; %s.",
      describe_shape(settings$shape), form$steps_per_year,
      if (form$spin_up > 0) sprintf(" and %g years of spin-up", form$spin_up) else "",
      describe_initial(settings$initial)
    ),
    sprintf(
      "Observations from %s to %s: %s.", format_time(min(observations$year)),
      format_time(fit$core$times$last_time), format_list(paste(counts, "of", series))
    ),
    describe_durations(observations$duration[observations$index == "catch"]),
    describe_closures(form$closure_starts, form$closure_durations),
    switch(form$seasons,
      spline = "F follows a seasonal spline.",
      deviations = "F follows a seasonal spline, with random deviations.",
      oscillator = "F follows a random seasonal oscillator."
    ),
    sprintf("The catchability of %s has a yearly trend.", said_series(names(form$trends))),
    describe_productivity(form),
    paste0(
      "Reference points are ", if (fit$core$is_stochastic) "stochastic." else "deterministic."
    ),
    settings$differences
  )
}

describe_closures <- function(starts, durations) {
  if (length(starts) == 0L) {
    return(NULL)
  }
  if (all(durations == 1)) {
    return(paste0("No fishing in ", format_years(starts), "."))
  }
  sprintf("No fishing in %d of the periods, in %s.", length(starts), format_years(floor(starts)))
}

describe_productivity <- function(form) {
  has_regimes <- length(form$regime_changes) > 0L
  causes <- c(
    if (!is.null(form[["covariate"]])) "with a covariate",
    if (form$has_random_productivity) "at random"
  )
  if (has_regimes || length(causes)) {
    changes <- if (has_regimes) paste("in", format_list(format_time(form$regime_changes)))
    sprintf(
      "Productivity changes %s. %s are for %s; F/Fmsy uses the Fmsy of its own time.",
      format_list(c(changes, causes)), format_list(said_quantities(c("msy", "fmsy"))),
      paste(
        c(if (has_regimes) "the last regime", if (length(causes)) "its baseline"), collapse = " at "
      )
    )
  }
}

#' @export
model_verdicts.surplus_continuous <- function(model, solution) {
  value_of <- function(name) estimate_of(solution, name)
  rates <- c(value_of("r"), value_of("f"), value_of("f_seasonal"))
  coarseness <- max(rates) / model$settings$form$steps_per_year
  is_uneven <- are_steps_uneven(model$observed$duration, model$settings$form$steps_per_year)
  list(
    reference_points = reference_verdict(model, value_of),
    grid = verdict(
      coarseness,
      warns = coarseness > 0.5 || is_uneven,
      advice = if (is_uneven) {
        paste(
          "The catches or efforts do not fill whole steps, so each is fitted to a longer or",
          "shorter time than its own. Take steps that divide them, such as 24 a year for months."
        )
      } else {
        "The stock changes too fast for steps this long. Take more steps a year."
      }
    )
  )
}

# Of the steps from the first catch to the last. A year in which any is unknown has the model's own
# catch for those, unless all are. The `doubt` is of gaps that may have been closures.
#' @export
yearly_removals.surplus_continuous <- function(model, solution) {
  steps <- removals_by_step(model, log_estimates(solution))
  form <- model$settings$form
  is_gap <- !steps$is_reported & steps$removed > 0
  is_within <- cumsum(!is_gap) > 0 & steps$time < model$setup$inputs$catches_end - time_rounding
  year <- floor(steps$time + time_rounding)[is_within]
  sums <- rowsum(cbind(steps$removed, steps$catch, !is_gap)[is_within, , drop = FALSE], year)
  is_gap <- is_gap[is_within] & isTRUE(form$may_lack_closures)
  list(
    year = unique(year), removed = sums[, 1L], reported = ifelse(sums[, 3L] > 0, sums[, 2L], NA),
    doubt = if (any(is_gap)) {
      c(
        sprintf(
          "The fit removes %s in gaps of %s, which may be closures that check.inp() dropped.",
          format_number(sum(steps$removed[is_within][is_gap]), 3), format_years(year[is_gap])
        ),
        "Give the list as it was before."
      )
    }
  )
}

# The value is the largest share by which process error moves a reference point.
reference_verdict <- function(model, value_of) {
  names <- c("msy", "bmsy", "fmsy")
  ratios <- vapply(names, function(name) {
    value_of(name) / value_of(paste0(name, "_deterministic"))
  }, numeric(1))
  change <- max(abs(ratios - 1))
  is_wanted <- model$settings$form$stochastic_below > 0 && !isTRUE(model$settings$shape <= 1)
  has_failed <- is_wanted && change < 1e-12
  is_fast <- value_of("fmsy_deterministic") >= 2
  verdict(
    change,
    warns = has_failed || change > 0.25 || (is_fast && change >= 1e-12),
    advice = if (has_failed) {
      paste0(
        "The stochastic reference points do not exist, as ",
        if (value_of("shape") <= 1) {
          "the shape is at most 1"
        } else if (is_fast) {
          "Fmsy is above 2"
        } else {
          "process error outweighs the stock's growth"
        },
        ", so the deterministic ones are used."
      )
    } else {
      paste(
        "The stochastic reference points are unsure:",
        if (is_fast) "they were derived for an Fmsy under 2." else "they move by over a quarter.",
        "Compare the deterministic ones."
      )
    }
  )
}

# A refit without the priors would double the time, so this asks whether the data have narrowed
# each informative prior on the stock.
#' @export
leans_on_priors.surplus_continuous <- function(model, solution) {
  priors <- model$settings$priors
  priors <- priors[names(priors) %in% c("r", "K", "msy", "fmsy", "bmsy", "initial")]
  spreads <- vapply(priors, function(prior) {
    diff(log(prior_quantile(prior, stats::pnorm(c(-1, 1))))) / 2
  }, numeric(1))
  errors <- solution$quantities$se[match(names(priors), solution$quantities$quantity)]
  any(spreads < 2 & errors > 0.8 * spreads)
}
