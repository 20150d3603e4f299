fox_stocks <- function(mixing) mixing_stocks(5.6, c(1, 2), mixing)

# Equations 7a and 7b as printed, with the catches.
mixing_rates <- function(time, state, p) {
  own <- state[1:2]
  room <- (p$K - own) / p$K
  list(
    c((p$r * own + rev(p$mixing * own)) * room - p$mixing * own * rev(room) - p$f * own, p$f * own)
  )
}

two_area_data <- function(stocks, sigma, effort = NULL) {
  effort <- effort %||% cbind(rep(c(20, 70, 10, 40), each = 6), rep(c(0, 15, 45, 10), each = 6))
  data <- predict(stocks, effort, first_year = 1990)$years
  transform(data, catch = data$catch * exp(stats::rnorm(nrow(data), sd = sigma)))
}

test_that("Fox's stocks have their known equilibria and peaks", {
  settled <- function(mixing) unlist(subset(equilibria(fox_stocks(mixing), c(1, 1)), stable)[3:4])
  expect_within(c(settled(0.56), settled(5.6)), c(0.835049, 1.628892, 0.865837, 1.594633), 1e-6)
  peak <- function(mixing) reference_points(fox_stocks(mixing), split = 1)$estimate[1:2]
  expect_equal(round(c(peak(0.56), peak(5.6)), c(3, 1)), c(1.964, 4.8, 4.106, 10.3))
})

test_that("courses agree with lsoda, however fast the mixing and when a stock is fished out", {
  skip_if_not_installed("deSolve")
  effort <- cbind(c(1, 9, 30, 0, 2), c(0, 2, 12, 0, 7))
  for (mixing in list(0, c(0.56, 3), 56, 5600)) {
    stocks <- mixing_stocks(c(5.6, 3), c(1, 2), mixing, q = c(1, 0.5))
    course <- predict(stocks, effort, initial = c(0.3, 1))
    state <- c(0.3, 2)
    for (year in 1:5) {
      p <- c(stocks, list(f = effort[year, ] * stocks$q))
      theirs <- deSolve::lsoda(
        c(state, 0, 0), c(0, 0.37, 1), mixing_rates, p, rtol = 1e-12, atol = 1e-24, maxsteps = 1e5,
        hini = 1e-9
      )
      state <- theirs[3, 2:3]
      ours <- course$years[course$years$year == year, ]
      expect_within(ours$end_biomass, state, 1e-7)
      expect_equal(ours$catch, unname(theirs[3, 4:5]), tolerance = 1e-7)
      expect_within(predict(course, year + 0.37)$biomass, theirs[2, 2:3], 1e-7)
    }
  }
})

test_that("without mixing the stocks are two Schaefer curves", {
  stocks <- mixing_stocks(c(0.5, 1.2), c(100, 300), 0, q = c(0.1, 0.2))
  effort <- cbind(c(1, 6, 2), c(7, 0, 3))
  table <- equilibrium_yield(stocks, 0:20, split = 0.4)
  for (i in 1:2) {
    curve <- production_curve(r = stocks$r[i], K = stocks$K[i], q = stocks$q[i])
    alone <- equilibrium_yield(curve, effort = c(0.4, 0.6)[i] * 0:20)
    expect_equal(table[[paste0("yield_", i)]], alone$yield)
    years <- predict(stocks, effort)$years
    expect_equal(years$catch[years$area == i], predict(curve, effort = effort[, i])$catch)
  }
  expect_equal(point(stocks, c("msy", "effort_msy", "split")), c(102.5, 5.5, 2.5 / 5.5))
  expect_equal(
    equilibria(stocks, c(1, 1))$stable[order(equilibria(stocks, c(1, 1))$yield)],
    c(FALSE, FALSE, FALSE, TRUE)
  )
})

test_that("equilibria, isoclines and stability hold over random stocks", {
  skip_if_quick()
  withr::local_seed(1)
  for (replicate in 1:150) {
    draw <- function(low, high) exp(stats::runif(2, log(low), log(high)))
    mixing <- draw(0.01, 300) * (stats::runif(2) > 0.15)
    stocks <- mixing_stocks(draw(0.5, 6), draw(0.1, 100), mixing)
    f <- draw(0.05, 8)
    found <- equilibria(stocks, f)
    rates <- function(biomass) mixing_rates(0, biomass, c(stocks, list(f = f)))[[1]][1:2]
    scale <- max(stocks$K) * (10 + max(mixing))
    for (i in seq_len(nrow(found))) {
      at <- unlist(found[i, 3:4], use.names = FALSE)
      expect_lt(max(abs(rates(at))), 1e-10 * scale)
      slopes <- central_gradient(rates, at, 1e-3)
      expect_equal(found$eigenvalue[i], max(Re(eigen(slopes)$values)), tolerance = 1e-5)
    }
    lines <- attr(found, "isoclines")
    lines <- lines[seq_len(nrow(lines)) %% 40 == 1, ]
    own <- vapply(seq_len(nrow(lines)), function(i) rates(unlist(lines[i, 3:4]))[lines$area[i]], 1)
    expect_lt(max(abs(own), 0), 1e-9 * scale)
    if (min(abs(found$eigenvalue)) > 0.1) {
      last <- predict(stocks, f, years = 200)$years$end_biomass[c(200, 400)]
      settled <- equilibrium_yield(stocks, sum(f), f[1] / sum(f))
      expect_lt(max(abs(last - unlist(settled[6:7])) / stocks$K), 1e-6)
    }
  }
})

test_that("no split of effort beats the best", {
  for (mixing in list(0, 0.56, 5.6, 56, 5600, c(10, 0.1))) {
    stocks <- fox_stocks(mixing)
    best <- reference_points(stocks)$estimate
    grid <- equilibrium_yield(stocks, seq(0, 20, 0.05), seq(0, 1, 0.02))
    expect_gte(best[1], max(grid$yield) - 1e-9)
    expect_equal(equilibrium_yield(stocks, best[2], best[3])$yield, best[1])
  }
})

test_that("an integration that cannot go on stops clearly, and biomass is never negative", {
  expect_refusal(
    predict(fox_stocks(1e9), c(1, 1), years = 50), "cannot meet its tolerance in year 1"
  )
  course <- predict(fox_stocks(0.5), c(500, 500), years = 5)
  expect_true(all(course$path$biomass >= 0))
  expect_equal(course$years$end_biomass[5], 0)
  expect_refusal(fox_stocks(-1), "`mixing` must be")
  expect_refusal(predict(fox_stocks(1), 1:3), "a column for each area")
})

test_that("the fit recovers simulated truth", {
  skip_if_quick()
  withr::local_seed(2)
  truth <- mixing_stocks(c(0.8, 0.5), c(1000, 2000), c(0.4, 0.15), q = 0.01)
  exact <- fit_mixing(two_area_data(truth, 0), "separate")
  expect_equal(mixing_stocks(exact)[1:5], truth[1:5], tolerance = 1e-5)

  truth <- mixing_stocks(c(0.8, 0.5), c(1000, 2000), 0.3, q = 0.01)
  data <- two_area_data(truth, 0.02)
  fit <- fit_mixing(data)
  limits <- confint(fit, c("mixing", "msy"))
  expect_true(all(limits[, 1] < c(0.3, 450) & c(0.3, 450) < limits[, 2]))
  expect_equal(status_of(fit, "mixing"), "pass")
  expect_equal(point(fit, "msy"), point(mixing_stocks(fit), "msy"))

  rescaled <- transform(data, catch = catch * 1e-4, effort = effort * 10^area, area = letters[area])
  expect_within(confint(fit_mixing(rescaled[48:1, ]), "mixing"), limits[1, ], 1e-3)
  future <- predict(fit, rbind(c(10, 10), c(0, 5)))
  run <- predict(mixing_stocks(fit), rbind(fit$series$effort, c(10, 10), c(0, 5)))$years
  expect_equal(future$estimate[future$quantity == "catch_2"], run$catch[51:52], tolerance = 1e-6)
  expect_match(printed(summary(fit)), "Two mixing stocks")
  expect_draws(autoplot(fit))
})

test_that("MSY has the right error when all fishing belongs in one area", {
  withr::local_seed(3)
  truth <- mixing_stocks(c(0.8, 0.5), c(1000, 2000), c(0.05, 2), q = 0.01)
  fit <- quietly(fit_mixing(two_area_data(truth, 0.001), "separate"))
  expect_equal(point(mixing_stocks(fit), "split"), 1)
  log_msy <- function(p) log(point(mixing_stocks(exp(p[1:2]), exp(p[3:4]), exp(p[7:8])), "msy"))
  slope <- central_gradient(log_msy, log(coef(fit)), 1e-4)
  se <- sqrt(drop(slope %*% (vcov(fit) / tcrossprod(coef(fit))) %*% slope))
  expect_within(fit$quantities$se[fit$quantities$quantity == "msy"], se, 1e-3)
})

test_that("areas fished alike say nothing of mixing, and the check says so", {
  withr::local_seed(4)
  effort <- rep(c(10, 50, 10, 30), each = 5)
  data <- two_area_data(mixing_stocks(0.7, 1000, 0.5, q = 0.01), 0.05, cbind(effort, effort))
  expect_warning(fit <- fit_mixing(data), class = "surplus_warning_unreliable")
  expect_match(advice_of(fit, "mixing"), "not determined")
  expect_refusal(fit_mixing(data[-1, ]), "different years")
  expect_refusal(fit_mixing(data[1:20, ]), "two areas")
})

test_that("mixing stocks print and plot", {
  stocks <- fox_stocks(0.56)
  course <- predict(stocks, c(1, 2), years = 30)
  expect_match(printed(stocks), "effort_msy")
  expect_match(printed(course), "11 of 30 years")
  for (x in list(stocks, course, equilibria(stocks, expand.grid(0:1, 0:1)))) {
    expect_draws(autoplot(x))
  }
})

test_that("areas are matched by name, and no mixing can be fitted", {
  withr::local_seed(5)
  data <- two_area_data(mixing_stocks(c(0.8, 0.5), c(1000, 2000), 0, q = 0.01), 0.02)
  fit <- fit_mixing(transform(data, area = c("west", "east")[area]), fixed = list(mixing = 0))
  expect_equal(equilibria(fit, c(west = 70, east = 0))$yield, equilibria(fit, c(0, 70))$yield)
  expect_refusal(predict(fit, data.frame(west = 1, north = 2)), "The areas are")
})
