#' Fox's variability matrix and error indices
#'
#' The matrix \eqn{V = (X'WX)^{-1} S / (n - p)} of Fox (1975, equation 24), and the error index of
#' each result (equation 25): 100 times the root of its variability, over its size.
#'
#' Fox calls these indices, not variances, for good reason. The curve is not linear, effort has
#' errors of its own, the errors of successive years are correlated, and the weights are estimated.
#' They serve to compare fisheries and data sets, and support no exact statement of probability. The
#' intervals of a least-squares fit come from the same matrix, and share that caution.
#'
#' Fox divides S by n - 3. Here p is the number of estimated parameters, which is the same when the
#' shape is estimated, and agrees with [lm()] when it is not.
#'
#' @param fit A fit from [fit_equilibrium()], [fit_density_dependent()] or [fit_transition()].
#' @return A list of `matrix`, for the coefficients, and `indices`, a data frame of `quantity`,
#'   `estimate`, `variability` and `error_index`. For an equilibrium fit, both include
#'   `prodfit_alpha` and `prodfit_beta` of \eqn{U = (\alpha + \beta f)^{1/(m - 1)}}, except at a
#'   shape of 1, where those do not describe the curve.
#' @inherit fit_equilibrium references
#' @examples
#' variability(fit_equilibrium(shrimp, "estimate", span = 4, before = "zero"))
#' @export
variability <- function(fit) {
  if (!inherits(fit, c("surplus_equilibrium", "surplus_density_dependent", "surplus_transition"))) {
    abort_argument("fit", "a fit by one of Fox's least-squares methods", fit)
  }
  covariance <- vcov(check_format(fit))
  curve <- take_rows(fit$quantities, fit$quantities$role == "curve")
  variance <- (curve$se * curve$estimate^curve$logged)^2
  variance[fit$uncertainty$method == "open" | !is.finite(variance)] <- NA
  indices <- new_table(quantity = curve$quantity, estimate = curve$estimate, variability = variance)
  if (inherits(fit, "surplus_equilibrium") && estimate_of(fit, "shape") != 1) {
    prodfit <- prodfit_parameters(fit)
    slopes <- rbind(diag(nrow(covariance)), prodfit$slopes[, colnames(covariance)])
    rownames(slopes)[seq_len(nrow(covariance))] <- rownames(covariance)
    covariance <- slopes %*% covariance %*% t(slopes)
    added <- rownames(prodfit$slopes)
    indices <- rbind(indices, new_table(
      quantity = added, estimate = prodfit$estimates, variability = unname(diag(covariance)[added])
    ))
  }
  indices$error_index <- 100 * sqrt(indices$variability) / abs(indices$estimate)
  indices$error_index[indices$variability %in% 0] <- 0
  structure(list(matrix = covariance, indices = indices), class = "surplus_variability")
}

# alpha = Umax^(m - 1), and beta = -(m - 1) Umax^m m^(m / (1 - m)) / Ymax.
prodfit_parameters <- function(fit) {
  estimates <- unname(coef(curve_of(fit), "prodfit")[1:2])
  m <- estimate_of(fit, "shape")
  cpue <- estimate_of(fit, "cpue_max")
  log_slopes <- rbind(
    prodfit_alpha = c(msy = 0, cpue_max = (m - 1) / cpue, shape = log(cpue)),
    prodfit_beta = c(-1 / estimate_of(fit, "msy"), m / cpue, log(cpue) + log(m) / (1 - m)^2)
  )
  list(estimates = estimates, slopes = estimates * log_slopes)
}

#' @export
print.surplus_variability <- function(x, ...) {
  print_table(x$indices)
  writeLines(c("", "Variability matrix"))
  print(signif(x$matrix, 4))
  writeLines("")
  print_wrapped(exdent = 0, paste(
    "Error indices are percentages. Use them to compare data sets, not as probabilities: the",
    "curve is not linear, effort has errors, and successive years are not independent."
  ))
  invisible(x)
}
