# The inputs and results for western Channel plaice are those of the worked example in the
# cat3advice package (Fischer), which follows ICES's technical guidance.
plaice <- data.frame(
  year = 2015:2021, catch = 1500,
  index = c(0.3924721 / 1.4, 1.3579990, 1.3323659, 1.1327596, 0.8407277, 0.5996326, 1.0284297),
  mean_length = 319.1974
)
growth <- c(l_inf = 585, k = 0.11)
annual <- fit_state_space(swordfish)
continuous <- fit_spict(albacore_list(dteuler = 1 / 2))

advised <- function(...) quietly(catch_advice(...))$options$catch[1]
terms_of <- function(advice) stats::setNames(advice$terms$value, advice$terms$term)

test_that("the rfb, rb and chr rules give the published advice", {
  rfb <- catch_advice(plaice, rule_rfb(growth, 264), last_advice = 1742, discards = 0.27)
  expect_equal(
    terms_of(rfb)[c("index_ratio", "length_ratio", "safeguard", "trigger")],
    c(index_ratio = 0.738718, length_ratio = 0.927225, safeguard = 1, trigger = 0.3924721),
    tolerance = 1e-6
  )
  expect_equal(round(terms_of(rfb)[["before_stability"]]), 1134)
  expect_equal(round(c(rfb$options$catch[1], rfb$options$landings[1])), c(1219, 890))
  expect_equal(rfb$options$advice_change[1], -0.3)

  rb <- catch_advice(plaice, rule_rfb(), last_advice = 1742)
  expect_equal(round(terms_of(rb)[["before_stability"]]), 643)
  expect_equal(rb$options$option[1], "ICES rb rule")

  chr <- catch_advice(plaice, rule_chr(harvest_rate = 2212.2702), last_advice = 1742)
  expect_equal(round(c(terms_of(chr)[["before_stability"]], chr$options$catch[1])), c(1138, 1219))
})

test_that("a tuned chr rule with surviving discards gives the published advice", {
  later <- rbind(plaice, data.frame(
    year = 2022:2023, catch = 1000, index = c(0.7578545, 0.6750191), mean_length = NA
  ))
  rule <- rule_chr(harvest_rate = 1395.323, multiplier = 1, buffer = 3.7, years = 2)
  advice <- catch_advice(
    later, rule,
    last_advice = 1219, discards = 0.2643168, discard_survival = 0.5
  )$options[1, ]
  expect_equal(round(c(advice$dead_catch, advice$catch, advice$landings)), c(690, 796, 585))
  expect_equal(round(advice$advice_change, 2), -0.35)
})

test_that("the chr rule's harvest rate is that of the years with large fish", {
  data <- transform(plaice, catch = 1:7 * 100, mean_length = c(350, 300, 360, rep(300, 4)))
  rate <- function(rule) terms_of(catch_advice(data, rule))[["harvest_rate"]]
  wanted <- mean((data$catch / data$index)[c(1, 3)])
  expect_equal(rate(rule_chr(growth, 264)), wanted)
  expect_equal(rate(rule_chr(reference_years = c(2015, 2017))), wanted)
})

test_that("ICES's rules follow the catch's units, and not the index's or the order of rows", {
  for (rule in list(rule_rfb(growth, 264, stability = NULL), rule_chr(reference_years = 2018))) {
    changed <- transform(plaice, index = 50 * index, catch = 1000 * catch)[7:1, ]
    expect_equal(advised(changed, rule), 1000 * advised(plaice, rule))
  }
})

test_that("each rule's advice is the closed loop's first limit", {
  rules <- list(
    rule_constant(21000), rule_index_trend(2, 4), rule_index_level(years = 2, target = 1),
    rule_rfb(multiplier = 0.9), rule_chr(reference_years = 2000:2005, stability = NULL),
    rule_limited(rule_constant(1000), max_change = 0.1), 5000,
    function(stock, data) stock$previous_catch * data$cpue_late[, "2015"] / data$catch[, "2014"]
  )
  tested <- withr::with_seed(1, evaluate_rules(
    annual, rules,
    years = 4, replicates = 2, interim = 28000, keep = TRUE
  ))
  first <- subset(tested$trajectories, year == 2017 & replicate == 1)
  advice <- catch_advice(annual, rules, interim = 28000)
  expect_equal(advice$options$catch[seq_along(rules)], first$limit)
  expect_equal(advice$options$option[seq_along(rules)], first$rule)
})

test_that("an index rule is what plain R makes it, for every kind of result", {
  slope <- unname(coef(lm(log(cpue) ~ year, tail(albacore, 5)))[2])
  both <- withr::with_seed(1, ensemble(a = continuous, b = fit_production(albacore), draws = 200))
  for (x in list(albacore, continuous, fit_production(albacore), both)) {
    expect_equal(advised(x, rule_index_trend(2)), 25.3 * (1 + 2 * slope), tolerance = 1e-6)
    expect_equal(advised(x, rule_index_trend(2), last_tac = 20), 20 * (1 + 2 * slope))
    expect_equal(advised(x, 15, interval = c(1990, 1992)), 30, tolerance = 1e-6)
  }
})

test_that("limits hold a hockey stick, and a function sees the estimates", {
  for (fit in list(annual, continuous)) {
    free <- advised(fit)
    limited <- rule_limited(rule_ices(), max_change = 0.1)
    expect_equal(advised(fit, limited, last_tac = free), free)
    expect_equal(advised(fit, limited, last_tac = free / 2), 0.55 * free, tolerance = 1e-6)
    expect_equal(advised(fit, limited, last_advice = 1.5 * free), 1.35 * free, tolerance = 1e-6)
    start <- catch_advice(fit)$start
    own <- function(stock) 0.1 * stock$biomass
    expect_equal(advised(fit, own), 0.1 * start[["biomass"]], tolerance = 1e-6)
    expect_equal(advised(fit, rule_perfect(rule_ices())), advised(fit, rule_ices(NULL)))
  }
})

test_that("landings, discards and changes add up", {
  past <- data.frame(
    year = 2011:2015, landings = c(1, 90, 80, 70, 50), discards = c(9, 10, 20, 30, NA)
  )
  expect_warning(advice <- catch_advice(
    annual,
    interval = c(2016, 2018), discards = past[5:1, ], last_tac = 30000, last_advice = 0
  ), "same units")
  options <- advice$options
  expect_equal(options$discards, 0.2 * options$catch)
  expect_equal(options$landings + options$discards, options$catch)
  expect_equal(options$tac_change, options$catch / 60000 - 1)
  expect_true(all(is.na(options$advice_change)))
  expect_equal(advice$years$tac_change, advice$years$catch / 30000 - 1)
  expect_match(printed(advice), "Discards are 20% of the catch, as on average in 2012-2014")
})

test_that("a limit holds in each year of the period, by either method", {
  rules <- list(
    rule_constant(15), rule_limited(rule_ices(), max_catch = 15),
    rule_limited(rule_ices(), 0.2), rule_rfb(multiplier = 0.1, trigger = 1)
  )
  for (by_draws in c(FALSE, TRUE)) {
    free <- catch_advice(continuous, interval = c(1991, 1993), by_draws = by_draws)$years$catch[1:2]
    rules[[2]] <- rule_limited(rule_ices(), max_catch = mean(c(mean(free), max(free))))
    advice <- catch_advice(
      continuous, rules,
      interval = c(1991, 1993), last_advice = 5, by_draws = by_draws
    )
    wanted <- rep(c(15, mean(free), 6, 3.5), each = 2)
    expect_equal(advice$years$catch[1:8], wanted, tolerance = 0.002)
  }
})

test_that("with discards that survive, every catch given or got is the total", {
  scaled <- function(survival, ...) {
    catch_advice(continuous, ..., discards = 0.2, discard_survival = survival)
  }
  rules <- list(rule_constant(20), rule_limited(rule_ices(), 0.2))
  total <- scaled(1, rules, last_advice = 10, catch = 25, interim = 30)
  expect_equal(total$options$catch[c(1, 2, nrow(total$options))], c(20, 12, 25), tolerance = 1e-6)
  expect_equal(terms_of(total)[["last_advice"]], 10)
  dead <- scaled(0, rule_constant(16), interim = 24)
  expect_equal(total$options$b_bmsy[1], dead$options$b_bmsy[1], tolerance = 1e-6)
  landed <- data.frame(year = 1988:1989, landings = c(25.9, 25.3), discards = 5)
  expect_warning(catch_advice(continuous, discards = landed), "seem to be landings")
  expect_no_warning(catch_advice(continuous, discards = landed, discard_survival = 1))
})

test_that("every year of a table of discards must add up to the data's catch", {
  table <- with(albacore, data.frame(year, landings = 0.9 * catch, discards = 0.1 * catch))
  expect_no_warning(catch_advice(continuous, discards = table))
  swapped <- transform(table, year = replace(year, 21:22, year[22:21]))
  expect_warning(catch_advice(continuous, discards = swapped), "1987 and 1988 do not add up")
  table$discards[2] <- 100 * table$discards[2]
  expect_warning(catch_advice(continuous, discards = table), "of 1968 do not add up")
})

test_that("the data may be a SPiCT list, or have an index of any name", {
  wanted <- advised(albacore, rule_rfb())
  expect_equal(advised(albacore_list(dteuler = 1 / 2), rule_rfb()), wanted)
  for (name in c("survey_1", "acoustic")) {
    data <- stats::setNames(albacore, c("year", "catch", name))
    expect_equal(advised(data, rule_rfb(index = name)), wanted)
  }
})

test_that("rules that cannot be applied say why", {
  expect_refusal(catch_advice(plaice), "needs a model")
  expect_refusal(catch_advice(plaice, rule_rfb(), f = 0.1), "needs a model")
  expect_refusal(catch_advice(albacore, rule_rfb(growth, 264)), "one series of mean lengths")
  expect_refusal(catch_advice(plaice, rule_rfb(c(l_inf = 58, k = 0.1), 26)), "same units")
  expect_refusal(catch_advice(plaice, rule_chr(growth, 264)), "mean length above")
  expect_refusal(catch_advice(plaice, rule_chr(reference_years = 2010:2015)), "2010-2014")
  expect_refusal(catch_advice(plaice[6:7, ], rule_rfb()), "2017-2019")
  expect_refusal(catch_advice(cbind(plaice, index_2 = 1), rule_rfb()), "read one index")
  expect_refusal(catch_advice(plaice, rule_rfb(), last_advice = 0), "never open")
  expect_refusal(rule_rfb(c(l_inf = 50, k = 0.4), 20), "rule_chr")
  expect_refusal(rule_rfb(growth), "needs both")
  expect_refusal(catch_advice(annual, 2017), "a catch or a year")
  early <- transform(plaice, mean_length = c(300, rep(NA, 6)))
  expect_refusal(catch_advice(early, rule_rfb(growth, 264)), "end in 2015")
  expect_refusal(rule_chr(), "one source")
  expect_refusal(catch_advice(annual, discards = 27), "discards")
  expect_refusal(catch_advice(annual, discard_survival = 0.5), "needs `discards`")
  expect_refusal(evaluate_rules(annual, rule_rfb(growth, 264), replicates = 2), "mean lengths")
})

test_that("what a user is likely to have meant otherwise gets a message", {
  expect_message(catch_advice(plaice, rule_rfb()), "ignores the data's mean lengths")
  expect_message(catch_advice(albacore, rule_rfb(), interval = 1990:1991), "for 1990 alone")
  expect_no_message(two <- catch_advice(albacore, rule_rfb(), interval = c(1990, 1992)))
  expect_match(printed(two), "total over the period. Changes are from a catch of 50.6 in all")
})
