# How each model differs from model_properties.default().

has_states <- function(fit) length(fit$core$states) > 0L

#' @export
model_properties.surplus_continuous <- function(fit) {
  form <- fit$settings$form
  properties <- utils::modifyList(NextMethod(), list(
    is_annual = FALSE, steps_per_year = form$steps_per_year, times = fit$core$times,
    closures = list(start = form$closure_starts, duration = form$closure_durations),
    fishery_series = c("catch", "effort"), changes = Filter(length, list(trend = form$trends)),
    q_of_effort = "q_effort", regime_starts = form$regime_changes, printed = "initial",
    deviance_name = "objective",
    sampling_note = "The states are integrated out by Laplace's approximation."
  ))
  instead <- "Use {.code residual_tests(type = \"process\")}."
  properties$refusals <- list(process_errors = c(process_errors_refusal, i = instead))
  properties
}

#' @export
model_properties.surplus_extended <- function(fit) {
  form <- fit$settings$extension
  series <- form$series
  changes <- form$changes
  is_simple <- series$measures == "biomass" & series$lag == 0
  utils::modifyList(NextMethod(), list(
    has_index = !is_catch_only(fit), other_series = series$name[is_of_fishing(series$measures)],
    drifting_series = intersect(changes$index, series$name[is_simple]),
    changes = split(stats::setNames(changes$name, changes$index), changes$kind),
    regime_starts = form$regimes, has_decades = length(form$decades) > 0L,
    under_reported = form$under_reported %||% FALSE, estimates_catches = TRUE,
    printed = added_parameters(form),
    refusals = if (is_catch_only(fit)) catch_only_refusals() else list()
  ))
}

catch_only_refusals <- function() {
  lacking <- c(
    residuals = "residuals", diagnostics = "retrospective, hindcast or other diagnostics",
    leave_one_out = "index to leave out", bootstrap = "bootstrap",
    simulation = "observations to draw", loop = "way to learn in a closed loop"
  )
  instead <- "Use {.fn sample_posterior}, and try other priors with {.fn compare_scenarios}."
  c(
    lapply(lacking, function(what) {
      c(paste0("A catch-only fit has no index, so it has no ", what, "."), i = instead)
    }),
    list(draws = c(
      "A catch-only fit is only the mode of its priors, so it has no draws.",
      i = "Give its {.fn sample_posterior}."
    ))
  )
}
