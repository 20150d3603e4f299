#' Fit growth
#'
#' `fit_growth()` fits size to age. `fit_increments()` regresses the rate of growth on mean length,
#' a line that falls with slope `k` to zero at `l_inf` (Bell 1972, section 2.2); it understates `k`
#' over long intervals, and warns when that reaches 5%. `fit_length_weight()` fits weight = `a`
#' length^`b`. None needs starting values.
#'
#' | `model` | Size at age t, as a share of `l_inf` or `w_inf` |
#' |---|---|
#' | `"von_bertalanffy"` | 1 - exp(-k (t - t0)) in length; in weight, that to the `exponent` |
#' | `"richards"` | (1 - (1 - m) u)^(1 / (1 - m)), where u = exp(-k (t - `age_inflection`)) |
#' | `"logistic"` | The same with m = 2: 1 / (1 + u) |
#' | `"gompertz"` | Its limit at m = 1: exp(-u) |
#'
#' Richards's m is the parameter `shape`. At 0 it gives von Bertalanffy's curve in length, and at
#' 2/3 that in weight. The search covers an asymptote from 0.1 to 100 times the largest size, and a
#' `shape` from -2 to 10. All rows are fitted together, so fit each sex apart if they differ.
#'
#' @param data A data frame with columns whose names are, or start with, `age`, `length`, and
#'   `weight` or `mass`, as the fit needs. `fit_increments()` takes successive ages as one fish or
#'   year class, averaging repeated ages; or `length`, `length_later` and `interval`, as from tags.
#'   Rows that lack a value, as unaged fish do, are left out with a note.
#' @param age,length,weight,length_later,interval The names of these columns, if they are others.
#' @param model See the table.
#' @param size `"length"` or `"weight"`. By default length, if the data have it.
#' @param errors `"additive"`, `"multiplicative"` or `"lognormal"`, as in [fit_equilibrium()].
#' @param exponent For von Bertalanffy's curve in weight: a number, or a fit from
#'   `fit_length_weight()`.
#' @inheritParams fit_equilibrium
#' @return A fit with the [usual methods][surplus_fit], ready for [yield_per_recruit()]. Its
#'   `asymptote` check warns if the largest size is under 80% of the asymptote.
#' @inherit total_mortality references
#' @examples
#' females <- subset(hake_growth, sex == "F")
#' fit_growth(females)
#' plot(fit_growth(females, "gompertz"))
#' coef(fit_increments(females))
#' coef(fit_length_weight(swordfish_life_history))
#' @export
fit_growth <- function(data, model = "von_bertalanffy", size = NULL, errors = "additive", ...,
                       exponent = 3, fixed = NULL, bounds = NULL, age = NULL, length = NULL,
                       weight = NULL) {
  check_dots_empty(...)
  call <- match.call()
  arguments <- given_arguments(call, environment())
  data <- check_table(data)
  check_choice(model, "model", names(growth_titles))
  check_choice(errors, "errors", kind_names("errors"))
  size <- size %||% default_size(data, arguments)
  is_weight <- check_choice(size, "size", c("length", "weight")) == "weight"
  if (!missing(exponent) && !(is_weight && model == "von_bertalanffy")) {
    abort_input("{.arg exponent} applies only to von Bertalanffy's curve in weight.")
  }
  measured <- measurements(data, c("age", size), arguments, positive = size[errors == "lognormal"])
  age <- measured$age
  y <- measured[[size]]
  units <- c(positive_unit(age, "age"), positive_unit(y, size))
  asymptote <- if (is_weight) "w_inf" else "l_inf"
  is_bertalanffy <- model == "von_bertalanffy"
  relation <- list(
    form = if (is_bertalanffy) "bertalanffy" else "richards", x = age, y = y,
    constant = if (is_weight) weight_exponent(exponent) else 1,
    shape = switch(model, logistic = 2, gompertz = 1),
    names = c("age", size), units = units, keys = c(asymptote, "k"),
    parameters = c(
      list(
        relation_parameter(asymptote, units[2L], c(0.1, 100), c(1, 2)),
        relation_parameter("k", 1 / units[1L], c(0.005, 200), c(0.5, 2, 6, 20)),
        relation_parameter(
          if (is_bertalanffy) "t0" else "age_inflection", units[1L],
          c(-10, if (is_bertalanffy) 1 else 10), c(-0.3, -0.02, 0.2, 0.6),
          logged = FALSE
        )
      ),
      if (model == "richards") list(relation_parameter("shape", 1, c(-2, 10), c(0, 1, 3), FALSE))
    ),
    title = paste(growth_titles[[model]], "growth in", size), notes = measured$note
  )
  verdicts <- function(estimates) {
    list(asymptote = asymptote_verdict(max(y) / estimates[[asymptote]]))
  }
  fit_relation("growth", call, data, arguments, relation, errors, verdicts)
}

# The size whose column the user named, or else length if the data have it.
default_size <- function(data, arguments) {
  has <- function(size) !is.null(column_by_prefix(data, column_prefixes(size)))
  named <- names(Filter(length, arguments[c("length", "weight")]))
  c(named, if (!has("length") && has("weight")) "weight", "length")[1L]
}

growth_titles <- c(
  von_bertalanffy = "Von Bertalanffy", richards = "Richards", logistic = "Logistic",
  gompertz = "Gompertz"
)

weight_exponent <- function(exponent) {
  if (inherits(exponent, "surplus_length_weight")) exponent <- checked_input(exponent)$b
  check_number(exponent, "exponent", above = 0, at_most = 10)
}

asymptote_verdict <- function(share) {
  verdict(
    share,
    warns = share < 0.8,
    advice = sprintf(
      "The largest fish is %.0f%% of the asymptote, so that is an extrapolation. Add older fish.",
      100 * share
    )
  )
}

#' @rdname fit_growth
#' @export
fit_increments <- function(data, ..., fixed = NULL, bounds = NULL, age = NULL, length = NULL,
                           length_later = NULL, interval = NULL) {
  check_dots_empty(...)
  call <- match.call()
  arguments <- given_arguments(call, environment())
  data <- check_table(data)
  steps <- growth_steps(data, arguments)
  mean_length <- (steps$first + steps$later) / 2
  rate <- (steps$later - steps$first) / steps$interval
  units <- c(positive_unit(mean_length, "length"), positive_unit(rate, "growth"))
  relation <- list(
    form = "increment", x = mean_length, y = rate, names = c("length", "growth_rate"),
    units = units, keys = c("l_inf", "k"),
    parameters = list(
      relation_parameter("l_inf", units[1L], c(0.1, 100), c(1, 2)),
      relation_parameter("k", units[2L] / units[1L], c(0.001, 100), c(0.3, 2))
    ),
    title = "Regression of growth rate on mean length", notes = steps$note
  )
  verdicts <- function(estimates) {
    longest <- estimates$k * max(steps$interval)
    list(
      asymptote = asymptote_verdict(max(steps$later) / estimates$l_inf),
      interval = verdict(
        longest,
        warns = longest > 0.75,
        advice = paste(
          "The intervals are long, so this regression understates k by 5% or more.",
          "With intervals t, the true k is 2 atanh(k t / 2) / t."
        )
      )
    )
  }
  fit_relation("increments", call, data, arguments, relation, "additive", verdicts)
}

growth_steps <- function(data, arguments) {
  if (!is.null(arguments[["length_later"]] %||% column_by_prefix(data, "length_later"))) {
    tags <- measurements(data, c("length", "length_later", "interval"), arguments, "interval")
    return(list(
      first = tags[["length"]], later = tags$length_later, interval = tags$interval,
      note = tags$note
    ))
  }
  fish <- measurements(data, c("age", "length"), arguments)
  ages <- sort(unique(fish$age))
  if (length(ages) < 2L) abort_input("{.var age} takes one value, so there are no increments.")
  size <- as.double(tapply(fish$length, match(fish$age, ages), mean))
  list(first = size[-length(size)], later = size[-1L], interval = diff(ages), note = fish$note)
}

#' @rdname fit_growth
#' @export
fit_length_weight <- function(data, errors = "lognormal", ..., fixed = NULL, bounds = NULL,
                              length = NULL, weight = NULL) {
  check_dots_empty(...)
  call <- match.call()
  arguments <- given_arguments(call, environment())
  data <- check_table(data)
  fish <- measurements(data, c("length", "weight"), arguments, positive = c("length", "weight"))
  length <- fish$length
  weight <- fish$weight
  # The unit of `a` depends on `b`, so length is left unscaled and the limits of `a` are wide.
  typical <- exp(mean(log(weight)) - 1:4 * mean(log(length))) / max(weight)
  relation <- list(
    form = "power", x = length, y = weight, names = c("length", "weight"),
    units = c(1, max(weight)), keys = c("b", "b"),
    parameters = list(
      relation_parameter("a", max(weight), c(1e-60, 1e60), typical),
      relation_parameter("b", 1, c(0, 6), 1:4, logged = FALSE)
    ),
    title = "Weight as a power of length", notes = fish$note
  )
  errors <- check_choice(errors, "errors", kind_names("errors"))
  fit_relation("length_weight", call, data, arguments, relation, errors)
}
