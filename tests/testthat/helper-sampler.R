# Stocks drawn from the priors in plain R, with a column for each year. Those that cannot give a
# catch get a weight of 0.
prior_stocks <- function(catch, r, k, sigma, rho = 0, removed = function(count) 1) {
  count <- length(r)
  error <- sigma * stats::rnorm(count)
  x <- matrix(exp(error), count, length(catch) + 1)
  for (t in seq_along(catch)) {
    error <- rho * error + sqrt(1 - rho^2) * sigma * stats::rnorm(count)
    left <- x[, t] * (1 + r * (1 - x[, t])) - catch[t] * removed(count) / k
    x[, t + 1] <- pmax(left, 0) * exp(error)
  }
  x
}

# The posterior's quartiles must cut the weighted stocks in the same shares.
expect_same_quartiles <- function(drawn, values, weight) {
  expect_gt(sum(weight)^2 / sum(weight^2), 3000)
  shares <- vapply(
    stats::quantile(drawn, 1:3 / 4), function(q) sum(weight[values < q]) / sum(weight), 1
  )
  expect_lt(max(abs(shares - 1:3 / 4)), 0.045)
}
