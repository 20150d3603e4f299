life <- cod_like()
data <- withr::with_seed(1, simulate_ages(life))
by_age <- function(length, age) attr(life, "setup")$selectivity[age]
lengths <- withr::with_seed(1, simulate_lengths(data, life, by_age, 2016:2020))
fit <- fit_age_structured(data, life)
production <- quietly(fit_state_space(data[1:3]))
sized <- made_once(fit_age_structured(data[1:3], life, lengths = lengths))
assessment <- made_once(assessed(data, life_history = life))

test_that("the fit, its draws and its ensembles meet the contract", {
  skip_if_quick()
  withr::local_seed(1)
  expect_contract(fit, partner = production)
  expect_contract(sized(), partner = fit)
  expect_contract(quietly(sample_posterior(fit, 2, 400)), fit, production)
  expect_contract(assessment(), partner = production)
  longer <- update(fit, life_history = cod_like(1:30))
  expect_contract(ensemble(a = fit, b = longer, draws = 4000), longer)
})

test_that("status is said to be of spawning biomass, with the spawning potential ratio", {
  skip_on_cran()
  expect_match(printed(fit), "B is spawning biomass")
  expect_match(printed(catch_advice(fit, draws = 200)), "B is spawning biomass")
  at_msy <- predict(life, point(fit, "fmsy"))
  expect_equal(point(fit, "spr_msy"), at_msy$spawning_ratio / at_msy$recruits)
  expect_match(
    printed(compare_scenarios(ages = fit, other = production)), "spawning biomass in ages but not"
  )
  curve <- equilibrium_yield(fit, point(fit, "bmsy_k"))
  expect_within(c(curve$yield, curve$f), point(fit, c("msy", "fmsy")), 1e-3)
})

test_that("steepness and M take priors, and are named while they are assumed", {
  expect_setequal(intersect(check_fit(fit)$check, c("m", "steepness")), c("m", "steepness"))
  open <- update(fit, priors = list(m = prior_lognormal(0.25, 0.3), steepness = prior_beta(8, 3)))
  expect_false(any(check_fit(open)$check %in% c("m", "steepness")))
  expect_gt(log_se(open, "fmsy"), 0.1)
  expect_gt(log_se(open, "f_fmsy"), log_se(fit, "f_fmsy"))
})

test_that("a peel is the fit to the earlier data and samples", {
  peel <- retrospective(sized(), 1)$peels
  earlier <- fit_age_structured(data[-30, 1:3], life, lengths = lengths[lengths$year < 2020, ])
  expect_within(unlist(peel[c("msy", "f_fmsy")]), point(earlier, c("msy", "f_fmsy")), 1e-3)
  without <- leave_one_out(fit)$refits
  plain <- fit_age_structured(data[1:3], life)
  expect_within(without$msy[without$left_out == "mean_weight"], point(plain, "msy"), 1e-3)
})

test_that("profiles, residuals, the hindcast and the bootstrap work", {
  skip_if_quick()
  withr::local_seed(1)
  limits <- confint(fit, "msy", method = "profile")
  expect_within(limits, confint(fit, "msy"), 0.12)
  tests <- residual_tests(fit)
  expect_equal(as.data.frame(tests)$n, c(30, 15))
  expect_true(all(as.data.frame(tests)$bias_p > 0.01))
  expect_lt(hindcast(fit, 3)$skill$mase[1], 1.5)
  errors <- process_errors(fit)
  expect_gt(cor(errors$estimate[1:28], log(attr(data, "truth")$numbers[1:28, 1])), 0.3)
  for (one in list(fit, sized())) {
    draws <- quietly(bootstrap_fit(one, 30))
    expect_within(median(as.data.frame(draws)$msy), point(one, "msy"), 0.15)
  }
})

test_that("a projection follows the plain model", {
  withr::local_seed(1)
  steady <- quietly(update(fit, fixed = list(sigma_proc = 1e-3)))
  future <- project(steady, f = point(steady, "fmsy"), years = 80, draws = 400)
  expect_within(tail(course(future, "b_bmsy"), 1), 1, 1e-3)
  expect_within(tail(course(future, "catch"), 1), point(steady, "msy"), 0.02)
})

test_that("missing catches, closed years and sizes alone are fitted", {
  gaps <- quietly(update(fit, data = transform(data, catch = replace(catch, c(5, 30), c(0, NA)))))
  expect_equal(course(gaps, "f")[5], 0)
  expect_within(course(gaps, "catch")[30], data$catch[30], 0.4)
  alone <- quietly(fit_age_structured(data[1:2], life, lengths = lengths))
  expect_within(point(alone, "msy"), 1000, 0.3)
})

test_that("the model takes both roles in the closed loop", {
  skip_if_quick()
  withr::local_seed(1)
  run <- function(truth, assessment) {
    quietly(evaluate_rules(truth, rule_ices(), assessment, years = 12, replicates = 10))
  }
  for (loop in list(run(fit, production), run(operating_model(life), fit))) {
    expect_equal(as.data.frame(loop)$failed, 0)
    expect_gt(as.data.frame(loop)$catch, 500)
  }
  expect_refusal(run(production, fit), "no mean weight")
})

test_that("in the loop, the rfb rule reads the mean lengths that are simulated", {
  skip_on_cran()
  withr::local_seed(1)
  by_length <- cbind(data[1:3], mean_length = (data$mean_weight / 1e-5)^(1 / 3))
  rule <- rule_rfb(reference_length = 70, multiplier = 0.95, stability = NULL, trigger = 1e-9)
  truth <- fit_age_structured(by_length, life)
  loop <- quietly(evaluate_rules(truth, rule, years = 5, replicates = 2, keep = TRUE))
  seen <- function(name, years) {
    mean(subset(loop$observations, replicate == 2 & index == name & year %in% years)$observed)
  }
  limits <- subset(loop$trajectories, replicate == 2 & year %in% 2024:2025)$limit
  ratio <- seen("index", 2022:2023) / seen("index", 2019:2021)
  expect_equal(limits[2], limits[1] * ratio * seen("mean_length", 2023) / 70 * 0.95)
})

test_that("an ensemble's index goes on following the exploitable stock", {
  skip_if_quick()
  withr::local_seed(1)
  # The spawners of this stock are far fewer than the fish that are caught.
  table <- as.data.frame(attr(life, "setup")[c("age", "selectivity", "m", "mass")])
  late <- age_structured_equilibrium(cbind(table, maturity = 0 + (table$age > 6)), steepness = 0.9)
  priors <- list(msy = prior_lognormal(1000, 0.2))
  ages <- quietly(fit_age_structured(data[1:3], late, priors = priors))
  advised <- function(truth) {
    loop <- evaluate_rules(truth, rule_index_level(), production, years = 9, replicates = 200)
    as.data.frame(loop)$catch
  }
  mixed <- quietly(ensemble(a = production, b = ages, weights = c(0.002, 0.998)))
  quietly(expect_within(advised(mixed), advised(ages), 0.1))
})

test_that("the plots draw, and the tables are what they show", {
  skip_on_cran()
  for (type in c("sizes", "recruitment", "selectivity", "lengths")) {
    expect_draws(plot(sized(), type))
  }
  expect_refusal(augment(fit, table = "lengths"), "no samples of lengths")
  shares <- aggregate(cbind(observed, fitted) ~ year, augment(sized(), table = "lengths"), sum)
  expect_equal(unlist(shares[-1], use.names = FALSE), rep(1, 10))
  expect_equal(augment(fit, table = "selectivity")$estimate, attr(life, "setup")$selectivity)
})

test_that("the report has the life history, and code that makes the fit again", {
  skip_on_cran()
  page <- visible_text(quietly(report_page(sized(), years = 1, peels = 1, resample = FALSE)))
  expect_match(page, "The life history.*Weight in the catch.*The samples of lengths")
  code <- head(str2expression(reproducing_code(sized(), list())), -1)
  expect_equal(coef(eval(code, new.env())), coef(sized()))
})

test_that("assess() weighs the two models, and says what the sizes did", {
  skip_if_quick()
  found <- assessment()
  status <- function(x) log(point(x, "b_bmsy") / point(x, "f_fmsy")) / 2
  alone <- without_model_error(found)
  halfway <- (status(alone) + status(found$model_error$other)) / 2
  expect_lt(abs(status(found) - halfway + learnt_numbers()$weighed_optimism), 0.06)
  expect_gt(log_se(found, "f_fmsy"), log_se(alone, "f_fmsy"))
  expect_match(printed(found), "the sizes move B/Bmsy by [-+][0-9]+%.* do not conflict")
  expect_match(printed(found), "On 42 real stocks, with their mean weights")

  lighter <- assessed(transform(data, mean_weight = 0.4 * mean_weight), life_history = life)
  expect_match(printed(lighter), "The sizes conflict with the catches and indices")
  expect_gt(point(lighter, "f_fmsy"), point(found, "f_fmsy"))
})

test_that("assess() takes lengths without an index, and says when sizes go unused", {
  skip_if_quick()
  found <- assessed(data[1:2], life_history = life, lengths = lengths, draws = 200)
  expect_true(point(found, "f_fmsy", "lower") < 0.7 && point(found, "f_fmsy", "upper") > 0.7)
  knowledge <- list(defaults = "0.3.0")
  expect_message(uses_sizes(data, knowledge, NULL), "Not using `mean_weight`")
  expect_refusal(assess(data[1:3], lengths = lengths), "needs .* a `life_history`")
  expect_refusal(assess(data, life_history = life, resilience = "low"), "leave out `resilience`")
})
