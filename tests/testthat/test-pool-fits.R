test_that("female hake have their known growth, with the errors of nls()", {
  fit <- fit_growth(females())
  known <- c(l_inf = 61.2333, k = 0.296254, t0 = -0.057263)
  expect_within(coef(fit), known, 3e-5)
  # The last digit of t0 differs, and ours has the smaller sum of squares.
  expect_lt(deviance(fit), deviance(update(fit, fixed = known["t0"])))
  theirs <- stats::nls(length ~ l_inf * (1 - exp(-k * (age - t0))), females(), coef(fit) * 1.01)
  expect_within(vcov(fit), vcov(theirs), 1e-3)
  expect_equal(AIC(fit), AIC(theirs))
  expect_equal(
    confint(fit, "t0")[1], -0.057263 - stats::qt(0.975, 10) * sqrt(vcov(theirs)[3, 3]),
    tolerance = 1e-3
  )
})

test_that("every growth curve is recovered from exact sizes, in any units", {
  withr::local_seed(1)
  for (replicate in 1:12) {
    time <- 10^stats::runif(1, -1, 2.5)
    age <- time * seq(0.5, 12, 0.5)
    size <- 10^stats::runif(1, -3, 5)
    k <- stats::runif(1, 0.15, 0.9) / time
    at <- stats::runif(1, 2, 5) * time
    u <- exp(-k * (age - at))
    check <- function(truth, ..., model = "von_bertalanffy", errors = "additive") {
      expect_within(coef(fit_growth(data.frame(age, ...), model, errors = errors)), truth, 1e-5)
    }
    check(c(size, k, -0.2 * at), length = size * (1 - exp(-k * (age + 0.2 * at))))
    check(
      c(size, k, -0.2 * at), weight = size * (1 - exp(-k * (age + 0.2 * at)))^3,
      errors = "lognormal"
    )
    check(c(size, k, at), mass_kg = size / (1 + u), model = "logistic", errors = "multiplicative")
    check(c(size, k, at), length = size * exp(-u), model = "gompertz")
    check(c(size, k, at, 3.5), length = size * (1 + 2.5 * u)^(-1 / 2.5), model = "richards")
  }
})

test_that("growth that has not slowed is not given a confident asymptote", {
  young <- data.frame(age = 1:8, length = 5 * 1:8 + c(0.2, -0.3))
  fit <- quietly(fit_growth(young))
  expect_equal(status_of(fit, "identifiable"), "fail")
  expect_equal(point(fit, "l_inf", "upper"), Inf)
  expect_warning(natural_mortality(fit, "clupeoid"), "fails its checks")
})

test_that("the increment, length-weight and catch-curve regressions equal lm()", {
  hake <- females()
  rate <- diff(hake$length) / diff(hake$age)
  middle <- hake$length[-1] - diff(hake$length) / 2
  line <- coef(stats::lm(rate ~ middle))
  expect_within(coef(fit_increments(hake[13:1, ])), c(-line[1] / line[2], -line[2]), 1e-8)
  tags <- data.frame(
    length = hake$length[-13], length_later = hake$length[-1], interval = diff(hake$age)
  )
  expect_equal(coef(fit_increments(tags)), coef(fit_increments(hake)))

  line <- stats::lm(log(mass_kg) ~ log(length_cm), swordfish_life_history)
  fit <- fit_length_weight(swordfish_life_history)
  expect_within(
    confint(fit),
    c(
      exp(confint(line)[1, 1]), confint(line)[2, 1], exp(confint(line)[1, 2]), confint(line)[2, 2]
    ), 1e-7
  )

  ages <- data.frame(age = 1:11, number = c(40, 310, 205, 98, 61, 30, 19, 8, 5, 0, 1))
  line <- stats::lm(log(number) ~ age, ages[2:9, ])
  fit <- fit_catch_curve(ages)
  expect_within(confint(fit, "z"), -rev(confint(line)[2, ]), 1e-7)
  expect_match(printed(fit), "ages 2 to 9, out of 1 to 11")
  expect_refusal(fit_catch_curve(ages, ages = 3:11), "age 10 is 0")
})

test_that("M, q and F come back from cohorts, by way of Z", {
  effort <- c(1, 3, 2, 6, 4, 8, 5, 7)
  z <- 0.3 + 0.1 * effort
  cohorts <- expand.grid(age = 2:5, year = 1:8)
  cohorts$effort <- effort[cohorts$year]
  cohorts$abundance <- (10 + cohorts$year - cohorts$age)^2 * exp(-c(0, cumsum(z))[cohorts$year])
  rates <- total_mortality(cohorts[32:1, ])
  expect_equal(rates$z, z[1:7])
  fit <- fit_mortality(rates)
  expect_within(coef(fit), c(0.3, 0.1), 1e-7)
  expect_within(augment(fit)$f, 0.1 * effort[1:7], 1e-6)
  chained <- yield_per_recruit(fit, fit, 10, 0.5, 0, 2, 2)
  expect_equal(
    chained$yield, yield_per_recruit(0.1 * effort[1:7], 0.3, 10, 0.5, 0, 2, 2)$yield,
    tolerance = 1e-6
  )
  names(cohorts)[4] <- "cpue"
  expect_equal(total_mortality(cohorts)$effort, (effort[-1] + effort[-8]) / 2)
  expect_refusal(yield_per_recruit(0.1, rates, 10, 0.5, 0, 2, 2), "includes fishing")
  expect_warning(fit_mortality(data.frame(effort, z = z - 0.5 + c(0.01, -0.01))), "not reliable")
})

test_that("ages are weighted by the inverse of their standard deviations", {
  counts <- rbind(c(100, 60, 20), c(90, 50, 31), c(120, 30, 24), c(80, 70, 0))
  data <- data.frame(year = c(row(counts)), age = c(col(counts)), cpue = c(counts))
  z <- log(counts[-4, -3] / counts[-1, -1])
  z[3, 2] <- NA
  weights <- 1 / apply(z, 2, stats::sd, na.rm = TRUE)
  rates <- total_mortality(data)
  expect_equal(rates$z, apply(z, 1, stats::weighted.mean, weights, na.rm = TRUE))
  expect_equal(rates$n_ages, c(2, 2, 1))
  expect_draws(autoplot(rates))
  expect_refusal(total_mortality(rbind(data, data[1, ])), "row 13 are repeated")
})

test_that("Z from two times and M from k follow their definitions", {
  rates <- total_mortality(c(1000, 50), c(300, 40), 2)
  expect_equal(predict(rates, 2)$survival, c(0.3, 0.8))
  expect_warning(total_mortality(1, 2), "negative")
  expect_refusal(total_mortality(1:3, 1:2), "unequal lengths")
  expect_equal(unlist(natural_mortality(0.4, "clupeoid")[3:4]), c(lower = 0.4, upper = 0.8))
  expect_equal(unlist(natural_mortality(0.2, "gadiform")[3:4]), c(lower = 0.4, upper = 0.6))
  expect_match(printed(rates), "Total mortality")
  expect_draws(autoplot(natural_mortality(0.4, "clupeoid")))
})

test_that("Skeena sockeye have their known Ricker curve, in each form", {
  expect_warning(fit <- fit_recruitment(skeena_sockeye), "recruits_max spans")
  expect_equal(point(fit, "stock_max", "upper"), Inf)
  expect_within(c(exp(coef(fit)[["a"]]), coef(fit)[["b"]]), c(3.01434, 0.000617158), 2e-6)
  line <- stats::lm(log(recruits / spawners) ~ spawners, skeena_sockeye)
  expect_within(diag(vcov(fit)), diag(vcov(line)), 1e-6)
  expect_within(point(fit, c("replacement", "stock_max")), c(log(3.01434), 1) / 0.000617158, 1e-5)
  expect_equal(predict(fit, point(fit, "replacement"))$estimate, point(fit, "replacement"))
  for (ratio in c(1, 4)) {
    other <- quietly(update(fit, form = "replacement", spawners_per_recruit = ratio))
    expect_within(fitted(other), fitted(fit), 1e-7)
    p <- as.list(c(coef(other), r0 = point(other, "r0")))
    s <- skeena_sockeye$spawners
    expect_within(
      fitted(other), p$r0 * s / p$replacement * exp((p$replacement - s) / p$stock_max), 1e-9
    )
  }
  additive <- stats::nls(recruits ~ spawners * exp(a - b * spawners), skeena_sockeye, coef(fit))
  expect_within(coef(update(fit, errors = "additive")), coef(additive), 1e-3)
  expect_equal(coef(update(fit, fixed = list(a = 1)))[["b"]], with(skeena_sockeye, {
    sum(spawners * (1 - log(recruits / spawners))) / sum(spawners^2)
  }))
})

test_that("Beverton and Holt's curve is recovered in each form, and feeds the later steps", {
  per_recruit <- plaice(0, age_maturity = 5)
  unfished <- per_recruit$spawning_biomass
  data <- data.frame(spawners = unfished * seq(2, 60, 3))
  data$recruits <- 4 * 0.7 * 50 * data$spawners / (50 * unfished * 0.3 + data$spawners * 2.5)
  for (errors in c("lognormal", "additive")) {
    for (form in c("classic", "steepness")) {
      fit <- fit_recruitment(
        data, "beverton_holt", form, errors, spawners_per_recruit = per_recruit
      )
      expect_within(point(fit, c("steepness", "r0", "recruits_max")), c(0.7, 50, 56), 1e-6)
    }
  }
  expected <- reference_points(total_yield(per_recruit, list(steepness = 0.7, r0 = 50)))
  expect_equal(reference_points(total_yield(per_recruit, fit)), expected, tolerance = 1e-6)
  life <- transform(swordfish_life_history, mass_kg = 1000 * mass_kg)
  expect_warning(model <- age_structured_equilibrium(life, 0.3, fit, f = c(0, 0.05)), "assumed")
  expect_equal(model$recruits, predict(fit, model$spawning_biomass)$estimate)
  expect_refusal(update(fit, fixed = list(steepness = 1.2)), "`steepness` must be")
})

test_that("every fit has every method", {
  skip_if_quick()
  line <- data.frame(effort = 1:8, z = 0.3 + 0.1 * 1:8 + c(0.02, -0.02))
  fits <- list(
    fit_growth(females(), "richards"), fit_increments(females()), fit_mortality(line),
    fit_length_weight(swordfish_life_history), quietly(fit_recruitment(skeena_sockeye)),
    quietly(fit_recruitment(skeena_sockeye, "beverton_holt")),
    fit_catch_curve(data.frame(age = 1:8, number = 100 * exp(-line$z * 5)))
  )
  for (fit in fits) {
    fit <- unserialize(serialize(fit, NULL))
    expect_identical(coef(quietly(update(fit))), coef(fit))
    expect_match(printed(summary(fit)), "Coefficients")
    expect_equal(predict(fit, augment(fit))$estimate, fitted(fit))
    expect_true(all(with(tidy(fit), conf.low < estimate & estimate < conf.high)))
    expect_false(anyNA(glance(fit)))
    expect_equal(dim(simulate(fit, 2, seed = 1)), c(nobs(fit), 2))
    expect_draws(autoplot(fit))
  }
})

test_that("bad measurements are refused by column and row", {
  expect_refusal(fit_growth(transform(females(), length = NA)), "Every row lacks its length")
  expect_refusal(fit_growth(transform(females(), age = -age)), "`age` is negative")
  expect_refusal(fit_growth(females()[1:4, ]), "Too few observations")
  expect_refusal(fit_growth(transform(females(), age = 1 + (age > 5))), "takes 2 values")
  expect_refusal(fit_growth(females(), size = "weight"), "starts with `weight`")
  expect_refusal(fit_growth(females(), exponent = 2), "applies only")
  expect_refusal(fit_recruitment(transform(skeena_sockeye, recruits = 0)), "zero or negative")
  expect_refusal(fit_recruitment(skeena_sockeye, form = "steepness"), "`form` must be")
})

test_that("a column of standard deviations is not taken for the measurement", {
  females <- hake_growth[hake_growth$sex == "F", ]
  means <- data.frame(age = females$age, mean_length = females$length, length_sd = females$age)
  expect_equal(coef(fit_growth(means)), coef(fit_growth(females)))
  expect_refusal(fit_growth(means[-2]), "no column whose name starts with `length`")
})
