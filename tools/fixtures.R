# Saves one small object of each class for the tests, as the installed release makes it. A file that
# exists is never replaced: it stands for what users saved.
library(surplus)
set.seed(1)
example <- function(name) system.file("extdata", name, package = "surplus")

short <- tail(swordfish, 22)[c("year", "catch", "cpue_late")]
fit <- fit_production(albacore)
other <- fit_production(albacore, "fox", priors = list(r = prior_lognormal(0.3, 0.5)))
equilibrium <- fit_equilibrium(shrimp, "fox", span = 4, before = "zero")
curve <- production_curve(r = 1, K = 100, q = 0.01)
mixing <- mixing_stocks(r = c(0.8, 0.5), K = c(1000, 2000), mixing = 0.3, q = 0.01)
areas <- predict(mixing, cbind(rep(c(20, 70, 10, 40), each = 6), rep(c(0, 15, 45, 10), each = 6)))
females <- subset(hake_growth, sex == "F")
per_recruit <- yield_per_recruit(1:5 / 10, 0.1, 2867, 0.095, -0.815, 3.72, 3.72, 15)
aged <- age_structured_equilibrium(swordfish_life_history, 0.4, 0.8, f = 0:5 / 10)
transition <- fit_transition(shrimp, "fox")
spict <- from_spict(list(
  obsC = albacore$catch, timeC = albacore$year, obsI = albacore$cpue, timeI = albacore$year,
  dteuler = 1 / 4, phases = list(logn = -1)
))

objects <- suppressWarnings(suppressMessages(list(
  production = other, state_space = fit_state_space(albacore), equilibrium = equilibrium,
  general = fit_production(albacore, objective = "absolute"), transition = transition,
  density_dependent = fit_density_dependent(yellowfin, beta = 0.4, span = 2),
  mixing_fit = fit_mixing(transform(areas$years, catch = catch * exp(0.03 * sin(1:48 * 5)))),
  growth = fit_growth(females), increments = fit_increments(females),
  length_weight = fit_length_weight(swordfish_life_history),
  recruitment = fit_recruitment(skeena_sockeye),
  catch_curve = fit_catch_curve(data.frame(age = 2:9, number = c(310, 205, 98, 61, 30, 19, 8, 5))),
  mortality = fit_mortality(data.frame(effort = 1:6, z = c(0.42, 0.48, 0.63, 0.69, 0.83, 0.87))),
  aspic_fit = fit_aspic(example("albacore.inp"), bootstrap = 10),
  bootstrap = bootstrap_fit(transition, 10),
  posterior = sample_posterior(fit_state_space(short), 2, 10),
  stock = read_stock(example("swordfish.csv")), aspic = read_aspic(example("albacore.inp")),
  stocks = as_stock(rbind(cbind(stock = "a", albacore), cbind(stock = "b", albacore))),
  many = fit_many(list(a = albacore, b = head(albacore, 2))),
  profile = profile(fit), retrospective = retrospective(fit, 2), hindcast = hindcast(fit, 2),
  residual_tests = residual_tests(fit), leave_one_out = leave_one_out(fit_production(swordfish)),
  checks = check_fit(fit), summary = summary(fit), variability = variability(equilibrium),
  spans = span_sensitivity(equilibrium, 2:3),
  study = compare_estimators(shrimp, c(msy = 5.6), shapes = "fox", replicates = 3),
  projection = project(fit, 15, 3, draws = 20), strategies = strategy_matrix(fit, c(10, 20), 3),
  scenarios = compare_scenarios(a = fit, b = other),
  ensemble = ensemble(a = transition, b = update(transition, shape = 2), draws = 100),
  prior = prior_beta(2, 3), rule = rule_ices(), index_options = index_options(timing = 0.5),
  curve = curve, mixing = mixing, mixing_yield = equilibrium_yield(mixing, 0:5 * 20),
  equilibria = equilibria(mixing, c(10, 10)), lagged = lagged_stock(curve, 2),
  course = predict(lagged_stock(curve, 2), 0.1, years = 3),
  change = changing_fishery(curve, production_curve(r = 1, K = 150, q = 0.01), 1:12 * 5, 7),
  per_recruit = per_recruit, isopleths = isopleths(per_recruit, 1:4 / 4, 4:8),
  total_yield = total_yield(per_recruit, list(steepness = 0.7, r0 = 1000), 0:5 / 20),
  continuous = fit_state_space(
    albacore,
    dynamics = "continuous", continuous = continuous_options(4),
    productivity = productivity_options(regimes = 1980)
  ),
  extended = fit_state_space(
    transform(albacore, catch = replace(catch, 5, NA)),
    indices = list(cpue = index_options(q_walk = 0.02)), annual = annual_options(0.1),
    productivity = productivity_options(1980), bounds = list(depletion_all = soft_bounds(0.02, 1.3))
  ),
  jabba = from_jabba(short[1:2], short[c(1, 3)], chains = 2, draws = 10),
  catch_only = from_jabba(short[1:2], b.prior = c(0.5, 0.2, NA, "bk"), chains = 2, draws = 10),
  assessment = assess(short, chains = 2, draws = 10),
  standard_effort = standardise_effort(data.frame(
    year = 1:4, gear = rep(c("Line", "Net"), each = 4), catch = c(5, 9, 4, 7, 30, 41, 22, 25),
    effort = c(10, 20, 12, 25, 9, 14, 10, 13)
  ), "log_linear"),
  evaluation = evaluate_rules(other, list(rule_ices(), 15), years = 3, replicates = 5),
  tuning = tune_rule(fit, rule_constant, c(5, 25), c(p_limit = 0.2), years = 3, replicates = 5),
  operating_model = operating_model(aged, creep = 0.02),
  procedure = rule_limited(rule_index_trend(), 0.2),
  spict = spict, advice = catch_advice(spict),
  sheet = advice_sheet(spict, interval = 1991, last_tac = 24, discards = 0.1, units = "kt"),
  bridge = bridge(fit_production(head(albacore, 21)), other),
  ages = fit_age_structured(short, aged, priors = list(msy = prior_lognormal(3e4, 0.3))),
  sized_assessment = assess(
    cbind(short, mean_weight = 60 + sin(1:22)),
    life_history = aged, chains = 2, draws = 10
  ),
  judged = define_status(accept_check(fit, "mase", "The index is noisy."), 0.8, years = 3),
  index_rule = rule_rfb(c(l_inf = 60, k = 0.15), 25), soft_bounds = soft_bounds(0.1, 1),
  annual_options = annual_options(0.1), continuous_options = continuous_options(4),
  productivity_options = productivity_options(1980),
  age_structured = aged, productivity = productivity(aged), rates = total_mortality(1000, 300)
)))

folder <- paste0("tests/testthat/fixtures/release-", packageVersion("surplus"))
dir.create(folder, showWarnings = FALSE)
for (name in names(objects)) {
  path <- file.path(folder, paste0(name, ".rds"))
  if (!file.exists(path)) saveRDS(objects[[name]], path, compress = "xz")
}
