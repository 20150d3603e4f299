#' @rdname read_aspic
#' @export
fit_aspic <- function(path, ..., bootstrap = NULL, encoding = NULL) {
  check_dots_empty(...)
  input <- check_format(
    if (inherits(path, "surplus_aspic")) path else read_aspic(path, encoding = encoding)
  )
  trials <- bootstrap %||% if (input$mode == "BOT") input$trials else 0
  if (check_number(trials, "bootstrap", at_least = 0, at_most = 1e6, whole = TRUE) == 1) {
    abort_input("A bootstrap needs at least 2 trials.", i = "Give {.arg bootstrap}.")
  }
  fit <- suppressWarnings(classes = "surplus_warning", {
    weights <- aspic_weights(input)
    if (input$mode == "IRF") weights <- reweighted(input, weights)
    fit_aspic_shapes(input, weights)
  })
  fit$call <- match.call()
  attr(fit$data, "stock") <- list(format = fit_format, name = if (nzchar(input$title)) input$title)
  if (input$conditioning == "YLD" && max(estimate_of(fit, "f")) > input$highest_f) {
    text <- sprintf(
      "F exceeds the file's maximum of %g, where ASPIC would differ.", input$highest_f
    )
    warn_user(text, "surplus_warning_aspic")
  }
  if (trials > 0) {
    draws <- with_seed(input$seed, suppressWarnings(bootstrap_fit(fit, trials), "surplus_warning"))
    fit <- as_fit(draws, "bias_corrected")
    fit$bootstrap <- draws
  }
  warn_if_unreliable(fit)
}
