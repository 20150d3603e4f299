test_that("the plaice have their known yields", {
  expect_within(plaice(0.73)$yield, 194.6822, 3e-7)
  expect_within(plaice(0.73, age_max = Inf)$yield, 194.7934, 3e-7)
  expect_within(plaice(0.73, age_capture = 9)$yield, 401.1560, 3e-7)
  expect_within(point(plaice(0), c("f_max", "yield_max")), c(0.22286, 258.1115), 3e-5)
})

test_that("the closed form and the quadrature equal integrate() over random life histories", {
  withr::local_seed(1)
  for (replicate in 1:60) {
    p <- as.list(exp(stats::runif(3, log(c(f = 0.01, m = 0.05, k = 0.05)), log(c(5, 2, 2)))))
    names(p) <- c("f", "m", "k")
    recruit <- stats::runif(1, 0, 3)
    t0 <- recruit - stats::runif(1, 0, 2)
    later <- recruit + stats::runif(2, 0, 4)
    oldest <- sample(c(Inf, max(later) + stats::runif(1, 0.1, 20)), 1)
    for (case in list(c(3, 0), c(2.7, 0), c(3, stats::runif(1, 0.05, 3)))) {
      ours <- yield_per_recruit(
        p$f, p$m, 100, p$k, t0, later[1], recruit, oldest,
        exponent = case[1], selection_range = case[2], age_maturity = later[2]
      )
      weight <- function(age) 100 * (1 - exp(-p$k * (age - t0)))^case[1]
      theirs <- integrate_life(p$f, p$m, weight, later[1], recruit, oldest, later[2], case[2])
      expect_within(unlist(ours[pool_columns]), theirs, 1e-7)
    }
  }
})

test_that("fish weigh nothing before t0, and M may be 0 with a maximum age", {
  weight <- function(age) 10 * pmax(1 - exp(-0.5 * (age - 1)), 0)^3
  for (m in c(0, 0.3)) {
    closed <- yield_per_recruit(c(0, 0.4), m, 10, 0.5, 1, 0.5, 0, 8)
    expect_within(unlist(closed[2, pool_columns]), integrate_life(0.4, m, weight, 0.5, 0, 8), 1e-8)
    by_function <- yield_per_recruit(
      c(0, 0.4), m, growth = weight, age_capture = 0.5, age_recruit = 0, age_max = 8
    )
    expect_equal(by_function$mean_weight, closed$mean_weight, tolerance = 1e-6)
  }
})

test_that("each fit of growth feeds the sums", {
  power <- c(a = 0.006, b = 3.1)
  weighed <- data.frame(age = 1:25, length = 60 * (1 - exp(-0.3 * 1:25)))
  weighed$weight <- 0.006 * weighed$length^3.1
  for (model in names(growth_titles)) {
    for (size in c("length", "weight")) {
      fit <- fit_growth(weighed, model, size)
      ours <- yield_per_recruit(
        0.3, 0.25,
        growth = fit, length_weight = if (size == "length") power, age_capture = 3, age_recruit = 2
      )
      weight <- function(age) {
        estimate <- predict(fit, age)$estimate
        if (size == "length") 0.006 * estimate^3.1 else estimate
      }
      expect_within(unlist(ours[pool_columns]), integrate_life(0.3, 0.25, weight, 3, 2, 150), 1e-7)
    }
  }
  steps <- fit_increments(females())
  chained <- yield_per_recruit(
    0.3, natural_mortality(steps, "gadiform"),
    t0 = 0, growth = steps, length_weight = fit_length_weight(weighed), age_capture = 3,
    age_recruit = 2
  )
  p <- as.list(coef(steps))
  by_hand <- yield_per_recruit(0.3, 2.5 * p$k, 0.006 * p$l_inf^3.1, p$k, 0, 3, 2, exponent = 3.1)
  expect_equal(chained$yield, by_hand$yield, tolerance = 1e-6)
})

test_that("the reference points meet their definitions", {
  model <- plaice(0, age_maturity = 5, selection_range = 1)
  slope <- function(f) diff(predict(model, f + c(0, 1e-7))$yield) / 1e-7
  expect_equal(slope(point(model, "f_0.1")) / slope(0), 0.1, tolerance = 1e-5)
  expect_lt(abs(slope(point(model, "f_max"))), 1e-2)
  f <- reference_points(model, spawning_ratio = c(0.2, 0.35))$estimate[c(5, 7)]
  expect_equal(predict(model, f)$spawning_ratio, c(0.2, 0.35))

  late <- plaice(0:1, age_capture = 14, age_max = Inf)
  expect_equal(point(late, "f_max"), Inf)
  expect_match(printed(late), "there is no Fmax")
})

test_that("density-dependent growth is self-consistent and lowers the peak, as in Figure 6", {
  crowded <- plaice(c(0.1, 0.73, 2), growth_compensation = 0.1, reference_f = 0.73)
  expect_equal(crowded$yield[2], plaice(0.73)$yield)
  length <- 1 + 0.1 * (1 - crowded$total_biomass / crowded$total_biomass[2])
  expect_equal(crowded$yield, plaice(crowded$f)$yield * length^3)
  expect_lt(point(crowded, "yield_max"), point(plaice(0), "yield_max"))
})

test_that("isopleths equal single yields, and the eumetric line is their ridge", {
  for (range in c(0, 1.5)) {
    model <- plaice(1, selection_range = range)
    surface <- isopleths(model, c(0.8, 0, 0.3), seq(3.72, 14, length.out = 60))
    cell <- surface$surface[50, ]
    expect_equal(cell$yield, plaice(cell$f, cell$age_capture, selection_range = range)$yield)
    best <- stats::optimize(
      function(age) plaice(0.8, age, selection_range = range)$yield, c(4, 14), maximum = TRUE
    )
    expect_within(unlist(surface$eumetric[2, 2:3]), c(best$maximum, best$objective), 1e-3)
  }
  expect_equal(predict(surface, 0.3, cell$age_capture)$yield, cell$yield)
  expect_true(all(isopleths(model, 0.8, 4:6)$eumetric$on_edge))
  expect_match(printed(surface), "eumetric")
  expect_draws(autoplot(isopleths(plaice(1))))
})

test_that("total yield is in balance with each recruitment curve, and ends at the collapse", {
  per_recruit <- plaice(0.2, age_maturity = 6)
  unfished <- predict(per_recruit, 0)$spawning_biomass
  curves <- list(
    list(list(a = -6, b = 1e-7), function(s) s * exp(-6 - 1e-7 * s), exp(-6)),
    list(list(alpha = 1e-4, beta = 500), function(s) 1 / (1e-4 + 500 / s), 1 / 500),
    list(
      list(steepness = 0.6, r0 = 50), function(s) 120 * s / (20 * unfished + 2 * s), 6 / unfished
    )
  )
  for (curve in curves) {
    total <- total_yield(per_recruit, curve[[1]], f = c(0, 0.1, 0.2))
    expect_equal(total$recruits, curve[[2]](total$spawning_biomass))
    expect_equal(total$yield, total$recruits * predict(per_recruit, total$f)$yield)
    collapse <- point(total, "f_collapse")
    expect_equal(predict(per_recruit, collapse)$spawning_biomass * curve[[3]], 1)
    expect_equal(predict(total, 1.01 * collapse)$yield, 0)
    best <- stats::optimize(
      function(f) predict(total, f)$yield, c(0, collapse), maximum = TRUE, tol = 1e-9
    )
    expect_within(point(total, c("fmsy", "msy")), c(best$maximum, best$objective), 1e-6)
  }
  crowded <- plaice(0, age_maturity = 6, growth_compensation = 0.2)
  total <- total_yield(crowded, curves[[1]][[1]], f = c(0, 0.2))
  length <- 1 + 0.2 * (1 - total$total_biomass / total$total_biomass[1])
  expect_equal(total$yield, total$recruits * predict(per_recruit, total$f)$yield * length^3)
  expect_equal(total$recruits, curves[[1]][[2]](total$spawning_biomass))
  expect_refusal(total_yield(per_recruit, list(a = -20, b = 1)), "cannot replace itself")
})

test_that("results print, plot, and survive subsetting and saving", {
  skip_if_quick()
  total <- total_yield(plaice(0.2), list(steepness = 0.7, r0 = 1))
  for (model in list(plaice(0.2), plaice(seq(0, 1, 0.05)), total)) {
    model <- unserialize(serialize(model, NULL))
    expect_match(printed(model), "estimate")
    expect_identical(reference_points(model[1, ]), reference_points(model))
    expect_identical(class(model[c("f", "yield")]), "data.frame")
    expect_draws(autoplot(model))
  }
  expect_draws(autoplot(total, over = production_curve(total)))
  expect_refusal(autoplot(plaice(1), over = production_curve(r = 1, K = 1)), "whole stock")
})

test_that("impossible biology is refused by name", {
  expect_refusal(plaice(0.2, age_capture = 2), "Capture cannot come before recruitment")
  expect_refusal(plaice(0.2, age_capture = 16), "die at `age_max` 15, before `age_capture`")
  expect_refusal(plaice(-0.1), "`f` must be .* at least 0")
  expect_refusal(yield_per_recruit(0.1, -0.2, 1, 1, 0, 1, 1), "`m` must be")
  expect_refusal(yield_per_recruit(0.1, 0, 1, 1, 0, 1, 1), "live for ever")
  expect_refusal(yield_per_recruit(0.1, 0.2, 1, -1, 0, 1, 1), "`k` must be")
  expect_refusal(yield_per_recruit(0.1, 0.2, 1, 1, 0, 1), "`age_recruit` is missing")
  expect_refusal(plaice(0.2, growth = sqrt), "takes the place of")
  expect_refusal(total_yield(plaice(0), list(steepness = 0.1, r0 = 1)), "`steepness` must be")
  with_growth <- function(growth) {
    yield_per_recruit(0.1, 0.2, growth = growth, age_capture = 1, age_recruit = 1)
  }
  expect_refusal(with_growth(function(age) 1), "for each age")
  expect_refusal(with_growth(fit_growth(females())), "`length_weight` is needed")
})
