#' Fits as tables
#'
#' A fit's coefficients, its summary in one row, and its observations beside their fitted values.
#'
#' @param x A fit.
#' @param conf.int Whether to add the intervals that [reference_points()] describes.
#' @param conf.level Their coverage.
#' @param ... Must be empty.
#' @return
#' * `tidy()`: a row for each coefficient, with `term`, `estimate`, `std.error`, `conf.low` and
#'   `conf.high`.
#' * `glance()`: one row of `msy`, the final `b_bmsy` and `f_fmsy`, `logLik`, `AIC`, `BIC`,
#'   `deviance`, `df`, `nobs`, `converged` and `identifiable`.
#' * `augment()`: a row for each observation, with `index`, `year`, `observed`, `.fitted` and its
#'   interval `.lower` to `.upper`, `.resid` and `.std.resid`.
#' * `as.data.frame()`: the table of [reference_points()].
#'
#' For a curve or a model of yield per recruit, `tidy()` gives the reference points.
#' @examples
#' fit <- fit_production(swordfish)
#' tidy(fit)
#' glance(fit)
#' head(augment(fit))
#' @export
tidy.surplus_fit <- function(x, conf.int = TRUE, conf.level = 0.95, ...) { # nolint: object_name.
  check_dots_empty(...)
  limits <- interval_table(x, coefficient_rows(x), conf.level)
  table <- new_table(
    term = limits$quantity, estimate = limits$estimate,
    std.error = sqrt(diag(x$covariance, names = FALSE)),
    conf.low = limits$lower, conf.high = limits$upper
  )
  if (check_flag(conf.int, "conf.int")) table else table[1:3]
}

#' @rdname tidy.surplus_fit
#' @export
glance.surplus_fit <- function(x, ...) {
  final <- function(name) x$quantities$estimate[final_rows(x$quantities, name)[1]]
  log_likelihood <- logLik(check_format(x))
  search <- x$checks$status[x$checks$check == "convergence"]
  new_table(
    msy = final("msy"), b_bmsy = final("b_bmsy"), f_fmsy = final("f_fmsy"),
    logLik = as.double(log_likelihood), AIC = stats::AIC(log_likelihood),
    BIC = stats::BIC(log_likelihood), deviance = deviance(x), df = x$df, nobs = nobs(x),
    # A posterior's fit has the sampler's checks in place of the search's.
    converged = c(search == "pass", reliability_of(x)$sampling$level != "fail")[1L],
    # A fit that passes with a note owes that to its priors.
    identifiable = !nzchar(x$checks$advice[x$checks$check == "identifiable"])
  )
}

#' @rdname tidy.surplus_fit
#' @export
augment.surplus_fit <- function(x, conf.level = 0.95, ...) { # nolint: object_name.
  check_dots_empty(...)
  observations <- x$observations
  limits <- interval_table(x, which(x$quantities$role == "fitted"), conf.level)
  cbind(
    observations[!names(observations) %in% c("fitted", "residual", "sd", "weight")],
    .fitted = observations$fitted, .lower = limits$lower, .upper = limits$upper,
    .resid = observations$residual, .std.resid = residuals(x, "standardised")
  )
}

#' @rdname tidy.surplus_fit
#' @export
as.data.frame.surplus_fit <- function(x, ...) reference_points(x)

#' @export
as.data.frame.surplus_curve <- as.data.frame.surplus_fit

#' @export
tidy.surplus_curve <- function(x, ...) {
  check_dots_empty(...)
  points <- reference_points(x)
  new_table(term = points$quantity, estimate = points$estimate)
}

#' @export
tidy.surplus_pool <- tidy.surplus_curve

headline_columns <- paste0(rep(c("msy", "b_bmsy", "f_fmsy"), each = 3L), c("", "_lower", "_upper"))

# MSY and the final status with their limits, which are NA where the fit has none.
headline_numbers <- function(fit, level) {
  names <- headline_columns[c(1L, 4L, 7L)]
  limits <- interval_table(fit, final_rows(fit$quantities, names), level)
  rows <- match(names, limits$quantity)
  numbers <- c(rbind(limits$estimate[rows], limits$lower[rows], limits$upper[rows]))
  stats::setNames(numbers, headline_columns)
}

# The same, but under a definition of the user's the status is the one that is judged.
judged_numbers <- function(fit, level) UseMethod("judged_numbers")
