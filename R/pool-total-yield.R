#' Total equilibrium yield
#'
#' Joins yield per recruit to a stock-recruitment curve, which gives the yield of the whole stock,
#' its MSY and the F at which it collapses (Bell 1972, section 4).
#'
#' The spawners of the recruitment curve must be in the units of the spawning biomass per recruit
#' times the recruits: tonnes, say, for weights in kilograms and recruits in thousands. Recruits are
#' counted at `age_recruit`. With density-dependent growth, density is that of the whole stock, and
#' `r0` is met exactly only if `reference_f` is 0.
#'
#' @param per_recruit A result of [yield_per_recruit()].
#' @param recruitment A fit from [fit_recruitment()], or a list of the two parameters of any of its
#'   forms, such as `list(steepness = 0.7, r0 = 1e6)`.
#' @param f Fishing mortalities. By default from 0 to the collapse.
#' @param fit A result.
#' @param ... Must be empty.
#' @return A data frame like that of [yield_per_recruit()], for the whole stock and with its
#'   `recruits`. `mean_weight` is `NA` where there is no stock.
#'
#'   `reference_points()` gives `msy`, `fmsy` and `f_collapse` (`Inf` if there is none); `K`,
#'   `bmsy`, `bmsy_k` and `msy_ratio` in exploitable biomass, and the same with the prefixes
#'   `total_` and `spawning_`; and `harvest_msy`, MSY over exploitable Bmsy.
#' @seealso [plot()][plot.surplus_pool], which can draw it over a production model's curve.
#' @inherit total_mortality references
#' @examples
#' per_recruit <- yield_per_recruit(
#'   f = 0.2, m = 0.8, w_inf = 99, k = 0.6, t0 = 0.85, age_capture = 1.5, age_recruit = 1.5,
#'   age_maturity = 2.5
#' )
#' total_yield(per_recruit, list(steepness = 0.7, r0 = 1000))
#' @export
total_yield <- function(per_recruit, recruitment, f = NULL) {
  if (!inherits(per_recruit, "surplus_per_recruit")) {
    abort_argument("per_recruit", "a result of yield_per_recruit()", per_recruit)
  }
  setup <- stored_setup(per_recruit)
  unfished <- predict(per_recruit, f = 0)$spawning_biomass
  terms <- recruitment_setup(recruitment, unfished)
  setup[names(terms)] <- terms
  at_reference <- predict(per_recruit, f = setup$reference_f * (setup$compensation > 0))
  if (terms$recruitment != 3L && terms$slope * at_reference$spawning_biomass <= 1) {
    abort_input(
      "The stock cannot replace itself at an F of {at_reference$f}: a recruit leads to at most
       {signif (terms$recruitment != 3L && terms$slope * at_reference$spawning_biomass, 3)} more.",
      i = "Check that spawners are in the units of the weights times the recruits."
    )
  }
  new_pool(setup, f %||% default_f(setup), "surplus_total_yield")
}

#' @rdname total_yield
#' @export
reference_points.surplus_total_yield <- function(fit, ...) {
  check_dots_empty(...)
  known_table(msy_points(stored_setup(fit)))
}

#' @export
describe_model.surplus_total_yield <- function(fit) {
  setup <- stored_setup(fit)
  c(
    sprintf(
      "Total equilibrium yield with %s recruitment, M %s and capture at age %s.",
      c("Ricker", "Beverton-Holt", "constant")[setup$recruitment], format_number(setup$m),
      setup$age_capture
    ),
    if (setup$age_maturity <= setup$age_recruit) "Every recruit counts as a spawner."
  )
}
