annual <- fit_state_space(swordfish)
posterior <- withr::with_seed(1, sample_posterior(annual, chains = 2, draws = 400, warmup = 200))

mean_ratio <- function(x, name, years) {
  columns <- x$fit$quantities$quantity == name & x$fit$quantities$year %in% years
  rowMeans(exp(x$values[, columns, drop = FALSE]))
}

test_that("probabilities are those of the draws, against the levels and over the years given", {
  b <- mean_ratio(posterior, "b_bmsy", 2012:2015)
  f <- mean_ratio(posterior, "f_fmsy", 2014:2015)
  levels <- round(c(stats::median(b), stats::quantile(f, 0.7, names = FALSE)), 2)
  defined <- define_status(posterior, levels[1], levels[2], years = c(4, 2))
  kobe <- quietly(kobe_probabilities(defined))
  expect_equal(sum(kobe$probability[kobe$overfished]), mean(b < levels[1]))
  expect_equal(kobe$probability[1], mean(b >= levels[1] & f <= levels[2]))
  expect_match(printed(defined), sprintf("4-year mean B/Bmsy %.2f", stats::median(b)), fixed = TRUE)
  expect_match(printed(defined), paste("2-year mean fishing was above", levels[2], "Fmsy"))
  expect_equal(reference_points(defined), reference_points(posterior))
  expect_equal(define_status(defined), posterior)
})

test_that("a projection's means run on from each draw's past", {
  fit <- fit_production(albacore)
  past <- course(fit, "b_bmsy")
  plain <- project(fit, catch = 5, years = 6, draws = 0)
  ratios <- c(past[22:23], course(plain, "b_bmsy")[1:6])
  means <- stats::filter(ratios, rep(1 / 3, 3), sides = 1)[-(1:2)]
  level <- mean(means[4:5])
  future <- project(define_status(fit, level, years = 3), catch = 5, years = 6, draws = 0)
  expect_equal(future$risks$p_biomass, as.double(means >= level))
  expect_false(identical(future$risks$p_biomass, as.double(ratios[-(1:2)] >= level)))
})

test_that("a mean's interval by the delta method is that of draws from the covariance", {
  fit <- define_status(fit_production(swordfish), years = 5)
  status <- judged_status(fit)
  cloud <- status_draws(fit)$cloud
  expect_equal(status$estimate[2], mean(tail(course(fit, "f_fmsy"), 5)))
  expect_within(status$lower, vapply(cloud, stats::quantile, 0, 0.025, USE.NAMES = FALSE), 0.02)
})

test_that("one definition governs the matrix, the plot, the advice and the report", {
  skip_on_cran()
  defined <- define_status(annual, 0.867, 0.9)
  matrix <- withr::with_seed(1, strategy_matrix(defined, 45000, years = 4, limit = 0.867))
  expect_equal(matrix$p_biomass, 1 - matrix$p_limit)
  expect_match(printed(matrix), "B >= 0.867 Bmsy")
  borders <- ggplot2::layer_data(plot_kobe(defined), 1)
  expect_equal(c(max(borders$xmin), max(borders$ymin)), c(0.867, 0.9))
  advice <- catch_advice(defined, risk = 0.3, f = 0.9 * catch_advice(annual)$start[["fmsy"]])
  expect_within(tail(advice$years$p_overfishing, 2), c(0.3, 0.5), 0.01)
  page <- report_page(define_status(defined, 0.867, years = 3), peels = 1)
  for (text in c("Chance of 3-year mean B &lt; 0.867 Bmsy", "define_status(fit, b_bmsy = 0.867")) {
    expect_match(page, text, fixed = TRUE)
  }
})

test_that("it passes on to what is made from a result, of any model", {
  skip_on_cran()
  continuous <- fit_spict(albacore_list(dteuler = 1 / 2))
  for (fit in list(fit_production(albacore), continuous, quietly(fit_transition(yellowfin)))) {
    defined <- define_status(fit, 0.5, years = 4)
    expect_match(printed(quietly(update(defined))), "4-year mean B is below 0.5 Bmsy")
    future <- withr::with_seed(1, quietly(project(defined, f = 0, years = 2, draws = 100)))
    expect_false(anyNA(future$risks))
    expect_equal(sum(quietly(kobe_probabilities(future))$probability), 1)
  }
  grid <- define_status(fit_many(swordfish, scenarios = data.frame(shape = 1:2)), 0.5, years = 2)
  both <- withr::with_seed(1, ensemble(grid, draws = 200))
  expect_match(printed(both), "2-year mean biomass was below 0.5 Bmsy")
  expect_match(printed(define_status(both, 0.7)), "B is below 0.7 Bmsy")
  means <- vapply(grid$fit, function(fit) mean(course(fit, "b_bmsy")[65:66]), 0)
  later <- define_status(ensemble(define_status(grid), draws = 200), 0.5, years = 2)
  for (table in list(grid, both$table, later$table)) expect_equal(table$b_bmsy, means)
  expect_equal(ggplot2::layer_data(autoplot(both), 1)$yintercept, c(0.5, 1))
  expect_equal(definition_of(define_status(annual, years = c(f = 4)))$years, c(1, 4))
  expect_refusal(ensemble(a = annual, b = grid$fit[[1]]), "define overfished")
})

test_that("scenarios have the same status, whether it is defined before or after they are mixed", {
  scenarios <- list(drawn = posterior, fitted = fit_production(swordfish))
  columns <- paste0(rep(c("b_bmsy", "f_fmsy"), each = 3), c("", "_lower", "_upper"))
  plain <- quietly(ensemble(scenarios, draws = 100))
  for (years in list(c(4, 6), c(1, 3), 1)) {
    before <- quietly(ensemble(lapply(scenarios, define_status, 0.8, years = years), draws = 100))
    after <- define_status(plain, 0.8, years = years)
    expect_equal(after$table[columns], before$table[columns], tolerance = 1e-5)
    expect_equal(define_status(after)$table, plain$table)
  }
  limits <- stats::quantile(mean_ratio(posterior, "b_bmsy", 2012:2015), c(0.025, 0.975))
  after <- define_status(plain, years = 4)$table
  expect_equal(c(after$b_bmsy_lower[1], after$b_bmsy_upper[1]), unname(limits), tolerance = 1e-4)
})

test_that("an earlier release's ensemble does not claim that its scenarios follow the definition", {
  saved <- readRDS(test_path("fixtures", "release-0.2.0", "ensemble.rds"))
  text <- printed(define_status(saved, years = 4))
  expect_match(text, "4-year mean B/Bmsy")
  expect_false(grepl("as you defined it", text))
})

test_that("a table of many fits follows a definition that their fitter sets", {
  fitter <- function(data, years) define_status(fit_production(data), 0.8, years = years)
  fits <- fit_many(albacore, fitter, scenarios = data.frame(years = c(3, 5)))
  past <- course(fit_production(albacore), "b_bmsy")
  expect_equal(fits$b_bmsy, c(mean(past[21:23]), mean(past[19:23])))
  expect_match(autoplot(fits)$labels$caption, "define\\stheir\\sstatus\\sdifferently")
  expect_equal(max(ggplot2::layer_data(autoplot(fits[1, ]), 1)$xmin), 0.8)
})

test_that("an impossible definition is refused", {
  expect_refusal(define_status(annual, 86.7), "b_bmsy")
  expect_refusal(define_status(annual, years = 2.5), "years")
  expect_refusal(define_status(annual, years = 1:3), "one number or two")
  expect_refusal(define_status(swordfish), "fit")
})
