# The sampler against long runs of JAGS, on real stocks whose catches begin long before their index.
source("bench/_timing.R")
source("bench/_assessed-stocks.R")
options(cli.progress_show_after = Inf)
stocks <- observed_stocks()[c("wc.canary", "wc.darkblotched", "pok.27.3a46", "sol.27.7fg")]
skip_unless(length(stocks) > 0, "no assessed stocks.")
skip_unless(requireNamespace("rjags", quietly = TRUE), "rjags is not installed.")

# Those of peer_state_space.jags. The catches are put in a unit that suits them.
priors <- list(
  r = prior_lognormal(0.25, 0.5), K = prior_lognormal(250, 0.5), q = prior_lognormal(1, 1000),
  sigma_proc = prior_lognormal(0.05, 0.5), sigma_obs = prior_lognormal(0.1, 0.5)
)

compare <- function(name) {
  set.seed(1)
  stock <- stocks[[name]]
  data <- data.frame(year = stock$year, catch = 30 * stock$catch / max(stock$catch))
  data$cpue <- stock[[3]] / mean(stock[[3]], na.rm = TRUE)
  fit <- suppressWarnings(fit_state_space(data, priors = priors))
  ours <- suppressWarnings(sample_posterior(fit, draws = 10000, threads = 1))
  years <- nrow(data)
  unseen <- which(!is.na(data$cpue))[1] - 5
  model <- rjags::jags.model(
    "bench/peer_state_space.jags",
    list(catches = data$catch, y = c(log(data$cpue), NA), n = years + 1),
    list(
      log_product = log(150), log_ratio = log(1500), log_qk = 0, z = rep(-0.3, years + 1),
      .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1
    ),
    quiet = TRUE
  )
  stats::update(model, 2e4, progress.bar = "none")
  states <- sprintf("z[%d]", c(unseen, years))
  names <- c("r", "K", "sigma_proc", "sigma_obs")
  theirs <- rjags::coda.samples(model, c(names, states), 4e5, 20, progress.bar = "none")[[1]]
  theirs <- cbind(log(theirs[, names]), theirs[, states])
  outputs <- fit$quantities$quantity
  values <- ours$values[, c(match(names, outputs), which(outputs == "depletion")[c(unseen, years)])]
  probabilities <- c(0.05, 0.5, 0.95)
  by_column <- function(draws, of) apply(draws, 2, of, probabilities, names = FALSE)
  gaps <- by_column(values, stats::quantile) - by_column(theirs, stats::quantile)
  errors <- sqrt(
    by_column(values, posterior::mcse_quantile)^2 + by_column(theirs, posterior::mcse_quantile)^2
  )
  sprintf(
    "%s, %d years before the index: of 18 quantiles, %d are within two Monte Carlo errors. %s",
    name, unseen + 4, sum(abs(gaps) < 2 * errors), sprintf(
      "Largest gap %.1f errors, %.1f%%. Effective draws %.0f and %.0f; %.2f%% divergent",
      max(abs(gaps / errors)), 100 * max(abs(gaps)), min(ours$diagnostics$ess_bulk),
      min(apply(theirs, 2, posterior::ess_bulk)), 100 * mean(ours$sampler$divergent)
    )
  )
}
writeLines(unlist(parallel::mclapply(names(stocks), compare, mc.cores = 2, mc.preschedule = FALSE)))
