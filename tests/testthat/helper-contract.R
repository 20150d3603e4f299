# What every result that describes a stock must do, and say alike wherever it is read.
expect_contract <- function(x, assessment = x, partner = NULL) {
  withr::local_seed(1)
  withr::local_pdf(NULL)
  run <- function(code) suppressMessages(quietly(code))
  for (generic in list(reference_points, trajectory, check_fit, tidy, glance, as.data.frame)) {
    testthat::expect_s3_class(run(generic(x)), "data.frame")
  }
  # The rest give an answer, or say in our words what to use.
  others <- list(
    augment, coef, vcov, confint, summary, catchability, equilibrium_yield, residual_tests, logLik
  )
  for (generic in others) {
    testthat::expect_false(is.null(tryCatch(run(generic(x)), surplus_error = identity)))
  }

  kobe <- run(kobe_probabilities(x))
  text <- printed(x)
  page <- visible_text(run(do.call(report_page, c(
    list(x, years = 1), if (is.null(x[["stocks"]])) list(peels = 1, resample = FALSE)
  ))))
  overfished <- sum(kobe$probability[kobe$overfished])
  testthat::expect_match(text, paste("Stock status (in|at)", round(kobe$year[1], 2)))
  testthat::expect_match(page, paste("In", time_label(kobe$year[1]), "the stock was"))
  for (said in c(text, page)) {
    testthat::expect_match(said, chance_in_words(overfished, "overfished"))
    testthat::expect_match(said, paste("below Bmsy is", format_chance(overfished)))
  }
  testthat::expect_s3_class(run(plot_kobe(x)), "ggplot")

  interim <- stock_view(x)$last_catch
  advised <- as.data.frame(run(catch_advice(x, interim = interim, by_draws = TRUE)))$catch[1]
  future <- run(project(x, rule = rule_ices(), years = 1, interim = interim, draws = 4000))
  expect_within(course(future, "catch")[2], advised, 0.05)
  testthat::expect_equal(nrow(run(strategy_matrix(x, interim, 2, draws = 100))), 2)
  loop <- run(evaluate_rules(x, rule_ices(), assessment, years = 4, replicates = 2, keep = TRUE))
  advice <- as.data.frame(run(catch_advice(assessment, interim = loop$settings$interim)))
  expect_within(loop$trajectories$limit[2], advice$catch[1], 0.05)
  if (length(partner)) {
    mixed <- run(ensemble(a = x, b = partner, draws = 400))
    testthat::expect_gt(as.data.frame(run(catch_advice(mixed, draws = 400)))$catch[1], 0)
  }
}
