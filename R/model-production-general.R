# ASPIC's options for fit_production(): effort conditioning, absolute values and the penalty.

general_arguments <- c("conditioning", "objective", "initial_penalty")

general_settings <- function(arguments) {
  given <- c(arguments, list(conditioning = "catch", objective = "squares", initial_penalty = 0))
  list(
    conditioning = check_choice(given$conditioning, "conditioning", c("catch", "effort")),
    objective = check_choice(given$objective, "objective", c("squares", "absolute")),
    initial_penalty = check_number(given$initial_penalty, "initial_penalty", at_least = 0)
  )
}

is_general <- function(settings) {
  !is.null(settings$objective) && (
    settings$conditioning == "effort" || settings$objective == "absolute" ||
      (settings$initial_penalty > 0 && !isTRUE(settings$initial <= 1))
  )
}

describe_general_options <- function(settings) {
  c(
    if (identical(settings$conditioning, "effort")) "It is conditioned on effort.",
    if (identical(settings$objective, "absolute")) "It minimises absolute residuals.",
    if (isTRUE(settings$initial_penalty > 0)) {
      paste0("Starting above K has a penalty of weight ", settings$initial_penalty, ".")
    }
  )
}

# A stock with its `indices`, and `efforts` with a column for each, which is 0 for a survey. A
# missing catch gets a rough value, which serves only to start the search.
fleet_stock <- function(data, indices) {
  stock <- validate_stock(data, needs_catch = FALSE)
  catch <- number_column(stock$data, find_column(stock$data, "catch"), in_years(stock$year))
  stock$catch <- check_not_negative(catch, "catch", stock$year)
  has_effort <- function(index) is.list(index) && is_string(index$effort)
  is_named <- any(vapply(indices, has_effort, logical(1)))
  stock$indices <- resolve_indices(stock, if (is_named) indices else with_own_cpue(stock, indices))
  efforts <- if (is_named) named_efforts(stock) else single_effort(stock)
  stock$is_effort_derived <- !is_named && is.null(find_column(data, "effort", required = FALSE))
  stock$efforts <- matrix(0, length(stock$year), length(stock$indices))
  implied <- 0
  is_complete <- !is.na(stock$catch)
  for (name in names(efforts)) {
    effort <- check_effort(efforts[[name]], name, stock)
    cpue <- stock$indices[[name]]$values
    stock$efforts[, match(name, names(stock$indices))] <- effort
    is_complete <- is_complete & (effort == 0 | !is.na(cpue))
    implied <- implied + effort * ifelse(is.na(cpue), mean(cpue, na.rm = TRUE), cpue)
  }
  is_off <- is_complete & abs(implied - stock$catch) > 0.02 * stock$catch
  if (any(is_off)) {
    abort_input(
      "{.var {names(efforts)}} times effort is not the catch in
       {format_years(stock$year[is_off])}.",
      i = "Effort must account for the whole catch, and CPUE be in units of catch over effort."
    )
  }
  stock$is_estimated <- is.na(stock$catch)
  stock$catch[stock$is_estimated] <- implied[stock$is_estimated]
  check_some_catch(stock)
  stock
}

# The fleet's CPUE joins any other indices.
with_own_cpue <- function(stock, indices) {
  options <- if (is.null(indices)) detect_indices(stock$data) else named_indices(indices)
  if ("cpue" %in% tolower(names(options))) {
    return(options)
  }
  if (is.null(effort_column(stock, required = FALSE))) {
    abort_input(
      "Conditioning on effort needs an {.var effort} or {.var cpue} column.",
      i = "For several fleets, use {.code index_options(effort = )}."
    )
  }
  c(list(cpue = plain_index), options)
}

single_effort <- function(stock) {
  name <- names(stock$indices)[match("cpue", tolower(names(stock$indices)))]
  if (is.na(name)) abort_input("The fleet has no catch to fit.")
  effort <- effort_column(stock, required = FALSE) %||%
    ifelse(stock$catch == 0, 0, stock$catch / stock$indices[[name]]$values)
  stats::setNames(list(effort), name)
}

named_efforts <- function(stock) {
  columns <- Filter(length, lapply(stock$indices, `[[`, "effort"))
  lapply(columns, named_column, stock = stock)
}

check_effort <- function(effort, name, stock) {
  if (stock$indices[[name]]$absolute) abort_input("A fleet's CPUE cannot be an absolute index.")
  is_bad <- is.na(effort) | effort < 0
  if (any(is_bad)) {
    abort_input(
      "The effort for {.var {name}} is missing or negative in {format_years(stock$year[is_bad])}.",
      i = "Effort drives this model, so it needs every year's. Enter 0 for no fishing."
    )
  }
  effort
}

# That of indices that never change, each at its own level.
flat_log_likelihood <- function(model) {
  observed <- take_rows(as_table(model$observed), model$observed$weight > 0)
  is_absolute <- model$settings$objective == "absolute"
  y <- log(observed$value)
  residual <- y - stats::ave(y, observed$index, FUN = if (is_absolute) stats::median else mean)
  groups <- split(seq_along(y), model$error_names$sigma[observed$index])
  sum(vapply(groups, function(rows) {
    density <- function(log_sigma) {
      sd <- sqrt(exp(2 * log_sigma) + observed$se[rows]^2)
      z <- abs(residual[rows]) / sd
      kernel <- if (is_absolute) -sqrt(2) * z - log(2) / 2 else stats::dnorm(z, log = TRUE)
      sum(observed$weight[rows] * (kernel - log(sd)))
    }
    stats::optimize(density, log(model$sigma_limits), maximum = TRUE)$objective
  }, numeric(1)))
}

# Conditioned on effort, the model has a catch of its own.
#' @export
yearly_removals.surplus_general <- function(model, solution) {
  stock <- model$stock
  if (!is.null(stock$efforts)) {
    list(
      year = stock$year, removed = catches_by_effort(solution, model$settings$dynamics),
      reported = replace(stock$catch, stock$is_estimated, NA)
    )
  }
}

# The observed catches, with the model's own where there was none.
completed_catches <- function(fit, model) {
  ifelse(model$stock$is_estimated, catches_by_effort(fit, fit$settings$dynamics), model$stock$catch)
}

catches_by_effort <- function(fit, dynamics) {
  f <- estimate_of(fit, "f")
  biomass <- estimate_of(fit, "biomass")[seq_along(f)]
  seen <- switch(dynamics,
    discrete = biomass,
    catch_first = biomass / (1 + f),
    continuous = estimate_of(fit, "K") * curve_under_effort(list(
      r = estimate_of(fit, "r"), shape = estimate_of(fit, "shape"), beta = 0,
      initial = estimate_of(fit, "initial"), f = f
    ))$mean
  )
  f * seen
}

#' @export
stored_core.surplus_general <- function(model, found, evidence) {
  stored_core.default(model, found, evidence)
}
