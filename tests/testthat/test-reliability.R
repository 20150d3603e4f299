lightly_fished <- withr::with_seed(1, data.frame(
  year = 1991:2020, catch = 100 * stats::rlnorm(30, 0, 0.2),
  cpue = seq(0.7, 1.3, length.out = 30) * stats::rlnorm(30, 0, 0.1)
))

test_that("a wide MSY withholds the advice, and not a plain status", {
  skip_if_quick()
  fit <- quietly(fit_state_space(lightly_fished, initial = "estimate", priors = list(
    r = prior_lognormal(0.1, 0.3), K = prior_lognormal(30000, 1.1),
    initial = prior_lognormal(0.5, 0.1), sigma_proc = prior_lognormal(0.03, 0.2)
  )))
  draws <- withr::with_seed(1, quietly(sample_posterior(fit, chains = 2)))
  levels <- vapply(reliability_of(draws), `[[`, "", "level")
  expect_equal(names(levels)[levels == "fail"], "scale")
  expect_match(printed(draws), "very likely not overfished.*MSY and catch limits are NOT RELIABLE")
  expect_warning(catch_advice(draws), "MSY", class = "surplus_warning_unreliable")
  expect_message(expect_no_warning(kobe_probabilities(draws)), "but not MSY")
  page <- visible_text(report_page(draws, peels = 1, years = 1, resample = FALSE))
  expect_match(page, "very likely not overfished.*No catch limit should rest")
})

test_that("a status is open only if it spans 1, and two orders of magnitude as ICES counts", {
  expect_equal(
    is_status_open(c(0.14, 0.09, 0.001, 1.2, 0), c(6.1, 1.1, 0.5, 300, Inf)),
    c(FALSE, TRUE, FALSE, FALSE, TRUE)
  )
  keys <- c("msy", "b_bmsy", "K")
  expect_length(unknown_keys(keys, list(lower = c(99, 0.14, 1), upper = c(949, 6.1, 26)), 10), 0)
  expect_equal(unknown_keys(keys, list(lower = c(1, 1.1, 1), upper = c(99, 3, 99)), 10), "msy")
})

test_that("draws that fail their checks withhold the status, and are named as the cause", {
  draws <- withr::with_seed(1, quietly(sample_posterior(fit_state_space(albacore), 2, 10)))
  expect_equal(reliability_of(draws)$sampling$level, "fail")
  expect_match(printed(draws), "^Stock status in 1989: NOT RELIABLE")
  expect_no_match(printed(draws), "likely")
  expect_warning(kobe_probabilities(draws), "the draws behind this")
})

test_that("an error that a tight prior pins near 0 has not collapsed", {
  said <- function(...) {
    inp <- albacore_list(priors = list(...), phases = list(logn = -1), dteuler = 1 / 2)
    checks <- fit_spict(inp)$checks
    checks$advice[checks$check == "variances"]
  }
  expect_equal(said(logsdc = c(log(0.001), 0.002, 1), logbeta = c(0, 1, 0)), "")
  expect_equal(said(logbeta = c(log(0.001), 0.01, 1)), "")
})

test_that("a hindcast of catch and effort says that it needs an index", {
  fit <- fit_spict(list(
    obsC = albacore$catch, timeC = albacore$year, obsE = albacore$catch / albacore$cpue,
    timeE = albacore$year, dteuler = 1 / 2
  ))
  expect_refusal(hindcast(fit), "only catch and effort")
})

test_that("a report quotes the catch that was recorded, and each period by its dates", {
  skip_if_quick()
  text_of <- function(x, ...) visible_text(report_page(x, peels = 1, years = 1, ...))
  coarse <- continuous_options(steps_per_year = 4)
  fit_of <- function(data) {
    quietly(fit_state_space(data, dynamics = "continuous", continuous = coarse))
  }
  expect_match(
    text_of(fit_of(transform(albacore, year = year + 0.5))), "in Jul 1989 to Jun 1990 was 25.3"
  )
  later <- albacore_list(maninterval = 1991:1992, maneval = 1994, dteuler = 1 / 2)
  expect_match(text_of(fit_spict(later)), "F/Fmsy B/Bmsy, 1994")
  halves <- data.frame(
    year = rep(albacore$year, each = 2) + c(0, 0.5), catch = rep(albacore$catch / 2, each = 2),
    cpue = c(rbind(albacore$cpue, NA))
  )
  fit <- fit_of(head(halves, -1))
  expect_refusal(text_of(fit, interim = 13), "`interval`")
  expect_match(text_of(fit, interim = 13, interval = 1990), "catch in 1988 .* options for 1990")
})
