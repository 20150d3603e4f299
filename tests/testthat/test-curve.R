test_that("every form converts there and back, and means what its paper says", {
  for (shape in c(0, 0.5, 2, 4)) {
    curve <- production_curve(r = 0.6, K = 1000, q = 0.01, shape = shape)
    for (form in names(curve_forms)) {
      parameters <- as.list(coef(curve, form))
      again <- do.call(production_curve, c(parameters, q = 0.01, form = form))
      expect_equal(coef(again), coef(curve))
    }
    table <- equilibrium_yield(curve, depletion = c(0.2, 0.7))
    p <- as.list(coef(curve, "pella_tomlinson"))
    expect_equal(table$yield, p$H * table$biomass^p$m - p$K * table$biomass)
    p <- as.list(coef(curve, "prodfit"))
    expect_equal(table$cpue, (p$alpha + p$beta * table$effort)^(1 / (p$m - 1)))
  }
})

test_that("a' and c' follow from equation 9, not from the misprint", {
  curve <- production_curve(
    H = -2e-3, K = -0.5, m = 2, q = 0.03, beta = -0.3, form = "pella_tomlinson"
  )
  expected <- c(-2e-3 * 0.03^(-2 / 0.7), 1.3 / 0.7, 0.5 * 0.03^(-1 / 0.7), 0.3 / 0.7)
  expect_within(coef(curve, "prodq"), expected, 1e-10)
  again <- do.call(production_curve, c(as.list(coef(curve, "prodq")), q = 0.03, form = "prodq"))
  expect_equal(coef(again), coef(curve))
})

test_that("a curve knows only what its parameters determine", {
  curve <- production_curve(cpue_max = 462.47, effort_msy = 100, shape = "fox")
  expect_within(point(curve, "msy"), 17013, 2e-5)
  expect_false("K" %in% reference_points(curve)$quantity)
  expect_refusal(predict(curve, effort = 1), "needs r and K")
  expect_equal(point(production_curve(curve, q = 0.002), "K"), 462.47 / 0.002)
  expect_refusal(coef(curve, "prodfit"), "shape of exactly 1")
  expect_refusal(production_curve(K = 10), "do not determine MSY")
  expect_refusal(production_curve(r = 1, K = 10, msy = 3), "contradict")
  expect_refusal(production_curve(msy = 1, k = 3), "Unknown argument")
  expect_refusal(production_curve(H = 1, K = 1, m = 2, form = "pella_tomlinson"), "signs")
})

test_that("a history of effort agrees with deSolve when catchability depends on density", {
  skip_if_not_installed("deSolve")
  effort <- c(10, 0, 40, 25)
  for (beta in c(-0.4, 0, 0.5)) {
    for (shape in c(0.5, 2)) {
      q <- 0.01 / 1000^beta
      curve <- production_curve(r = 0.6, K = 1000, q = q, shape = shape, beta = beta)
      ours <- predict(curve, effort = effort, initial = 0.8)
      rates <- function(time, state, effort) {
        removal <- q * state[1]^(1 + beta) * effort
        list(c(plain_production(state[1], point(curve, "msy"), 1000, shape) - removal, removal))
      }
      theirs <- mapply(function(start, effort) {
        deSolve::lsoda(c(start, 0), 0:1, rates, effort, rtol = 1e-12, atol = 1e-12)[2, -1]
      }, ours$biomass, effort)
      expect_within(ours$end_biomass, theirs[1, ], 1e-8)
      expect_equal(ours$catch, theirs[2, ], tolerance = 1e-8)
    }
  }
})

test_that("the stock settles just below the critical effort and vanishes just above it", {
  curve <- production_curve(r = 0.6, K = 1000, cpue_max = 1, beta = -0.3)
  critical <- point(curve, "effort_critical")
  last <- function(effort) utils::tail(predict(curve, effort = rep(effort, 600)), 1)
  expect_equal(
    last(0.98 * critical)$catch, equilibrium_yield(curve, effort = 0.98 * critical)$yield
  )
  expect_equal(unlist(last(1.02 * critical)[c("biomass", "catch")]), c(biomass = 0, catch = 0))
})

test_that("a history of catch is the fitted model's, and ends at a collapse", {
  for (dynamics in all_dynamics) {
    fit <- fit_production(albacore, dynamics = dynamics)
    curve <- production_curve(fit, q = coef(fit)[["q"]])
    run <- predict(curve, catch = albacore$catch, dynamics = dynamics, first_year = 1967)
    expect_equal(run$cpue, fitted(fit))
    expect_warning(
      run <- predict(curve, catch = c(10, 900, 1), dynamics = dynamics), "catch of year 2"
    )
    expect_equal(nrow(run), 1)
  }
})

test_that("simulated data sets are consistent and follow the seed", {
  curve <- production_curve(r = 0.6, K = 1000, q = 0.01)
  sets <- simulate(curve, 2, seed = 1, effort = 1:30)
  expect_identical(sets, simulate(curve, 2, seed = 1, effort = 1:30))
  expect_equal(sets[[1]]$catch, sets[[1]]$cpue * 1:30)
  expect_false(isTRUE(all.equal(sets[[1]]$catch, sets[[2]]$catch)))
})

test_that("curves print and plot", {
  skip_if_quick()
  for (curve in list(
    production_curve(msy = 623, cpue_max = 0.901, beta = -0.3), production_curve(r = 1, K = 10),
    production_curve(msy = 5, cpue_max = 2, q = 1, shape = 0)
  )) {
    expect_match(printed(curve), "production curve")
    expect_draws(autoplot(curve))
  }
})
