# The model's own error, and the record on real stocks.

logs_of <- function(x, name) x$values[, final_rows(x$fit$quantities, name)]
width_of <- function(x, name) log(point(x, name, "upper") / point(x, name, "lower"))

plain <- albacore[c("year", "catch", "cpue")]
late <- transform(plain, cpue = replace(cpue, 1:8, NA))
with_error <- assessed(late)
without <- assessed(late, model_error = FALSE)

test_that("the error has the size that the help page gives", {
  skip_on_cran()
  learnt <- learnt_numbers()
  biomass <- log(course(without, "biomass")[9:23])
  sd <- learnt$error_sd / sqrt(1 + 14 * stats::var(biomass) / learnt$error_contrast)
  moved <- sapply(c("current_msy", "b_bmsy"), function(name) {
    row <- c(status_rows(without$fit$quantities, name))
    with_error$values[, row] - without$values[, row]
  })
  expect_within(max(apply(moved, 2, stats::sd)), sd, 0.01)

  developed <- 1 - log(mean(late$catch[1:3]) / max(late$catch)) / log(0.02)
  optimism <- learnt$error_optimism * developed * sum(late$catch[1:8]) / sum(late$catch)
  expect_equal(mean(rowSums(moved)), -optimism * with_error$model_error$spread)
  optimism_of <- function(...) assessed(..., draws = 10)$model_error$optimism
  expect_equal(optimism_of(plain), 0)
  expect_equal(optimism_of(late, fished_at_start = "unfished"), 0)
  expect_equal(optimism_of(late, initial = 1), 0)
  expect_lt(optimism_of(late, bounds = list(initial = c(0.9, 1))), optimism / 5)
})

test_that("each draw is still one stock, within its bounds", {
  logs <- function(name) logs_of(with_error, name)
  year <- function(name) with_error$values[, named_rows(with_error$fit$quantities, name)]
  expect_equal(logs("msy"), logs("fmsy") + logs("bmsy"))
  expect_equal(logs("bmsy") - logs("K"), curve_log_bmsy(exp(logs("shape"))))
  expect_equal(logs("b_bmsy"), logs("biomass") - logs("bmsy"))
  expect_equal(exp(year("f_1980") + year("biomass_1980")), rep(late$catch[14], 1000))
  expect_equal(exp(logs("f_fmsy") + year("b_bmsy_1989") + logs("msy")), rep(late$catch[23], 1000))
  expect_lte(max(logs("initial")), 0)
})

test_that("status, projections, advice and refits all feel the error", {
  skip_if_quick()
  withr::local_seed(1)
  expect_gt(width_of(with_error, "f_fmsy"), 1.15 * width_of(without, "f_fmsy"))
  start <- subset(trajectory(project(with_error, 10, 1, draws = 1000)), quantity == "b_bmsy")[1, ]
  for (column in c("estimate", "lower", "upper")) {
    expect_equal(start[[column]], point(with_error, "b_bmsy", column), tolerance = 1e-4)
  }
  at_percentile <- function(x) as.data.frame(catch_advice(x, rule_at(1, 10)))$catch[1]
  expect_lt(at_percentile(with_error), 0.8 * at_percentile(without))
  expect_lt(abs(retrospective(with_error, 1)$peels$b_bmsy_error), 0.2)
  expect_equal(process_errors(with_error), process_errors(without))
})

test_that("what the user knows narrows the answer", {
  skip_if_quick()
  default <- assessed(plain)
  status <- assessed(plain, priors = list(b_bmsy_1989 = prior_lognormal(0.7, 0.1)))
  expect_lt(width_of(status, "f_fmsy"), 0.8 * width_of(default, "f_fmsy"))
  expect_lt(width_of(status, "msy"), 1.15 * width_of(default, "msy"))
  curve <- assessed(plain, fixed = list(msy = 22))
  expect_equal(width_of(curve, "msy"), 0)
  expect_lt(width_of(curve, "f_fmsy"), 0.9 * width_of(default, "f_fmsy"))
  vague <- assessed(plain, priors = list(b_bmsy_1989 = prior_lognormal(0.7, 5)))
  expect_gt(vague$model_error$sd, 1.3 * status$model_error$sd)
  both <- update(curve, priors = list(b_bmsy_1989 = prior_lognormal(0.7, 0.02)))
  expect_lt(width_of(both, "f_fmsy"), 0.3)
})

test_that("a closed fishery has the error too", {
  skip_on_cran()
  closed <- assessed(transform(plain, catch = replace(catch, 22:23, 0)), draws = 200)
  expect_false(anyNA(closed$values))
  expect_equal(point(closed, "f_fmsy", "upper"), 0)
  expect_gt(width_of(closed, "msy"), width_of(without_model_error(closed), "msy"))
})

test_that("the printout names the error, and gives the record of what was run", {
  record <- subset(real_record(), group == "all" & quantity == "f_fmsy")
  held <- function(trial) paste0("that F/Fmsy for ", record$held[record$trial == trial], "[.]")
  expect_match(printed(with_error), held("default"))
  expect_match(printed(without), held("without_model_error"))
  expect_match(printed(with_error), sprintf(
    "made on other stocks.*Without it.*and F/Fmsy %.2f \\(", point(without, "f_fmsy")
  ))
  expect_no_match(printed(without), "Without it")
})

test_that("it says when a stock is unlike those that were learnt from", {
  skip_on_cran()
  unlike <- function(data) describe_unlikeness(assessed(data, draws = 10))
  expect_null(describe_unlikeness(with_error))
  expect_match(unlike(plain[1:10, ]), "only 10 years of catch and it has an index in only 10")
  expect_match(unlike(transform(plain, cpue = replace(cpue, 19:23, NA))), "no index since 1984")
  expect_match(unlike(transform(plain, catch = replace(catch, 19:23, 0))), "fallen to 0%")
  expect_match(unlike(transform(plain, catch = replace(catch, 19:23, 150))), "risen to")
})
