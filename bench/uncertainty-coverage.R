# The coverage of each method's 95% intervals over simulated stocks, and the sampler's calibration.
# An argument sets the number of stocks; the ranks have three times as many.
source("bench/_timing.R")
source("tests/testthat/helper-reference.R")
stocks <- as.integer(c(commandArgs(trailingOnly = TRUE), 1000)[1])
each_stock <- function(count, run) {
  do.call(rbind, parallel::mclapply(seq_len(count), mc.cores = 2, function(seed) {
    set.seed(seed)
    suppressWarnings(run())
  }))
}

coverage <- function(simulate, fitter) {
  covered <- each_stock(stocks, function() {
    r <- stats::runif(1, 0.2, 0.7)
    data <- simulate(r)
    truth <- c(msy = 250 * r, b_bmsy = attr(data, "biomass")[41] / 500)
    fit <- fitter(data)
    boot <- bootstrap_fit(fit, 199, threads = 1)
    limits <- list(
      hessian = confint(fit, names(truth)),
      profile = confint(fit, names(truth), method = "profile"),
      bootstrap = confint(boot, names(truth)),
      bias_corrected = confint(boot, names(truth), interval = "bias_corrected"),
      posterior = confint(sample_posterior(fit, 1, 500, warmup = 200, threads = 1), names(truth))
    )
    unlist(lapply(limits, function(limit) limit[, 1] <= truth & truth <= limit[, 2]))
  })
  stopifnot(is.logical(covered), nrow(covered) == stocks)
  round(100 * colMeans(covered), 1)
}
print(cbind(
  observation_error = coverage(simulate_stock, fit_production),
  state_space = coverage(simulate_noisy_stock, fit_state_space)
))

# With parameters drawn from the priors, the truth's rank among the draws is uniform. A stock that
# cannot give the fixed catches is drawn again, as the posterior assumes that it could.
priors <- list(
  r = prior_lognormal(0.35, 0.3), K = prior_lognormal(1000, 0.25), q = prior_lognormal(0.01, 0.5),
  sigma_obs = prior_lognormal(0.12, 0.4), sigma_proc = prior_lognormal(0.06, 0.5)
)
catch <- c(seq(20, 120, length.out = 15), rep(45, 10))
rank_truth <- function(unseen) {
  repeat {
    p <- lapply(
      priors, function(prior) stats::rlnorm(1, log(prior$parameters[1]), prior$parameters[2])
    )
    x <- exp(stats::rnorm(1, 0, p$sigma_proc))
    for (t in 1:25) {
      x[t + 1] <- max(
        x[t] + p$r * x[t] * (1 - x[t]) - catch[t] / p$K, 0
      ) * exp(stats::rnorm(1, 0, p$sigma_proc))
    }
    if (all(x > 0)) break
  }
  data <- data.frame(
    year = 1:25, catch, cpue = p$q * p$K * x[1:25] * exp(stats::rnorm(25, 0, p$sigma_obs))
  )
  data$cpue[seq_len(unseen)] <- NA
  draws <- sample_posterior(
    fit_state_space(data, priors = priors), 1, 495, warmup = 200, threads = 1
  )
  truth <- c(unlist(p), msy = p$r * p$K / 4, b_bmsy = 2 * x[26])
  colSums(sweep(as.data.frame(draws)[seq(5, 495, 5), names(truth)], 2, truth, "<"))
}
cat("P-values of a chi-squared test that the ranks are uniform over ten bins\n")
print(sapply(c(whole_index = 0, late_index = 17), function(unseen) {
  ranks <- each_stock(3 * stocks, function() rank_truth(unseen))
  round(apply(ranks %/% 10, 2, function(bin) stats::chisq.test(tabulate(bin + 1, 10))$p.value), 3)
}))
