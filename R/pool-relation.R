# Fits of a curve of one variable, on which the mortality, growth and recruitment fitters build.

# A parameter's limits and starting values are given in its `unit`, from its `shift`.
relation_parameter <- function(name, unit, limits, grid, logged = TRUE, shift = 0) {
  list(
    name = name, logged = logged, unit = unit, lower = shift + unit * limits[1L],
    upper = shift + unit * limits[2L], grid = list(shift + unit * grid), shift = shift
  )
}

# A `relation` is a list of:
#   form, constant    the core's curve
#   x, y, names       the data, and what to call them
#   units, origin     what the core divides them by, after taking `origin` from x
#   parameters        a list of relation_parameter()
#   derived           an output_block() of what else the core reports
#   opens             for limits of the search, the other quantities that grow without end there
#   keys, title       the two quantities on which to judge the fit, and a description
#   notes             more to say of the data
#   shape, is_serial  a Richards shape that is not estimated; whether `year` orders the data
# It is stored in the fit, which can thus predict without its data.
relation_model <- function(relation, settings, extra_x = numeric()) {
  count <- length(relation$parameters)
  spare <- relation_parameter("unused", 1, rep(relation[["shape"]] %||% 0, 2), 0, logged = FALSE)
  parameters <- do.call(join_blocks, c(relation$parameters, rep(list(spare), 4L - count)))
  parameters$name <- make.unique(parameters$name)
  scale_x <- function(x) (x - (relation$origin %||% 0)) / relation$units[1L]
  columns <- list(index = rep.int(relation$names[2L], length(relation$x)))
  columns$year <- relation$year
  columns[[relation$names[1L]]] <- relation$x
  columns$observed <- relation$y
  nothing <- output_block(character(), "")
  list(
    regression = relation_regression, settings = settings, parameters = parameters,
    setup = list(
      form = kind_number(relation$form, "relation"), constant = relation$constant %||% 0,
      x = scale_x(relation$x), extra_x = scale_x(extra_x),
      observed = relation$y / relation$units[2L], errors = kind_number(settings$errors, "errors")
    ),
    observations = as_table(columns),
    outputs = join_blocks(
      output_block("fitted", "fitted", relation$units[2L], FALSE, seq_along(relation$x)),
      output_block(
        parameters$name, "curve", parameters$unit, parameters$logged,
        is_reported = 1:4 <= count, shift = parameters$shift
      ),
      relation$derived %||% nothing,
      output_block(relation$names[2L], "predicted", relation$units[2L], FALSE, seq_along(extra_x))
    ),
    criteria = list(
      edges = relation_edges(parameters$name, relation$opens), keys = relation$keys,
      is_serial = relation$is_serial,
      is_relation = TRUE, widest = 100
    )
  )
}

relation_edges <- function(names, opens) {
  edge <- function(name, side, word) {
    found <- list(finding = paste("the", word, name, "searched"))
    found[[side]] <- name
    found
  }
  edges <- c(
    stats::setNames(lapply(names, edge, "below", "lowest"), paste0(names, "_lower")),
    stats::setNames(lapply(names, edge, "above", "highest"), paste0(names, "_upper"))
  )
  for (name in intersect(names(opens), names(edges))) {
    edges[[name]]$above <- c(edges[[name]]$above, opens[[name]])
  }
  edges
}

# `verdicts` makes the fitter's own checks from the estimates.
fit_relation <- function(class, call, data, arguments, relation, errors,
                         verdicts = function(estimates) list()) {
  names <- vapply(relation$parameters, `[[`, character(1), "name")
  signed <- names[!vapply(relation$parameters, `[[`, logical(1), "logged")]
  settings <- least_squares_settings(arguments, names, signed = signed)
  settings$errors <- errors
  count <- length(names) - length(settings$fixed)
  if (length(unique(relation$x)) < count) {
    abort_input(
      "{.var {relation$names[1]}} takes {length(unique(relation$x))} value{?s}, but the curve has
       {count} parameters.",
      i = "Add data over a wider range, or fix a parameter."
    )
  }
  solution <- solve_least_squares(relation_model(relation, settings))
  estimates <- stats::setNames(as.list(solution$quantities$estimate), solution$quantities$quantity)
  spare <- solution$model$setup$residual_df
  length <- verdict(
    spare,
    warns = spare < 4,
    advice = sprintf("There are only %d more observations than parameters. Add data.", spare)
  )
  new_least_squares_fit(
    c(paste0("surplus_", class), "surplus_relation"), paste0("fit_", class), call, data, arguments,
    solution, c(list(length = length), verdicts(estimates)),
    relation = relation
  )
}


positive_unit <- function(values, name) {
  if (all(values == 0)) abort_input("{.var {name}} is 0 in every row.")
  max(abs(values))
}

#' @export
describe_model.surplus_relation <- function(fit) {
  c(
    sprintf(
      "%s: %d observations, with %s errors.", fit$relation$title, nobs(fit), fit$settings$errors
    ),
    fit$relation[["notes"]]
  )
}

#' @export
glance.surplus_relation <- function(x, ...) {
  table <- NextMethod()
  table[!names(table) %in% c("msy", "b_bmsy", "f_fmsy")]
}

#' Predict from a fit of mortality, growth or recruitment
#'
#' Gives the fitted curve at the values that you choose, with its interval.
#'
#' @param object A fit from [fit_catch_curve()], [fit_mortality()], [fit_growth()],
#'   [fit_increments()], [fit_length_weight()] or [fit_recruitment()].
#' @param newdata The ages, efforts, lengths or spawners at which to predict: numbers, or a data
#'   frame with that column.
#' @inheritParams predict.surplus_production
#' @return Without `newdata`, the values of [fitted()]. Otherwise a data frame of those values with
#'   `quantity`, `estimate`, `lower` and `upper`. With lognormal errors the estimate is the median.
#' @examples
#' predict(fit_growth(subset(hake_growth, sex == "F")), c(2, 5, 10))
#' @export
predict.surplus_relation <- function(object, newdata = NULL, ..., level = 0.95) {
  check_dots_empty(...)
  if (is.null(newdata)) {
    return(fitted(object))
  }
  relation <- check_format(object)$relation
  x <- if (is.data.frame(newdata)) {
    name <- relation$names[1L]
    measured_column(
      check_table(newdata, "newdata"), c(name, intersect(object$arguments[[name]], names(newdata)))
    )
  } else {
    check_numbers(newdata, "newdata", at_least = 0)
  }
  if (relation$form == "power") check_numbers(x, "newdata", above = 0)
  object <- extend_least_squares(object, x)
  table <- interval_table(object, which(object$quantities$role == "predicted"), level)
  as_table(c(stats::setNames(list(x), relation$names[1L]), table))
}
