#' Two stocks that mix
#'
#' Fox's (1974) model of two logistic stocks in neighbouring areas. Fish leave each area in
#' proportion to their biomass there and to the room in the other.
#'
#' Stock 1 changes by
#' \deqn{dB_1/dt = (r_1 B_1 + T_2 B_2)(1 - B_1/K_1) - T_1 B_1 (1 - B_2/K_2) - q_1 f_1 B_1}
#'
#' and likewise for stock 2. Fox's K is `r` here, and his Pmax is `K`. He does not give his Pmax;
#' about 0.75 and 1.5 reproduce the yields that he quotes.
#'
#' Equilibria are solved exactly, at any rate of mixing. Where there are several, yields are those
#' of the one that unfished stocks settle on.
#'
#' @param r,K,mixing,q The growth rate, carrying capacity, rate of leaving (T) and catchability: one
#'   number for both stocks, or two. Or, as `r` alone, a fit from [fit_mixing()].
#' @param object,x,fit The stocks; for `plot()`, also a result of `equilibrium_yield()`.
#' @param effort For `predict()`, a matrix or data frame with a row for each year and a column for
#'   each area, matched by name to a fit's areas; or two numbers, to keep up for `years`. For
#'   `equilibrium_yield()`, total efforts, by default to well past the peak.
#' @param years The number of years of a constant effort.
#' @param initial Each stock's B/K at the start, from 0 to 1.
#' @param first_year The label of the first year.
#' @param split The share of effort in area 1. For `reference_points()`, by default the best.
#' @param ... For `plot()`, passed to `equilibrium_yield()`. Otherwise must be empty.
#' @return The stocks, for these methods and [equilibria()].
#' * `predict()`: a [trajectory][surplus_course].
#' * `equilibrium_yield()`: a data frame of `split`, total `effort` and `yield`, and each area's
#'   yield and biomass. `plot()` draws it as in Fox's Figure 4.
#' * `reference_points()`: the greatest total yield `msy`, with its `effort_msy`, `split`, and each
#'   stock's `bmsy` and `fmsy`. `effort_msy` is `Inf` if yield rises for ever.
#' @inherit fit_density_dependent references
#' @examples
#' stocks <- mixing_stocks(r = 5.6, K = c(1, 2), mixing = 0.56)
#' stocks
#' reference_points(stocks, split = 1)
#' plot(stocks)
#' plot(predict(stocks, effort = cbind(c(1, 4, 4, 2, 2), c(0, 0, 1, 3, 3))))
#' @export
mixing_stocks <- function(r, K, mixing, q = 1) { # nolint: object_name.
  if (!missing(r) && inherits(r, "surplus_mixing_fit")) {
    if (nargs() > 1L) abort_input("A fit sets every parameter, so give nothing else.")
    checked_input(r)
    return(fitted_mixing_stocks(r))
  }
  absent <- c("r", "K", "mixing")[c(missing(r), missing(K), missing(mixing))]
  if (length(absent)) abort_input("{.arg {absent}} {?is/are} missing.")
  model <- list(
    format = fit_format, r = check_pair(r, "r", above = 0), K = check_pair(K, "K", above = 0),
    mixing = check_pair(mixing, "mixing", at_least = 0), q = check_pair(q, "q", above = 0)
  )
  class(model) <- "surplus_mixing"
  model
}

check_pair <- function(x, name, ..., areas = NULL) {
  if (length(x) == 2L) x <- x[in_area_order(names(x), areas)]
  x <- check_numbers(x, name, ...)
  if (length(x) > 2L) abort_argument(name, "one number for both stocks, or two", x)
  rep_len(x, 2L)
}

# Names, if they identify the stocks, decide the order. `areas` are those of a fit.
in_area_order <- function(names, areas) {
  if (!is.null(areas) && any(names %in% areas)) {
    if (!setequal(names, areas)) abort_input("The areas are {.val {areas}}, not {.val {names}}.")
    return(match(areas, names))
  }
  if ("year" %in% tolower(names)) abort_input("Give one column for each area, without the year.")
  if (length(names) && all(endsWith(names, c("2", "1")))) 2:1 else 1:2
}

effort_matrix <- function(effort, areas = NULL) {
  if (is.data.frame(effort)) effort <- as.matrix(effort)
  if (is.numeric(effort) && is.null(dim(effort)) && length(effort) == 2L) effort <- t(effort)
  if (!is.matrix(effort) || ncol(effort) != 2L) {
    abort_argument("effort", "two numbers, or a table with a column for each area", effort)
  }
  effort <- effort[, in_area_order(colnames(effort), areas), drop = FALSE]
  matrix(check_numbers(effort, "effort", at_least = 0), ncol = 2L)
}

# The rows of a history, or one row repeated.
history_rows <- function(count, years, name) {
  if (is.null(years)) {
    return(seq_len(count))
  }
  check_number(years, "years", at_least = 1, at_most = 1e5, whole = TRUE)
  if (count != 1L && count != years) {
    abort_input("{.arg {name}} covers {count} years, but {.arg years} is {years}.")
  }
  rep_len(seq_len(count), years)
}

#' @rdname mixing_stocks
#' @export
predict.surplus_mixing <- function(object, effort, ..., years = NULL, initial = 1, first_year = 1) {
  check_dots_empty(...)
  if (missing(effort)) abort_input("{.arg effort} is missing.")
  effort <- effort_matrix(effort, object$areas)
  effort <- effort[history_rows(nrow(effort), years, "effort"), , drop = FALSE]
  new_course(check_format(object), list(
    effort = effort, years = nrow(effort),
    initial = check_pair(initial, "initial", at_least = 0, at_most = 1, areas = object$areas),
    first_year = check_number(first_year, "first_year", whole = TRUE)
  ))
}

#' @export
run_course.surplus_mixing <- function(model, run, times) {
  n <- run$years
  q <- rep(model$q, each = n)
  setup <- list(f = run$effort * q, initial = run$initial * model$K, times = times)
  found <- mixing_run(model, setup, progress_reporter("Integrating"))
  check_integrated(found, run$first_year)
  list(
    years = new_table(
      year = rep(as.integer(run$first_year) + seq_len(n) - 1L, 2L), area = rep(1:2, each = n),
      catch = c(setup$f * found$mean), effort = c(run$effort), cpue = q * c(found$mean),
      f = c(setup$f), biomass = c(found$biomass[-(n + 1L), ]), end_biomass = c(found$biomass[-1L, ])
    ),
    path = new_table(
      time = rep(run$first_year + times, 2L), area = rep(1:2, each = length(times)),
      biomass = c(found$path)
    )
  )
}

#' @rdname equilibria
#' @export
equilibria.surplus_mixing <- function(x, effort, ...) {
  check_dots_empty(...)
  if (missing(effort)) abort_input("{.arg effort} is missing.")
  efforts <- unique(effort_matrix(effort, x$areas))
  cases <- lapply(seq_len(nrow(efforts)), function(i) {
    f <- efforts[i, ] * x$q
    plane <- mixing_phase_plane(check_format(x), list(f = f))
    place <- function(biomass, ...) {
      n <- nrow(biomass)
      new_table(
        effort_1 = rep(efforts[i, 1L], n), effort_2 = rep(efforts[i, 2L], n),
        biomass_1 = biomass[, 1L], biomass_2 = biomass[, 2L], ...
      )
    }
    list(
      points = place(
        plane$biomass,
        yield = drop(plane$biomass %*% f), eigenvalue = plane$eigenvalue,
        stable = plane$eigenvalue < 0
      ),
      isoclines = place(
        rbind(plane$isocline_1, plane$isocline_2),
        area = rep(1:2, c(nrow(plane$isocline_1), nrow(plane$isocline_2)))
      )
    )
  })
  gather <- function(name) do.call(rbind, lapply(cases, `[[`, name))
  structure(
    gather("points"), isoclines = gather("isoclines"), class = c("surplus_equilibria", "data.frame")
  )
}

#' @rdname mixing_stocks
#' @export
equilibrium_yield.surplus_mixing <- function(x, effort = NULL, split = c(1, 0.75, 0.5), ...) {
  check_dots_empty(...)
  split <- check_numbers(split, "split", at_least = 0, at_most = 1)
  effort <- effort %||% seq(0, 1.5 * sum(check_format(x)$r / x$q), length.out = 201)
  effort <- check_numbers(effort, "effort", at_least = 0)
  share <- rep(split, each = length(effort))
  f <- cbind(effort * share * x$q[1L], effort * (1 - share) * x$q[2L])
  biomass <- mixing_settled(x, f)$biomass
  yield <- f * biomass
  table <- new_table(
    split = share, effort = rep.int(effort, length(split)), yield = yield[, 1L] + yield[, 2L],
    yield_1 = yield[, 1L], yield_2 = yield[, 2L], biomass_1 = biomass[, 1L],
    biomass_2 = biomass[, 2L]
  )
  class(table) <- c("surplus_mixing_yield", "data.frame")
  table
}

#' @rdname mixing_stocks
#' @export
reference_points.surplus_mixing <- function(fit, split = NULL, ...) {
  check_dots_empty(...)
  if (!is.null(split)) check_number(split, "split", at_least = 0, at_most = 1)
  f <- mixing_best(check_format(fit), if (!is.null(split)) c(split, 1 - split) * fit$q)
  biomass <- drop(mixing_settled(fit, t(f))$biomass)
  effort <- f / fit$q
  values <- c(msy = sum(f * biomass), effort_msy = sum(effort), split = effort[1L] / sum(effort))
  if (max(f) > 0.999 * highest_f * max(fit$r)) {
    values[["effort_msy"]] <- f[f > 0] <- Inf
  }
  known_table(c(values, bmsy_1 = biomass[1L], bmsy_2 = biomass[2L], fmsy_1 = f[1L], fmsy_2 = f[2L]))
}

#' @export
describe_model.surplus_mixing <- function(fit) {
  both <- function(name) format_list(format_number(fit[[name]]))
  sprintf(
    "Two mixing stocks: r %s; K %s; mixing %s; q %s.", both("r"), both("K"), both("mixing"),
    both("q")
  )
}

#' @export
print.surplus_mixing <- function(x, ...) {
  print_wrapped(describe_model(check_format(x)))
  print_table(reference_points(x)[c("quantity", "estimate")])
  invisible(x)
}
