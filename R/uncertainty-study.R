#' Compare estimators on simulated catch histories
#'
#' The experiment of Fox (1975, Tables 5 to 10). Each replicate multiplies every catch and CPUE of
#' an exact history by 1 plus a normal error (drawn again if that is not positive), and is fitted by
#' each method with each strategy for the shape.
#'
#' A fit counts as a failure, and is left out of the statistics, if it stops with an error, does not
#' converge, or finds no limit to MSY. One that merely fails [check_fit()], as when the shape is
#' estimated at 0, is kept, as Fox kept it, and counted as `unreliable`.
#'
#' @param data A history without error: `year`, `catch` and `effort`, and optionally `cpue`.
#'   [predict()][predict.surplus_curve] makes one from a curve.
#' @param truth The true values: a named vector such as `c(msy = 5.6)`, or an object with
#'   [reference_points()]. `q` of an equilibrium fit is the geometric mean of [catchability()].
#' @param methods A named list of functions of the data and `shape`, each returning a fit.
#' @param shapes The values of `shape` to try.
#' @param replicates The number of catch histories.
#' @param sigma The standard deviation of the errors.
#' @param quantities The quantities to judge. By default all those in a vector, or `msy`,
#'   `cpue_max`, `shape` and `q` of an object.
#' @param x,object A study.
#' @param quantity The quantity to plot.
#' @param ... For `plot()`, passed to `autoplot()`. Otherwise ignored.
#' @return A list of two data frames.
#' * `summary`, which `tidy()` also gives: for each `method`, `shape` and `quantity`, the `truth`,
#'   the `mean` estimate and its standard error `se`, the mean absolute `percent_error`, `min`,
#'   `max`, and the counts `n`, `failures` and `unreliable`.
#' * `estimates`: each fit's `replicate`, `method`, `shape`, quantities, `unreliable` and `failure`
#'   message.
#' @inherit fit_equilibrium references
#' @examples
#' set.seed(1)
#' study <- compare_estimators(shrimp, c(msy = 5.6), replicates = 5, methods = list(
#'   prodfit = function(data, shape) fit_equilibrium(data, shape, span = 4, before = "zero"),
#'   genprod = function(data, shape) fit_transition(data, shape, "estimate", steps = 3)
#' ))
#' study
#' plot(study)
#' @export
compare_estimators <- function(data, truth,
                               methods = list(
                                 equilibrium = fit_equilibrium, transition = fit_transition
                               ),
                               shapes = c("estimate", "fox", "schaefer", "best"), replicates = 100,
                               sigma = 0.1, quantities = NULL) {
  stock <- validate_stock(data)
  truth <- true_values(truth, quantities)
  methods <- check_named_list(methods, "methods", "list(transition = fit_transition)")
  if (length(methods) == 0L || !all(vapply(methods, is.function, logical(1)))) {
    abort_argument("methods", "a named list of functions", methods)
  }
  shapes <- check_shapes(shapes)
  check_number(replicates, "replicates", at_least = 1, whole = TRUE)
  check_number(sigma, "sigma", at_least = 0, at_most = 1)
  size <- length(stock$year) + length(shapes) * length(methods) * column_overhead
  check_memory(replicates, size, "`replicates`")

  runs <- expand.grid(
    shape = names(shapes), method = names(methods), replicate = seq_len(replicates),
    stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE
  )[3:1]
  errors <- matrix(1 + stats::rnorm(length(stock$year) * replicates, sd = sigma), ncol = replicates)
  while (any(errors <= 0)) errors[errors <= 0] <- 1 + stats::rnorm(sum(errors <= 0), sd = sigma)
  noisy <- c(find_column(stock$data, "catch"), names(detect_indices(stock$data)))
  results <- vector("list", nrow(runs))
  cli::cli_progress_bar("Fitting replicates", total = replicates)
  run <- 0L
  for (replicate in seq_len(replicates)) {
    history <- stock$data
    for (name in noisy) history[[name]] <- history[[name]] * errors[, replicate]
    for (method in methods) {
      for (shape in shapes) {
        run <- run + 1L
        results[[run]] <- judge_fit(try_fit(method(history, shape = shape)), names(truth))
      }
    }
    cli::cli_progress_update()
  }
  new_study(runs, results, truth)
}

true_values <- function(truth, quantities) {
  if (is.object(truth)) {
    table <- reference_points(truth)
    truth <- stats::setNames(table$estimate, table$quantity)
    quantities <- quantities %||% intersect(c("msy", "cpue_max", "shape", "q"), names(truth))
  }
  truth <- unlist(truth)
  quantities <- quantities %||% names(truth)
  known <- c(
    curve_quantities, status_quantities, "q", "beta", "cpue_max", "cpue_msy", "effort_msy",
    critical_quantities
  )
  if (!is.numeric(truth) || length(quantities) == 0L || anyNA(truth[quantities]) ||
    !all(quantities %in% known)) {
    abort_input(
      "{.arg truth} must give a named number for each quantity to judge.",
      i = "The names can be {.field {known}}."
    )
  }
  truth[quantities]
}

check_shapes <- function(shapes) {
  if (length(shapes) == 0L) abort_argument("shapes", "at least one shape", shapes)
  # c("fox", 1.5) turns the number into text.
  shapes <- unique(lapply(shapes, utils::type.convert, as.is = TRUE))
  for (shape in shapes) {
    if (!identical(shape, "best")) resolve_shape(shape, zero_allowed = TRUE, others = "best")
  }
  stats::setNames(shapes, vapply(shapes, format, character(1)))
}

judge_fit <- function(fit, quantities) {
  result <- list(values = rep(NA_real_, length(quantities)), unreliable = FALSE, failure = fit)
  if (is.character(fit)) {
    return(result)
  }
  if (!inherits(fit, "surplus_fit")) abort_input("Each of {.arg methods} must return a fit.")
  checks <- fit$checks
  result$failure <- if (checks$status[checks$check == "convergence"] != "pass") {
    "The fit did not converge."
  } else if ("upper" %in% fit$uncertainty$held[c("msy", "K")]) {
    "The fit found no limit to MSY."
  } else {
    NA_character_
  }
  if (!is.na(result$failure)) {
    return(result)
  }
  result$unreliable <- has_failed(fit)
  for (i in seq_along(quantities)) {
    result$values[i] <- fit$quantities$estimate[final_rows(fit$quantities, quantities[i])[1L]]
  }
  if ("q" %in% quantities && inherits(fit, "surplus_equilibrium") && fit$series$consecutive) {
    result$values[quantities == "q"] <- equilibrium_catchabilities(fit)[["geometric"]]
  }
  result
}

new_study <- function(runs, results, truth) {
  values <- do.call(rbind, lapply(results, `[[`, "values"))
  colnames(values) <- names(truth)
  # `shape` already names the strategy.
  colnames(values)[names(truth) == "shape"] <- "fitted_shape"
  estimates <- cbind(
    runs, values,
    unreliable = vapply(results, `[[`, logical(1), "unreliable"),
    failure = vapply(results, `[[`, character(1), "failure")
  )
  strategies <- unique(runs[c("method", "shape")])
  rows <- lapply(seq_along(truth), function(i) {
    do.call(rbind, Map(function(method, shape) {
      is_member <- runs$method == method & runs$shape == shape
      data.frame(
        method, shape,
        quantity = names(truth)[i], summarise_estimates(values[is_member, i], truth[[i]]),
        failures = sum(!is.na(estimates$failure[is_member])),
        unreliable = sum(estimates$unreliable[is_member])
      )
    }, strategies$method, strategies$shape))
  })
  summary <- stack_tables(rows)
  structure(
    list(format = fit_format, summary = summary, estimates = estimates), class = "surplus_study"
  )
}

summarise_estimates <- function(values, truth) {
  values <- values[!is.na(values)]
  n <- length(values)
  if (n == 0L) values <- NA_real_
  list(
    truth = truth, mean = mean(values), se = stats::sd(values) / sqrt(n),
    percent_error = if (truth == 0) NA_real_ else 100 * mean(abs(values / truth - 1)),
    min = min(values), max = max(values), n = n
  )
}

#' @rdname compare_estimators
#' @export
tidy.surplus_study <- function(x, ...) check_format(x)$summary

#' @export
print.surplus_study <- function(x, ...) {
  summary <- tidy(x)
  writeLines(sprintf("Estimators on %d simulated catch histories", max(x$estimates$replicate)))
  for (table in split(summary, factor(summary$quantity, unique(summary$quantity)))) {
    writeLines(c("", paste0(table$quantity[1], ", truly ", format_number(table$truth[1]))))
    print_table(table[!names(table) %in% c("quantity", "truth")])
  }
  failures <- sort(table(x$estimates$failure), decreasing = TRUE)
  if (length(failures)) {
    writeLines(c("", "Commonest failures"))
    print_wrapped(utils::head(paste0(failures, ": ", names(failures)), 3))
  }
  invisible(x)
}
