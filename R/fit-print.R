# Printing of fits. Each class of fit describes its model; the layout is shared.

describe_model <- function(fit) UseMethod("describe_model")

#' @export
describe_model.surplus_production <- function(fit) {
  settings <- fit$settings
  indices <- unique(fit$observations$index)
  c(
    sprintf(
      "%s production model with %s error and %s dynamics.", describe_shape(settings$shape),
      if (is.null(settings$student_df)) "observation" else "process and observation",
      sub("_", "-", settings$dynamics)
    ),
    describe_general_options(settings),
    if (isTRUE(settings$student_df < Inf)) {
      paste("Index errors are Student-t on", settings$student_df, "df.")
    },
    if (isTRUE(settings$min_obs_error > 0)) {
      paste0("The least index error is ", settings$min_obs_error, ".")
    },
    sprintf(
      "Catch %s; %d observations of %s; %s.", format_years(catch_years(fit)), nobs(fit),
      format_list(indices), describe_initial(settings$initial)
    ),
    if (length(settings$with_errors)) {
      paste0("Standard errors are given for ", format_list(settings$with_errors), ".")
    }
  )
}

#' @export
describe_model.surplus_state_space <- describe_model.surplus_production

describe_initial <- function(initial) {
  paste("initial B/K", if (is.na(initial)) "estimated" else format_number(initial))
}

catch_years <- function(fit) as.integer(fit$data[[find_column(fit$data, "year")]])

catches <- function(fit) fit$series$catch %||% as.double(fit$data[[find_column(fit$data, "catch")]])

has_failed <- function(fit) any(fit$checks$status == "fail")

describe_status <- function(fit) {
  rows <- final_rows(fit$quantities, c("b_bmsy", "f_fmsy"))
  if (length(rows) < 2L || estimate_of(fit, "shape") == 0) {
    return(NULL)
  }
  status <- interval_table(fit, rows, 0.95, dated = TRUE)
  side <- ifelse(status$estimate < 1, "below", "above")
  is_clear <- status$lower > 1 | status$upper < 1
  meaning <- paste(side, c("Bmsy", "Fmsy"))
  meaning[!is_clear] <- paste("could be either side of", c("Bmsy", "Fmsy"))[!is_clear]
  c(
    if (has_failed(fit)) "Stock status: NOT RELIABLE, see below" else "Stock status (95% interval)",
    sprintf(
      "  %s %.2f (%.2f to %.2f) %s %d: %s", c("B/Bmsy", "F/Fmsy"), status$estimate, status$lower,
      status$upper, c(if (status$year[1] > status$year[2]) "at the start of" else "in", "in"),
      status$year, meaning
    )
  )
}

print_heading <- function(fit) {
  writeLines(as.character(describe_status(check_format(fit))))
  print_advice(fit$checks)
  if (all(fit$checks$status == "pass")) writeLines("All checks pass.")
  writeLines("")
  print_wrapped(c(describe_model(fit), describe_restrictions(fit$settings)))
  writeLines("")
}

print_interval_note <- function(fit) {
  print_wrapped(exdent = 0, switch(fit$uncertainty$method,
    draws = paste(
      "Limits are 95% intervals.", if (length(fit[["bootstrap"]])) {
        paste("They are bias-corrected.", describe_model(fit$bootstrap))
      }
    ),
    hessian = "Limits are 95% intervals.",
    widened = "Limits are 95% intervals, widened to cover other fits that the data allow.",
    open = "This fit supports no intervals."
  ))
  if (inherits(fit, "surplus_state_space") && fit$uncertainty$method == "hessian") {
    writeLines("They run narrow, as they take the variances as known; see sample_posterior().")
  }
}

headline_quantities <- c(
  "msy", "K", "r", "bmsy", "fmsy", "effort_msy", "cpue_max", "cpue_msy", "effort_critical"
)

#' @rdname surplus_fit
#' @export
print.surplus_fit <- function(x, ...) {
  print_heading(x)
  table <- reference_points(x)
  if ("sigma_proc" %in% names(coef(x))) {
    table <- rbind(table, interval_table(x, final_rows(x$quantities, "sigma_proc"), 0.95))
  }
  shown <- c(
    headline_quantities, intersect(c("shape", "initial", "beta", "sigma_proc"), names(coef(x)))
  )
  print_table(table[table$quantity %in% shown | !"shape" %in% names(x$settings), ])
  print_interval_note(x)
  invisible(x)
}

#' @rdname surplus_fit
#' @export
summary.surplus_fit <- function(object, ...) {
  check_dots_empty(...)
  tables <- list(
    fit = object, coefficients = tidy(object), reference_points = reference_points(object),
    checks = check_fit(object), statistics = glance(object)
  )
  structure(tables, class = "surplus_summary")
}

#' @export
print.surplus_summary <- function(x, ...) {
  print_heading(x$fit)
  writeLines("Coefficients")
  print_table(x$coefficients)
  writeLines(c("", "Reference points"))
  print_table(x$reference_points)
  print_interval_note(x$fit)
  writeLines(c("", "Checks"))
  print_table(x$fit$checks[c("check", "status", "value")])
  writeLines(c("", x$note %||% with(x$statistics, sprintf(
    "Log-likelihood %.4f with %d parameters; AIC %.2f; sum of squares %s.",
    logLik, df, AIC, format_number(deviance)
  ))))
  invisible(x)
}
