# Residuals that are independent if the model is right, and errors of the kind that it assumes.

one_step_residuals <- function(fit) {
  observations <- fit$observations
  as_table(
    c(observations[intersect(c("index", "year"), names(observations))], one_step_errors(fit))
  )
}

# A list of each observation's relative `error` and its `standardised` residual.
one_step_errors <- function(fit) UseMethod("one_step_errors")

#' @export
one_step_errors.default <- function(fit) {
  if (has_states(fit)) {
    return(filter_indices(fit))
  }
  observations <- fit$observations
  is_additive <- identical(fit$settings$errors, "additive")
  list(
    error = observations$residual / if (is_additive) observations$fitted else 1,
    standardised = observations$residual / observations$sd
  )
}

filter_indices <- function(fit) {
  found <- engine_residuals(model_of(fit)$setup, log_estimates(fit))
  noise <- fit$observations$sd^2
  ratio <- found$error / sqrt(found$state_variance + noise)
  # Satterthwaite's degrees of freedom for a normal error in the states plus a Student-t one.
  df <- (fit$settings$student_df %||% Inf) * (1 + found$state_variance / noise)^2
  tail <- stats::pt(-abs(ratio), df, log.p = TRUE)
  list(error = found$error, standardised = -sign(ratio) * stats::qnorm(tail, log.p = TRUE))
}

random_errors <- function(count, settings) {
  if (identical(settings$objective, "absolute")) {
    return((stats::rexp(count) - stats::rexp(count)) / sqrt(2))
  }
  stats::rt(count, settings$student_df %||% Inf)
}
