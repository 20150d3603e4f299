test_that("the accessors agree with each other", {
  fit <- fit_production(swordfish)
  table <- augment(fit)
  expect_equal(nobs(fit), 39)
  expect_equal(residuals(fit), log(table$observed / fitted(fit)))
  expect_equal(residuals(fit, "response"), table$observed - predict(fit))
  expect_equal(mean(residuals(fit, "standardised")^2), 1)
  expect_equal(deviance(fit), sum(table$.resid^2))
  expect_equal(AIC(fit), 12 - 2 * 32.3560, tolerance = 1e-5)
  expect_equal(glance(fit)$BIC, BIC(fit))
  expect_equal(tidy(fit)$estimate, unname(coef(fit)))
  expect_equal(tidy(fit)$conf.low, unname(confint(fit)[, "2.5 %"]))
  expect_equal(dimnames(vcov(fit)), rep(list(names(coef(fit))), 2))
  expect_equal(confint(fit, 2, level = 0.8), confint(fit, "K", level = 0.8))
  expect_refusal(confint(fit, "z"), "`parm` must be among")
  expect_refusal(reference_points(fit, level = 95), "`level` must be")
  expect_refusal(tidy(fit, level = 0.8), "conf.level")
  expect_refusal(trajectory(albacore), "must be a fit")
})

test_that("intervals of the course and of predictions follow the delta method", {
  fit <- fit_production(albacore, dynamics = "catch_first")
  catch <- c(albacore$catch, 15, 10, 5)
  plain <- function(p) {
    biomass <- plain_biomass(catch, exp(p[1]), exp(p[2]), dynamics = "catch_first")
    log(c(biomass, catch / (biomass[1:26] - catch) / (exp(p[1]) / 2)))
  }
  at <- log(coef(fit)[1:2])
  slopes <- central_gradient(plain, at)
  se <- sqrt(rowSums(slopes %*% (vcov(fit)[1:2, 1:2] / tcrossprod(exp(at))) * slopes))
  future <- predict(fit, catch = catch[24:26], level = 0.9)
  table <- unique(rbind(trajectory(fit, level = 0.9), future))
  upper <- unlist(split(table$upper, table$quantity)[c("biomass", "f_fmsy")])
  expected <- exp(plain(at) + stats::qnorm(0.95) * se)
  is_future <- c(1:27 > 24, 1:26 > 24)
  expect_within(upper[!is_future], expected[!is_future], 1e-6)
  # The error gained in the future counts as additive, which differs only at second order.
  expect_within(upper[is_future], expected[is_future], 0.02)
})

test_that("a future catch that the stock cannot give ends the prediction with a warning", {
  for (dynamics in all_dynamics) {
    fit <- fit_production(albacore, dynamics = dynamics)
    expect_warning(table <- predict(fit, catch = c(10, 500, 10)), "catch of year 1991")
    expect_equal(max(table$year), 1991)
    expect_true(all(table$estimate > 0 & is.finite(table$upper)))
  }
  expect_equal(predict(fit, data.frame(year = 1991:1990, catch = 1:2)), predict(fit, catch = 2:1))
  expect_refusal(predict(fit, data.frame(year = 1995, catch = 1)), "goes on from 1990")
  expect_refusal(predict(fit, catch = c(1, NA)), "`catch` must be")
})

test_that("a collapsing stock is never shown as possibly healthy", {
  table <- predict(fit_production(swordfish), catch = rep(37000, 12))
  last <- table[table$quantity == "b_bmsy" & table$year == 2028, ]
  expect_equal(last$lower, 0)
  expect_lt(last$upper, 0.8)
})

test_that("a prediction from a weak fit keeps its widened intervals", {
  fit <- quietly(fit_production(yellowfin, initial = "estimate"))
  table <- predict(fit, catch = rep(2e5, 6))
  expect_false(anyNA(table))
  expect_equal(table$upper[table$quantity == "b_bmsy"][1], point(fit, "b_bmsy", "upper"))
})

test_that("a saved fit works, and refits, without the objects that made it", {
  path <- withr::local_tempfile(fileext = ".rds")
  local({
    stock <- albacore
    prior <- list(r = prior_lognormal(0.3, 0.4))
    saveRDS(fit_production(stock, "fox", priors = prior), path)
  })
  fit <- readRDS(path)
  expect_identical(coef(update(fit)), coef(fit))
  plain <- update(fit, priors = NULL, shape = "schaefer")
  expect_identical(coef(plain), coef(fit_production(albacore)))
  expect_equal(plain$call, quote(fit_production(data = stock, shape = "schaefer")))
  expect_equal(nobs(update(fit, data = albacore[1:20, ])), 20)
  expect_refusal(update(fit, shpe = 1), "Unknown argument")
  fit$format <- 99L
  expect_refusal(print(fit), "later version")
})

test_that("simulations have the fitted errors and follow the seed", {
  fit <- fit_production(swordfish)
  withr::local_seed(1)
  before <- .Random.seed
  draws <- simulate(fit, 2000, seed = 2)
  expect_identical(.Random.seed, before)
  expect_identical(draws, simulate(fit, 2000, seed = 2))
  spread <- tapply(as.matrix(log(draws / fitted(fit))), rep(augment(fit)$index, 2000), stats::sd)
  expect_within(spread, coef(fit)[5:6], 0.02)
})

test_that("print leads with the status, and summary adds the tables", {
  fit <- fit_production(albacore)
  expect_match(printed(fit), "^Stock status in 1989 .* B/Bmsy 0.62 .* 1990, B/Bmsy is 0.54")
  expect_match(printed(summary(fit)), "Coefficients.*Reference points.*Checks.*18.0555")
  expect_match(printed(check_fit(fit)), "identifiable pass")
})

test_that("the equilibrium curve peaks at MSY", {
  fit <- fit_production(albacore, shape = 0.7)
  curve <- equilibrium_yield(fit, depletion = c(0.1, point(fit, "bmsy_k"), 0.9))
  expected <- plain_production(curve$biomass, point(fit, "msy"), point(fit, "K"), 0.7)
  expect_equal(curve$yield, expected)
  expect_equal(curve$f[2], point(fit, "fmsy"))
})

test_that("fits, curves and pool models all become tables, and equilibrium fits have a Kobe plot", {
  fit <- quietly(fit_equilibrium(yellowfin))
  expect_equal(as.data.frame(fit), reference_points(fit))
  expect_equal(plot_kobe(fit)$data, autoplot(fit, "kobe")$data)
  per_recruit <- yield_per_recruit(0.73, 0.1, 2867, 0.095, -0.815, 3.72, 3.72)
  for (x in list(production_curve(fit), per_recruit)) {
    expect_equal(tidy(x), stats::setNames(reference_points(x)[1:2], c("term", "estimate")))
  }
})
