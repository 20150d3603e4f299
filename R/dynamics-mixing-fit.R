#' Fit two mixing stocks to catch and effort
#'
#' Predicts the catches of two areas from their efforts through the model of [mixing_stocks()], and
#' fits them by least squares on the log scale. Fox (1974) left this as future work.
#'
#' Mixing shows only when the areas are fished differently, so that one responds to effort in the
#' other. The `mixing` check fails if a rate's 95% interval spans more than a factor of 10. The
#' search covers `r` from 0.01 to 20, `K` from 0.05 to 1,000 times an area's largest catch, and
#' mixing from 0.001 to 50; it passes over rates so fast that a year takes over 300 steps to
#' integrate. `msy` is the total under the best split of effort.
#'
#' @param data A data frame of `year`, `area`, `catch` and `effort`, with two areas and the same
#'   years in each; or a trajectory from [predict()][predict.surplus_mixing]. Stock 1 is the area
#'   that sorts first. For `predict()`, see `effort`.
#' @param mixing `"shared"` for one rate, `mixing`, or `"separate"` for `mixing_1` and `mixing_2`.
#' @param initial Each stock's B/K at the start.
#' @inheritParams fit_equilibrium
#' @param object A fit.
#' @param effort Future efforts: a table with a row for each year and a column for each area.
#' @param level The coverage of the intervals.
#' @return A fit with the [usual methods][surplus_fit]. Its parameters are `r`, `K` and `cpue_max`,
#'   each with `_1` and `_2`, and the mixing. `mixing_stocks(fit)` gives the fitted model. With
#'   `effort`, `predict()` continues [trajectory()].
#' @inherit fit_density_dependent references
#' @examples
#' truth <- mixing_stocks(r = c(0.8, 0.5), K = c(1000, 2000), mixing = 0.3, q = 0.01)
#' effort <- cbind(rep(c(20, 70, 10, 40), each = 6), rep(c(0, 15, 45, 10), each = 6))
#' data <- predict(truth, effort)$years
#' data$catch <- data$catch * exp(0.03 * sin(1:48 * 5))
#' fit_mixing(data)
#' @export
fit_mixing <- function(data, mixing = "shared", initial = 1, ..., fixed = NULL, bounds = NULL,
                       start = NULL) {
  check_dots_empty(...)
  call <- match.call()
  arguments <- given_arguments(call, environment())
  series <- two_areas(check_table(data))
  series$shares_rate <- check_choice(mixing, "mixing", c("shared", "separate")) == "shared"
  series$initial <- check_pair(initial, "initial", above = 0, at_most = 1, areas = series$areas)
  rates <- mixing_names(series)
  # Rates are logged, so no mixing is fitted as a rate too small to matter.
  used <- arguments
  for (name in intersect(rates, names(fixed))) {
    if (isTRUE(fixed[[name]] == 0)) used$fixed[[name]] <- 1e-100
  }
  settings <- least_squares_settings(used, c(by_area(c("r", "K", "cpue_max")), rates))
  settings$errors <- "lognormal"
  solution <- solve_least_squares(mixing_model(series, settings))

  limits <- interval_limits(
    solution$quantities, solution$evidence$uncertainty, named_rows(solution$quantities, rates), 0.95
  )
  spread <- max(limits$upper / limits$lower)
  verdicts <- list(
    length = length_verdict(length(series$year)),
    mixing = verdict(
      spread,
      fails = spread > 10,
      advice = paste(
        "The mixing rate is not determined. That takes years in which the two areas are fished",
        "very differently; otherwise fix it from tagging."
      )
    )
  )
  new_least_squares_fit(
    "surplus_mixing_fit", "fit_mixing", call, check_table(data), arguments, solution, verdicts,
    series = series
  )
}

by_area <- function(names) paste0(rep(names, each = 2L), "_", 1:2)

mixing_names <- function(series) if (series$shares_rate) "mixing" else by_area("mixing")

# Catch and effort as matrices, with a column for each area.
two_areas <- function(data) {
  area <- data[[find_column(data, "area")]]
  areas <- sort(unique(area), na.last = TRUE, method = "radix")
  if (length(areas) != 2L || anyNA(areas)) {
    abort_input("{.var area} must name two areas, but has {.val {as.character(areas)}}.")
  }
  stocks <- lapply(areas, function(name) {
    stock <- paired_stock(take_rows(data, area == name), needs_years = TRUE)
    find_column(stock$data, "catch")
    check_some_catch(stock)
    stock$effort <- effort_column(stock)
    is_bad <- is.na(stock$effort) | (stock$effort > 0 & stock$catch == 0)
    if (any(is_bad)) {
      abort_input(
        "In area {name}, {.var effort} is missing, or caught nothing, in
         {format_years(stock$year[is_bad])}.",
        i = "The model needs every year's effort, and a positive catch wherever there is some."
      )
    }
    stock
  })
  years <- lapply(stocks, `[[`, "year")
  if (!identical(years[[1L]], years[[2L]])) {
    abort_input(
      "The areas cover different years: {format_years(years[[1]])}, and
       {format_years(years[[2]])}.",
      i = "Add rows with 0 catch and effort for the years before an area was fished."
    )
  }
  columns <- function(name) cbind(stocks[[1L]][[name]], stocks[[2L]][[name]])
  list(
    areas = as.character(areas), year = years[[1L]], catch = columns("catch"),
    effort = columns("effort")
  )
}

mixing_model <- function(series, settings, extra_effort = NULL) {
  is_fished <- series$effort > 0
  unit <- max(series$catch)
  largest <- function(x) apply(x, 2L, max, na.rm = TRUE)
  effort_unit <- largest(series$effort)
  catch <- largest(series$catch) / unit
  cpue <- largest(series$catch / series$effort) * effort_unit / unit
  cpue_unit <- unit / effort_unit
  each_area <- function(make) lapply(1:2, make)
  rates <- c(mixing_names(series), "unused")[1:2]
  parameters <- do.call(join_blocks, c(
    each_area(function(i) relation_parameter(paste0("r_", i), 1, c(0.01, 20), c(0.3, 1.5))),
    each_area(function(i) {
      relation_parameter(paste0("K_", i), unit, catch[i] * c(0.05, 1000), catch[i] * c(2, 10))
    }),
    each_area(function(i) {
      relation_parameter(paste0("cpue_max_", i), cpue_unit[i], cpue[i] * c(0.2, 10), cpue[i])
    }),
    lapply(rates, function(name) {
      relation_parameter(name, 1, if (name == "unused") c(1, 1) else c(0.001, 50), c(0.05, 1))
    })
  ))
  effort <- rbind(series$effort, extra_effort)
  years <- series$year[1L] + 0:nrow(effort)
  year <- series$year[row(is_fished)[is_fished]]
  list(
    regression = mixing_regression, settings = settings, parameters = parameters,
    setup = list(
      observed = series$catch[is_fished] / unit, errors = kind_number("lognormal", "errors"),
      effort = effort / rep(effort_unit, each = nrow(effort)), fitted_years = length(series$year),
      initial = series$initial, shares_rate = series$shares_rate
    ),
    observations = new_table(
      index = paste("Catch in area", series$areas)[col(is_fished)[is_fished]], year = year,
      effort = series$effort[is_fished], observed = series$catch[is_fished]
    ),
    outputs = join_blocks(
      output_block("fitted", "fitted", unit, FALSE, year),
      output_block(
        parameters$name, "curve", parameters$unit, is_reported = parameters$name != "unused"
      ),
      output_block(c("q_1", "q_2", "msy"), "curve", c(1 / effort_unit, unit)),
      output_block(
        by_area(c("biomass", "depletion")), trajectory_role, c(unit, unit, 1, 1), year = years
      ),
      output_block(by_area("catch"), trajectory_role, unit, year = years[-length(years)])
    ),
    criteria = list(
      edges = relation_edges(parameters$name, list(K_1_upper = "msy", K_2_upper = "msy")),
      keys = c("msy", "depletion_1", "depletion_2"), is_serial = TRUE
    )
  )
}

fitted_mixing_stocks <- function(fit) {
  pair <- function(names) vapply(names, estimate_of, numeric(1), fit = fit, USE.NAMES = FALSE)
  stocks <- mixing_stocks(
    pair(by_area("r")), pair(by_area("K")), pair(mixing_names(fit$series)), pair(by_area("q"))
  )
  stocks$areas <- fit$series$areas
  stocks
}

#' @rdname fit_mixing
#' @export
predict.surplus_mixing_fit <- function(object, effort = NULL, ..., level = 0.95) {
  check_dots_empty(...)
  if (is.null(effort)) {
    return(fitted(object))
  }
  series <- check_format(object)$series
  object <- extend_least_squares(
    object, effort_matrix(effort, series$areas)
  )
  is_future <- object$quantities$role == trajectory_role & object$quantities$year > max(series$year)
  interval_table(object, which(is_future), level, dated = TRUE)
}

#' @export
equilibrium_yield.surplus_mixing_fit <- function(x, ...) equilibrium_yield(mixing_stocks(x), ...)

#' @export
equilibria.surplus_mixing_fit <- function(x, ...) equilibria(mixing_stocks(x), ...)

#' @export
catchability.surplus_mixing_fit <- function(fit, ...) {
  new_table(method = rep("fitted", 2L), q = mixing_stocks(fit)$q, parameter = by_area("q"))
}

#' @export
describe_model.surplus_mixing_fit <- function(fit) {
  sprintf(
    "Two mixing stocks, %s, with lognormal errors in catch. Stock 1 is area %s and stock 2 is %s.",
    format_years(fit$series$year), fit$series$areas[1L], fit$series$areas[2L]
  )
}
