#' Run a SPiCT assessment as written
#'
#' Fits the [continuous-time model][continuous_model] that a SPiCT input list describes, before or
#' after `check.inp()`. SPiCT itself is not needed.
#'
#' The data, priors, stabilisers, phases, seasons, productivity, variants of F and the management
#' interval are all honoured. `deviance()` is SPiCT's objective, [reference_points()] gives status
#' at its last time, and [catch_advice()] uses its management interval. Starting values add one
#' start to the search, so the fit may find a better optimum. Under robust errors the states can
#' have several modes, and either program's objective is that of the one it finds. Intervals are
#' SPiCT's, and are never widened. Fields that set its optimiser or its output have no effect. Any
#' other that cannot be honoured is an error that names it.
#'
#' | SPiCT | Here |
#' |---|---|
#' | `m`, `n`, `bkfrac` | `msy_deterministic`, `shape`, `initial` |
#' | `sdb`, `sdf` | `sigma_proc`, `sigma_f` |
#' | `sdi`, `sdc`, `sde` | `sigma_obs`, `sigma_catch`, `sigma_effort` |
#' | `alpha`, `beta`, `qf` | `ratio_obs`, `ratio_catch`, `q_effort` |
#' | `phi`; `sdu` or `SdSAR`; `lambda` | `season_2` and on; `sigma_season`; `season_damping` |
#' | The odds of `SARphi`; of 1 - `pp` | `season_persistence`; `outlier_odds` |
#' | `sdm`, `psi`, exp(`mu`) | `sigma_productivity`, `productivity_reversion`, `covariate_effect` |
#'
#' @section Closures:
#' A catch of 0 is a closure, in which there is no fishing, as is an effort of 0 where no catch
#' contradicts it. Only a missing or negative value is a gap. SPiCT drops both, and fishes on.
#'
#' So does `check.inp()`, and a list that has been through it has lost its zeros. Its gaps are then
#' taken as unknown, and the `removals` check of [check_fit()] says how much the fit removes in
#' them. If they were closures, give the list as it was before.
#'
#' @section Where the results differ from SPiCT 1.3.9's:
#' A fit names each of these that applies to it, and any field that both programs set aside.
#'
#' * Closures are kept. A season that is always closed gets a weak prior on its coefficient.
#' * A missing catch or effort leaves a gap. SPiCT fits the one before it to both intervals.
#' * Without `dteuler`, a year has as many steps as the catches need, such as 24 for months.
#' * Where an early index puts the grid out of step with the catches, the last catch keeps all its
#'   steps. SPiCT can drop one.
#' * Seasonal deviations change once a season, on any grid.
#' * Any phase below 0 fixes a parameter, and any other frees it. One on `logm` fixes it at its
#'   value in `ini`, under `timevaryinggrowth` too.
#' * `onesdi` and `onealpha` overrule `mapsdi`.
#' * Without an index there is no prior on `logalpha`, which would be one on `sdb`.
#' * The prior on `logFFmsy` counts once. Those on `logr`, `logm` and `mu` count under regimes. One
#'   whose time is off the grid counts at the nearest step.
#' * Reference points are deterministic if the estimated shape is at most 1, or if the stochastic
#'   ones are not positive.
#' * Advice aims at the Fmsy of its own time, with the seasons averaged out of F, and is for the
#'   whole of `maninterval`.
#'
#' These hold for every fit.
#'
#' * A fixed catch is met however far it is from the last, and "no fishing" is a catch of 0.
#' * Process residuals have a variance of 1, and the Box-Pierce test has that name.
#' * The span of an interval is the ratio of its limits.
#'
#' @param inp The list. A result of `fit.spict()` gives its own.
#' @param ... Must be empty.
#' @param priors More [priors], in our vocabulary, which replace the list's on the same quantities.
#' @return A fit with the [usual methods][surplus_fit].
#' @examples
#' inp <- list(obsC = albacore$catch, timeC = 1967:1989, obsI = albacore$cpue, timeI = 1967:1989)
#' inp$phases$logn <- -1
#' fit <- from_spict(inp)
#' fit
#' catch_advice(fit)
#' @export
from_spict <- function(inp, ..., priors = NULL) {
  check_dots_empty(...)
  arguments <- Filter(length, list(inp = check_spict_fields(inp), priors = priors))
  model <- spict_model(arguments)
  if (length(model$settings$differences)) {
    message(paste(strwrap(model$settings$differences, exdent = 2), collapse = "\n"))
  }
  warn_of_checks(fit_model(model, "from_spict", match.call(), arguments), model)
}
