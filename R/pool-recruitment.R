#' Fit recruits to spawners
#'
#' Fits Ricker's or Beverton and Holt's curve, without starting values. The `form` decides which
#' parameters are estimated and can be fixed; the forms of one model give the same curve.
#'
#' | `model` | `form` | Parameters | Recruits from S spawners |
#' |---|---|---|---|
#' | `"ricker"` | `"classic"` | `a`, `b` | S exp(a - b S) |
#' | `"ricker"` | `"replacement"` | `replacement`, `stock_max` | Rr (S/Pr) exp((Pr - S)/Pm) |
#' | `"beverton_holt"` | `"classic"` | `alpha`, `beta` | 1 / (alpha + beta / S) |
#' | `"beverton_holt"` | `"steepness"` | `steepness`, `r0` | 4h Rr S / (Pr (1 - h) + S (5h - 1)) |
#'
#' Ricker's forms are Bell's (1972) equations 27 to 29. Pr is `replacement`, Pm is `stock_max`, h is
#' `steepness`, and Rr = `r0` = Pr / `spawners_per_recruit`.
#'
#' Every fit reports the `slope` at the origin, the greatest recruitment `recruits_max` and its
#' stock `stock_max` (infinite for Beverton and Holt's curve), the `replacement` stock with its
#' recruits `r0`, and `steepness`, the share of `r0` that a fifth of that stock gives. The last
#' three depend on `spawners_per_recruit`. If no stock can replace itself, `replacement` is negative
#' and its check warns.
#'
#' With lognormal errors the curve is the median, which is below the mean by the factor
#' exp(-sigma^2 / 2). No correction is made.
#'
#' @param data A data frame with columns whose names are, or start with, `spawners` and `recruits`,
#'   each row a brood. With a `year` column, residuals are checked for runs. Rows that lack either
#'   are left out with a note.
#' @param spawners,recruits The names of these columns, if they are others.
#' @param model,form See the table.
#' @param errors `"lognormal"` or `"additive"`.
#' @param spawners_per_recruit The spawning stock that one recruit gives over its life without
#'   fishing: a number, or a result of [yield_per_recruit()] or [age_structured_equilibrium()]. The
#'   default suits recruits and spawners counted in the same units, as for salmon.
#' @inheritParams fit_equilibrium
#' @return A fit with the [usual methods][surplus_fit], ready for [total_yield()].
#' @inherit total_mortality references
#' @examples
#' # These data do not determine the peak, and the fit says so.
#' fit <- fit_recruitment(skeena_sockeye)
#' fit
#' plot(fit)
#' coef(update(fit, form = "replacement"))
#' @export
fit_recruitment <- function(data, model = "ricker", form = "classic", errors = "lognormal", ...,
                            spawners_per_recruit = 1, fixed = NULL, bounds = NULL,
                            spawners = NULL, recruits = NULL) {
  check_dots_empty(...)
  call <- match.call()
  arguments <- given_arguments(call, environment())
  data <- check_table(data)
  is_ricker <- check_choice(model, "model", kind_names("recruitment")[1:2]) == "ricker"
  check_choice(form, "form", c("classic", if (is_ricker) "replacement" else "steepness"))
  check_choice(errors, "errors", c("lognormal", "additive"))
  if (inherits(spawners_per_recruit, "surplus_pool")) {
    unfished <- predict(spawners_per_recruit, f = 0)
    spawners_per_recruit <- unfished$spawning_biomass / (unfished$recruits %||% 1)
  }
  check_number(spawners_per_recruit, "spawners_per_recruit", above = 0)
  for (value in c(as.list(fixed)[["steepness"]], as.list(bounds)[["steepness"]])) {
    check_number(value, "steepness", above = 0.2, below = 1)
  }
  has_years <- !is.null(find_column(data, "year", required = FALSE))
  positive <- c("spawners", if (errors == "lognormal") "recruits")
  broods <- measurements(data, c("spawners", "recruits"), arguments, positive)
  year <- if (has_years) year_column(data)[broods$rows]
  rows <- order(year %||% broods$rows)
  spawners <- broods$spawners[rows]
  recruits <- broods$recruits[rows]
  if (has_years) data <- take_rows(data, order(year_column(data)))
  units <- c(max(spawners), positive_unit(recruits, "recruits"))

  form <- switch(form, classic = model, replacement = "ricker_replacement", form)
  parameters <- recruitment_parameters(form, units)
  derived <- c("slope", "recruits_max", "stock_max", "replacement", "r0", "steepness")
  relation <- list(
    form = form, constant = spawners_per_recruit * units[2L] / units[1L], x = spawners,
    y = recruits, names = c("spawners", "recruits"), units = units, parameters = parameters,
    derived = output_block(
      derived, "curve", c(units[2L] / units[1L], units[c(2L, 1L, 1L, 2L)], 1), 1:6 <= 3L,
      is_reported = !derived %in% vapply(parameters, `[[`, character(1), "name")
    ),
    keys = c("slope", "recruits_max"), opens = recruitment_opens,
    year = year[rows], notes = broods$note,
    is_serial = has_years, model = model, spawners_per_recruit = spawners_per_recruit,
    title = paste(if (is_ricker) "Ricker" else "Beverton-Holt", "recruitment")
  )
  verdicts <- function(estimates) {
    list(replacement = replacement_verdict(estimates$slope * spawners_per_recruit))
  }
  fit <- fit_relation("recruitment", call, data, arguments, relation, errors, verdicts)
  if (!is_ricker) fit$quantities$highest[fit$quantities$quantity == "steepness"] <- 1
  fit
}

recruitment_opens <- local({
  uncrowded <- c("recruits_max", "stock_max", "replacement", "r0")
  list(
    b_lower = uncrowded, alpha_lower = uncrowded, stock_max_upper = uncrowded,
    replacement_upper = uncrowded, r0_upper = uncrowded, beta_lower = "slope",
    steepness_upper = "slope"
  )
})

recruitment_parameters <- function(form, units) {
  wide <- c(1e-4, 1e4)
  switch(form,
    ricker = list(
      relation_parameter("a", 1, c(-10, 10), 0:2, FALSE, shift = log(units[2L] / units[1L])),
      relation_parameter("b", 1 / units[1L], c(1e-4, 100), c(0.3, 1, 4))
    ),
    ricker_replacement = list(
      relation_parameter("replacement", units[1L], wide, c(0.3, 1, 3)),
      relation_parameter("stock_max", units[1L], c(0.01, 1e4), c(0.25, 1, 3))
    ),
    beverton_holt = list(
      relation_parameter("alpha", 1 / units[2L], wide, c(0.3, 1, 3)),
      relation_parameter("beta", units[1L] / units[2L], wide, c(0.03, 0.3, 1))
    ),
    steepness = list(
      relation_parameter("steepness", 1, c(0.2001, 0.9999), c(0.3, 0.6, 0.9), FALSE),
      relation_parameter("r0", units[2L], wide, c(0.3, 1, 3))
    )
  )
}

replacement_verdict <- function(gain) {
  verdict(
    gain,
    warns = gain <= 1,
    advice = paste(
      "No stock replaces itself, so the replacement stock is negative.",
      "If recruits and spawners are in different units, give `spawners_per_recruit`."
    )
  )
}

# The core's terms for a fit, or for a list of the parameters of any form.
recruitment_setup <- function(recruitment, unfished_spawning) {
  if (inherits(recruitment, "surplus_recruitment")) {
    p <- checked_input(recruitment)
    assumed <- recruitment$relation$spawners_per_recruit
    depends <- recruitment$relation$form %in% c("steepness", "ricker_replacement")
    if (depends && abs(log(assumed / unfished_spawning)) > 0.1) {
      warn_user(class = "surplus_warning_units", sprintf(
        "The recruitment fit assumed %.3g spawners per recruit, but these fish give %.3g. %s",
        assumed, unfished_spawning, "Its curve is used as fitted, so its steepness no longer holds."
      ))
    }
    is_ricker <- recruitment$relation$model == "ricker"
    return(recruitment_terms(is_ricker, p$slope, p$slope / p$recruits_max / exp(is_ricker)))
  }
  p <- as.list(recruitment)
  has <- function(...) setequal(names(p), c(...)) && length(p) == 2L
  positive <- function(name) check_number(p[[name]], name, above = 0)
  if (has("a", "b")) {
    recruitment_terms(TRUE, exp(check_number(p[["a"]], "a")), positive("b"))
  } else if (has("replacement", "stock_max")) {
    gain <- exp(positive("replacement") / positive("stock_max"))
    recruitment_terms(TRUE, gain / unfished_spawning, 1 / p$stock_max)
  } else if (has("alpha", "beta")) {
    recruitment_terms(FALSE, 1 / positive("beta"), positive("alpha") / p$beta)
  } else if (has("steepness", "r0")) {
    if (check_steepness(p$steepness) == 1) {
      return(list(recruitment = 3L, slope = positive("r0"), crowding = 0))
    }
    gain <- 4 * p$steepness / (1 - p$steepness)
    recruitment_terms(
      FALSE, gain / unfished_spawning, (gain - 1) / positive("r0") / unfished_spawning
    )
  } else {
    abort_input(
      "{.arg recruitment} must be a fit from {.fn fit_recruitment}, or the parameters of one form.",
      i = "For example, {.code list(steepness = 0.7, r0 = 1e6)} or {.code list(a = 1, b = 0.001)}."
    )
  }
}

recruitment_terms <- function(is_ricker, slope, crowding) {
  list(recruitment = if (is_ricker) 1L else 2L, slope = slope, crowding = crowding)
}

check_steepness <- function(steepness) {
  check_number(steepness, "steepness", above = 0.2, at_most = 1)
}
