# Whether the sampler has done its job, and what to do if it has not.

# The limits beyond which each check would `warn` or `fail`.
most_rhat <- c(warn = 1.01, fail = 1.05)
least_effective <- c(warn = 400, fail = 100)
most_divergent <- c(warn = 0.003, fail = 0.01)

sampler_verdicts <- function(draws) {
  worst <- worst_statistics(draws$diagnostics)
  judged <- function(value, is_beyond, ...) {
    verdict(value, is_beyond[["fail"]], is_beyond[["warn"]], paste(...))
  }
  effective <- function(size) {
    finding <- sprintf("The draws are worth only %.0f independent ones.", size)
    judged(size, size < least_effective, finding, mixing_remedy(draws, worst))
  }
  divergent <- mean(draws$sampler$divergent)
  deep <- mean(draws$sampler$cut_short)
  list(
    rhat = judged(
      worst$rhat, worst$rhat > most_rhat,
      "The chains disagree, so another run of the sampler may give other numbers.",
      mixing_remedy(draws, worst)
    ),
    ess_bulk = effective(worst$ess_bulk), ess_tail = effective(worst$ess_tail),
    divergences = judged(
      divergent, divergent > most_divergent, sprintf("%.1f%%", 100 * divergent),
      "of transitions diverged, so part of the posterior may be missed.", divergence_remedy(draws)
    ),
    tree_depth = verdict(
      deep, warns = deep > 0.01,
      advice = "The posterior is very narrow, which slows the sampler. Run more `warmup`."
    )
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
    return(sprintf("Run again with `draws = %.0f`.", longer))
  }
  sizes <- draws$diagnostics$ess_bulk[match(colnames(values), draws$diagnostics$quantity)]
  slowest <- values[, order(sizes, na.last = FALSE)[1L], drop = FALSE]
  paste("The data may allow more than one account of the stock.", holding_remedy(slowest))
}

divergence_remedy <- function(draws) {
  if (!has_states(draws$fit) && max(draws$plan$target_acceptance) >= 0.99) {
    return("The stock may border on collapse. Allow it process error, with fit_state_space().")
  }
  values <- varying_coefficients(draws)
  # At the highest targets, shorter steps no longer help. assess() picks its own.
  can_shorten <- max(draws$plan$target_acceptance) < 0.99 && is.null(draws$plan$patience)
  if (can_shorten || ncol(values) == 0L) {
    return("Raise `target_acceptance`.")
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
  paste0(
    "Run it with `fixed = list(", colnames(values), " = ", ends[1L], ")` and again with ", ends[2L],
    ", in place of anything else that you gave for it, and report both."
  )
}
