#' Fitted indices, or the stock under future catches
#'
#' Without future catches, gives the fitted indices. With them, carries the fitted stock forward.
#' The intervals reflect uncertainty in the parameters and, for a state-space fit, in the final
#' state and future process error. They come from the delta method, and reach a biomass of 0 where a
#' collapse is plausible.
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
  object <- without_bootstrap(check_format(object))
  first_year <- max(catch_years(object)) + 1L
  catch <- future_catches(newdata, catch, first_year)
  predictor <- if (is.null(object$core$output_root)) predict_by_rerun else predict_from_final_state
  predictor(object, catch, first_year, level)
}

#' @rdname predict.surplus_production
#' @export
predict.surplus_state_space <- predict.surplus_production

predict_by_rerun <- function(object, catch, first_year, level) {
  model <- model_of(object)
  model$stock$future_catch <- catch
  model <- reassemble(model)
  found <- engine_outputs(model$setup, stored_estimates(object))
  object$quantities <- quantities <- quantity_table(model, found$outputs[, 1L], found$se)
  if (object$uncertainty$method == "widened") object$uncertainty$rivals <- found$outputs

  is_future <- quantities$role == trajectory_role & quantities$year >= first_year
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

predict_from_final_state <- function(object, catch, first_year, level) {
  trajectory_from <- function(start) log_trajectory(start, catch, object$settings$dynamics)
  rows <- final_rows(object$quantities, c("r", "K", "shape", "depletion"))
  start <- log(object$quantities$estimate[rows])
  centre <- trajectory_from(start)
  years <- sum(centre$f < Inf)
  if (years < length(catch)) warn_collapse(first_year + years)
  values <- unlist(centre, use.names = FALSE)
  slope <- function(direction) {
    size <- 1e-6 / max(abs(direction), 1e-12)
    (unlist(trajectory_from(start + size * direction), use.names = FALSE) - values) / size
  }
  step <- sequence(lengths(centre))
  # A shock in any year carries on as a change in the first year's biomass does from there.
  carried <- slope(c(0, 0, 0, 1))[seq_along(centre$biomass)]
  shocks <- sum(estimate_of(object, "sigma_proc")^2) * (cumsum(1 / carried^2) - 1)
  root <- object$core$output_root[, rows, drop = FALSE]
  variance <- (carried^2 * (object$core$state_variances[rows[4L]] + shocks))[step] +
    rowSums(vapply(seq_len(nrow(root)), function(i) slope(root[i, ]), values)^2)
  if (object$uncertainty$method == "widened") {
    rivals <- object$uncertainty$rivals[rows, , drop = FALSE]
    object$uncertainty$rivals <- apply(rivals, 2L, function(rival) unlist(trajectory_from(rival)))
  }
  quantity <- rep(names(centre), lengths(centre))
  object$quantities <- new_quantities(
    quantity, first_year + step - 1L, rep(trajectory_role, length(step)), exp(values),
    ifelse(is.finite(values), ifelse(is.na(variance), Inf, sqrt(variance)), 0)
  )
  is_reached <- step + quantity %in% c("f", "f_fmsy") <= years + 1L
  prediction_table(object, which(is_reached), first_year, level)
}

# The trajectory from log r, K, shape and depletion, without process error.
log_trajectory <- function(start, catch, dynamics) {
  p <- exp(start)
  run <- curve_under_catch(list(
    r = p[1L], shape = p[3L], initial = p[4L], catches = catch / p[2L],
    dynamics = kind_number(dynamics, "dynamics")
  ))
  lost <- length(catch) - length(run$f)
  x <- log(c(run$depletion, numeric(lost)))
  f <- log(c(run$f, rep(Inf, lost)))
  list(
    biomass = x + start[2L], depletion = x, b_bmsy = x - run$log_start_at_msy, f = f,
    f_fmsy = f - start[1L] + start[3L]
  )
}
