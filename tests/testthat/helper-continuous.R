# The continuous-time model in plain R, and stocks drawn from it.

fit_continuous <- function(data, ..., options = list()) {
  suppressMessages(quietly(fit_state_space(
    data, ...,
    dynamics = "continuous", continuous = do.call(continuous_options, options)
  )))
}

fit_spict <- function(inp, ...) suppressMessages(quietly(from_spict(inp, ...)))

albacore_list <- function(...) {
  inp <- list(obsC = albacore$catch, timeC = 1967:1989, obsI = albacore$cpue, timeI = 1967:1989)
  utils::modifyList(inp, list(...))
}

# A row for each of the year's `parts`, with a K of 1000. `r` may have a value for each year. The
# attribute `truth` has the biomass and F of every step.
simulate_continuous_stock <- function(years = 40, parts = 1, r = 0.6, season = 0, closed = NULL,
                                      sigma = c(proc = 0.05, obs = 0.08, catch = 0.05),
                                      steps = 16) {
  time <- (seq_len(years * steps) - 1) / steps
  level <- 0.3 * (1.05 - 0.85 * cos(2 * pi * time / (0.6 * years)))
  level <- level * exp(cumsum(stats::rnorm(length(time), sd = 0.03 / sqrt(steps))))
  f <- level * exp(season * sin(2 * pi * time)) * !floor(1980 + time) %in% closed
  rate <- rep(rep_len(r, years), each = steps)
  x <- rep(0.9, length(time))
  for (k in seq_len(length(time) - 1)) {
    drift <- rate[k] * (1 - x[k]) - f[k] - sigma[["proc"]]^2 / 2
    x[k + 1] <- x[k] * exp(drift / steps + stats::rnorm(1, sd = sigma[["proc"]] / sqrt(steps)))
  }
  first <- seq(1, length(time), by = steps / parts)
  seen <- function(values, name) values * exp(stats::rnorm(length(values), sd = sigma[[name]]))
  totals <- function(values) colSums(matrix(values / steps, steps / parts))
  data <- data.frame(
    year = 1980 + time[first], catch = seen(totals(1000 * x * f), "catch"),
    index = ifelse(time[first] %% 1 == 0, seen(10 * x[first], "obs"), NA),
    days = seen(totals(f) * 100, "obs")
  )
  structure(data, truth = list(biomass = 1000 * x, f = f))
}

# Minus the log of the joint density of a SPiCT list's data and of the states `u`, which are log B,
# log F and any seasonal or productivity terms, without priors. `p` has the parameters by our names.
plain_joint <- function(u, p, inp) {
  h <- inp$dteuler
  count <- length(u$b)
  time <- inp$timeC[1] + (seq_len(count) - 1) * h
  now <- -count
  normal <- function(x, mean, sd) -sum(stats::dnorm(x, mean, sd, log = TRUE))
  seasonal <- plain_seasons(u, p, inp, time)
  total <- seasonal$density
  f <- exp(u$f + seasonal$term)
  r <- rep(p$r, count)
  if (length(inp$MSYregime)) r[inp$MSYregime[seq_len(count)] == 1] <- p$r_regime1
  if (length(inp$logmcovariate)) {
    smooth <- stats::smooth.spline(inp$logmcovariatetime, inp$logmcovariate, spar = 0.5)
    r <- r * p$covariate_effect^predict(smooth, time)$y
  }
  if (length(u$w)) {
    r <- r * exp(u$w)
    total <- total + normal(u$w[1], 0, p$sigma_productivity / sqrt(2 * p$productivity_reversion)) +
      normal(u$w[-1], (1 - p$productivity_reversion * h) * u$w[now], p$sigma_productivity * sqrt(h))
  }
  x <- exp(u$b) / p$K
  growth <- if (p$shape == 1) -log(x) else (1 - x^(p$shape - 1)) / (p$shape - 1)
  total <- total +
    normal(u$b[-1], (u$b + h * (r * growth - f - p$sigma_proc^2 / 2))[now], p$sigma_proc * sqrt(h))
  sd_f <- sqrt(h) * ifelse(time[-1] >= c(inp$sdfsplityear, Inf)[1], p$sigma_f_late, p$sigma_f)
  mean_f <- u$f[now] - identical(inp$efforttype, 2) * sd_f^2 / 2
  if (identical(inp$effortmodel, "OU")) {
    mean_f <- mean_f + h * p$f_reversion * (log(p$f_mean) - u$f[now])
    total <- total + normal(u$f[1], log(p$f_mean), p$sigma_f / sqrt(2 * p$f_reversion))
  }
  over <- function(rate, starts, lengths) {
    sums <- cumsum(c(0, h * rate))
    sums[round((starts + lengths - time[1]) / h) + 1] - sums[round((starts - time[1]) / h) + 1]
  }
  observed <- function(values, mean, sd, is_robust) {
    if (!identical(is_robust, 1)) {
      return(normal(log(values), log(mean), sd))
    }
    density <- function(sd) stats::dnorm(log(values), log(mean), sd)
    wide <- density(sd * (1 + p$outlier_excess))
    -sum(log((density(sd) + p$outlier_odds * wide) / (1 + p$outlier_odds)))
  }
  catch <- over(f * exp(u$b), inp$timeC, inp$dtc)
  index <- p$q * exp(u$b[round((inp$timeI - time[1]) / h) + 1])
  if (length(inp$obsE)) {
    total <- total + observed(inp$obsE, over(f, inp$timeE, 1) / p$q_effort, p$sigma_effort, 0)
  }
  total + normal(u$f[-1], mean_f, sd_f) + observed(inp$obsI, index, p$sigma_obs, inp$robflagi) +
    observed(inp$obsC, catch, p$sigma_catch * inp$stdevfacC, inp$robflagc)
}

# The seasonal `term` at each step, and minus the log `density` of its random part.
plain_seasons <- function(u, p, inp, time) {
  h <- inp$dteuler
  if (inp$seasontype == 2) {
    turn <- exp(-p$season_damping * h + 2i * pi * h)
    z <- complex(real = u$s, imaginary = u$partner)
    errors <- z[-1] - turn * z[-length(z)]
    sd <- p$sigma_season * sqrt((1 - exp(-2 * p$season_damping * h)) / (2 * p$season_damping))
    density <- -sum(stats::dnorm(c(Re(errors), Im(errors)), 0, sd, log = TRUE))
    return(list(term = u$s, density = density))
  }
  if (inp$seasontype == 0) {
    return(list(term = 0, density = 0))
  }
  # The three pieces of a quadratic B-spline.
  season <- floor(4 * time) %% 4
  late <- (4 * time) %% 1
  coefficient <- function(j) log(c(1, p$season_2, p$season_3, p$season_4))[(season + j) %% 4 + 1]
  term <- coefficient(0) * (1 - late)^2 / 2 + coefficient(1) * (0.5 + late * (1 - late)) +
    coefficient(2) * late^2 / 2
  if (inp$seasontype == 1) {
    return(list(term = term, density = 0))
  }
  rho <- p$season_persistence / (1 + p$season_persistence)
  first <- 1:4
  density <- -sum(
    stats::dnorm(u$s[first], 0, p$sigma_season, log = TRUE),
    stats::dnorm(
      u$s[-first], rho * utils::head(u$s, -4), p$sigma_season * sqrt(1 - rho^2), log = TRUE
    )
  )
  list(term = term + u$s[floor(4 * (time - time[1])) + 1], density = density)
}

# Short lists that between them have every option, with no priors but on the first states.
continuous_variants <- function() {
  withr::local_seed(3)
  data <- simulate_continuous_stock(5, parts = 4, season = 0.5)
  base <- list(
    obsC = data$catch, timeC = data$year, dtc = 0.25, stdevfacC = rep_len(1:2, 20), dteuler = 1 / 8,
    obsI = stats::na.omit(data$index)[1:5], timeI = 1980:1984 + 0.5, seasontype = 0, stabilise = 0,
    priors = c(
      lapply(c(logn = 1, logalpha = 1, logbeta = 1, logsdm = 1, logpsi = 1), \(x) c(0, 1, 0)),
      list(logbkfrac = c(-0.2, 0.3), logF = c(-2, 0.5, 1, 1980))
    )
  )
  yearly <- function(x) colSums(matrix(x, 4))
  variants <- list(
    annual = list(
      obsC = yearly(data$catch)[-3], timeC = c(1980:1981, 1983:1984), dtc = 1, stdevfacC = 1,
      obsE = yearly(data$days), timeE = 1980:1984, efforttype = 2, sdfsplityear = 1982
    ),
    spline = list(
      seasontype = 1, robflagc = 1, robflagi = 1, MSYregime = rep(1:2, c(20, 29)),
      effortmodel = "OU"
    ),
    oscillator = list(
      seasontype = 2, logmcovariate = c(1, 0, 2, 1, -1), logmcovariatetime = 1980:1984
    ),
    deviations = list(
      seasontype = 3, timevaryinggrowth = TRUE, obsE = yearly(data$days), timeE = 1980:1984
    )
  )
  lapply(variants, function(variant) utils::modifyList(base, variant))
}

# A variant's model, with `parameters` and `states` near its optimum, in the core's units.
variant_point <- function(inp, shape = 1.4) {
  model <- spict_model(list(inp = check_spict_fields(inp)))
  known <- c(
    K = log(4), r = log(0.6), shape = log(shape), sigma_proc = -2, sigma_f = -1, q = -1.3,
    q_effort = -1.3, r_regime1 = -1, covariate_effect = 0.1, season_2 = 0.3, season_3 = 0.2,
    season_4 = -0.3, outlier_excess = 1, season_persistence = 0.4
  )
  names <- model$parameters$name
  parameters <- ifelse(names %in% names(known), known[names], -1.5 * (names != ""))
  steps <- sum(model$outputs$quantity == "catch_rate")
  start <- rep(c(-0.3, -1.3, 0, 0, 0)[seq_len(model$states_per_step)], steps)
  c(
    list(model = model, parameters = unname(parameters)),
    engine_mode(model$setup, parameters, start)
  )
}
