# Generics for results that have no method of their own: a table, or an error that says what to use.

# The element that is each one's table.
main_tables <- c(
  surplus_aspic = "data", surplus_change = "comparison", surplus_course = "years",
  surplus_isopleths = "surface", surplus_profile = "intervals", surplus_productivity = "grid",
  surplus_study = "summary", surplus_summary = "reference_points", surplus_variability = "indices"
)

# These are data frames, or have a method that gives one.
tabular_classes <- c(
  "surplus_result", "surplus_curve", "surplus_pool", "surplus_checks", "surplus_equilibria",
  "surplus_many", "surplus_mixing_yield", "surplus_rates", "surplus_spans", "surplus_stock",
  "surplus_strategies"
)

option_classes <- c(
  paste0("surplus_", c("index", "annual", "continuous", "productivity"), "_options"),
  "surplus_soft_bounds"
)

tableless_classes <- c(
  option_classes, "surplus_lagged", "surplus_mixing", "surplus_operating_model", "surplus_prior",
  "surplus_procedure", "surplus_rule", "surplus_stocks"
)

plotless_classes <- c(
  option_classes, "surplus_aspic", "surplus_checks", "surplus_operating_model", "surplus_prior",
  "surplus_procedure", "surplus_rule", "surplus_stocks", "surplus_summary", "surplus_variability"
)

main_table <- function(x, ...) {
  if (inherits(x, tableless_classes)) {
    abort_input(
      "A {.cls {class(x)[1]}} has no table.",
      i = if (inherits(x, "surplus_stocks")) "Pick one stock, as in {.code x[[1]]}."
    )
  }
  element <- main_tables[class(x)[1L]]
  if (is.na(element)) as.data.frame(x) else x[[element]]
}

abort_inapplicable <- function(generic, x) {
  instead <- if (inherits(x, "surplus_stocks")) {
    "Pick one stock, as in {.code x[[1]]}, or use {.fn fit_many}."
  } else if (inherits(x, "surplus_many")) {
    "Use it on one of the fits, as in {.code x$fit[[1]]}, or mix them with {.fn ensemble}."
  } else if (inherits(x, "surplus_ensemble")) {
    "Use it on each scenario. To carry the ensemble forward, use {.fn project}."
  } else if (inherits(x, c("surplus_pool", "surplus_curve", "surplus_mixing"))) {
    "Use {.fn reference_points} or {.fn predict}."
  } else if (inherits(x, tableless_classes)) {
    "Use {.fn print}."
  } else {
    "Use {.fn as.data.frame}."
  }
  abort_input("{.fn {generic}} does not apply to a {.cls {class(x)[1]}}.", i = instead)
}

# R's default for some generics finds an element of that name, which is kept where there is one.
refuse_generic <- function(...) {
  generic <- get(".Generic")
  element <- c(coef = "coefficients", residuals = "residuals", fitted = "fitted")[generic]
  found <- if (!is.na(element)) unclass(..1)[[element]]
  found %||% abort_inapplicable(generic, ..1)
}

# R's summary of a list says nothing of a result, whose printout is its summary.
own_summary <- function(object, ...) object

fit_generics <- c(
  "augment", "coef", "confint", "deviance", "fitted", "glance", "logLik", "nobs", "predict",
  "profile", "residuals", "simulate", "update", "vcov"
)

.onLoad <- function(libname, pkgname) {
  register <- function(generic, classes, method) {
    for (class in classes) {
      is_own <- exists(paste0(generic, ".", class), topenv(), inherits = FALSE)
      if (!is_own) registerS3method(generic, class, method, topenv())
    }
  }
  others <- c(names(main_tables), tableless_classes)
  register("as.data.frame", others, "main_table")
  register("tidy", c(others, tabular_classes), "main_table")
  register("summary", c(others, "surplus_result", "surplus_curve"), "own_summary")
  for (generic in fit_generics) register(generic, c(others, tabular_classes), "refuse_generic")
  for (generic in c("plot", "autoplot")) register(generic, plotless_classes, "refuse_generic")
}
