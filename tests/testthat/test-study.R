test_that("a study equals the same fits made one by one", {
  method <- function(data, shape) fit_equilibrium(data, shape, span = 4, before = "zero")
  study <- withr::with_seed(1, compare_estimators(
    shrimp, c(msy = 5.6, q = 1), list(prodfit = method), c("fox", "best"),
    replicates = 8
  ))
  msy <- withr::with_seed(1, replicate(8, {
    error <- 1 + stats::rnorm(12, sd = 0.1)
    point(
      quietly(method(transform(shrimp, catch = catch * error, cpue = cpue * error), "fox")), "msy"
    )
  }))
  expect_equal(
    unlist(
      tidy(study)[1, c("mean", "se", "percent_error", "min", "max", "failures")], use.names = FALSE
    ),
    c(mean(msy), stats::sd(msy) / sqrt(8), 100 * mean(abs(msy / 5.6 - 1)), range(msy), 0)
  )
  expect_draws(autoplot(study, "q"))
})

test_that("without error the right model finds the truth of a curve", {
  curve <- production_curve(r = 0.6, K = 1000, q = 0.01)
  history <- predict(curve, effort = c(seq(5, 50, 5), rep(20, 10)))
  table <- tidy(compare_estimators(history, curve, shapes = list(2), replicates = 2, sigma = 0))
  expect_lt(max(table$percent_error[table$method == "transition"]), 1e-4)
  expect_gt(table$mean[table$method == "equilibrium" & table$quantity == "msy"], 150)
})

test_that("failures are counted and shown, and never averaged in", {
  withr::local_seed(2)
  fussy <- function(data, shape) {
    if (data$catch[2] > shrimp$catch[2]) stop("Too much catch.")
    fit_transition(data, shape)
  }
  study <- compare_estimators(shrimp, c(msy = 5.6), list(fussy = fussy), "fox", replicates = 20)
  row <- tidy(study)
  expect_true(row$failures > 0 && row$failures + row$n == 20)
  expect_equal(row$mean, mean(study$estimates$msy, na.rm = TRUE))
  expect_match(printed(study), "Too much catch")
  expect_refusal(compare_estimators(shrimp, c(ymax = 5.6)), "`truth` must give")
  expect_refusal(compare_estimators(shrimp, c(msy = 5.6), shapes = "foxy"), "`shape` must be")
})
