lagged <- function(lag, shape = 2, r = 1) {
  lagged_stock(production_curve(r = r, K = 100, shape = shape), lag)
}

# The size of the late swings in log biomass, over that of the early ones.
swing_ratio <- function(stock, f) {
  rest <- equilibria(lagged_stock(stock$curve, 0), f)$biomass
  path <- predict(stock, f, years = 400, initial = 1.001 * rest / 100)$path
  size <- function(from) {
    max(abs(log(path$biomass[path$time > from & path$time < from + 30] / rest)))
  }
  size(370) / size(30)
}

test_that("courses agree with dede under constant, historical and biomass-dependent fishing", {
  skip_if_not_installed("deSolve")
  history <- c(0, 0.5, 0.5, 0.1, 0.8, 0.3, 0, 0.2)
  for (shape in c(0.5, 1, 2, 3)) {
    for (f in list(0.2, history, function(biomass) 0.004 * biomass)) {
      ours <- predict(lagged(1.3, shape), f, years = 8, initial = 0.4, first_year = 0)
      rates <- function(time, state, parameters) {
        past <- if (time <= 1.3) 40 else deSolve::lagvalue(time - 1.3, 1)
        growth <- plain_production(past, plain_msy(1, 100, shape), 100, shape) / past
        now <- if (is.function(f)) f(state[1]) else rep_len(f, 8)[min(floor(time) + 1, 8)]
        list(c((growth - now) * state[1], now * state[1]))
      }
      theirs <- deSolve::dede(
        c(40, 0), seq(0, 8, 0.05), rates, NULL,
        rtol = 1e-10, atol = 1e-9, control = list(mxhist = 1e5), hmax = 0.01
      )
      expect_within(ours$path$biomass, theirs[, 2], 1e-6)
      expect_equal(cumsum(ours$years$catch), theirs[1 + 20 * 1:8, 3], tolerance = 1e-6)
    }
  }
})

test_that("the logistic and Fox stocks lose stability where they should", {
  f <- 0.3
  expect_equal(equilibria(lagged(1), f)$critical_lag, pi / 2 / (1 - f))
  expect_equal(equilibria(lagged(1, 1, 0.8), c(0, f))$critical_lag, rep(pi / 2 / 0.8, 2))
  for (shape in c(0.5, 1, 2, 3)) {
    for (fishing in list(f, function(biomass) 0.002 * biomass)) {
      critical <- equilibria(lagged(1, shape), fishing)$critical_lag
      expect_lt(swing_ratio(lagged(0.98 * critical, shape), fishing), 0.8)
      expect_gt(swing_ratio(lagged(1.02 * critical, shape), fishing), 1.2)
    }
  }
})

test_that("the behaviour that is named is the one that a run shows", {
  crossings <- function(lag) {
    gap <- predict(lagged(lag), 0.5, years = 60, initial = 0.49)$path$biomass - 50
    sum(diff(sign(gap[abs(gap) > 1e-7])) != 0)
  }
  expect_equal(
    vapply(c(0, 0.7, 0.9, 3.3), function(lag) equilibria(lagged(lag), 0.5)$behaviour, ""),
    c("smooth", "smooth", "damped", "cycles")
  )
  expect_equal(crossings(0.7), 0)
  expect_gt(crossings(0.9), 0)
  expect_equal(equilibria(lagged(5), 1.1)$behaviour, "extinct")
  expect_equal(equilibria(lagged(50), function(biomass) 0.02 * biomass)$critical_lag, Inf)
})

test_that("cycles leave the logistic stock's mean yield alone, but lower that of a higher shape", {
  # Over a cycle mean growth equals F, and logistic growth is linear in biomass.
  expect_equal(equilibria(lagged(3), 0.3)$mean_yield, 0.3 * 70, tolerance = 1e-7)
  steep <- equilibria(lagged(1.9, 3), 0.05)
  run <- predict(lagged(1.9, 3), 0.05, years = 4000, initial = 0.5)$years
  expect_equal(steep$mean_yield, mean(run$catch[-(1:500)]), tolerance = 2e-3)
  expect_lt(steep$mean_yield, steep$yield)
})

test_that("no lag is the ordinary model, and bad runs stop clearly", {
  curve <- production_curve(r = 1, K = 100, q = 0.1, shape = 0.7)
  ours <- predict(lagged_stock(curve, 0), c(0.2, 0.9, 0))$years
  expect_equal(ours[2:4], predict(curve, effort = c(2, 9, 0))[2:4])
  expect_refusal(
    predict(lagged(100, r = 20), 0, years = 300, initial = 0.5), "cannot meet its tolerance"
  )
  expect_refusal(predict(lagged(1), function(biomass) NA, years = 2), "must return one number")
  expect_refusal(predict(lagged(1), 0.1), "Give `years`")
  expect_refusal(lagged(-1), "`lag` must be")
  expect_match(printed(lagged(2)), "critical_lag")
  expect_draws(autoplot(lagged(2, 1)))
  expect_draws(autoplot(predict(lagged(2), 0.1, years = 30)))
})

test_that("cycles that grow without limit are named, with a warning", {
  expect_warning(table <- equilibria(lagged(2, 1), 0.1), "grow without limit")
  expect_equal(table$behaviour, "cycles")
  expect_warning(predict(lagged(2, 1), 1, years = 40), "far above K")
})
