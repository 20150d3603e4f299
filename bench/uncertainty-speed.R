# The state-space fit, the sampler and the bootstrap against their peers, each on one thread.
source("bench/_timing.R")
has <- function(package) requireNamespace(package, quietly = TRUE)
set.seed(1)

if (has("TMB")) {
  folder <- tempfile()
  dir.create(folder)
  file.copy("bench/peer_state_space.tmb", file.path(folder, "peer.cpp"))
  TMB::compile(file.path(folder, "peer.cpp"), flags = "-O2 -w", framework = "TMBad")
  dyn.load(TMB::dynlib(file.path(folder, "peer")))
  theirs <- function() {
    start <- list(
      log_r = log(0.3), log_k = log(250), log_q = log(0.25), log_sigma = log(0.1), z = rep(-0.5, 23)
    )
    data <- list(catches = albacore$catch, cpue = albacore$cpue, sigma_proc = 0.05)
    model <- TMB::MakeADFun(data, start, random = "z", DLL = "peer", silent = TRUE)
    best <- suppressWarnings(stats::nlminb(model$par, model$fn, model$gr))
    TMB::sdreport(model, getReportCovariance = FALSE)
    -best$objective
  }
  ours <- function() fit_state_space(albacore, priors = list(), fixed = list(sigma_proc = 0.05))
  stopifnot(abs(logLik(ours()) - theirs()) < 1e-4)
  times <- time_in_turns(list(ours, theirs), turns = 9)
  report_ratio("State-space fit, to TMB", times[1], times[2])
}

if (has("rjags")) {
  priors <- list(
    r = prior_lognormal(0.25, 0.5), K = prior_lognormal(250, 0.5),
    sigma_proc = prior_lognormal(0.05, 0.5), sigma_obs = prior_lognormal(0.1, 0.5)
  )
  loadNamespace("posterior")
  ours <- function(seed) {
    fit <- fit_state_space(albacore, priors = priors)
    min(sample_posterior(fit, draws = 5000, threads = 1)$diagnostics$ess_bulk)
  }
  theirs <- function(seed) {
    data <- list(catches = albacore$catch, y = log(albacore$cpue), n = 23)
    start <- list(
      log_product = log(75), log_ratio = log(830), log_qk = 4.1, z = log(albacore$cpue / 62),
      .RNG.name = "base::Mersenne-Twister", .RNG.seed = seed
    )
    model <- rjags::jags.model("bench/peer_state_space.jags", data, start, quiet = TRUE)
    names <- c("r", "K", "log_q", "sigma_proc", "sigma_obs")
    draws <- rjags::coda.samples(model, names, 2e5, progress.bar = "none")[[1]]
    min(apply(draws, 2, posterior::ess_bulk))
  }
  # One run's effective size varies by a fifth, so each takes five turns.
  totals <- Reduce(`+`, lapply(1:5, function(seed) {
    vapply(list(ours, theirs), function(run) {
      seconds <- system.time(size <- run(seed))[["elapsed"]]
      c(seconds, size)
    }, numeric(2))
  }))
  each <- totals[1, ] / totals[2, ]
  report_ratio("An effective draw of the worst parameter, to JAGS", each[1], each[2])
}

if (has("MQMF")) {
  fish <- as.matrix(transform(yellowfin, cpue = catch / effort)[c("year", "catch", "cpue")])
  best <- MQMF::fitSPM(log(c(0.25, 2.1e6, 2.2e6, 0.2)), fish)$estimate
  fit <- suppressWarnings(fit_production(yellowfin, initial = "estimate"))
  times <- time_in_turns(turns = 5, list(
    function() reference_points(suppressWarnings(bootstrap_fit(fit, 1000, threads = 1))),
    function() suppressWarnings(MQMF::spmboot(best, fish, iter = 20))
  ))
  report_ratio("A bootstrap replicate, to spmboot", times[1] / 1000, times[2] / 20)
}

stocks <- lapply(c(50, 500), function(years) replicate(5, cycling_stock(years), FALSE))
times <- time_in_turns(turns = 5, lapply(stocks, function(group) {
  function() suppressWarnings(lapply(group, fit_state_space))
}))
cat(sprintf("500 years cost %.1f times 50\n", times[2] / times[1]))

fit <- fit_state_space(swordfish)
before <- sum(gc(reset = TRUE)[, 2])
draws <- sample_posterior(fit)
cat(sprintf("A swordfish posterior peaks at %.0f MB more\n", sum(gc()[, 6]) - before))
