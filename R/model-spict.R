# A SPiCT input list as a continuous-time model.

spict_model <- function(arguments) {
  inp <- arguments$inp
  series <- spict_series_list(inp)
  index_errors <- spict_error_names(inp, setdiff(names(series), c("catch", "effort")))
  parts <- series_parts(series, index_errors, NULL)
  observed <- parts$observed
  parts$stock$data <- new_table(
    series = names(series)[observed$index], time = observed$time, duration = observed$duration,
    value = observed$value, error_factor = observed$factor
  )
  form <- spict_form(inp, series)
  times <- data_times(observed, form)
  grid <- function(step) times$first_time - form$spin_up + (step - 1) / form$steps_per_year
  parts$settings <- c(no_restrictions, list(
    shape = NA_real_, initial = NA_real_, dynamics = "continuous",
    form = with_spict_productivity(form, inp, grid, times),
    management = spict_management(inp, times)
  ))
  model <- new_model(c("surplus_spict", continuous_classes), c(parts, list(
    index_errors = index_errors, detail = "rivals", keeps_hessian_intervals = TRUE
  )))
  model$constant_names <- c(model$outputs$quantity[is.na(model$outputs$time)], "initial")
  found <- spict_priors(inp, model)
  model$offset <- found$offset
  added <- resolve_restrictions(NULL, NULL, arguments$priors, renamer_of(model))$priors
  settings <- with_spict_values(model$settings, inp, model)
  settings$priors <- c(found$priors[!names(found$priors) %in% names(added)], added)
  settings$differences <- spict_differences(inp, series, settings$form)
  reassemble(model, settings)
}

with_spict_values <- function(settings, inp, model) {
  fixed <- as.list(exp(spict_values(inp, model, is_fixed = TRUE)))
  settings$shape <- fixed[["shape"]] %||% NA_real_
  settings$fixed <- fixed[names(fixed) != "shape"]
  guess <- spict_values(inp, model, is_fixed = FALSE)
  guess <- guess[!names(guess) %in% names(fixed)]
  # After check.inp(), every list has SPiCT's own starts, which are among ours.
  if (length(guess)) settings$form[c("guess", "guess_names")] <- list(unname(guess), names(guess))
  settings
}

#' @export
model_of.surplus_spict <- function(fit, ...) as_fitted_continuous(spict_model(fit$arguments), fit)

# Sentences on where this fit departs from SPiCT's on purpose.
spict_differences <- function(inp, series, form) {
  is_on <- function(name) !is.null(unlist(spict_prior(inp, name)))
  fishery <- series[names(series) %in% c("catch", "effort")]
  has_gap <- vapply(fishery, function(own) {
    any(diff(own$time) - own$duration[-length(own$time)] > 0.006)
  }, logical(1))
  offset <- (max(series$catch$time) - form$first_time) * form$steps_per_year
  is_off_grid <- abs(offset - round(offset)) > 1e-3
  has_regimes <- length(form$regime_changes) > 0L
  differences <- c(
    if (any(has_gap)) {
      sprintf(
        "a gap in the %s is left empty, and not joined to the value before", names(fishery)[has_gap]
      )
    },
    if (is_off_grid) "the last catch keeps all its steps, on a grid that is out of step with it",
    if (form$seasons == "deviations" && form$steps_per_year != form$season_count^2) {
      "seasonal deviations change once a season"
    },
    if (length(series) == length(fishery)) "there is no prior on logalpha, as there is no index",
    if (is_on("logFFmsy")) "the prior on logFFmsy counts once, not twice",
    if (has_regimes && (is_on("logr") || is_on("logm") || is_on("mu"))) {
      "priors on logr (in each regime), logm (in the last) and mu are not ignored"
    },
    if (form$seasons != "none") "advice sets F with the seasons averaged out",
    if (has_regimes || form$has_random_productivity || !is.null(form[["covariate"]])) {
      "advice aims at the Fmsy of its own time"
    }
  )
  dropped <- Filter(length, lapply(series, attr, "dropped"))
  c(
    sprintf("Unlike in SPiCT, %s.", differences),
    sprintf(
      "As in SPiCT, %s is taken as unknown where it is 0 or negative: %s.", names(dropped),
      vapply(dropped, function(times) format_years(round(times, 2)), character(1))
    )
  )
}
