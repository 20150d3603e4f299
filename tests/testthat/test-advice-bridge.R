earlier <- transform(head(albacore, 21), catch = replace(catch, 21, 30))
old <- fit_state_space(earlier)
prior <- list(r = prior_lognormal(0.3, 0.4))
new <- fit_state_space(albacore, shape = "fox", priors = prior)

advised <- function(...) quietly(catch_advice(...))$options$catch[1]

test_that("each step is the fit that a user would make by hand", {
  steps <- as.data.frame(bridge(old, new, interim = 24))
  expect_equal(
    steps$step, c("Old assessment", "Revised data", "New data", "shape = fox", "priors$r")
  )
  by_hand <- list(
    old, fit_state_space(head(albacore, 21)), fit_state_space(albacore),
    fit_state_space(albacore, shape = "fox"), new
  )
  expect_equal(steps$msy, vapply(by_hand, function(fit) glance(fit)$msy, 0))
  expect_equal(steps$f_fmsy, vapply(by_hand, function(fit) glance(fit)$f_fmsy, 0))
  expect_equal(steps$b_bmsy_then, vapply(by_hand, function(fit) course(fit, "b_bmsy")[21], 0))
  expect_equal(steps$advice, c(
    vapply(by_hand[1:2], advised, 0, interval = 1989),
    vapply(by_hand[3:5], advised, 0, interim = 24)
  ))
  expect_equal(prod(1 + steps$advice_change[-1]), steps$advice[5] / steps$advice[1])
})

test_that("a SPiCT list is bridged field by field", {
  inp <- albacore_list(dteuler = 1 / 2)
  before <- inp
  series <- c("obsC", "timeC", "obsI", "timeI")
  before[series] <- lapply(inp[series], head, -1)
  before$obsI[3] <- 60
  inp$priors$logr <- c(log(0.3), 0.3, 1)
  steps <- quietly(bridge(fit_spict(before), fit_spict(inp)))
  expect_equal(steps$steps$step, c("Old assessment", "Revised data", "New data", "priors$logr"))
  expect_equal(steps$steps$msy[3], glance(fit_spict(albacore_list(dteuler = 1 / 2)))$msy)
  for (type in c("steps", "trajectory")) expect_draws(autoplot(steps, type))
})

test_that("changes that need each other are made together, and a failure is shown", {
  renamed <- stats::setNames(albacore, c("year", "catch", "acoustic"))
  first <- fit_production(head(albacore, 21), indices = "cpue")
  steps <- bridge(first, fit_production(renamed, indices = "acoustic", shape = "fox"))$steps
  expect_equal(steps$step[2], "New data and indices = acoustic")
  broken <- first
  broken$arguments$shape <- "unknown"
  steps <- bridge(broken, fit_production(albacore, indices = "cpue"))
  expect_equal(steps$steps$status[2], "error")
  expect_match(printed(steps), "FAILED Fitted again")
  expect_draws(autoplot(steps))
})

test_that("new data alone, another model, draws and a saved fit can be bridged to", {
  skip_on_cran()
  expect_equal(bridge(old, albacore)$steps$msy[3], glance(fit_state_space(albacore))$msy)
  expect_equal(tail(bridge(fit_production(earlier), new)$steps$step, 1), "fit_state_space()")
  posterior <- withr::with_seed(1, quietly(sample_posterior(new, chains = 2, draws = 200)))
  steps <- quietly(bridge(old, define_status(posterior, years = 3)))$steps
  expect_equal(tail(steps$step, 1), "sample_posterior()")
  expect_equal(steps$f_fmsy[1], mean(tail(course(old, "f_fmsy"), 3)))
  expect_equal(nrow(bridge(old, old)$steps), 2)
  saved <- readRDS(test_path("fixtures", "format-1", "state_space.rds"))
  expect_equal(tail(bridge(saved, new)$steps$advice, 1), advised(new))
  expect_refusal(bridge(new, old), "earlier assessment first")
  expect_refusal(bridge(old, albacore[-2]), "as data it gave")
})

test_that("a step that fails its checks says why", {
  old <- quietly(fit_production(head(albacore, 7)))
  steps <- quietly(bridge(old, fit_production(albacore), draws = 100))$steps
  expect_equal(steps$status[1], "fail")
  expect_true(steps$failure[1] %in% old$checks$finding[old$checks$status == "fail"])
})
