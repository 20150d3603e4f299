known_stock <- function(data, r, k, ...) {
  quietly(fit_production(data, fixed = list(r = r, K = k), ...))
}

test_that("the annual dynamics equal their definitions", {
  for (dynamics in c("discrete", "catch_first")) {
    for (shape in c(0.3, 1, 2, 4)) {
      fit <- known_stock(albacore, 0.6, 400, shape = shape, dynamics = dynamics, initial = 0.9)
      biomass <- plain_biomass(albacore$catch, 0.6, 400, shape, 0.9, dynamics)
      expect_within(course(fit, "biomass"), biomass, 1e-11)
      seen <- biomass[1:23] - (dynamics == "catch_first") * albacore$catch / 2
      expect_within(fitted(fit), coef(fit)[["q"]] * seen, 1e-11)
      expect_within(point(fit, "msy"), plain_msy(0.6, 400, shape), 1e-12)
    }
  }
})

test_that("the continuous dynamics agree with deSolve", {
  skip_if_not_installed("deSolve")
  # A closed year, and catches that take most of the stock.
  data <- data.frame(year = 1:12, catch = c(20, 0, 60, 200, 90, 5, 0, 1, 30, 10, 40, 5))
  data$cpue <- data$cpue_mid <- 12:1
  indices <- list(cpue = index_options(), cpue_mid = index_options(timing = 0.3))
  for (shape in c(0.5, 1, 2, 4)) {
    fit <- known_stock(data, 0.8, 330, shape = shape, dynamics = "continuous", indices = indices)
    biomass <- course(fit, "biomass")
    f <- course(fit, "f")
    years <- Map(ode_year, biomass[1:12], f, 0.8, 330, shape, list(c(0.3, 1)))
    mean_biomass <- vapply(years, `[[`, 1, "mean")
    inner <- vapply(years, `[[`, numeric(2), "biomass")
    expect_gt(max(f), 0.9)
    expect_within(biomass[-1], inner[2, ], 1e-9)
    expect_equal(f * mean_biomass, data$catch, tolerance = 1e-9)
    q <- coef(fit)[c("q_cpue", "q_cpue_mid")]
    expect_within(fitted(fit), c(q[1] * mean_biomass, q[2] * inner[1, ]), 1e-9)
  }
})

test_that("the curve is smooth through Fox's shape", {
  for (dynamics in all_dynamics) {
    at <- function(shape) {
      logLik(known_stock(albacore, 0.25, 240, shape = shape, dynamics = dynamics))[1]
    }
    slope <- (at(1 + 1e-4) - at(1 - 1e-4)) / 2e-4
    expect_within((at(1 + 1e-8) - at(1)) / 1e-8, slope, 1e-4)
  }
})

test_that("a stock at the MSY equilibrium has a status of 1 under each dynamics", {
  for (dynamics in all_dynamics) {
    for (shape in c(0.5, 1, 2, 3)) {
      msy <- plain_msy(0.3, 1000, shape)
      start <- plain_bmsy(1000, shape) + (dynamics == "catch_first") * msy
      data <- data.frame(year = 1:10, catch = msy, cpue = c(1, 1.1))
      fit <- known_stock(data, 0.3, 1000, shape, dynamics, initial = start / 1000)
      expect_within(c(course(fit, "b_bmsy"), course(fit, "f_fmsy")), rep(1, 21), 1e-9)
    }
  }
})

test_that("a stock that cannot give the catches is refused, not floored", {
  for (dynamics in all_dynamics) {
    expect_refusal(known_stock(albacore, 0.1, 100, dynamics = dynamics), "survives the catches")
  }
})

test_that("gradients are exact with every option in use", {
  data <- transform(swordfish[36:66, ], se_cpue_late = seq(0.02, 0.1, length.out = 31))
  for (dynamics in all_dynamics) {
    for (shape in c(0.6, 1, 2)) {
      setup <- production_model(data, list(
        shape = "estimate", initial = "estimate", dynamics = dynamics, shared = "q",
        indices = list(
          cpue_early = index_options(weight = 2, timing = 0.4), cpue_late = index_options()
        ),
        bounds = list(f_fmsy_2000 = c(0.01, 0.02)),
        priors = list(
          msy = prior_normal(3e4, 5e3), bmsy_k = prior_beta(4, 5), q = prior_lognormal(4e-6, 0.2),
          b_bmsy = prior_lognormal(1, 0.3), sigma_obs = prior_inverse_gamma(3, 0.02, TRUE)
        )
      ))$setup
      at <- log(c(9, 0.45, 0.9, shape))
      objective <- function(point) engine_objective(setup, point, numeric())
      by_hand <- objective(at)
      expect_within(by_hand$gradient, central_gradient(function(x) objective(x)$value, at), 1e-5)
      # With q and sigma at their optimum, the engine's automatic derivatives are the same.
      automatic <- objective(by_hand$parameters)
      expect_equal(automatic$value, by_hand$value)
      expect_equal(automatic$gradient, c(by_hand$gradient, 0, 0, 0))
    }
  }
})
