# What assess() would fit, without the sampling.
assessed_model <- function(data, ..., knowledge = list()) {
  arguments <- assessment_arguments(data, knowledge, list(...))
  build <- if (arguments$dynamics == "continuous") continuous_model else state_space_model
  suppressMessages(build(data, arguments))
}

priors_of <- function(...) assessed_model(...)$settings$priors

stock <- withr::with_seed(2, simulate_noisy_stock(years = 30))
answer <- assessed(stock)

test_that("an assessment holds the truth, and its sampler passes", {
  truth <- c(msy = 100, b_bmsy = attr(stock, "biomass")[31] / 500, f_fmsy = 0.8)
  expect_true(all(point(answer, names(truth), "lower") < truth))
  expect_true(all(point(answer, names(truth), "upper") > truth))
  expect_lt(point(answer, "msy", "upper") / point(answer, "msy", "lower"), 4)
  expect_equal(unique(check_fit(answer)$status), "pass")
  expect_lt(max(answer$diagnostics$rhat), 1.01)
})

test_that("the answer does not depend on the units or the order of rows", {
  other <- assessed(transform(stock, catch = catch * 1e6, cpue = cpue / 1e4)[30:1, ], seed = 2)
  expect_within(
    point(other, c("msy", "b_bmsy", "f_fmsy")),
    point(answer, c("msy", "b_bmsy", "f_fmsy")) * c(1e6, 1, 1), 0.06
  )
})

test_that("the fit inside an assessment says that its intervals are not the answer", {
  skip_on_cran()
  expect_match(printed(answer$fit), "only starts the sampler")
  expect_no_match(printed(summary(answer)), "only starts the sampler")
})

test_that("it prints the Kobe plot's probabilities, for its year", {
  kobe <- kobe_probabilities(answer)
  text <- printed(answer)
  expect_match(text, paste("Stock status in", kobe$year[1]))
  shown <- all_matches(text, "(?<=below Bmsy is |above Fmsy is )[^%]+%")
  exact <- c(sum(kobe$probability[kobe$overfished]), sum(kobe$probability[kobe$overfishing]))
  expect_equal(shown, format_chance(exact))
  expect_match(text, "What the answer rests on.*JABBA's prior.*Knowing.*over time in cpue")
  expect_equal(format_chance(c(0, 0.5, 1)), c("under 1%", "50%", "over 99%"))
})

test_that("reweighting gives the answer that another prior does", {
  skip_on_cran()
  table <- prior_sensitivity(assessed(stock, draws = 3000, defaults = "0.2.0"))
  moved <- table[table$assumption == "shape" & table$change == "lower", ]
  expect_equal(moved$moved, 1.478 * exp(-0.6))
  other <- prior_sensitivity(
    assessed(stock, priors = list(shape = prior_lognormal(moved$moved, 0.6)), defaults = "0.2.0")
  )
  expect_within(moved$b_bmsy / table$b_bmsy[1], 1.09, 0.025)
  expect_within(unlist(moved[c("msy", "b_bmsy", "f_fmsy")]), unlist(other[1, 5:7]), 0.06)
  expect_refusal(prior_sensitivity(fit_production(stock)), "assess")
})

test_that("a long-tailed prior is moved whole, and the answers keep the model's error", {
  skip_if_quick()
  found <- assessed(stock, draws = 3000)
  table <- prior_sensitivity(found)
  expect_equal(table$f_fmsy[1], point(found, "f_fmsy"))
  moved <- table[table$assumption == "msy" & table$change == "higher", ]
  sdlog <- learnt_numbers()$msy_sdlog
  expect_within(log(moved$moved / moved$prior), 1.1 * sdlog, 0.05)
  other <- assessed(stock, draws = 3000, priors = list(msy = long_tailed_prior(moved$moved, sdlog)))
  expect_gt(moved$msy / table$msy[1], 1.08)
  expect_within(unlist(moved[5:7]), unlist(prior_sensitivity(other)[1, 5:7]), 0.05)
})

test_that("the prior on many q is tried by sampling again, in both directions", {
  skip_on_cran()
  withr::local_seed(1)
  data <- albacore[c("year", "catch")]
  for (i in 1:8) data[[paste0("cpue_", i)]] <- albacore$cpue * stats::rlnorm(23, 0, 0.3)
  fit <- quietly(fit_state_space(data, shared = "sigma_obs", fixed = list(sigma_proc = 0.1)))
  priors <- list(`flat in log q` = NULL, `flat in q` = list(q = prior_uniform(0, 1000)))
  sampled <- function(priors, draws) {
    prior_sensitivity(quietly(sample_posterior(fit, 2, draws, priors = priors, warmup = 200)))
  }
  for (change in names(priors)) {
    table <- sampled(priors[[setdiff(names(priors), change)]], 400)
    moved <- table[table$change == change, ]
    direct <- sampled(priors[[change]], 4000)[1, ]
    expect_true(moved$resampled)
    expect_within(moved$msy, direct$msy, 0.04)
    expect_within(moved$b_bmsy, direct$b_bmsy, 0.06)
  }
})

test_that("narrowing is the share of the spread that a quantity explains", {
  withr::local_seed(1)
  known <- stats::rnorm(1e4)
  expect_within(narrowing_by(cbind(known), 0.8 * known + 0.6 * stats::rnorm(1e4)), 0.4, 0.03)
})

test_that("knowledge in the field's terms becomes priors", {
  said <- function(...) priors_of(stock, knowledge = list(...))
  expect_equal(said(resilience = "Medium")$fmsy, prior_lognormal(0.2, log(4) / 4))
  expect_equal(said(natural_mortality = 0.2)$fmsy, prior_lognormal(1 - exp(-0.174), 0.5))
  expect_equal(said(fished_at_start = "heavily")$initial, prior_lognormal(0.2, 0.5))
  expect_equal(said(defaults = "0.2.0")$initial, prior_lognormal(0.8, 0.5))
  later <- priors_of(stock[-(1:10), ], knowledge = list(defaults = "0.2.0"))
  expect_equal(later$initial, prior_lognormal(sqrt(0.18), 0.5))
  aged <- productivity(age_structured_equilibrium(swordfish_life_history, 0.3, 0.7))
  from_life <- said(life_history = aged)
  expect_equal(from_life$msy_ratio, prior_lognormal(aged$fixed$msy_ratio, 0.5))
  expect_equal(from_life$shape, prior_lognormal(aged$fixed$shape, 0.3))
  expect_null(from_life$fmsy)
})

test_that("only fishery CPUE drifts", {
  data <- transform(stock, index_survey = cpue * 2, index_acoustic = cpue * 100)
  drifting <- function(...) unique(assessed_model(data, ...)$settings$extension$changes$index)
  expect_equal(drifting(), c("cpue", "index_acoustic"))
  expect_equal(drifting(knowledge = list(surveys = "index_acoustic")), c("cpue", "index_survey"))
  expect_length(drifting(indices = list(cpue = index_options(q_trend = 1, beta = 0))), 0)
  named <- transform(stock, survey = cpue * 2, trawl = cpue * 3)
  expect_equal(assessed_model(named)$index_names, c("cpue", "survey"))
  expect_length(assessed_model(named, knowledge = list(surveys = "trawl"))$index_names, 3)
  expect_message(fit_production(named), "Not using `survey`")
  own <- list(cpue = index_options(q_trend = 1.02), index_acoustic = index_options(absolute = TRUE))
  settings <- assessed_model(data, indices = own)$settings
  expect_equal(settings$fixed, list(trend_cpue = 1.02))
  expect_equal(intersect(c("trend", "power"), names(settings$priors)), "power")
})

test_that("a prior or fixed value replaces the assumption on its quantity", {
  mine <- prior_lognormal(900, 0.3)
  expect_false(any(c("msy", "fmsy") %in% names(priors_of(stock, priors = list(
    K = mine, r = prior_lognormal(0.4, 0.2)
  )))))
  held <- assessed_model(stock, fixed = list(r = 0.4, bmsy_k = 0.5, depletion_1971 = 0.9))$settings
  expect_equal(c(held$shape, held$initial, held$extension$decadal), c(2, 0.9, 0))
  expect_false(any(c("shape", "initial", "fmsy") %in% names(held$priors)))
})

test_that("sub-annual data select the continuous-time model", {
  withr::local_seed(1)
  data <- simulate_continuous_stock(12, parts = 2)[1:3]
  model <- assessed_model(data)
  expect_s3_class(model, "surplus_continuous")
  expect_true(all(c("trend", "outlier_odds", "sigma_productivity") %in% model$parameters$name))
  expect_true(is_sub_annual(data.frame(year = 2000, quarter = 1:4)))
  expect_false(is_sub_annual(transform(stock, month = 7, duration = 1)))
})

test_that("a file with a missing catch is read and assessed, and can be updated", {
  skip_on_cran()
  path <- withr::local_tempfile(fileext = ".csv")
  gappy <- transform(albacore, catch = replace(catch, 5, NA))
  utils::write.csv(gappy[c("year", "catch", "cpue")], path, row.names = FALSE)
  found <- assessed(path, draws = 100, resilience = "medium", shape = "fox")
  expect_match(printed(found), "estimated in 1971")
  again <- quietly(update(found, surveys = "cpue"))
  expect_equal(again$arguments[names(found$arguments)], found$arguments)
  expect_match(printed(again), "Catchability is steady in cpue")
})

test_that("it works with the methods of a posterior", {
  skip_if_quick()
  withr::local_seed(1)
  for (type in c("overview", "sensitivity", "priors", "productivity", "catchability")) {
    expect_draws(autoplot(answer, type))
  }
  expect_match(printed(summary(answer)), "lognormal_mixture")
  expect_equal(nrow(posterior::as_draws_df(answer)), 1000)
  expect_within(course(project(answer, 50, 2), "b_bmsy")[1], point(answer, "b_bmsy"), 0.02)
  expect_gt(as.data.frame(catch_advice(answer))$catch[1], 0)
  expect_equal(compare_scenarios(a = answer, b = answer)$caution, NULL)
  peel <- retrospective(answer, 1)$peels
  expect_true(is.na(peel$failure))
  expect_lt(abs(peel$b_bmsy_error), 0.2)
  code <- reproducing_code(answer, list())
  expect_match(
    paste(code, collapse = " "), "fit <- assess(data, chains = 2, defaults = \"0.3.0\")",
    fixed = TRUE
  )
})

test_that("bad input is named", {
  expect_refusal(assess(stock, resilience = "tough"), "very low")
  expect_refusal(assess(stock, surveys = "trawl"), "the indices are `cpue`")
  expect_refusal(assess(stock, resilence = "low"), "Unknown argument: `resilence`")
  expect_refusal(
    assess(stock, resilience = "low", fixed = list(r = 0.2)), "each say how productive"
  )
  expect_refusal(assess(stock, fished_at_start = "heavily", initial = 1), "say the same thing")
  expect_refusal(assess(stock, life_history = 0.2), "productivity")
  expect_refusal(assess(stock, indices = "none"), "needs an index")
  expect_refusal(assess(stock[1:2]), "neither an index nor effort")
  expect_refusal(assess(stock, priors = list(trend = prior_lognormal(0.02, 0.1))), "1.02 for 2%")
  expect_refusal(assess(answer), "`data` must be a table")
  expect_refusal(assess(stock, draws = 101), "even")
  two <- suppressMessages(as_stock(rbind(cbind(stock = "a", stock), cbind(stock = "b", stock))))
  expect_refusal(assess(two), "fit_many")
})

test_that("surveys may be named by the user's headings", {
  skip_on_cran()
  table <- stats::setNames(albacore, c("Year", "Landings", "BTS-ISIS"))
  stock <- suppressMessages(as_stock(table, indices = "BTS-ISIS"))
  found <- withr::with_seed(1, quietly(assess(stock, surveys = "BTS-ISIS", chains = 2, draws = 10)))
  expect_equal(stock_view(found)$surveys, names(stock)[3])
  expect_equal(stock_view(quietly(update(found)))$surveys, names(stock)[3])
})
