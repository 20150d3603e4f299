# The continuous-time model's manual, and the methods in which its fits differ from any other.

#' The continuous-time production model
#'
#' `fit_state_space(dynamics = "continuous")` and [from_spict()] fit the model of Pedersen and Berg
#' (2017), which ICES uses for stocks with little data. Biomass and fishing mortality are both
#' unknown, and move in small steps. Catches, indices and effort all observe them with error.
#'
#' @section Model:
#' With \eqn{x = B/K} and shape \eqn{m}, each step of \eqn{h} years changes log biomass by
#'
#' \deqn{h (r (1 - x^{m-1})/(m - 1) - F - \sigma^2/2) + e,}
#'
#' where \eqn{\sigma} is `sigma_proc` and the process error \eqn{e} is normal, with variance \eqn{h
#' \sigma^2}. Log F is a random walk, plus any seasonal term. Over a year, the walk's standard
#' deviation is `sigma_f`. Each series observes the stock with lognormal error:
#'
#' | Series | Observes | Error |
#' |---|---|---|
#' | Catch | The sum of h F B over its interval | `sigma_catch` |
#' | Index | q B, where q can have a [yearly trend][index_options] | `sigma_obs` |
#' | Effort | The sum of h F over its interval, divided by `q_effort` | `sigma_effort` |
#'
#' In a robust series an error is an outlier with the odds `outlier_odds`, and its sigma is then 1 +
#' `outlier_excess` times as large.
#'
#' @section Data:
#' Each row is a period. Give its start as a decimal `year` or `time`, or as a whole `year` with a
#' `quarter` or a `month`; a row in which those are `NA` is the whole year. Add a `duration`, in
#' years, if decimal times do not show how long each catch is.
#'
#' A catch of `NA`, or a missing row, is unknown, and fishing goes on. A catch of 0 means that there
#' was no fishing. An index is seen at the start of its row, or at the fraction of the row that its
#' [timing][index_options()] gives. It may have rows of its own, also after the last catch.
#'
#' @section Results:
#' [trajectory()] has every step, with a decimal `year`, and the final status is at the last step
#' of the data. Estimates are medians. `f` and `f_fmsy` have the seasons averaged out, and
#' `f_seasonal` is F at that instant. Where productivity changes, `msy`, `bmsy` and `fmsy` are those
#' of the last regime at average productivity, while `current_msy` and `current_fmsy` follow it, and
#' `f_fmsy` is measured against the latter.
#'
#' A stock that is jostled by process error yields less on average than a steady one, and `msy`,
#' `bmsy` and `fmsy` allow for that (Bordet and Rivest 2014). The names that end in `_deterministic`
#' do not, and nor does `bmsy_k`. The correction needs a shape above 1, an Fmsy under 2, and an
#' error small enough to leave all three positive. Otherwise the deterministic points are used, and
#' the `reference_points` check says so.
#'
#' Intervals come from the Hessian, and are widened only if there are rival optima. They take the
#' sigmas as known, so they are too narrow where `sigma_proc` is estimated near 0: use
#' [sample_posterior()] then. `deviance()` is the objective: minus the log of the marginal
#' likelihood times the priors. For advice use [catch_advice()]. [project()] gives future F the
#' seasonal pattern that it had lately.
#'
#' @section Fixed values, bounds and priors:
#' These take the names above; those of `coef()`; `initial_f`, the first F before any seasonal term;
#' and the ratios `ratio_obs` = `sigma_obs / sigma_proc` and `ratio_catch` = `sigma_catch /
#' sigma_f`. A status takes a time, as in `depletion_1990.5`. A status and `initial` cannot be
#' bounded. Under random seasons, `f` and `f_fmsy` cannot be set or profiled.
#'
#' `initial` is estimated unless you give it. The default priors are Pedersen and Berg's, all
#' lognormal, and `priors = list()` removes them:
#'
#' | Quantity | Median | `sdlog` |
#' |---|---|---|
#' | `shape`, if estimated | 2 | 2 |
#' | Each ratio, unless you set both its sigmas | 1 | 2 |
#' | `sigma_productivity`, `productivity_reversion` | 0.2, 0.01 | 2 |
#' | `initial`, `initial_f`, `sigma_effort` | 0.8, 0.8, 0.4 | 10 |
#'
#' With catches of 0, each coefficient of the seasonal spline also has a median of 1 and an `sdlog`
#' of 2, as a closed season says nothing of it.
#'
#' @references Pedersen, M. W. and Berg, C. W. (2017). A stochastic surplus production model in
#' continuous time. *Fish and Fisheries* 18:226-243.
#' @name continuous_model
NULL

#' @rdname surplus_fit
#' @export
deviance.surplus_continuous <- function(object, ...) check_format(object)$core$objective

#' @rdname surplus_fit
#' @param stock For a continuous-time fit: `"fitted"`, or `"new"` for a stock with new process
#'   errors, under a history of fishing that the data allow. The attribute `truth` then has each
#'   stock's final status.
#' @export
simulate.surplus_continuous <- function(object, nsim = 1, seed = NULL, ..., stock = "fitted") {
  check_dots_empty(...)
  check_number(nsim, "nsim", at_least = 1, whole = TRUE)
  is_new <- check_choice(stock, "stock", c("fitted", "new")) == "new"
  model <- model_of(check_format(object))
  observations <- object$observations
  size <- if (is_new) nrow(object$quantities) else nrow(observations)
  check_memory(nsim, size + column_overhead, "`nsim`")
  with_seed(seed, {
    means <- observations$fitted
    if (is_new) {
      shocks <- new_stock_shocks(
        model, object, nsim, function(old) stats::rnorm(length(old) * nsim)
      )
      outputs <- exp(engine_simulate(model$setup, fitted_point(object), shocks)$outputs)
      means <- outputs[model$outputs$role == "fitted", ]
    }
    errors <- matrix(stats::rnorm(nrow(observations) * nsim), ncol = nsim)
    draws <- means * exp(with_outliers(errors, object, model$observed$is_robust) * observations$sd)
  })
  table <- stats::setNames(as.data.frame(draws), paste0("sim_", seq_len(nsim)))
  if (is_new) {
    final <- t(outputs[final_rows(object$quantities, status_quantities), , drop = FALSE])
    attr(table, "truth") <- stats::setNames(as.data.frame(final), status_quantities)
  }
  table
}
