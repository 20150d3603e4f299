#' Hindcast: can the model predict its indices?
#'
#' For each of the last years, refits to the indices known `horizon` years earlier, carries the
#' stock through the real catches since, and predicts that year's indices.
#'
#' The mean absolute scaled error, MASE, compares the model with simply repeating the last value
#' known. It is the ratio of their mean absolute errors in log index, so under 1 the model does
#' better. Over 1, be wary of its projections.
#'
#' An index with no value in these years has no MASE. A transition fit is carried through the real
#' efforts, and its index is catch over effort. Refits fail as in [retrospective()], and their
#' predictions do not count.
#'
#' Five predictions are few: even under the true model, about one index in six scores over 1. So
#' [check_fit()] judges the MASE of all the indices' predictions together, which is also printed.
#'
#' @inheritParams retrospective
#' @param peels The number of years to predict.
#' @param horizon How many years ahead.
#' @return A list of data frames:
#' * `skill`: `index`, `mase`, and the number of predictions `used` and `failed`.
#' * `predictions`: `index`, `year`, the `observed`, `predicted` and `naive` values, the
#'   `naive_year`, the reason for any `failure`, and the `lower` and `upper` limits of a lognormal
#'   95% interval for the observation.
#' * `fits`: the `fitted` values of each `index` and `year`, in the refit for each `predicted_year`.
#' * `observations`: `index`, `year` and `observed` for the whole series.
#' @examples
#' skill <- hindcast(fit_state_space(swordfish))
#' skill
#' plot(skill)
#' @export
hindcast <- function(fit, peels = 5, ..., horizon = 1) {
  check_dots_empty(...)
  full <- dynamic_fit(fit)
  most <- length(catch_years(full)) - 4L
  horizon <- check_number(horizon, "horizon", at_least = 1, at_most = most, whole = TRUE)
  years <- max(catch_years(full)) + 1L - rev(seq_len(check_peels(peels, full, horizon - 1L)))
  observations <- index_observations(full)
  if (nrow(observations) == 0L) {
    abort_input(
      "A hindcast predicts an index, and this fit has only catch and effort.",
      i = "Use {.fn retrospective}."
    )
  }
  years <- intersect(years, as.integer(floor(observations$year)))
  if (length(years) == 0L) {
    abort_input("No index has a value in the last {peels} year{?s}.", i = "Raise {.arg peels}.")
  }
  parts <- map_showing("Hindcasting", years, function(year) {
    refit <- refit_part(fit, list(known_until = year - horizon, last_year = year))
    fitted <- refit$observations[refit$observations$index %in% observations$index, ]
    fits <- if (is.na(refit$failure)) {
      cbind(predicted_year = year, fitted[c("index", "year", "fitted")])
    }
    list(predictions = predict_indices(observations, refit, year, year - horizon), fits = fits)
  })
  predictions <- stack_tables(lapply(parts, `[[`, "predictions"))
  skill <- stack_tables(lapply(unique(observations$index), function(index) {
    own <- predictions[predictions$index == index, ]
    used <- sum(is.na(own$failure))
    new_table(index = index, mase = mase_of(own), used = used, failed = nrow(own) - used)
  }))
  new_result(
    "surplus_hindcast",
    skill = skill, predictions = predictions, observations = observations, horizon = horizon,
    caution = caution_of(full, TRUE), fits = stack_tables(lapply(parts, `[[`, "fits"))
  )
}

mase_of <- function(predictions) {
  used <- predictions[is.na(predictions$failure), ]
  error <- function(guess) sum(abs(log(guess / used$observed)))
  if (isTRUE(error(used$naive) > 0)) error(used$predicted) / error(used$naive) else NA_real_
}

index_observations <- function(fit) {
  table <- fit$observations
  if (inherits(fit, "surplus_transition")) {
    table$index <- "cpue"
    table$observed <- table$observed / table$effort
  }
  is_fishery <- table$index %in% model_properties(fit)$fishery_series
  take_rows(table[c("index", "year", "observed")], table$observed > 0 & !is_fishery)
}

predict_indices <- function(observations, refit, year, known_until) {
  table <- observations[floor(observations$year) == year, ]
  key <- function(table) paste(table$index, table$year)
  rows <- match(key(table), key(refit$observations))
  table$predicted <- as.double(refit$observations$fitted)[rows]
  known <- observations[rev(which(floor(observations$year) <= known_until)), ]
  latest <- match(table$index, known$index)
  table$naive <- known$observed[latest]
  table$naive_year <- known$year[latest]
  table$failure <- ifelse(is.na(latest), "The index had not begun.", refit$failure)
  spreads <- if (is.na(refit$failure)) prediction_spreads(refit, known_until)[rows] else NA * rows
  table$lower <- table$predicted * exp(-stats::qnorm(0.975) * spreads)
  table$upper <- table$predicted * exp(stats::qnorm(0.975) * spreads)
  table
}

# The standard deviation of each log observation about a refit's value for it: that of the fitted
# value together with the observation's own error. A transition fit predicts catches, whose error
# its residuals give.
prediction_spreads <- function(refit, known_until) {
  observations <- refit$observations
  quantities <- refit$quantities
  errors <- observations[["sd"]]
  rows <- which(quantities$role == "fitted")
  if (is.null(errors)) {
    residuals <- log(observations$observed / observations$fitted)[observations$year <= known_until]
    errors <- sqrt(mean(residuals[is.finite(residuals)]^2))
    rows <- named_rows(quantities, paste0("catch_", observations$year))
  }
  limits <- interval_table(refit, rows, 0.95)
  sqrt((log(limits$upper / limits$lower) / (2 * stats::qnorm(0.975)))^2 + errors^2)
}

#' @export
print.surplus_hindcast <- function(x, ...) {
  print_wrapped(c(check_format(x)$caution, sprintf(
    "Skill in predicting %d year%s ahead. A MASE under 1 beats repeating the last value.",
    x$horizon, if (x$horizon == 1) "" else "s"
  )))
  print_table(x$skill)
  if (sum(x$skill$used > 0L) > 1L) {
    writeLines(sprintf("All indices together: MASE %.3g", mase_of(x$predictions)))
  }
  print_failures(paste(x$predictions$index, "in", x$predictions$year), x$predictions$failure)
  invisible(x)
}
