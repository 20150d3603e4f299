# Catch options from draws of the stock: of an annual fit, a bootstrap, a posterior or an ensemble.

advice_by_draws <- function(x, plan, draws) {
  if (plan$is_judged_at_end || length(plan$safeguard) || plan$interim_error != 1) {
    abort_input(
      "{.arg judged_at}, {.arg safeguard} and {.arg interim_error} are for a continuous-time fit."
    )
  }
  state <- state_for_advice(x, draws)
  fit <- if (!inherits(x, "surplus_ensemble")) fit_behind(x)
  interval <- drawn_period(fit, plan, state$last_year + 1)
  waiting <- interval[1L] - state$last_year - 1
  base <- list(
    years = 1, interim = plan$interim %||% rep(1, waiting), is_interim_f = is.null(plan$interim)
  )
  state <- with_process_errors(state, base, NULL)
  run <- function(kind, amount) {
    run_policy(state, c(base, kind = kind, amount = list(amount)))$values
  }
  now <- waiting + 1L
  current <- run("last_f", 1)
  last_catch <- state$last_catch %||% utils::tail(state$catches, 1L)
  options <- advice_options(plan, last_catch, "Last catch", fit$settings$management$f_factor)
  rows <- map_showing("Projecting", options, function(option) {
    values <- if (!is.null(option[["rule"]])) {
      run("rule", cautious_rule(option, current$b_bmsy[, now], current$f_fmsy[, now]))
    } else if (!is.null(option[["catch"]])) {
      run("catch", option$catch)
    } else if (option$factor == 1) {
      current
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
  })
  list(
    options = cbind(option = names(options), stack_tables(rows)), interval = interval,
    interim_start = state$last_year + 1, last_catch = last_catch,
    biomass = stats::median(current$biomass[, now]), b_bmsy = stats::median(current$b_bmsy[, now]),
    caution = state$caution, notes = c(describe_source(state), describe_unused_time(fit, interval))
  )
}

describe_unused_time <- function(fit, interval) {
  management <- fit$settings$management
  if (length(management) && management$evaluated != management$interval[2L]) {
    sprintf("Draws move a year at a time, so the status is at %d and not at maneval.", interval[2L])
  }
}

# Draws start from `first_year`, and move a year at a time.
drawn_period <- function(fit, plan, first_year) {
  count <- length(plan$interim)
  as_written <- fit$settings$management$interval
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
  if (count > 0L && isTRUE(fit$core$times$catches_end < first_year - time_rounding)) {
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

# Showing a rule a lower biomass is the same as raising its break points.
cautious_rule <- function(option, b_bmsy, f_fmsy) {
  share_of_median <- function(values, share) {
    ends <- stats::quantile(values, c(share %||% 0.5, 0.5), names = FALSE)
    if (ends[2L] > 0) ends[1L] / ends[2L] else 1
  }
  rule <- option$rule
  breaks <- c("limit", "trigger", "closure")
  rule[breaks] <- lapply(rule[breaks], `/`, max(share_of_median(b_bmsy, option$b_share), 1e-12))
  rule$f_fmsy <- rule$f_fmsy * share_of_median(f_fmsy, option$f_share)
  rule
}
