# The extended annual model in projections and predictions.

extended_projection <- "extended_annual"

# What the projection of a plain annual model lacks.
extended_stock_defaults <- list(
  production_limit = 0, autocorrelation = 0, process_error = 0, log_productivity = 0,
  sigma_productivity = 0, productivity_reversion = 0
)

#' @export
future_stocks.surplus_extended <- function(fit, final) {
  form <- fit$settings$extension
  stocks <- NextMethod()$stocks
  stocks[c("r", "fmsy")] <- lapply(stocks[c("r", "fmsy")], `*`, final("onward_r") / final("r"))
  stocks[names(extended_stock_defaults)] <- list(numeric(length(stocks$r)))
  stocks$production_limit[] <- form$production_limit
  if (form$autocorrelation != 0) {
    # Draws from a fit's covariance can pass 1.
    stocks$autocorrelation <- pmin(final("autocorrelation"), 0.99)
    stocks$process_error <- log(final("depletion") / final("onward_expected"))
  }
  if (form$random) {
    stocks$log_productivity <- log(final("productivity"))
    stocks$sigma_productivity <- final("sigma_productivity")
    stocks$productivity_reversion <- final("productivity_reversion")
  }
  if (length(form$decades)) {
    # The process that the levels stand for: it has their spread, and a memory of ten years.
    stocks$log_productivity <- log(final("decade_0"))
    stocks$productivity_reversion[] <- 0.1
    stocks$sigma_productivity[] <- form$decadal * sqrt(2 * 0.1)
  }
  list(model = extended_projection, stocks = c(stocks, list(final_f = final("f"))))
}

#' @rdname predict.surplus_production
#' @export
predict.surplus_extended <- function(object, newdata = NULL, ..., catch = NULL, level = 0.95) {
  form <- check_format(object)$settings$extension
  has_other_future <- form$autocorrelation != 0 || form$production_limit > 0 || form$random ||
    !is.null(form$covariate) || length(form$decades) > 0L
  if (has_other_future && !(is.null(newdata) && is.null(catch))) {
    abort_input(
      "{.fn predict} cannot carry on this fit's autocorrelation, limit or changing productivity.",
      i = "Use {.fn project}."
    )
  }
  NextMethod()
}
