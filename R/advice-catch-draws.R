# Catch options from draws of the stock: of an annual fit, a bootstrap, a posterior or an ensemble.

forecast_by_draws <- function(view, plan) {
  if (plan$is_judged_at_end || length(plan$safeguard) || plan$interim_error != 1) {
    abort_input(
      "{.arg judged_at}, {.arg safeguard} and {.arg interim_error} are for a continuous-time fit."
    )
  }
  check_number(plan$draws, "draws", at_least = 100, at_most = 1e5, whole = TRUE)
  check_named_years(plan$named_interim, "interim", view$last_year)
  interval <- drawn_period(view$fit, plan, view$last_year + 1)
  waiting <- interval[1L] - view$last_year - 1
  base <- list(
    years = 1, interim = plan$interim %||% rep(1, waiting), is_interim_f = is.null(plan$interim)
  )
  state <- with_seed(1, with_process_errors(present_state(view, plan$draws), base, NULL))
  run <- function(kind, amount) {
    run_policy(state, c(base, kind = kind, amount = list(amount)))$values
  }
  now <- waiting + 1L
  current <- run("last_f", 1)
  at_start <- function(name, share = NULL) {
    stats::quantile(current[[name]][, now], share %||% 0.5, names = FALSE)
  }
  outcome <- function(option) {
    rule <- option[["rule"]]
    values <- if (length(rule)) {
      caution <- (at_start("f_fmsy", option$f_share) / at_start("f_fmsy")) %|% 1
      target <- engine_rule_target(rule, at_start("b_bmsy", option$b_share))
      run("rule", rule_at(min(caution, 1) * target, rule$percentile))
    } else if (length(option[["catch"]])) {
      run("catch", option$catch)
    } else {
      run("last_f", option$factor)
    }
    median_of <- function(name, year = now) stats::median(values[[name]][, year])
    status <- stats::quantile(values$b_bmsy[, now + 1L], c(0.5, 0.025, 0.975), names = FALSE)
    new_table(
      catch = median_of("catch"), f = median_of("f"), f_fmsy = median_of("f_fmsy"),
      biomass = median_of("biomass", now + 1L), b_bmsy = status[1L], b_bmsy_lower = status[2L],
      b_bmsy_upper = status[3L]
    )
  }
  list(
    interval = interval, evaluated = interval[2L], interim_start = view$last_year + 1,
    start = c(
      biomass = at_start("biomass"), b_bmsy = at_start("b_bmsy"),
      bmsy = stats::median(state$stocks$bmsy), fmsy = stats::median(state$stocks$fmsy)
    ),
    last_catch = view$last_catch, last_option = list(`Last catch` = list(catch = view$last_catch)),
    notes = c(describe_source(state), describe_unused_time(view$fit, interval)), outcome = outcome
  )
}

describe_unused_time <- function(fit, interval) {
  management <- fit[["settings"]]$management
  if (length(management) && management$evaluated != management$interval[2L]) {
    sprintf("Draws move a year at a time, so the status is at %d and not at maneval.", interval[2L])
  }
}

# Draws start from `first_year`, and move a year at a time.
drawn_period <- function(fit, plan, first_year) {
  count <- length(plan$interim)
  as_written <- fit[["settings"]]$management$interval
  if (count > 0L && isTRUE(as_written[1L] <= first_year)) as_written <- NULL
  interval <- plan$interval %||% as_written %||% (first_year + count + 0:1)
  waiting <- interval[1L] - first_year
  if (waiting < 0 || waiting > 100 || any(interval != round(interval[1L]) + 0:1)) {
    abort_input(
      "Advice from draws is for one calendar year from {first_year} on, not for
       {format_interval(interval)}.",
      i = "Give that year as {.arg interval}."
    )
  }
  if (count > 0L && model_properties(fit)$times$catches_end < first_year - time_rounding) {
    abort_input(
      "These draws already run on to {first_year} at the last F, so they take no {.arg interim}
       catch.",
      i = "Add the catch to the data, or ask the fit itself for advice."
    )
  }
  if (count > 0L && count != waiting) {
    abort_input("{.arg interim} has {count} catch{?es}, but the interim is {waiting} year{?s}.")
  }
  interval
}
