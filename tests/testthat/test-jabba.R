jabba_tables <- function() {
  year <- albacore$year
  list(
    catch = data.frame(Yr = year, Total = albacore$catch),
    cpue = data.frame(
      Yr = year, `JPN LL` = replace(albacore$cpue, 1:3, NA),
      `TAI (new)` = replace(albacore$cpue * exp(sin(year) / 8), 1:10, NA), check.names = FALSE
    ),
    se = data.frame(Yr = year, a = 0.1, b = 0.2)
  )
}

translated <- function(...) jabba_arguments(jabba_assessment(jabba_tables(), list(...)))

numbers_of <- function(prior) unname(prior$parameters)

# The expected numbers are those that JABBA 2.3.5's build_jabba() gives.
test_that("JABBA's arguments become the priors that it uses", {
  usual <- translated()
  expect_equal(usual$data$catch, albacore$catch)
  expect_equal(usual$data$`se_JPN LL`[23], sqrt(0.1^2 + 0.001^2))
  expect_equal(numbers_of(usual$priors$K), c(8 * 37.5, 0.8325546), tolerance = 1e-6)
  expect_equal(numbers_of(usual$priors$initial), c(0.9, 0.2462207), tolerance = 1e-6)
  expect_equal(usual$priors$`q_TAI (new)`, prior_uniform(1e-30, 1000))
  expect_equal(usual$bounds$depletion_all, soft_bounds(0.02, 1.3, sqrt(0.001)))
  expect_equal(usual$annual, annual_options(0.1, least_depletion = 0.001))

  other <- translated(
    r.dist = "range", r.prior = "Low", K.dist = "range", K.prior = c(5e5, 5e6), psi.dist = "beta",
    psi.prior = c(0.8, 0.1), q1.dist = "lnorm", q1.prior = c(1e-6, 0.3), sets.q = c(2, 1),
    model.type = "Pella_m", BmsyK = 0.36, b.prior = c(0.5, 0.2, NA, "ffmsy"), proc.dev.all = FALSE
  )
  expected <- list(
    r = c(0.1581139, 0.5756463), K = c(1866061, 0.5756463), initial = c(19.2, 4.8),
    `q_TAI (new)` = c(9.578263e-7, 0.2935604), shape = c(0.958, 0.3), f_fmsy_1989 = c(0.5, 0.2)
  )
  for (name in names(expected)) expect_within(
    numbers_of(other$priors[[name]]), expected[[name]], 1e-6
  )
  expect_equal(other$annual$process_from, 1970)
  expect_equal(translated(sigma.est = FALSE, sets.var = c(1, 1))$fixed, list(sigma_obs = 0))
  expect_equal(
    translated(model.type = "Fox", sigma.proc = 0.07)[c("shape", "fixed")],
    list(shape = 1.001, fixed = list(sigma_proc = 0.07))
  )
})

test_that("the list that build_jabba() returns is the same assessment", {
  skip_if_quick()
  tables <- jabba_tables()
  effort <- data.frame(Yr = albacore$year, hooks = 20:42)
  built <- list(
    data = c(list(yr = albacore$year, auxiliary = effort), tables),
    jagsdata = list(
      TC = albacore$catch, I = as.matrix(tables$cpue[-1]), SE2 = as.matrix(tables$se[-1])^2 + 0.2^2,
      r.pr = c(0.2, 0.5), psi.pr = c(0.9, sqrt(log(1.0625))), K.pr = c(300, sqrt(log(2))),
      q1.pr = c(1e-30, 1000), sets.var = c(1, 1), sets.q = 1:2, Plim = 0.2, igamma = c(4, 0.01),
      stI = 4, P_bound = c(0.02, 1.3), q_bounds = c(1e-30, 1000), sigmaobs_bound = 1,
      sigmaproc_bound = 0.2, K_bounds = c(0.01, 1e10), mu.m = 1.188,
      b.yr = 1 * (albacore$year == 1980),
      b.pr = c(0.9, 0.2, 1980, 1), CV.C = rep(0.1, 23), A = cbind(20:42), A.SE2 = matrix(0.01, 23),
      sets.varA = 1, qA_bounds = c(1e-30, 1000), qA.cv = 0.1,
      TAC = cbind(c(25, 10, 10), c(25, 20, 20))
    ),
    settings = list(
      psi.dist = "lnorm", q1.dist = "range", sigma.proc = TRUE, proc.dyn = FALSE, sigma.est = TRUE,
      model.type = "Pella", add.catch.CV = TRUE, catch.error = "under", CatchOnly = FALSE,
      Auxiliary = TRUE, auxiliary.type = "effort", auxiliary.lag = 0, auxiliary.sigma = TRUE,
      projection = TRUE, TAC.implementation = 1991, assessment = "jabba"
    )
  )
  given <- list(
    model.type = "Pella", fixed.obsE = 0.2, sets.var = c(1, 1), Plim = 0.2, proc.dev.all = FALSE,
    b.prior = c(0.9, 0.2, 1980, "bbmsy"), catch.error = "under", auxiliary = effort,
    auxiliary.type = "effort", auxiliary.lag = 0, projection = TRUE, TACs = c(10, 20), TACint = 25,
    imp.yr = 1991, pyrs = 3
  )
  expect_equal(jabba_arguments(jabba_assessment(built, list())), do.call(translated, given))
  expect_equal(jabba_assessment(built, list())$tacs, jabba_assessment(tables, given)$tacs)

  withr::local_seed(1)
  posterior <- quietly(from_jabba(built, chains = 2, draws = 300))
  expect_s3_class(posterior, "surplus_posterior")
  expect_equal(unique(augment(posterior)$index), c("JPN LL", "TAI (new)", "hooks"))
  expect_match(
    printed(posterior),
    sprintf("JABBA quotes B/Bmsy for 1989.*: %.2f", course(posterior, "b_bmsy")[23])
  )
  expect_equal(unique(posterior$strategies$year), 1991:1992)
  expect_draws(autoplot(posterior))
  expect_within(quietly(retrospective(posterior, 1))$peels$msy, point(posterior, "msy"), 0.1)
  expect_refusal(from_jabba(built, Plim = 0), "takes no `Plim`")
  built$settings$auxiliary.sigma <- FALSE
  built$jagsdata$sets.varA <- NULL
  expect_equal(jabba_arguments(jabba_assessment(built, list()))$fixed, list(sigma_obs_hooks = 0))
  built$jagsdata$SE2 <- NULL
  expect_refusal(from_jabba(built), "lacks SE2")
})

test_that("with no cpue it is a catch-only posterior", {
  withr::local_seed(1)
  posterior <- quietly(from_jabba(
    jabba_tables()$catch,
    b.prior = c(0.4, 0.2, NA, "bk"), chains = 2, draws = 300
  ))
  expect_match(printed(posterior), "FROM THE PRIORS")
  expect_within(course(posterior, "depletion")[23], 0.4, 0.15)
})

test_that("a setting that cannot be honoured is an error that names it", {
  refused <- function(pattern, ...) expect_refusal(from_jabba(jabba_tables(), ...), pattern)
  refused("`proc.dyn` cannot be honoured", proc.dyn = TRUE)
  refused("no argument `ni`.*`chains`", ni = 3e4)
  refused("`psi.prior` cannot be honoured", psi.dist = "beta")
  refused("`fixed.obsE` must be a finite number", fixed.obsE = c(0.1, 0.2))
  refused("`model.type` must be one of", model.type = "Select")
  refused("`b.prior` must be", b.prior = c(0.5, 0.2, 2050, "bk"))
  refused("`b.prior` is for the first year", b.prior = c(0.5, 0.2, 1967, "bk"))
  refused("`sets.q` must be a number for each", sets.q = 1)
  refused("`auxiliary` has values in 1960", auxiliary = data.frame(Yr = 1960, z = 0.3))
  refused("`catch` is given twice", catch = albacore)
  expect_refusal(from_jabba(fit_production(albacore)), "`x` must be JABBA's tables")
  tables <- jabba_tables()
  expect_refusal(from_jabba(tables$catch, tables$cpue, tables$cpue[c(1, 3, 2)]), "another order")
  expect_refusal(from_jabba(albacore), "`cpue` does not look like a catch")
  tables$catch$South <- 5
  expect_refusal(from_jabba(tables), "`Total` seems to be the total")
  names(tables$catch)[2] <- "North"
  expect_message(
    expect_equal(jabba_assessment(tables, list())$catch, albacore$catch + 5), "Adding up"
  )
  tables$catch$South[3] <- NA
  expect_refusal(suppressMessages(from_jabba(tables)), "fleets' catches are missing in 1969")
})

# Medians and 95% limits of MSY, K and the last year's status, from 700,000 iterations of JABBA
# 2.3.5's model. Their Monte Carlo errors are up to 0.8% for a median and 2% for a limit.
test_that("swordfish and blue marlin agree with long runs of JABBA", {
  skip_if_quick()
  stocks <- new.env()
  load(outside_file("jabba/iccat.rdata"), stocks)
  withr::local_seed(1)
  agrees <- function(posterior, expected) {
    by_year <- trajectory(posterior)
    last <- by_year[by_year$year == max(by_year$year) - 1, ]
    status <- last[last$quantity %in% c("b_bmsy", "f_fmsy"), ]
    found <- rbind(reference_points(posterior)[1:2, -1], status[-(1:2)])
    expect_within(found$estimate, expected[, 1], 0.025)
    expect_within(c(found$lower, found$upper), c(expected[, 2:3]), 0.06)
  }
  agrees(
    from_jabba(
      stocks$iccat$bum,
      model.type = "Pella", BmsyK = 0.36, K.prior = c(50000, 2), r.prior = c(0.098, 0.18),
      psi.prior = c(1, 0.25), fixed.obsE = 0.25, proc.dev.all = FALSE, sigma.proc = 0.07
    ),
    rbind(
      c(3200, 2666, 3771), c(80870, 61640, 110000), c(0.7433, 0.4703, 1.136),
      c(0.8593, 0.5125, 1.447)
    )
  )
  agrees(
    from_jabba(
      stocks$iccat$swos,
      r.prior = c(0.42, 0.37), K.prior = c(2e5, 1), psi.prior = c(1, 0.1), fixed.obsE = 0.2
    ),
    rbind(
      c(14680, 12850, 16340), c(108200, 74150, 168000), c(0.6853, 0.5139, 0.9242),
      c(1.021, 0.7211, 1.447)
    )
  )
})
