# The expected values come from separate plain-R programs; MQMF agrees where it has the model.

expect_fit <- function(fit, msy, k, log_likelihood, relative = 5e-5) {
  expect_within(point(fit, c("msy", "K")), c(msy, k), relative)
  testthat::expect_lt(abs(logLik(fit) - log_likelihood), 1e-4)
}

test_that("the albacore fits have their known values", {
  fit <- fit_production(albacore)
  expect_fit(fit, 19.4525, 243.366, 18.0555)
  expect_within(point(fit, "r"), 0.319724, 1e-5)
  expect_equal(round(log_se(fit, c("msy", "K")), c(4, 3)), c(0.0597, 0.196))
  expect_fit(fit_production(albacore, shape = "fox"), 21.0601, 232.346, 18.8938)
  expect_fit(fit_production(albacore, dynamics = "catch_first"), 18.7615, 265.499, 16.9968)
})

test_that("the yellowfin's flat ridge is followed to its top", {
  fit <- quietly(fit_production(yellowfin, initial = "estimate"))
  expect_fit(fit, 146470, 2.066e6, 13.2009)
  expect_equal(round(point(fit, "initial"), 3), 1.166)
})

test_that("the swordfish fits have their known values", {
  expect_fit(fit_production(swordfish), 30871, 227667, 32.3560)
  scenario <- function(shape, msy_ratio) {
    early <- swordfish[swordfish$year <= 2004, ]
    fit_production(early, shape, "catch_first", fixed = list(msy_ratio = msy_ratio))
  }
  high <- scenario(0.55, 0.15)
  expect_fit(high, 32734, 218228, 22.9681)
  expect_equal(round(c(point(high, "depletion"), log_se(high, "K")), 4), c(0.4695, 0.0306))
  low <- scenario(1.3, 0.05)
  expect_fit(low, 21935, 438706, 24.6652)
  expect_equal(round(c(point(low, "depletion"), log_se(low, "K")), 4), c(0.4556, 0.0367))
})

test_that("real stocks reach their best known likelihood, or say that it is not determined", {
  stocks <- utils::read.csv(outside_file("european-stocks.csv"))
  best <- utils::read.csv(outside_file("european-stocks-best.csv"))
  names(stocks) <- c("stock", "year", "catch", "cpue")
  fits <- lapply(best$stock, function(name) quietly(fit_production(stocks[stocks$stock == name, ])))
  results <- do.call(rbind, lapply(fits, glance))
  expect_gt(min(results$logLik - best$loglik), -0.01)
  expect_gte(mean(!results$identifiable[!best$interior]), 0.9)
})
