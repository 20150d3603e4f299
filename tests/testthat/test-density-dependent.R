yellowfin_fit <- function(shape, beta) quietly(fit_density_dependent(yellowfin, shape, beta, 2))

sardine_like <- function(shape = 2, beta = -0.3) {
  curve <- production_curve(msy = 623, cpue_max = 0.901, shape = shape, beta = beta)
  table <- equilibrium_yield(curve, depletion = seq(0.95, 0.05, length.out = 20))
  data.frame(year = 1:20, catch = table$yield, effort = table$effort)
}

test_that("Table 4 of Fox (1974) is reproduced", {
  row <- function(shape, beta) {
    fit <- yellowfin_fit(shape, beta)
    c(point(fit, c("msy", "cpue_max", "effort_msy")), deviance(fit))
  }
  expect_within(row(2, 0), c(175800, 12.54, 28050, 1.1858e9), 4e-4)
  expect_within(row(2, 0.4), c(169300, 13.99, 31940, 1.1116e9), 4e-4)
  expect_within(row(1.0001, 0), c(169300, 14.21, 32380, 1.1109e9), 4e-4)
  expect_equal(coef(yellowfin_fit(2, "estimate"))[["beta"]], 0.4, tolerance = 0.03)
})

test_that("with beta and shape fixed it is the linear regression of equation 10", {
  fit <- yellowfin_fit(2, 0.4)
  line <- stats::lm(effort ~ 0 + I(cpue^(0.6 / 1.4)) + I(cpue^(-0.4 / 1.4)), augment(fit))
  expect_within(coef(production_curve(fit), "prodq")[c("a", "c")], coef(line), 1e-8)
})

test_that("a grid takes the best beta, and counts it as estimated", {
  fit <- yellowfin_fit(2, seq(-0.5, 1, 0.1))
  expect_equal(coef(fit)[["beta"]], 0.4)
  expect_equal(fit$grid$deviance[6], deviance(yellowfin_fit(2, 0)))
  expect_equal(vcov(fit), vcov(yellowfin_fit(2, "estimate")), tolerance = 0.05)
  expect_equal(status_of(yellowfin_fit(2, c(0, 0.1)), "grid"), "warn")
})

test_that("the reference points of Table 3 follow from its parameters", {
  logistic <- production_curve(msy = 623, cpue_max = 0.901, beta = -0.3)
  expect_equal(round(point(logistic, c("effort_msy", "effort_critical"))), c(1123, 1370))
  fox <- production_curve(msy = 692, cpue_max = 1.306, shape = 1.0001, beta = -0.4)
  # The paper prints 1,349 for the critical effort.
  expect_within(point(fox, c("effort_msy", "effort_critical")), c(966, 1325), 1e-3)
})

test_that("exact data give back the curve and its critical point", {
  for (shape in c(1, 2)) {
    for (beta in c(-0.4, 0.5)) {
      fit <- fit_density_dependent(sardine_like(shape, beta), shape)
      expect_within(coef(fit), c(623, 0.901, beta), 1e-6)
      expect_equal("effort_critical" %in% reference_points(fit)$quantity, beta < 0)
    }
  }
  fit <- fit_density_dependent(sardine_like())
  p <- as.list(coef(production_curve(fit), "prodq"))
  cpue <- (-p$c * p$d / (p$a * p$b))^(1 / (p$b - p$d))
  effort <- p$a * cpue^p$b + p$c * cpue^p$d
  expect_within(point(fit, critical_quantities), c(effort, cpue, effort * cpue), 1e-9)
})

test_that("it says when beta and the shape cannot be told apart", {
  expect_match(advice_of(yellowfin_fit(2, "estimate"), "beta_or_shape"), "cannot be told apart")
  expect_equal(status_of(fit_density_dependent(sardine_like()), "beta_or_shape"), "pass")
  both <- quietly(fit_density_dependent(sardine_like(), "estimate"))
  expect_equal(status_of(both, "identifiable"), "fail")
  expect_equal(point(both, "b_bmsy", "upper"), Inf)
  twin <- quietly(fit_density_dependent(yellowfin, 1 / 2, 1.4 / 2 - 1, 2))
  expect_equal(deviance(twin), deviance(yellowfin_fit(2, 0.4)))
})

test_that("years beyond the critical effort are named and marked, and the branch is dashed", {
  data <- sardine_like()
  data[15, c("catch", "effort")] <- 1.2 * data[15, c("catch", "effort")]
  fit <- fit_density_dependent(data)
  expect_equal(which(augment(fit)$beyond_critical), 15)
  expect_match(printed(fit), "critical level in 15")
  layers <- ggplot2::ggplot_build(autoplot(fit, "production"))$data
  expect_setequal(layers[[3]]$linetype, c("solid", "22"))
  expect_equal(layers[[length(layers)]]$x, data$effort[15])
  beyond <- predict(fit, effort = c(0, 1000, 2000))
  expect_equal(beyond$estimate[c(1, 3, 4, 6)], c(point(fit, "cpue_max"), 0, 0, 0))
  expect_equal(beyond$estimate[5], equilibrium_yield(fit, effort = 1000)$yield)
})

test_that("status allows for the noise in one year's CPUE, and a bad beta is called bad", {
  fit <- yellowfin_fit(2, 0)
  expect_gt(log_se(fit, "b_bmsy"), 0.12)
  expect_match(advice_of(yellowfin_fit(2, -0.4), "beta_or_shape"), "much better")
})

test_that("bad values of beta are refused", {
  expect_refusal(fit_density_dependent(yellowfin, beta = -1), "`beta` must be")
  expect_refusal(fit_density_dependent(yellowfin, fixed = list(beta = -2)), "above -1")
  expect_refusal(fit_density_dependent(yellowfin, beta = 0, fixed = list(beta = 1)), "disagree")
  expect_refusal(catchability(yellowfin_fit(2, 0.4)), "varies with biomass")
})
