#' Bridge from last year's assessment to this year's
#'
#' Makes the changes between two assessments one at a time, and shows what each did to the status
#' and the advice.
#'
#' The steps start from `old` as it was saved, and end with `new` itself:
#'
#' 1. `old` is fitted again with nothing changed. For draws, this shows the sampler's noise. For a
#'    fit, it is shown only if it moves MSY or the status by over 0.5%, as a new version can.
#' 2. Past values that were revised take their new values.
#' 3. The rest of the new data are added.
#' 4. Each setting that differs is changed, such as one prior or one index's options. If the two
#'    come from different functions, all their settings change in one step.
#'
#' A change that gives an error by itself is made together with the first later one that mends it.
#' If there is none, the step is shown as failed. The effect of a change can depend on those before
#' it, so read the steps as one path among several.
#'
#' Steps that have this year's data give this year's advice. A step whose data end two years sooner
#' gives the advice for two years sooner, by the same rule and with no `interim` catch. So the first
#' row need not be the advice that was given.
#'
#' @param old,new Dynamic fits, their bootstraps or posteriors, or [assess()]ments. `new` may also
#'   be this year's data, to be fitted as `old` was; or a SPiCT list, with its own settings.
#' @param ... Passed to [catch_advice()], such as `rule` and `interval`. For the plot, must be
#'   empty.
#' @param object A bridge.
#' @param type `"steps"` for the status and the advice at each step, or `"trajectory"` for the
#'   status in every year.
#' @return A bridge. `as.data.frame()` has a row for each `step`:
#'
#' | Column | Meaning |
#' |---|---|
#' | `year`, `b_bmsy`, `f_fmsy` | The latest status, as it is [defined][define_status] for `new` |
#' | `b_bmsy_then` | B/Bmsy at the time of `old`'s status, which shows how the past was revised |
#' | `msy` | At the latest productivity |
#' | `advice`, `advice_change` | The first rule's catch, and its change from the step before |
#' | `status`, `failure` | The worst of its checks, and why it failed or lacks a number |
#'
#' `$courses` has the status in every year, by `step`.
#' @examples
#' last_year <- fit_state_space(subset(swordfish, year <= 2013))
#' this_year <- update(last_year, data = swordfish, shape = "fox")
#' steps <- bridge(last_year, this_year)
#' steps
#' plot(steps)
#' @export
bridge <- function(old, new, ...) {
  if (missing(old) || missing(new)) abort_input("Give an {.arg old} and a {.arg new} assessment.")
  if (!is_fitted(old)) {
    abort_input(
      "{.arg old} must be one fit, posterior or assessment, not {describe_value(old)}.",
      i = "For a grid or an ensemble, bridge its reference run."
    )
  }
  first <- dynamic_fit(old)
  if (!is_fitted(new)) {
    new <- try_recipe(with_recipe_data(recipe_of(old), new))
    if (is.character(new)) abort_input("{.arg new} is not a fit, and as data it gave: {new}")
    new <- with_definition(new, definition_of(first))
  }
  last <- dynamic_fit(new)
  if (last_whole_year(last) < last_whole_year(first)) {
    abort_input("{.arg new} ends before {.arg old} does.", i = "Give the earlier assessment first.")
  }
  advice <- suppressWarnings(catch_advice(new, ...), "surplus_warning_unreliable")
  results <- bridge_results(old, new)
  rows <- map_showing("Advising", results, function(x) {
    bridge_row(x, status_time(first$quantities), last, advice$interval, list(...))
  })
  table <- cbind(step = names(results), stack_tables(rows))
  known <- which(!is.na(table$advice))
  catches <- table$advice[known]
  table$advice_change[known[-1L]] <- change_from(catches[-1L], utils::head(catches, -1L))
  result <- new_result(
    "surplus_bridge",
    steps = table, interval = advice$interval, caution = advice$caution,
    courses = status_trajectories(lapply(Filter(is_fitted, results), fit_behind), "step")
  )
  result$definition <- last[["definition"]]
  if (is_sampled(old)) {
    result$note <- paste(
      "Each step has draws of its own. \"Fitted again\" changes nothing else, so take any move of",
      "about its size for noise."
    )
  }
  warn_of_caution(result)
}

# Named by step. One that failed is its reason.
bridge_results <- function(old, new) {
  recipe <- recipe_of(old)
  changes <- recipe_changes(recipe, recipe_of(new))
  # With one seed, the steps of a posterior share much of their noise.
  seed <- floor(stats::runif(1L) * 1e9)
  make <- function(recipe) with_seed(seed, try_recipe(recipe))
  report <- paced_reporter("Bridging")
  count <- length(changes)
  results <- list(`Old assessment` = old)
  again <- if (count > 0L) make(recipe) else new
  is_shown <- count == 0L || is_sampled(old) || !has_same_answer(again, old)
  if (is_shown) results$`Fitted again` <- again
  while (length(changes) > 1L) {
    report(1 - length(changes) / count)
    step <- next_step(recipe, changes, make)
    # The last step is `new` itself.
    if (length(step$used) == length(changes)) break
    results[[format_list(names(changes)[step$used])]] <- step$result
    recipe <- step$recipe
    changes <- changes[-step$used]
  }
  if (count > 0L) results[[format_list(names(changes))]] <- new
  results
}

# The first change, with any other that it cannot do without.
next_step <- function(recipe, changes, make) {
  recipe <- changes[[1L]](recipe)
  alone <- list(result = make(recipe), recipe = recipe, used = 1L)
  for (other in if (is.character(alone$result)) seq_along(changes)[-1L]) {
    both <- changes[[other]](recipe)
    result <- make(both)
    if (!is.character(result)) {
      return(list(result = result, recipe = both, used = c(1L, other)))
    }
  }
  alone
}

is_sampled <- function(x) length(x[["values"]]) > 0L

has_same_answer <- function(x, other) {
  answer <- function(x) final_estimates(fit_behind(x), c("msy", "b_bmsy", "f_fmsy"))
  is_fitted(x) && all(abs(answer(x) - answer(other)) <= 0.005 * answer(other))
}

bridge_row <- function(x, then, last, interval, arguments) {
  row <- data.frame(
    year = NA_real_, b_bmsy = NA_real_, f_fmsy = NA_real_, b_bmsy_then = NA_real_, msy = NA_real_,
    advice = NA_real_, advice_change = NA_real_, status = "error", failure = NA_character_
  )
  if (is.character(x)) {
    return(replace(row, "failure", x))
  }
  fit <- with_definition(fit_behind(x), definition_of(last))
  status <- judged_status(fit)
  past <- fit$quantities[fit$quantities$quantity == "b_bmsy", ]
  row[c("year", "b_bmsy", "f_fmsy")] <- as.list(c(status$year[1L], status$estimate))
  row$b_bmsy_then <- stats::approx(past$year, past$estimate, then, rule = 2)$y
  row$msy <- fit$quantities$estimate[answer_rows(fit$quantities)[3L]]
  row$status <- worst_status(fit$checks)
  if (row$status == "fail") row$failure <- fit$checks$finding[fit$checks$status == "fail"][1L]
  behind <- max(catch_years(last)) - max(catch_years(fit))
  arguments$interval <- interval - behind
  if (behind > 0) arguments[c("interim", "interim_error")] <- NULL
  advice <- try_fit(do.call(catch_advice, c(list(x), arguments)))
  if (is.character(advice)) row$failure <- advice else row$advice <- advice$options$catch[1L]
  row
}

#' @export
print.surplus_bridge <- function(x, ...) {
  steps <- check_format(x)$steps
  print_wrapped(c(x$caution, paste("Steps to the advice for", format_interval(x$interval))))
  ratio <- function(values) ifelse(is.na(values), "", sprintf("%.2f", values))
  print_table(new_table(
    step = steps$step, year = ifelse(is.na(steps$year), "", time_label(steps$year)),
    b_bmsy = ratio(steps$b_bmsy), f_fmsy = ratio(steps$f_fmsy), b_then = ratio(steps$b_bmsy_then),
    msy = steps$msy, advice = steps$advice, change = format_change(steps$advice_change),
    checks = steps$status
  ))
  print_wrapped(c(
    sprintf("b_then is B/Bmsy in %s alone, as each step sees it.", time_label(steps$year[1L])),
    if (length(unique(stats::na.omit(steps$year))) > 1L) {
      "A step whose data end earlier gives the advice for an earlier year."
    },
    describe_definition(definition_of(x)), x[["note"]]
  ))
  print_failures(steps$step, steps$failure)
  invisible(x)
}
