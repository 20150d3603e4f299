variants <- continuous_variants()

test_that("the objective is Laplace's approximation to the density in plain R", {
  skip_if_quick()
  for (name in names(variants)) {
    inp <- variants[[name]]
    at <- variant_point(inp, shape = if (name == "spline") 1 else 1.4)
    is_constant <- is.na(at$model$outputs$time)
    p <- as.list(stats::setNames(exp(at$outputs), at$model$outputs$quantity)[is_constant])
    states <- matrix(at$states, at$model$states_per_step)
    mode <- list(b = states[1, ] + log(p$K), f = states[2, ])
    if (name == "oscillator") mode[c("s", "partner")] <- list(states[3, ], states[4, ])
    if (name == "deviations") mode[c("s", "w")] <- list(states[3, c(TRUE, FALSE)], states[5, ])
    part <- factor(rep(names(mode), lengths(mode)), names(mode))
    joint <- function(values) {
      u <- split(values, part)
      plain_joint(u, p, inp) - stats::dnorm(u$b[1] - log(p$K), -0.2, 0.3, log = TRUE) -
        stats::dnorm(u$f[1], -2, 0.5, log = TRUE)
    }
    values <- unlist(mode, use.names = FALSE)
    expect_lt(max(abs(central_gradient(joint, values))), 1e-4)
    hessian <- second_differences(joint, values)
    expected <- joint(values) + c(determinant(hessian / (2 * pi))$modulus) / 2
    found <- engine_objective(at$model$setup, at$parameters, at$states)$value
    expect_lt(abs(found - expected), 2e-4)
  }
})

test_that("the gradient matches differences, under either form of the determinant", {
  for (inp in variants) {
    inp$priors$logFFmsy <- c(0, 0.4, 1, 1983)
    at <- variant_point(inp)
    for (uses_gauss_newton in c(FALSE, TRUE)) {
      setup <- replace(at$model$setup, "uses_gauss_newton", uses_gauss_newton)
      objective <- function(x) engine_objective(setup, x, at$states)
      expected <- central_gradient(function(x) objective(x)$value, at$parameters, 1e-5)
      is_free <- at$model$parameters$name != ""
      expect_lt(max(abs(objective(at$parameters)$gradient - expected)[is_free]), 1e-4)
    }
  }
})

test_that("the derivatives worked by hand are the engine's own", {
  skip_if_quick()
  automatic <- compile_model("automatic", c(
    "inference/sampling/marginal_posterior", "models/index_parameters",
    paste0("models/continuous/", c("data", "grid", "starts"))
  ))
  for (inp in variants) {
    at <- variant_point(inp, shape = 1.005)
    states <- matrix(at$states, at$model$states_per_step)
    padded <- rbind(states, matrix(0, 5 - nrow(states), ncol(states)))
    for (uses_gauss_newton in c(FALSE, TRUE)) {
      setup <- replace(at$model$setup, "uses_gauss_newton", uses_gauss_newton)
      by_hand <- engine_objective(setup, at$parameters, at$states)
      setup$model <- automatic
      expect_equal(engine_objective(setup, at$parameters, c(padded)), by_hand, tolerance = 1e-9)
    }
  }
})

test_that("drawn states have the spread that the standard errors report", {
  withr::local_seed(1)
  for (inp in variants[c("annual", "deviations")]) {
    at <- variant_point(inp)
    stored <- list(points = cbind(at$parameters), states = at$states, root = matrix(0, 0, 0))
    expected <- engine_outputs(at$model$setup, stored)$se
    drawn <- engine_simulate(at$model$setup, at, drawn_shocks(at$model, at, 3000, spread = 0.01))
    rows <- at$model$outputs$quantity %in% c("biomass", "catch_rate", "fitted")
    expect_within(apply(drawn$outputs[rows, ], 1, stats::sd) / 0.01, expected[rows], 0.06)
  }
})
