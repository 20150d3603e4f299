# Checks of how well a fit describes its observations.

# `gain` is the log-likelihood over that of a stock that never changes.
misfit_verdict <- function(gain, observations, is_unstable) {
  spread <- sqrt(sum((observations$residual / observations$sd)^2) / length(observations$sd))
  noise <- max(observations$sd)
  verdict(
    gain,
    fails = gain < -1.92 || spread > 2 || noise > 2,
    warns = gain < 1.92 || spread > 1.4 || noise > 1 || is_unstable,
    advice = if (spread > 1.4) {
      c(
        sprintf(
          "Residuals are %.1f times their stated errors, so the intervals are too narrow.", spread
        ),
        paste0("Estimate ", for_console("sigma_obs", "the index error"), ".")
      )
    } else if (noise > 1) {
      c(
        "An index scatters about the fit by more than a factor of e.",
        "Check its units, and any q that it shares or that is fixed."
      )
    } else if (gain < 1.92) {
      paste(
        "The model follows the indices", if (gain < -1.92) "worse" else "no better",
        "than a flat line does, so any decline in it comes from the settings and not the data."
      )
    } else {
      "With r above 2, annual dynamics cycle of their own accord. Use continuous dynamics."
    }
  )
}

# `is_pair` says which residuals are followed by the next year's.
serial_correlation <- function(residual, is_pair) {
  n <- length(residual)
  pairs <- sum(is_pair)
  products <- sum(residual[-1L] * residual[-n] * is_pair)
  list(correlation = products / max(pairs, 1L) / (sum(residual^2) / n), pairs = pairs)
}

# The correlation of each residual with the next year's, pooled over the indices.
autocorrelation_verdict <- function(observations) {
  observations <- unclass(observations)
  residual <- observations$residual / observations$sd
  n <- length(residual)
  index <- observations$index
  is_pair <- observations$year[-1L] - observations$year[-n] == 1L & index[-1L] == index[-n]
  serial <- serial_correlation(residual, is_pair)
  correlation <- if (max(abs(observations$residual)) < 1e-6) 0 else serial$correlation
  verdict(
    correlation,
    warns = correlation > max(0.5, 2 / sqrt(serial$pairs)),
    advice = c(
      sprintf(
        "Residuals come in runs (correlation %.2f from year to year), which the model assumes %s",
        correlation, "they do not."
      ),
      paste0("The intervals are too narrow; try ", said_function("fit_state_space"), ".")
    )
  )
}
