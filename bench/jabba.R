# from_jabba() beside JABBA's model in JAGS on two real assessments, each on one core: effective
# draws a second, and agreement. SURPLUS_JABBA_ITERATIONS sets the length of each of JAGS's two
# chains. JABBA is quickest without its default error in the catches, so speed is measured both
# ways. JAGS's glm module changes none of its draws.
source("bench/_timing.R")
path <- file.path(Sys.getenv("SURPLUS_OUTSIDE_DATA"), "jabba", "iccat.rdata")
skip_unless(requireNamespace("JABBA", quietly = TRUE), "JABBA is not installed")
skip_unless(file.exists(path), "SURPLUS_OUTSIDE_DATA does not hold JABBA's data")
load(path)
grDevices::pdf(NULL)
invisible(loadNamespace("posterior"))
iterations <- as.integer(Sys.getenv("SURPLUS_JABBA_ITERATIONS", "300000"))

assessments <- list(
  Swordfish = c(iccat$swos, list(
    model.type = "Schaefer", r.prior = c(0.42, 0.37), K.prior = c(2e5, 1), psi.prior = c(1, 0.1),
    fixed.obsE = 0.2
  )),
  `Blue marlin` = c(iccat$bum, list(
    model.type = "Pella", BmsyK = 0.36, K.prior = c(50000, 2), r.prior = c(0.098, 0.18),
    psi.prior = c(1, 0.25), fixed.obsE = 0.25, proc.dev.all = FALSE, sigma.proc = 0.07
  ))
)

silently <- function(code) {
  utils::capture.output(suppressWarnings(suppressMessages(withr::with_tempdir(result <- code))))
  result
}

# MSY, K and the status in the last year of catch, with a row for each draw.
our_draws <- function(posterior) {
  draws <- posterior::as_draws_df(posterior)
  year <- max(posterior$fit$data$year)
  names <- c("msy", "K", sprintf("%s_by_year[%d]", c("b_bmsy", "f_fmsy"), year))
  stats::setNames(as.data.frame(draws)[names], c("msy", "K", "b_bmsy", "f_fmsy"))
}

# fit_jabba() shuffles its draws, which hides their autocorrelation, so JAGS is called directly.
# That also spares JABBA the cost of its summaries.
run_jags <- function(input, iterations) {
  folder <- withr::local_tempdir()
  JABBA::jabba2jags(input, folder)
  data <- input$jagsdata
  starts <- lapply(1:2, function(chain) {
    list(
      K = 2 * data$K.pr[1], r = data$r.pr[1], q = colMeans(data$I, na.rm = TRUE) / data$K.pr[1],
      .RNG.name = "base::Mersenne-Twister", .RNG.seed = chain
    )
  })
  model <- rjags::jags.model(file.path(folder, "JABBA.jags"), data, starts, 2, quiet = TRUE)
  stats::update(model, 4000, progress.bar = "none")
  nodes <- c(
    msy = "MSY", K = "K", b_bmsy = sprintf("BtoBmsy[%d]", data$N),
    f_fmsy = sprintf("HtoHmsy[%d]", data$N), r = "r", variance = "sigma2",
    depletion = sprintf("P[%d]", data$N + 1)
  )
  chains <- rjags::coda.samples(
    model, nodes, iterations, iterations %/% 10000, progress.bar = "none"
  )
  stats::setNames(as.data.frame(do.call(rbind, chains)[, nodes]), names(nodes))
}

effective_sizes <- function(draws, chains) {
  vapply(draws, function(x) posterior::ess_bulk(matrix(x, ncol = chains)), numeric(1))
}

# Returns JAGS's draws.
compare_speeds <- function(label, input, iterations) {
  theirs <- system.time(peer <- run_jags(input, iterations))[["user.self"]]
  ours <- system.time(posterior <- from_jabba(input, threads = 1))[["user.self"]]
  our_sizes <- effective_sizes(our_draws(posterior), 4)
  their_sizes <- effective_sizes(peer[1:4], 2)
  cat(sprintf(
    "%s: %.0f effective draws in %.1f s, against %.0f in %.0f s\n", label, min(our_sizes), ours,
    min(their_sizes), theirs
  ))
  report_ratio("  A draw of the worst quantity", ours / min(our_sizes), theirs / min(their_sizes))
  best <- which.max(their_sizes / our_sizes)
  report_ratio(
    sprintf("  A draw of %s, where JABBA does best", names(best)), ours / our_sizes[best],
    theirs / their_sizes[best]
  )
  invisible(peer)
}

# The gap between two estimates of a quantile or a mean, in their joint Monte Carlo errors.
compare <- function(name, ours, theirs, share = NULL) {
  both <- vapply(list(ours, theirs), function(x) {
    if (is.null(share)) {
      c(mean(x), posterior::mcse_mean(as.double(x)))
    } else {
      c(stats::quantile(x, share), posterior::mcse_quantile(x, share))
    }
  }, numeric(2))
  cat(sprintf(
    "  %-22s %9.5g against %9.5g: %+.1f errors\n", paste(name, share), both[1, 1], both[1, 2],
    -diff(both[1, ]) / sqrt(sum(both[2, ]^2))
  ))
}

# The status in the tenth year of a constant catch, in plain R.
project_jags <- function(draws, shape, catch) {
  x <- draws$depletion
  for (year in 1:9) {
    left <- x + draws$r / (shape - 1) * x * (1 - x^(shape - 1)) - catch / draws$K
    x <- pmax(left, 0.001) * exp(stats::rnorm(length(x), 0, sqrt(draws$variance)))
  }
  list(b_bmsy = x / shape^(1 / (1 - shape)), f_fmsy = catch / (draws$K * x) / (draws$r / shape))
}

compare_projections <- function(posterior, peer, shape, catch) {
  theirs <- project_jags(peer, shape, catch)
  ours <- lapply(
    project(posterior, catch, 10, draws = nrow(posterior$values))$values, function(x) x[, 10]
  )
  for (share in c(0.1, 0.5, 0.9)) compare("b_bmsy in year 10", ours$b_bmsy, theirs$b_bmsy, share)
  is_green <- function(status) status$b_bmsy > 1 & status$f_fmsy < 1
  compare(sprintf("green at %.0f", catch), is_green(ours), is_green(theirs))
}

set.seed(1)
for (name in names(assessments)) {
  build <- function(...) silently(do.call(JABBA::build_jabba, c(assessments[[name]], list(...))))
  compare_speeds(paste(name, "with exact catches"), build(add.catch.CV = FALSE), iterations %/% 3)
  input <- build()
  peer <- compare_speeds(name, input, iterations)
  posterior <- from_jabba(input, draws = 5000)
  drawn <- our_draws(posterior)
  for (quantity in names(drawn)) {
    for (share in c(0.025, 0.5, 0.975)) compare(
      quantity, drawn[[quantity]], peer[[quantity]], share
    )
  }
  compare_projections(posterior, peer, input$jagsdata$mu.m, utils::tail(input$jagsdata$TC, 1))
}
