test_that("a curve fitted across a change advises overfishing, as in Figure 5", {
  before <- production_curve(msy = 50, effort_msy = 30)
  after <- production_curve(msy = 80, effort_msy = 40)
  change <- changing_fishery(before, after, seq(2, 50, 2), 16, errors = "additive")
  effort <- change$data$effort
  cpue <- ifelse(effort < 32, 10 / 3 * (1 - effort / 60), 4 * (1 - effort / 80))
  line <- coef(stats::lm(cpue ~ effort))
  advised <- -line[[1]] / line[[2]] / 2
  expect_gt(advised, 40)
  expect_equal(
    unlist(change$comparison[3, 3:5], use.names = FALSE),
    c(advised, advised * 4 * (1 - advised / 80), 2 * (1 - advised / 80))
  )
  expect_equal(predict(change, 40)$yield[2], 80)
  expect_match(printed(change), "fitted across the change")
  expect_draws(autoplot(change))
  expect_refusal(changing_fishery(before, after, c(10, 70, 20), 3), "wipes out the stock in year 2")
})

test_that("without a change, a dynamic fit gets nothing wrong", {
  curve <- production_curve(r = 0.6, K = 1000, q = 0.01)
  change <- changing_fishery(curve, curve, c(seq(5, 50, 5), rep(20, 10)), 8, fit_transition)
  expect_within(change$comparison$msy, rep(150, 3), 1e-6)
})
