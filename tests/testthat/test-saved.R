# What users saved with any release must go on working. tools/fixtures.R wrote these. The
# largest, an assessment with sizes, is left out of the built package.
paths <- list.files(test_path("fixtures"), "[.]rds$", recursive = TRUE, full.names = TRUE)
saved <- stats::setNames(lapply(paths, readRDS), sub("[.]rds$", "", basename(paths)))

has_method <- function(x, generic) {
  any(paste0(generic, ".", class(x)) %in% ls(asNamespace("surplus")))
}

test_that("every class with a method has a saved example", {
  classes <- unique(getNamespaceInfo("surplus", "S3methods")[, 2])
  expect_equal(setdiff(classes, c("default", unlist(lapply(saved, class)))), character())
})

test_that("saved objects print and plot", {
  skip_if_quick()
  for (x in saved) {
    expect_gt(nchar(printed(x)), 10)
    if (has_method(x, "autoplot")) expect_draws(autoplot(x))
  }
})

test_that("every result becomes a table, or says what to use", {
  skip_on_cran()
  for (x in saved) {
    for (generic in list(as.data.frame, tidy, glance, augment)) {
      expect_s3_class(
        tryCatch(quietly(generic(x)), surplus_error = identity), c("data.frame", "surplus_error")
      )
    }
  }
  expect_equal(as.data.frame(saved$course), saved$course$years)
  expect_equal(tidy(saved$retrospective), as.data.frame(saved$retrospective))
  expect_refusal(augment(saved$profile), "as.data.frame")
})

test_that("no generic ends in one of base R's errors, or in nothing", {
  skip_if_quick()
  withr::local_pdf(NULL)
  generics <- c(fit_generics, "AIC", "summary", "reference_points", "trajectory", "check_fit")
  # By position, as every release has an object of each name.
  for (i in seq_along(saved)) {
    x <- saved[[i]]
    # Those of fits are slow, and have tests of their own.
    slow <- if (inherits(x, c("surplus_fit", "surplus_draws"))) {
      c("profile", "update", "summary", "check_fit")
    }
    plots <- if (!has_method(x, "autoplot")) c("plot", "autoplot")
    for (generic in c(setdiff(generics, slow), plots)) {
      found <- tryCatch(suppressMessages(quietly(get(generic)(x))), error = identity)
      is_wrong <- is.null(found) || inherits(found, "summaryDefault") ||
        (inherits(found, "error") && !inherits(found, "surplus_error"))
      expect_false(is_wrong, label = paste(generic, "of", paths[i]))
    }
  }
})

test_that("saved fits refit to the same answer, and predict as new ones do", {
  skip_on_cran()
  for (fit in Filter(function(x) inherits(x, "surplus_fit"), saved)) {
    again <- quietly(update(fit))
    expect_equal(coef(again), coef(fit), tolerance = 1e-4)
    at <- if (inherits(fit, "surplus_continuous")) {
      list(years = 2)
    } else if (inherits(fit, c("surplus_production", "surplus_state_space", "surplus_ages"))) {
      list(catch = c(10, 12))
    } else if (inherits(fit, "surplus_mixing_fit")) {
      list(effort = cbind(10, 10))
    } else if (!inherits(fit, "surplus_relation")) {
      list(effort = 0.5)
    }
    predicted <- function(x) quietly(do.call(predict, c(list(x), at)))
    expect_equal(predicted(fit), predicted(again), tolerance = 1e-3)
  }
})

test_that("other saved objects go on to the next step", {
  withr::local_seed(1)
  with_draws <- c(
    "bootstrap", "posterior", "ensemble", "aspic_fit", "jabba", "catch_only", "assessment",
    "sized_assessment"
  )
  for (x in saved[names(saved) %in% with_draws]) {
    future <- quietly(project(x, 0, 2, draws = 200))
    expect_within(course(future, "b_bmsy")[1], point(x, "b_bmsy"), 0.15)
  }
  expect_equal(catch_advice(saved$spict)$options, saved$advice$options, tolerance = 1e-5)
  expect_within(
    quietly(retrospective(saved$posterior, 1))$peels$b_bmsy, point(saved$posterior, "b_bmsy"), 0.3
  )
  again <- evaluate_rules(saved$operating_model, saved$procedure, saved$production, 3, 2)
  expect_equal(again$rules[[1]], format(saved$procedure))
  expect_equal(coef(fit_production(saved$stock)), coef(fit_production(swordfish)), tolerance = 1e-6)
  expect_equal(fit_many(saved$stocks)$msy, rep(saved$many$msy[1], 2), tolerance = 1e-6)
  expect_equal(coef(fit_aspic(saved$aspic, bootstrap = 0)), coef(saved$aspic_fit), tolerance = 1e-5)
  for (x in saved[c("per_recruit", "total_yield", "age_structured")]) {
    expect_equal(predict(x)$yield, x$yield)
  }
  expect_equal(predict(saved$lagged, 0.1, years = 3)$years, saved$course$years)
  expect_equal(predict(saved$curve, catch = 10, dynamics = "discrete")$end_biomass, 90)
})

test_that("an object from a later release is refused, not misread", {
  expect_refusal(print(replace(saved$production, "format", 99L)), "later version")
})
