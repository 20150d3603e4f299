test_that("both averages reproduce Table 3 of Fox (1975)", {
  weighted <- c(0, 116, 99, 515, 891, 801, 726, 1516, 4195, 7094, 7887, 10025) / 1e4
  # The paper prints 0.0680 for year 6, but its own error column needs 0.0880.
  unweighted <- c(0, 145, 160, 575, 1210, 880, 500, 1685, 5405, 9090, 8785, 9905) / 1e4
  expect_equal(average_effort(shrimp$effort, 4, before = "zero"), weighted)
  expect_equal(average_effort(shrimp$effort, 2, "unweighted", "zero"), unweighted)

  truth <- production_curve(msy = 5.6, cpue_max = 17.96, shape = 0.6)
  steady <- equilibrium_yield(truth, depletion = shrimp$cpue / 17.96)$effort
  expect_equal(round(mean(abs(steady - weighted)), 4), 0.0147)
  expect_equal(round(mean(abs(steady - unweighted)), 4), 0.0475)
})

test_that("each option gives the weights that it should", {
  effort <- c(1, 10, 100, 1000)
  expect_equal(average_effort(effort, 3), c(NA, NA, 321, 3210) / 6)
  expect_equal(average_effort(effort, 3, before = "first")[1:2], c(6, 33) / 6)
  expect_equal(average_effort(effort, 3, before = 2)[1], 9 / 6)
  expect_equal(average_effort(effort, 3, before = c(99, 7, 5))[1:2], c(20, 37) / 6)
  expect_equal(average_effort(effort, c(1, 2, 1, 4)), c(1, 7, 100, 432.1))
  expect_equal(average_effort(effort, 3, recruitment_time = 0.5)[3], 265.5 / 4.5)
  expect_equal(average_effort(c(1, NA, 3, 0, 0), 2, "unweighted"), c(NA, NA, NA, 1.5, 0))
  expect_equal(average_effort(effort, averaging = "none"), effort)
})

test_that("selectivity weights each year as it affects the CPUE of an age-structured stock", {
  selectivity <- c(0.3, 1, 0.6)
  # CPUE from year classes of equal mass, each thinned since it was recruited in mid-year.
  cpue <- function(effort) {
    sum(vapply(1:3, function(age) {
      exposure <- replace(selectivity[age:1], age, 0.5 * selectivity[1])
      selectivity[age] * exp(-sum(exposure * effort[3:(4 - age)]))
    }, 1))
  }
  weights <- central_gradient(cpue, numeric(3))
  effort <- c(5, 2, 9)
  averaged <- average_effort(effort, 3, selectivity = selectivity, recruitment_time = 0.5)
  expect_equal(averaged[3], stats::weighted.mean(effort, -weights), tolerance = 1e-8)
})

test_that("bad options are refused", {
  expect_refusal(average_effort(c(1, -1)), "`effort` must be")
  expect_refusal(average_effort(1:5, 2.5), "`span` must be whole")
  expect_refusal(average_effort(1:5, 1:2), "one value or 5")
  expect_refusal(average_effort(1:5, 2, "none"), "no effect")
  expect_refusal(average_effort(1:5, 4, before = 1:2), "reaches back 3")
  expect_refusal(average_effort(1:5, 3, selectivity = 1:2), "each of the 3 year classes")
  expect_refusal(average_effort(1:5, 3, "unweighted", recruitment_time = 0.5), "need weighted")
})
