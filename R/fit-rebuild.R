# The model behind a least-squares fit.

# `extra` is what to predict at.
#' @export
model_of.surplus_least_squares <- function(fit, extra = NULL, ...) {
  model <- if (inherits(fit, "surplus_relation")) {
    relation_model(fit$relation, fit$settings, as.double(extra))
  } else if (inherits(fit, "surplus_transition")) {
    transition_model(fit$series, fit$settings, as.double(extra))
  } else if (inherits(fit, "surplus_mixing_fit")) {
    mixing_model(fit$series, fit$settings, extra)
  } else {
    stock <- suppressMessages(averaged_stock(fit$data, fit$arguments))
    equilibrium_model(stock, fit$settings, as.double(extra))
  }
  model$limits <- parameter_limits(model$parameters, model$settings)
  model$setup$is_estimated <- fit$core$is_estimated
  model$setup$residual_df <- fit$uncertainty$df
  model
}
