# The figures are from running SPiCT 1.3.9 on the albacore.
schaefer <- albacore_list(phases = list(logn = -1), maninterval = c(1991, 1992))
fit <- fit_spict(schaefer)

expect_figures <- function(fit, figures) {
  table <- rbind(
    reference_points(fit), stats::setNames(tidy(fit)[-3], names(reference_points(fit)))
  )
  found <- table[match(names(figures), table$quantity), -1]
  expect_within(t(found), unlist(figures), 1e-3)
}

test_that("the albacore under SPiCT's defaults gives its figures", {
  found <- fit_spict(albacore_list())
  expect_equal(deviance(found), 2.065494, tolerance = 1e-6)
  expect_figures(found, list(
    msy = c(22.5828, 17.0683, 29.8789), K = c(201.475, 138.12, 293.891),
    shape = c(0.687526, 0.0636721, 7.42386), q = c(0.351255, 0.194271, 0.635092),
    sigma_proc = c(0.0128136, 0.00184072, 0.0891985), sigma_f = c(0.367376, 0.267362, 0.504802),
    sigma_obs = c(0.109404, 0.0808977, 0.147955), sigma_catch = c(0.0445479, 0.00733728, 0.27047),
    b_bmsy = c(0.933494, 0.296155, 2.94241), f_fmsy = c(1.20084, 0.286434, 5.03439)
  ))
  expect_within(
    catch_advice(found)$options$catch[c(1, 4, 6)], c(19.28445, 21.25495, 19.44475), 1e-3
  )
  expect_match(advice_of(found, "reference_points"), "shape is at most 1")
  own <- fit_continuous(albacore, "estimate")
  expect_equal(confint(own), confint(found), tolerance = 1e-3)
})

test_that("with a fixed shape, so do the stochastic points, advice, residuals and peels", {
  expect_equal(deviance(fit), 2.627604, tolerance = 1e-6)
  expect_figures(fit, list(
    msy = c(20.0603, 17.834, 22.5644), bmsy = c(110.613, 73.9163, 165.527),
    fmsy = c(0.181356, 0.109423, 0.300577), b_bmsy = c(0.631832, 0.437392, 0.91271),
    f_fmsy = c(1.96309, 1.179, 3.26862)
  ))
  tac <- function(...) catch_advice(fit, ...)$options$catch[1]
  expect_within(
    c(
      tac(), tac(interim = 18), tac(rule_hockey_stick(1), judged_at = "end"),
      tac(rule_hockey_stick(1, 1 / 3, percentile = 35), b_percentile = 35, f_percentile = 35)
    ),
    c(10.23542, 11.51121, 7.440033, 2.440047), 1e-4
  )
  tests <- residual_tests(fit)
  expect_lt(max(abs(tests$residuals$standardised[c(2, 16, 18, 24, 26, 44)] -
    c(0.282, -2.532, 2.544, -0.100, 1.717, 0.732))), 1e-3)
  p <- as.matrix(tests$tests[c("normality_p", "bias_p", "lags_p", "box_pierce_p")])
  expect_lt(max(abs(t(p) - c(0.107, 0.368, 0.065, 0.274, 0.191, 0.785, 0.274, 0.519))), 0.003)
  expect_within(retrospective(fit, 3)$rho$rho, c(-0.2259391, 0.2827438), 1e-4)
})

test_that("priors, stabilisers and phases count as SPiCT counts them", {
  objective <- function(...) deviance(fit_spict(utils::modifyList(schaefer, list(...))))
  constant <- function(x, mean, sd) -stats::dnorm(x, mean, sd, log = TRUE)
  expect_equal(
    objective(priors = list(logn = c(0, 1, 0), logsde = c(-1, 2))) - deviance(fit),
    constant(0, 0, 10) - constant(0, 0, 2) + constant(log(0.2), -1, 2) - 3.223926,
    tolerance = 1e-5
  )
  expect_equal(
    objective(priors = list(logngamma = c(3, 4))) - deviance(fit),
    -stats::dgamma(log(2), 3, 4, log = TRUE),
    tolerance = 1e-5
  )
  expect_equal(objective(phases = list(logsdb = 2)), deviance(fit))
  held <- fit_spict(albacore_list(
    ini = list(logm = log(25), logsdc = -3), phases = list(logm = -1, logsdc = -1, logq = -1)
  ))
  expect_within(
    c(point(held, "msy_deterministic"), coef(held)[c("sigma_catch", "q")]),
    c(25, exp(-3), max(albacore$cpue) / (4 * max(albacore$catch))), 1e-9
  )
  expect_within(point(update(fit, priors = list(K = prior_lognormal(300, 1e-3))), "K"), 300, 1e-3)
})

test_that("robust errors find the states' mode in which no catch is an outlier", {
  found <- fit_spict(albacore_list(robflagc = 1, phases = list(logitpp = -1, logp1robfac = -1)))
  expect_lt(deviance(found), 3.122 + 0.002)
})

test_that("a fit says where it differs from SPiCT, and does not copy the defect", {
  gap <- replace(schaefer, "obsC", list(replace(albacore$catch, 10, -1)))
  expect_message(found <- quietly(from_spict(gap)), "gap in the catch")
  expect_match(printed(found), "unknown where it is negative: 1976")
  expect_within(fitted(found)[9], albacore$catch[9], 0.05)
  effort <- list(obsC = albacore$catch, timeC = 1967:1989, obsE = albacore$catch / albacore$cpue)
  effort$timeE <- effort$timeC
  expect_match(printed(fit_spict(effort)), "no prior on logalpha")
  expect_equal(
    deviance(fit_spict(c(effort, list(priors = list(logalpha = c(5, 0.1)))))),
    deviance(fit_spict(effort))
  )
  expect_message(as_stock(c(effort, schaefer[c("obsI", "timeI")])), "does not use the\\s+effort")
  dated <- fit_spict(
    utils::modifyList(schaefer, list(priors = list(logFFmsy = c(0, 0.2, 1, 1985))))
  )
  own <- update(fit, priors = list(f_fmsy_1985 = prior_lognormal(1, 0.2)))
  expect_equal(deviance(dated), deviance(own))
})

test_that("annual catches before quarterly ones are annual, also after check.inp()", {
  data <- withr::with_seed(2, simulate_continuous_stock(15, parts = 4, season = 0.6))
  inp <- list(
    obsC = c(colSums(matrix(data$catch[1:20], 4)), data$catch[-(1:20)]),
    timeC = c(1980:1984, data$year[-(1:20)]), obsI = data$index, timeI = data$year
  )
  expected <- deviance(fit_spict(c(inp, list(dtc = rep(c(1, 0.25), c(5, 40))))))
  expect_equal(deviance(fit_spict(inp)), expected)
  expect_equal(
    deviance(fit_spict(c(inp, list(dtc = rep(0.25, 45), ns = 257, nobsC = 45)))), expected
  )
})

test_that("the management fields set the advice", {
  advice <- function(...) catch_advice(fit_spict(albacore_list(phases = list(logn = -1), ...)))
  expect_equal(advice(timepredc = 1991, dtpredc = 1)$options, catch_advice(fit)$options)
  later <- advice(maninterval = c(1991, 1992), maneval = 1995, ffac = 0.5)
  expect_equal(later$options$catch[1:8], catch_advice(fit)$options$catch)
  expect_gt(later$options$b_bmsy[5], 1.3 * catch_advice(fit)$options$b_bmsy[5])
  expect_equal(later$options$f[9], later$options$f[3] / 2)
})

test_that("a field that cannot be honoured is named", {
  refused <- list(
    stdevfacc = 2, fcon = 0.1, simple = 1, btype = "naive", dteuler = 0.3, seasontype = 7,
    msytype = "x", mapq = 2, timeI = 1:3, stdevfacI = -1, dtc = c(1, 1), maninterval = 1990,
    MSYregime = 1:2, robflagc = "yes", obsC = rep("a", 23), nspinup = -1, msyType = "d"
  )
  for (name in names(refused)) {
    expect_refusal(from_spict(replace(schaefer, name, refused[name])), name)
  }
  expect_refusal(from_spict(albacore_list(priors = list(logkay = c(1, 1)))), "logkay")
  expect_refusal(from_spict(albacore_list(priors = list(logr = c(1, -1)))), "logr")
  expect_refusal(from_spict(albacore_list(priors = list(logB = c(5, 1, 1, 1900)))), "logB")
  expect_refusal(from_spict(albacore_list(phases = list(logalpha = -1))), "logalpha")
  expect_refusal(from_spict(albacore_list(obsI = NULL, timeI = NULL)), "neither")
  expect_refusal(from_spict(albacore_list(timeI = NULL)), "no index or effort is within")
  expect_refusal(from_spict(albacore), "input list")
  idle <- c(
    schaefer, list(catchunit = "t", stock = "albacore", optimiser.control = list(iter.max = 1))
  )
  expect_equal(deviance(fit_spict(idle)), deviance(fit))
})

test_that("real assessments give SPiCT's objective, status and advice", {
  results <- utils::read.csv(outside_file("spict/results.csv"))
  for (case in setdiff(results$case, c("ex_catch_gap", "ex_effort"))) {
    own <- results[results$case == case, ]
    figures <- function(name) unlist(own[own$quantity == name, 3:5])
    found <- fit_spict(dget(outside_file(paste0("spict/", case, ".dput"))))
    expect_lt(abs(deviance(found) - figures("objective")[1]), 0.002)
    expect_within(confint(found, "K"), figures("K")[-1], 0.01)
    # SPiCT's stochastic points do not exist for these two.
    if (case %in% c("nep25", "nep2627")) next
    expected <- rbind(figures("B_Bmsy_last"), figures("F_Fmsy_last"))[, -1]
    expect_within(confint(found, c("b_bmsy", "f_fmsy")), expected, 0.01)
    if (length(found$settings$differences[grepl("advice", found$settings$differences)])) next
    expect_within(quietly(catch_advice(found))$options$catch[1], figures("TAC_ices")[1], 0.01)
  }
})
