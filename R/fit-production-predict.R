#' Fitted indices, or the stock under future catches
#'
#' Without future catches, gives the fitted indices. With them, carries the fitted stock forward.
#' The intervals reflect uncertainty in the parameters and, for a state-space fit, in the final
#' state and future process error.
#' They come from the delta method, and reach a biomass of 0 where a collapse is plausible.
#'
#' If the stock cannot give a year's catch, the table ends with the biomass at the start of that
#' year, with a warning of class `surplus_warning_collapse`.
#'
#' @param object A fit from [fit_production()] or [fit_state_space()].
#' @param newdata A data frame of `year` and `catch` that starts the year after the data end.
#' @param catch Instead of `newdata`, a catch for each future year.
#' @param level The coverage of the intervals.
#' @param ... Must be empty.
#' @return The values of [fitted()], or a data frame like that of [trajectory()] for the future
#'   years.
#' @examples
#' fit <- fit_production(swordfish)
#' future <- predict(fit, catch = rep(28000, 10))
#' subset(future, quantity == "b_bmsy")
#' @export
predict.surplus_production <- function(object, newdata = NULL, ..., catch = NULL, level = 0.95) {
  check_dots_empty(...)
  if (is.null(newdata) && is.null(catch)) {
    return(fitted(object))
  }
  first_year <- max(catch_years(check_format(object))) + 1L
  catch <- future_catches(newdata, catch, first_year)

  model <- model_of(object)
  model$setup$catches <- c(model$setup$catches, catch / max(model$stock$catch))
  found <- production_outputs(model$setup, object$core$points, object$core$root)
  outputs <- describe_outputs(model, found)
  object$quantities <- quantities <- outputs$quantities
  if (object$uncertainty$method == "widened") object$uncertainty$rivals <- outputs$values

  is_future <- quantities$role == "course" & quantities$year >= first_year
  collapsed <- quantities$year[quantities$quantity == "f" & quantities$estimate == Inf]
  if (length(collapsed)) {
    warn_collapse(collapsed[1])
    is_rate <- quantities$quantity %in% c("f", "f_fmsy")
    is_future <- is_future & quantities$year + is_rate <= collapsed[1]
  }
  prediction_table(object, which(is_future), first_year, level)
}

# As a stock nears collapse its error grows in tonnes, not in proportion, and limits that are normal
# on the log scale would fly apart. So the error gained since the data ended counts as additive.
prediction_table <- function(fit, rows, first_year, level) {
  quantities <- take_rows(fit$quantities, rows)
  z <- stats::qnorm((1 + check_level(level)) / 2)
  is_first <- quantities$year == first_year
  at_start <- quantities$se[is_first][match(quantities$quantity, quantities$quantity[is_first])]
  held <- z * pmin(quantities$se, pmax(at_start, 0.1))
  gained <- z * quantities$se - held
  more_fish <- log(exp(held) + gained) / z
  fewer_fish <- -log(pmax(exp(-held) - gained, 0)) / z
  is_rate <- quantities$quantity %in% c("f", "f_fmsy")
  table_with <- function(se) {
    fit$quantities$se[rows] <- se
    interval_table(fit, rows, level, dated = TRUE)
  }
  table <- table_with(ifelse(is_rate, more_fish, fewer_fish))
  table$upper <- table_with(ifelse(is_rate, fewer_fish, more_fish))$upper
  table
}

future_catches <- function(newdata, catch, first_year) {
  if (is.null(newdata)) {
    return(check_numbers(catch, "catch", at_least = 0))
  }
  if (!is.null(catch)) abort_input("Give {.arg newdata} or {.arg catch}, not both.")
  future <- validate_stock(check_table(newdata, "newdata"))
  check_continues(future$year[1], first_year)
  future$catch
}

check_continues <- function(start, first_year) {
  if (start != first_year) {
    abort_input(
      "{.arg newdata} starts in {start}, but the fitted stock goes on from {first_year}.",
      i = "Give a row for each year from {first_year}."
    )
  }
}

warn_collapse <- function(year) {
  text <- sprintf("The stock cannot give the catch of year %d, so the prediction ends there.", year)
  warn_user(text, "surplus_warning_collapse")
}
