with_value <- function(column, years, value, data = albacore) {
  data[[column]][data$year %in% years] <- value
  data
}

test_that("bad data get an error that names the column, the years and the remedy", {
  refuses <- function(data, pattern, ...) expect_refusal(fit_production(data, ...), pattern)
  refuses(with_value("catch", 1987:1988, NA), "`catch` is missing in 1987 and 1988.*Enter 0")
  refuses(with_value("catch", c(1970:1975, 1980), -9), "`catch` is negative in 1970-1975 and 1980")
  refuses(with_value("catch", 1971, Inf), "`catch` is infinite in 1971")
  refuses(with_value("catch", 1971, "12 t"), "`catch` holds text in 1971: \"12 t\".*plain number")
  refuses(with_value("catch", albacore$year, 0), "`catch` is 0 in every year")
  refuses(with_value("cpue", 1975, 0), "`cpue` is zero or negative in 1975.*Enter NA")
  refuses(with_value("cpue", albacore$year, NA), "`cpue` has no observations")
  refuses(with_value("year", 1975, 1974), "`year` repeats 1974.*one row for each year")
  refuses(with_value("year", 1975, NA), "`year` is missing in row 9")
  refuses(with_value("year", 1975, 1975.5), "not a whole year in row 9")
  refuses(albacore[-(3:4), ], "`year` skips 1969 and 1970.*Add a row")
  refuses(transform(albacore, catch = factor(catch)), "`catch` must be a numeric column")
  refuses(albacore[1:4, ], "Too few observations: `cpue` has 4 \\(1967-1970\\).*at least 5")
  refuses(albacore[0, ], "no rows")
  refuses(as.matrix(albacore), "must be a data frame")
  refuses(albacore[-2], "no `catch` column")
  refuses(albacore[-3], "neither an index nor effort")
  refuses(cbind(albacore, Catch = 1), "more than one `catch` column")
  refuses(cbind(albacore, cpue = 1), "2 columns named `cpue`")
  refuses(with_value("effort", 1940, 0, yellowfin), "`effort` is 0 in 1940, but there is a catch")
  refuses(with_value("catch", 1940, 0, yellowfin), "catch over effort, is zero or negative in 1940")
  refuses(swordfish[1:46, ], "`cpue_late` has too few observations .* 1994 and 1995")
})

test_that("bad index settings are refused", {
  refuses <- function(data, pattern, ...) expect_refusal(fit_production(data, ...), pattern)
  refuses(transform(albacore, cpue_se = 0.1), "`cpue_se` could be an index, or the uncertainty")
  refuses(cbind(albacore, CPUE_SD = 1, cpue_lo = 1), "`CPUE_SD` and `cpue_lo` could be indices")
  refuses(transform(albacore, se_cpue = NA), "`se_cpue` is missing or negative in 1967-1989")
  refuses(transform(albacore, se_cpue = 20), "`se_cpue` is above 5")
  refuses(albacore, "no `survey` column", indices = "survey")
  refuses(albacore, "made by index_options", indices = list(cpue = 0.5))
  refuses(albacore, "`shared` must be", shared = "sigma")
  refuses(albacore, "fixed at 0, but `cpue` has no standard error", fixed = list(sigma_obs = 0))
  expect_refusal(index_options(timing = 6), "`timing` must be")
  expect_refusal(index_options(weight = 0), "`weight` must be")
  expect_refusal(index_options(absolute = TRUE, q_group = "a"), "q = 1")
})

test_that("an error names the function that was called", {
  error <- expect_error(reference_points(fit_production(albacore[0, ])))
  expect_equal(conditionCall(error)[[1]], quote(fit_production))
})

test_that("users' text is shown, never evaluated", {
  data <- with_value("cpue", 1970, "{stop('run')}")
  names(data)[3] <- "cpue {stop('run')}"
  expect_refusal(fit_production(data), "cpue \\{stop\\('run'\\)\\}` holds text in 1970")
  expect_refusal(fit_production(albacore, shape = "{1 + 1}"), "\\{1 \\+ 1\\}")
})
