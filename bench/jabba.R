# from_jabba() beside JABBA on two real assessments: effective draws a second, and with
# SURPLUS_JABBA_ITERATIONS set to such as 400000, agreement with a long run. Both use one core.
source("bench/_timing.R")
path <- file.path(Sys.getenv("SURPLUS_OUTSIDE_DATA"), "jabba", "iccat.rdata")
skip_unless(requireNamespace("JABBA", quietly = TRUE), "JABBA is not installed")
skip_unless(file.exists(path), "SURPLUS_OUTSIDE_DATA does not hold JABBA's data")
load(path)
grDevices::pdf(NULL)
loadNamespace("posterior")
iterations <- as.integer(Sys.getenv("SURPLUS_JABBA_ITERATIONS", "30000"))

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

their_draws <- function(peer) {
  data.frame(
    msy = peer$refpts_posterior$MSY, K = peer$pars_posterior$K, b_bmsy = peer$kobe$stock,
    f_fmsy = peer$kobe$harvest
  )
}

least_size <- function(draws, chains) {
  min(vapply(draws, function(x) posterior::ess_bulk(matrix(x, ncol = chains)), numeric(1)))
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

compare_projections <- function(posterior, peer, catch) {
  future <- silently(JABBA::fw_jabba(
    peer, quant = "Catch", type = "abs", imp.values = catch, initial = catch, nyears = 10
  ))
  year <- max(peer$yr) + 10
  theirs <- future[future$year == year, ]
  ours <- project(posterior, catch, 10, draws = nrow(posterior$values))$values
  for (share in c(0.1, 0.5, 0.9)) {
    compare(paste("b_bmsy", year), ours$b_bmsy[, 10], theirs$stock, share)
  }
  compare(
    paste("green", year), ours$b_bmsy[, 10] > 1 & ours$f_fmsy[, 10] < 1,
    theirs$stock > 1 & theirs$harvest < 1
  )
}

set.seed(1)
for (name in names(assessments)) {
  input <- silently(do.call(JABBA::build_jabba, assessments[[name]]))
  thinning <- max(5, (iterations - 5000) %/% 5000)
  theirs <- system.time(peer <- silently(JABBA::fit_jabba(input, iterations, thinning)))[["elapsed"]]
  ours <- system.time(posterior <- from_jabba(input, threads = 1))[["elapsed"]]
  sizes <- c(least_size(our_draws(posterior), 4), least_size(their_draws(peer), 2))
  cat(sprintf(
    "%s: %.0f effective draws in %.1f s, against %.0f in %.0f s\n", name, sizes[1], ours, sizes[2], theirs
  ))
  report_ratio("An effective draw, to JABBA", ours / sizes[1], theirs / sizes[2], 100)
  if (iterations <= 30000) next
  posterior <- from_jabba(input, draws = 5000)
  for (quantity in names(their_draws(peer))) {
    for (share in c(0.025, 0.5, 0.975)) {
      compare(quantity, our_draws(posterior)[[quantity]], their_draws(peer)[[quantity]], share)
    }
  }
  compare_projections(posterior, peer, utils::tail(input$jagsdata$TC, 1))
}
