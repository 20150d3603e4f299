# Stocks simulated from the continuous-time model, as SPiCT's input lists.

# They differ in length, productivity, shape, errors and history of fishing. One in five has
# quarterly catches, and one in three a second, shorter index.
simulated_spict_stock <- function(seed) {
  set.seed(seed)
  between <- function(low, high) exp(stats::runif(1, log(low), log(high)))
  years <- sample(20:40, 1)
  steps <- 16 * years
  shape <- between(0.8, 3)
  r <- between(0.15, 1)
  sigma <- c(b = between(0.03, 0.25), f = between(0.08, 0.3), catch = between(0.03, 0.2))
  time <- (seq_len(steps) - 1) / 16
  peak <- stats::runif(1, 0.4, 1) * years
  trend <- between(0.8, 2.5) * exp(-between(0.5, 3) * ((time - peak) / years)^2 * 2)
  wander <- cumsum(stats::rnorm(steps, sd = sigma[["f"]] / 4))
  is_quarterly <- seed %% 5 == 0
  season <- if (is_quarterly) 0.5 * sin(2 * pi * time) else 0
  f <- r / shape * trend * exp((wander - mean(wander)) * 0.7 + season)
  x <- rep(between(0.4, 1), steps)
  for (k in seq_len(steps - 1)) {
    growth <- r * (1 - x[k]^(shape - 1)) / (shape - 1) - f[k] - sigma[["b"]]^2 / 2
    x[k + 1] <- x[k] * exp(growth / 16 + stats::rnorm(1, sd = sigma[["b"]] / 4))
  }
  observed <- function(values, sd) values * exp(stats::rnorm(length(values), sd = sd))
  parts <- if (is_quarterly) 4 else 1
  catch <- colSums(matrix(1000 * x * f / 16, 16 / parts))
  first <- c(sample(0:8, 1), if (seed %% 3 == 0) years - 12)
  index_times <- Map(
    function(from, timing) from:(years - 1) + timing, first, c(0.5, 0.25)[seq_along(first)]
  )
  list(
    obsC = observed(catch, sigma[["catch"]]), timeC = 1980 + (seq_along(catch) - 1) / parts,
    obsI = lapply(index_times, function(at) observed(x[16 * at + 1], between(0.08, 0.35))),
    timeI = lapply(index_times, `+`, 1980)
  )
}
