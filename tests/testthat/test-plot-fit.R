production_plots <- c("overview", "index", "residuals", "biomass", "fishing", "production", "kobe")

test_that("every plot draws for sound, weak and failed fits", {
  skip_if_quick()
  many <- albacore
  for (i in 1:12) many[[paste("cpue <", i, "> {x}")]] <- replace(i * rev(sort(many$cpue)), i, NA)
  fits <- list(
    fit_production(many, dynamics = "catch_first", shared = "sigma_obs"),
    quietly(fit_production(yellowfin, initial = "estimate")),
    quietly(fit_production(transform(albacore, cpue = rev(cpue))))
  )
  for (fit in fits) {
    for (type in production_plots) expect_draws(autoplot(fit, type))
  }
  expect_match(autoplot(fits[[3]], "kobe")$labels$caption, "NOT RELIABLE")
})

test_that("a plot shows the numbers of its table", {
  fit <- fit_production(swordfish)
  band <- ggplot2::layer_data(autoplot(fit, "biomass", relative = FALSE), 1)
  expect_equal(band$ymin, course(fit, "biomass", "lower"))
  line <- ggplot2::layer_data(autoplot(fit, "fishing"), 3)
  expect_equal(line$y, course(fit, "f_fmsy"))
})

test_that("plot() draws, returns the plot, and refuses an unknown type", {
  withr::local_pdf(NULL)
  fit <- fit_production(albacore)
  expect_s3_class(expect_invisible(plot(fit, "kobe", level = 0.8)), "ggplot")
  expect_refusal(plot(fit, "pie"), "`type` must be one of")
})
