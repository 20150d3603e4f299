# A SPiCT input list as a continuous-time model.

spict_model <- function(arguments) {
  inp <- arguments$inp
  found <- spict_observations(inp)
  parts <- spict_parts(found$series, inp)
  form <- spict_form(inp, found$series, found$closures)
  times <- data_times(parts$observed, form)
  data_end <- max(parts$observed$time + parts$observed$duration, times$catches_end)
  management <- spict_management(inp, times, data_end)
  form <- with_spict_productivity(form, inp, times, max(times$onward_time, management$interval))
  form$may_lack_closures <- is_checked_list(inp)
  model <- bare_spict_model(parts, list(form = form, management = management))
  settings <- with_spict_values(model$settings, inp, model)
  settings$differences <- spict_differences(inp, found, model)
  with_spict_priors(model, settings, arguments)
}

# From the fit's own series and settings, so that a saved fit keeps the reading of its list.
#' @export
model_of.surplus_spict <- function(fit, ...) {
  data <- stats::setNames(fit$data, sub("^error_", "", names(fit$data)))
  inp <- fit$arguments$inp
  series <- spict_series(split(data, factor(data$series, unique(data$series))), inp)
  model <- bare_spict_model(spict_parts(series, inp), fit$settings[c("form", "management")])
  as_fitted_continuous(with_spict_priors(model, fit$settings, fit$arguments), fit)
}

spict_parts <- function(series, inp) {
  index_errors <- spict_error_names(inp, setdiff(names(series), c("catch", "effort")))
  parts <- series_parts(series, index_errors, NULL)
  observed <- parts$observed
  parts$stock$data <- new_table(
    series = names(series)[observed$index], time = observed$time, duration = observed$duration,
    value = observed$value, error_factor = observed$factor
  )
  c(parts, list(index_errors = index_errors, detail = "rivals", keeps_hessian_intervals = TRUE))
}

# With nothing fixed and no priors.
bare_spict_model <- function(parts, settings) {
  parts$settings <- c(
    no_restrictions, list(shape = NA_real_, initial = NA_real_, dynamics = "continuous"), settings
  )
  model <- new_model(c("surplus_spict", continuous_classes), parts)
  model$constant_names <- c(model$outputs$quantity[is.na(model$outputs$time)], "initial")
  model
}

with_spict_priors <- function(model, settings, arguments) {
  found <- spict_priors(arguments$inp, model)
  model$offset <- found$offset
  added <- resolve_restrictions(NULL, NULL, arguments$priors, renamer_of(model))$priors
  settings$priors <- c(found$priors[!names(found$priors) %in% names(added)], added)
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
