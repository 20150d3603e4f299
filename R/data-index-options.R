#' Describe an abundance index
#'
#' Says how a column of the data measures the stock. Give a named list of these as the `indices`
#' of a fit; the names are the columns to use.
#'
#' @param se Standard errors of the log index, which are close to coefficients of variation: the
#'   name of a column, or one number for all years. The error variance is `se^2 + sigma_obs^2`; fix
#'   `sigma_obs` at 0 to use the standard errors alone. By default a column named `se_` followed by
#'   the index's name is used if there is one. `0` means no standard errors.
#' @param weight A positive number that multiplies the index's log-likelihood. A weight of 2 counts
#'   each observation twice, so weights change the width of intervals too. The name of a column
#'   gives a weight for each year.
#' @param timing When the index measures biomass: a fraction of the year from 0 (its start) to 1
#'   (its end), or `"mean"` for the average over the year. The default depends on the dynamics; see
#'   [fit_production()]. In the two annual dynamics a fraction interpolates linearly between the
#'   start of the year and the start of the next. The name of a column gives a fraction for each
#'   year, and one named `timing_` followed by the index's name is used by default.
#' @param absolute `TRUE` for an estimate of biomass itself, in the units of the catch. Its `q`
#'   is 1.
#' @param q_group,sigma_group A label. Indices with the same label share one `q`, or one
#'   `sigma_obs`, which takes its name from the label.
#' @param effort For a fit conditioned on effort: the column with the effort of the fleet whose CPUE
#'   this is. The index must be that fleet's catch over this effort.
#' @return An object to use in the `indices` argument of a fit.
#' @examples
#' fit_production(swordfish, indices = list(
#'   cpue_early = index_options(weight = 0.5, sigma_group = "longline"),
#'   cpue_late = index_options(timing = "mean", sigma_group = "longline")
#' ))
#' @export
index_options <- function(se = NULL, weight = 1, timing = NULL, absolute = FALSE, q_group = NULL,
                          sigma_group = NULL, effort = NULL) {
  if (!is.null(se) && !is_string(se) && !(is_number(se) && se >= 0)) {
    abort_argument("se", "the name of a column or one number, at least 0", se)
  }
  if (!is.null(timing) && !is_string(timing)) {
    if (!is_number(timing) || timing < 0 || timing > 1) {
      abort_argument("timing", "\"mean\", a column, or a fraction of the year from 0 to 1", timing)
    }
  }
  if (!is_string(weight)) weight <- check_number(weight, "weight", above = 0)
  check_label(effort, "effort")
  check_label(q_group, "q_group")
  check_label(sigma_group, "sigma_group")
  if (check_flag(absolute, "absolute") && !is.null(q_group)) {
    abort_input("An absolute index has q = 1, so it cannot have a {.arg q_group}.")
  }
  options <- list(
    se = se, weight = weight, timing = timing, absolute = absolute, q_group = q_group,
    sigma_group = sigma_group, effort = effort
  )
  structure(options, class = "surplus_index_options")
}
