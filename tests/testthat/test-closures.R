# A catch of 0 is a closure, by whatever door it comes in. Only a missing one is a gap.

closed <- 1998:2000
data <- withr::with_seed(1, simulate_continuous_stock(closed = closed))
inp <- list(obsC = data$catch, timeC = data$year, obsI = data$index, timeI = data$year)
inp$phases$logn <- -1

removed_in <- function(fit, years) {
  by_step <- trajectory(fit)
  f <- by_step[by_step$quantity == "f" & floor(by_step$year) %in% years, ]
  sum(f$estimate * course(fit, "biomass")[match(f$year, unique(by_step$year))]) / 16
}

test_that("a closure in a SPiCT list is fitted as that of a table is", {
  expect_message(fit <- quietly(from_spict(inp)), "no fishing where the catch or effort is\\s+0")
  expect_lt(removed_in(fit, closed), 1e-3)
  expect_within(point(fit, "msy"), 150, 0.05)
  table <- fit_continuous(data[1:3])
  expect_within(point(fit, c("msy", "b_bmsy")), point(table, c("msy", "b_bmsy")), 0.01)
  expect_equal(status_of(fit, "removals"), "pass")
  expect_equal(suppressMessages(as_stock(inp))$catch, data$catch)
})

test_that("an effort of 0 closes the fishery where the catch is unknown", {
  unknown <- replace(data$catch, data$year %in% closed, NA)
  fields <- list(obsC = unknown, obsE = data$days, timeE = data$year)
  fit <- fit_spict(utils::modifyList(inp, fields))
  expect_lt(removed_in(fit, closed), 1e-3)
})

test_that("a missing catch is a gap, and a list that has lost its zeros says what it assumed", {
  is_open <- !data$year %in% closed
  gap <- fit_spict(replace(inp, "obsC", list(ifelse(is_open, data$catch, NA))))
  expect_gt(removed_in(gap, closed), 100)
  checked <- utils::modifyList(inp, list(obsC = data$catch[is_open], timeC = data$year[is_open]))
  checked[c("ns", "dtc")] <- list(641, rep(1, 37))
  expect_message(fit <- quietly(from_spict(checked)), "drops\\s+catches\\s+of\\s+0")
  expect_equal(deviance(fit), deviance(gap))
  expect_match(advice_of(fit, "removals"), "gaps of 1998-2000, which may be closures")
  expect_message(as_stock(checked), "drops\\s+catches\\s+of\\s+0")
})

test_that("a fit whose removals stray from the reported catch says where", {
  slip <- transform(albacore, catch = replace(catch, 12, 2))
  loose <- fit_continuous(slip, fixed = list(sigma_catch = 0.6, sigma_f = 0.1))
  expect_match(advice_of(loose, "removals"), "In 1978 the fit removes .* where the catch is 2")
  expect_equal(status_of(fit_continuous(albacore), "removals"), "pass")
  slip$effort <- albacore$catch / albacore$cpue
  slip$cpue <- slip$catch / slip$effort
  by_effort <- quietly(fit_production(slip, conditioning = "effort"))
  expect_equal(status_of(by_effort, "removals"), "warn")
  expect_equal(status_of(quietly(fit_transition(slip)), "removals"), "warn")
  annual <- annual_options(sigma_catch = 0.1)
  expect_equal(status_of(quietly(fit_state_space(albacore, annual = annual)), "removals"), "pass")
})
