# The model's own error: what is left between its answers and those of full assessments, once its
# priors agree with them.
#
# It is one normal error in log(B/Bmsy * MSY), the catch at Fmsy. Every other quantity moves with
# that as it does within the posterior, by its slope in a regression on the draws. So each draw is
# still one stock, with F = catch / B and MSY = Fmsy Bmsy, and what is fixed stays fixed.

# The posterior with that error in its `values`, and a `model_error` that can take it out again.
with_model_error <- function(posterior, learnt = learnt_numbers()) {
  contrast <- index_contrast(posterior$fit)
  sd <- model_error_sd(contrast, learnt)
  error <- draw_model_error(posterior$fit$quantities, posterior$values, sd)
  posterior$model_error <- c(error, contrast = contrast)
  with_values(posterior, posterior$values + outer(error$shifts, error$slopes))
}

without_model_error <- function(x) {
  error <- x[["model_error"]]
  if (is.null(error)) {
    return(x)
  }
  x$model_error <- NULL
  with_values(x, x$values - outer(error$shifts, error$slopes))
}

with_values <- function(posterior, values) {
  posterior$values <- values
  posterior$fit$quantities <- at_medians(posterior$fit$quantities, values)
  posterior
}

# Other draws of the same stock, such as a refit's, with as much error as the `posterior` has.
with_error_of <- function(posterior, values, quantities = posterior$fit$quantities) {
  sd <- posterior[["model_error"]]$sd
  if (is.null(sd)) {
    return(values)
  }
  error <- draw_model_error(quantities, values, sd)
  values + outer(error$shifts, error$slopes)
}

# The sum of squares of log biomass over the years with an index. As in any regression, it measures
# how much the data can say of how the stock responds.
index_contrast <- function(fit) {
  biomass <- fit$quantities[fit$quantities$quantity == "biomass", ]
  logs <- stats::approx(biomass$year, log(biomass$estimate), index_years(fit), rule = 2)$y
  sum((logs - mean(logs))^2)
}

index_years <- function(fit) {
  unique(floor(fit$observations$year[fit$observations$index != "catch"] + time_rounding))
}

# Contrast adds to the error's precision.
model_error_sd <- function(contrast, learnt) {
  learnt$error_sd / sqrt(1 + contrast / learnt$error_contrast)
}

# The `sd`, each draw's `shifts`, and each quantity's `slopes`.
draw_model_error <- function(quantities, values, sd) {
  normals <- sample(stats::qnorm(stats::ppoints(nrow(values))))
  # Bmsy/K is not linear in the shape, so neither may move. Nor may what would break its bounds.
  held <- which(quantities$quantity %in% c("shape", "bmsy_k"))
  repeat {
    error <- model_error_direction(quantities, values, held, sd)
    shifts <- error$sd * normals
    bounded <- which(error$slopes != 0 & (quantities$lowest > 0 | quantities$highest < Inf))
    moved <- t(values[, bounded, drop = FALSE] + outer(shifts, error$slopes[bounded]))
    is_outside <- moved < log(quantities$lowest[bounded]) | moved > log(quantities$highest[bounded])
    if (!any(is_outside)) {
      return(c(error, list(shifts = shifts)))
    }
    held <- c(held, bounded[rowSums(is_outside) > 0])
  }
}

# The error is at most twice the spread that the posterior leaves. So firm knowledge of a stock
# narrows it too, and the regression is not followed far beyond the draws.
model_error_direction <- function(quantities, values, held, sd) {
  answers <- answer_draws(quantities, values)
  others <- cbind(1, values[, held, drop = FALSE])
  free <- stats::lm.fit(others, answers$b_bmsy + answers$msy)$residuals
  spread <- stats::sd(free)
  slopes <- drop(crossprod(values, free)) / sum(free^2)
  is_fixed <- quantities$lowest == quantities$highest
  # The logarithm of F is infinite in a closed year.
  slopes[!is.finite(slopes) | is_fixed | seq_along(slopes) %in% held | spread < 1e-6] <- 0
  list(sd = min(sd, 2 * spread), slopes = unname(slopes))
}
