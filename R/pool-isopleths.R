#' Yield over fishing mortality and age at first capture
#'
#' The yield surface of Beverton and Holt's isopleth diagram, with its eumetric line: for each F,
#' the age at first capture that gives the most yield.
#'
#' @param x A result of [yield_per_recruit()] or [total_yield()]; for `plot()`, of `isopleths()`.
#' @param f Fishing mortalities. By default 100 steps from 0 to the highest in `x`, or 3 M if more.
#' @param age_capture Ages at first capture. By default 100 steps from recruitment to an age that
#'   few fish reach.
#' @param object A result of `isopleths()`.
#' @param quantity `"yield"` or `"spawning_ratio"`.
#' @param ... For `plot()`, passed to `autoplot()`. Otherwise must be empty.
#' @return A list of two data frames.
#' * `surface`: `f`, `age_capture`, `yield` and `spawning_ratio`. `predict()` gives the same for
#'   every pair of other values.
#' * `eumetric`: for each positive `f`, the best `age_capture`, interpolated by a parabola, its
#'   `yield`, and whether it is `on_edge` of the ages tried.
#' @examples
#' plaice <- yield_per_recruit(0.73, 0.1, 2867, 0.095, -0.815, 3.72, 3.72, age_max = 15)
#' surface <- isopleths(plaice, f = seq(0, 1.5, 0.02))
#' surface
#' plot(surface)
#' @export
isopleths <- function(x, f = NULL, age_capture = NULL) {
  if (!inherits(x, c("surplus_per_recruit", "surplus_total_yield"))) {
    abort_argument("x", "a result of yield_per_recruit() or total_yield()", x)
  }
  setup <- stored_setup(x)
  f <- f %||% seq(0, max(x$f, 3 * setup$m, 0.1), length.out = 101)
  oldest <- min(setup$age_max, setup$age_capture + 3 / setup$m)
  new_isopleths(setup, f, age_capture %||% seq(setup$age_recruit, oldest, length.out = 102)[-102])
}

new_isopleths <- function(setup, f, ages) {
  f <- ascending(check_numbers(f, "f", at_least = 0, at_most = highest_f))
  ages <- ascending(check_numbers(ages, "age_capture"))
  check_capture(ages, setup)
  if (as.double(length(f)) * length(ages) > 1e7) {
    abort_input("{length(f)} by {length(ages)} is over the limit of ten million cells.")
  }
  grid <- list(f = f, age_capture = ages)
  found <- pool_isopleths(pool_setup(setup), grid, progress_reporter("Integrating"))
  surface <- new_table(
    f = rep.int(f, length(ages)), age_capture = rep.int(ages, rep.int(length(f), length(ages))),
    yield = found$yield, spawning_ratio = found$spawning_ratio
  )
  result <- list(
    format = fit_format, setup = setup, surface = surface, eumetric = eumetric_line(f, ages, found)
  )
  structure(result, class = "surplus_isopleths")
}

ascending <- function(x) if (is.unsorted(x, strictly = TRUE)) sort(unique(x)) else x

eumetric_line <- function(f, ages, found) {
  rows <- which(f > 0)
  best <- found$best[rows]
  on_edge <- best == 1 | best == length(ages)
  yield_at <- function(position) found$yield[rows + (position - 1) * length(f)]
  below <- best - !on_edge
  above <- best + !on_edge
  # The parabola through the best cell and its neighbours, by divided differences.
  rise <- (yield_at(best) - yield_at(below)) / (ages[best] - ages[below])
  bend <- ((yield_at(above) - yield_at(best)) / (ages[above] - ages[best]) - rise) /
    (ages[above] - ages[below])
  slope <- rise + bend * (ages[best] - ages[below])
  shift <- -slope / (2 * bend)
  shift[on_edge] <- slope[on_edge] <- 0
  new_table(
    f = f[rows], age_capture = ages[best] + shift, yield = yield_at(best) + slope * shift / 2,
    on_edge = on_edge
  )
}

#' @rdname isopleths
#' @export
predict.surplus_isopleths <- function(object, f = object$surface$f,
                                      age_capture = object$surface$age_capture, ...) {
  check_dots_empty(...)
  new_isopleths(check_format(object)$setup, f, age_capture)$surface
}

#' @export
print.surplus_isopleths <- function(x, ...) {
  span <- function(values) paste(format_number(range(values)), collapse = " to ")
  print_wrapped(sprintf(
    "Yield at F from %s and first capture at %s. The eumetric line:", span(x$surface$f),
    span(x$surface$age_capture)
  ))
  print_table(take_rows(x$eumetric, spread_rows(nrow(x$eumetric))))
  invisible(x)
}
