# One job of fit_many().

failed_job <- function(message) {
  list(
    numbers = rep(NA_real_, length(headline_columns) + 1L), status = "error", failure = message,
    warnings = NA_character_
  )
}

run_fit_job <- function(job, fitter, report) {
  said <- NULL
  keep <- function(restart) {
    function(condition) {
      if (!inherits(condition, "cliMessage")) said <<- c(said, plain_message(condition))
      tryInvokeRestart(restart)
    }
  }
  # Arguments go by name, so that a fit's call does not hold its data again.
  symbols <- sapply(names(job$arguments), as.name, simplify = FALSE)
  call <- as.call(c(quote(fitter), quote(data), symbols))
  result <- tryCatch(
    withCallingHandlers(
      with_seed(job$seed, is_portable = TRUE, summarise_job(
        eval(call, c(list(fitter = fitter, data = job$data), job$arguments), baseenv())
      )),
      warning = keep("muffleWarning"), message = keep("muffleMessage")
    ),
    error = function(error) failed_job(plain_message(error))
  )
  if (length(said)) result$warnings <- paste(unique(trimws(said)), collapse = " ")
  result
}

summarise_job <- function(found) {
  if (!inherits(found, c("surplus_fit", "surplus_draws"))) {
    abort_input("{.arg fitter} returned {describe_value(found)}, not a fit.")
  }
  fit <- fit_behind(found)
  log_likelihood <- if (inherits(found, "surplus_posterior")) NA else fit$log_likelihood
  list(
    numbers = unname(c(judged_numbers(fit, 0.95), log_likelihood)),
    status = worst_status(fit$checks), failure = NA_character_, warnings = NA_character_,
    # As bytes, a fit is quick to send, and gives the garbage collector nothing to walk through.
    packed = serialize(list(fit = found, checks = stored_checks(found)), NULL, xdr = FALSE)
  )
}

# For each job, everything that decides its result but the seed.
job_keys <- function(stocks, arguments, fitter) {
  files_at <- function(paths) c(paths[!dir.exists(paths)], list.files(paths, full.names = TRUE))
  of_data <- function(data) {
    fingerprint(if (is.character(data)) tools::md5sum(files_at(data)) else data)
  }
  # Our own fitters read no file but the job's data.
  is_ours <- identical(environment(fitter), environment(job_keys))
  of_fitter <- fingerprint(if (is_ours) deparse(fitter) else fitter)
  of_arguments <- paste(of_fitter, vapply(arguments, fingerprint, character(1)))
  paste(rep(vapply(stocks, of_data, character(1)), each = length(arguments)), of_arguments)
}
