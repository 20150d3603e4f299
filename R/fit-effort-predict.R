#' Predict from a fit of catch and effort
#'
#' Without `effort`, gives the fitted values. With it, an equilibrium or density-dependent fit gives
#' the CPUE and yield at which the stock would settle under each effort, which are 0 if it would
#' collapse. A transition fit carries the stock through those efforts in the years after the data.
#'
#' @param object A fit from [fit_equilibrium()], [fit_density_dependent()] or [fit_transition()].
#' @param newdata A data frame with an `effort` column. For a transition fit, any `year` column must
#'   continue the data.
#' @param effort Instead of `newdata`, the efforts.
#' @inheritParams predict.surplus_production
#' @return The values of [fitted()], or a data frame of `quantity`, `estimate`, `lower` and `upper`,
#'   with `effort` or, for a transition fit, `year`.
#' @examples
#' predict(fit_equilibrium(yellowfin, span = 2), effort = c(20000, 30000))
#' predict(fit_transition(shrimp, "fox"), effort = c(0.5, 0.5))
#' @export
predict.surplus_equilibrium <- function(object, newdata = NULL, ..., effort = NULL, level = 0.95) {
  check_dots_empty(...)
  if (is.null(newdata) && is.null(effort)) {
    return(fitted(object))
  }
  effort <- efforts_to_predict(newdata, effort)
  object <- extend_least_squares(check_format(object), effort)
  rows <- which(object$quantities$role == "predicted")
  # The delta method knows nothing beyond a collapse.
  is_collapsed <- object$quantities$estimate[rows] == 0 & effort > 0
  object$quantities$se[rows[is_collapsed]] <- Inf
  most <- confint(object, c("cpue_max", "msy"), level)[, 2L]
  object$quantities$highest[rows[is_collapsed]] <- rep(most, each = length(effort))[is_collapsed]
  cbind(effort = effort, interval_table(object, rows, level))
}

#' @rdname predict.surplus_equilibrium
#' @export
predict.surplus_density_dependent <- predict.surplus_equilibrium

#' @rdname predict.surplus_equilibrium
#' @export
predict.surplus_transition <- function(object, newdata = NULL, ..., effort = NULL, level = 0.95) {
  check_dots_empty(...)
  if (is.null(newdata) && is.null(effort)) {
    return(fitted(object))
  }
  first_year <- max(check_format(object)$series$year) + 1L
  effort <- efforts_to_predict(newdata, effort, first_year)
  object <- extend_least_squares(object, effort)
  is_future <- object$quantities$role == trajectory_role & object$quantities$year >= first_year
  interval_table(object, which(is_future), level, dated = TRUE)
}

efforts_to_predict <- function(newdata, effort, first_year = NULL) {
  if (!is.null(newdata)) {
    if (!is.null(effort)) abort_input("Give {.arg newdata} or {.arg effort}, not both.")
    newdata <- check_table(newdata, "newdata")
    effort <- newdata[[find_column(newdata, "effort")]]
    if (!is.null(first_year) && !is.null(find_column(newdata, "year", required = FALSE))) {
      year <- year_column(newdata)
      check_consecutive(sort(year))
      check_continues(min(year), first_year)
      effort <- effort[order(year)]
    }
  }
  check_numbers(effort, "effort", at_least = 0)
}
