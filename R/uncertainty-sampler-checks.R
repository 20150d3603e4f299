# Whether the sampler has done its job, and what to do if it has not.

# The limits beyond which each check would `warn` or `fail`.
most_rhat <- c(warn = 1.01, fail = 1.05)
least_effective <- c(warn = 400, fail = 100)
most_divergent <- c(warn = 0.003, fail = 0.01)

sampler_verdicts <- function(draws) {
  worst <- worst_statistics(draws$diagnostics)
  effective <- function(size) {
    verdict(size, size < least_effective[["fail"]], size < least_effective[["warn"]], c(
      sprintf("The draws are worth only %.0f independent ones.", size), mixing_remedy(draws, worst)
    ))
  }
  rhat <- worst$rhat
  divergent <- mean(draws$sampler$divergent)
  is_divergent <- divergent > most_divergent
  deep <- mean(draws$sampler$cut_short)
  list(
    rhat = verdict(rhat, rhat > most_rhat[["fail"]], rhat > most_rhat[["warn"]], c(
      "The chains disagree, so another run of the sampler may give other numbers.",
      mixing_remedy(draws, worst)
    )),
    ess_bulk = effective(worst$ess_bulk), ess_tail = effective(worst$ess_tail),
    divergences = verdict(divergent, is_divergent[["fail"]], is_divergent[["warn"]], c(
      sprintf(
        "%.1f%% of transitions diverged, so part of the posterior may be missed.", 100 * divergent
      ),
      divergence_remedy(draws)
    )),
    tree_depth = verdict(deep, warns = deep > 0.01, advice = c(
      "The posterior is very narrow, which slows the sampler.",
      paste0("Run more ", said_argument("warmup"), ".")
    ))
  )
}

# A statistic is missing if a chain never moved.
worst_statistics <- function(statistics) {
  list(
    rhat = max(statistics$rhat, 1) %|% Inf, ess_bulk = min(statistics$ess_bulk, Inf) %|% 0,
    ess_tail = min(statistics$ess_tail, Inf) %|% 0
  )
}

# Whether the checks of R-hat and effective size would warn, and whether they would fail.
is_unsettled <- function(statistics) {
  worst <- worst_statistics(statistics)
  worst$rhat > most_rhat | min(worst$ess_bulk, worst$ess_tail) < least_effective
}

# Long chains that still disagree have met a posterior with several peaks, and seldom pass between.
mixing_remedy <- function(draws, worst) {
  size <- max(min(worst$ess_bulk, worst$ess_tail), 1)
  longer <- signif(draws$plan$draws * max(1.5 * least_effective[["warn"]] / size, 2), 1)
  values <- varying_coefficients(draws)
  if (worst$rhat <= most_rhat[["fail"]] || draws$plan$draws < 500 || ncol(values) == 0L) {
    return(sprintf(for_console("Run again with `draws = %.0f`.", "Run %.0f draws."), longer))
  }
  sizes <- draws$diagnostics$ess_bulk[match(colnames(values), draws$diagnostics$quantity)]
  slowest <- values[, order(sizes, na.last = FALSE)[1L], drop = FALSE]
  paste("The data may allow more than one account of the stock.", holding_remedy(slowest))
}

divergence_remedy <- function(draws) {
  # At the highest targets, shorter steps no longer help.
  is_shortest <- max(draws$plan$target_acceptance) >= 0.99
  if (is_shortest && !model_properties(draws$fit)$has_process_error) {
    return(paste0(
      "The stock may border on collapse. Allow it process error, with ",
      said_function("fit_state_space"), "."
    ))
  }
  values <- varying_coefficients(draws)
  if (!is_shortest || ncol(values) == 0L) {
    return(paste0("Raise ", said_argument("target_acceptance"), "."))
  }
  shifts <- colMeans(scale(log(values))[draws$sampler$divergent, , drop = FALSE])
  holding_remedy(values[, which.max(abs(shifts)), drop = FALSE])
}

varying_coefficients <- function(draws) {
  rows <- coefficient_rows(draws$fit)
  draw_columns(draws, rows[draws$fit$quantities$quantity[rows] %in% draws$diagnostics$quantity])
}

# One fixed value would hide the doubt, so two are offered. `values` has one named column.
holding_remedy <- function(values) {
  ends <- signif(stats::quantile(values, c(0.1, 0.9), names = FALSE), 3)
  name <- said_quantities(colnames(values))
  first <- sprintf(for_console("`fixed = list(%s = %s)`", "%s fixed at %s"), name, ends[1L])
  paste0(
    "Run it with ", first, " and again with ", ends[2L],
    ", in place of anything else that you gave for it, and report both."
  )
}
