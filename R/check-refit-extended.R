# Refits of the extended annual model to part of its data.

# The form as it stood when a refit's data end: without later regimes, and without the changes in
# catchability of which it has seen nothing.
#' @export
partial_model.surplus_extended <- function(model, part) {
  form <- model$settings$extension
  year <- observed_years(model)
  index <- model$index_names[model$observed$index]
  is_known <- year <= part$known_until & !index %in% part$left_out
  is_seen <- as.logical(unlist(Map(function(name, from) {
    any(is_known & index == name & year >= from %|% -Inf)
  }, form$changes$index, form$changes$year)))
  form$changes <- form$changes[is_seen, ]
  form$regimes <- form$regimes[form$regimes <= part$known_until]
  kept <- c("sigma_proc", added_parameters(form))
  model$settings <- without_later_knowledge(
    model$settings, Inf, setdiff(model$error_names$process, kept)
  )
  model$settings$extension <- form
  model$error_names$process <- kept
  partial_model.default(model, part)
}
