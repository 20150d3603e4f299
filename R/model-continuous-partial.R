# The parts of the data to which a continuous-time model is refitted.

# A peel keeps what was known by its `cut`. A hindcast keeps the fishery's data through `last_year`,
# and its later indices with no weight, so that the model predicts them.
#' @export
partial_model.surplus_continuous <- function(model, part) {
  observed <- model$observed
  form <- model$settings$form
  step <- 1 / form$steps_per_year
  cut <- (part$cut %||% (part$last_year + 1 - 2 * time_rounding)) + time_rounding
  is_catch <- is_of_kind(observed, "catch")
  is_kept <- observed$time + is_catch * (observed$duration - step) <= cut &
    !model$index_names[observed$index] %in% part$left_out
  is_known <- is_kept &
    (is_of_fishery(observed) | !is.null(part$cut) | observed$time < part$known_until + 1)
  if (!any(is_known & is_catch) || !any(is_known & !is_catch)) {
    abort_input("No observations are left.")
  }
  live <- unique(observed$index[is_known])
  model$index_names <- model$index_names[live]
  model$error_names[c("q", "sigma")] <- lapply(model$error_names[c("q", "sigma")], `[`, live)
  observed$weight <- observed$weight * is_known
  observed$index <- match(observed$index, live)
  is_closed <- form$closure_starts + form$closure_durations - step <= cut
  closures <- c("closure_starts", "closure_durations")
  model$settings$form[closures] <- lapply(form[closures], `[`, is_closed)
  model$settings$priors <- with_fishing_prior_until(model$settings$priors, part$known_until)
  with_rows <- function(rows) {
    model$observed <- lapply(observed, `[`, rows)
    with_restrictions_left(model)
  }
  known <- with_rows(is_known)
  check_enough_observations(known)
  if (all(is_known == is_kept)) known else with_rows(is_kept & !is.na(observed$index))
}

# Drops what was set on quantities that the smaller model lacks.
with_restrictions_left <- function(model) {
  settings <- model$settings
  bare <- settings
  bare[names(no_restrictions)] <- no_restrictions
  outputs <- reassemble(model, bare)$outputs
  outputs$year <- outputs$time
  for (kind in names(no_restrictions)) {
    is_left <- !is.na(named_rows(outputs, as.character(names(settings[[kind]]))))
    settings[[kind]] <- settings[[kind]][is_left]
  }
  reassemble(model, settings)
}

# Each peel is judged by its mean status in its last whole calendar year, as ICES does.
#' @export
peel_parts.surplus_continuous <- function(fit, peels) {
  lapply(seq_len(peels), function(peel) {
    cut <- fit$core$times$last_time - peel
    year <- as.integer(floor(cut + 1 / fit$settings$form$steps_per_year + time_rounding) - 1)
    list(peel = peel, cut = cut, known_until = year, last_year = year, is_averaged = TRUE)
  })
}
