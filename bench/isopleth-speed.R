# A 200 by 200 isopleth diagram of the plaice, against integrate() in plain R.
source("bench/_timing.R")

f <- seq(0.01, 2, length.out = 200)
ages <- seq(3.72, 14, length.out = 200)
plain_yield <- function(f, capture) {
  catch_rate <- function(age) {
    f * exp(-0.1 * (age - 3.72) - f * (age - capture)) * 2867 * (1 - exp(-0.095 * (age + 0.815)))^3
  }
  stats::integrate(catch_rate, capture, 15)$value
}
theirs <- function() mapply(plain_yield, rep(f, 200), rep(ages, each = 200))
ours <- function() {
  isopleths(yield_per_recruit(0.73, 0.1, 2867, 0.095, -0.815, 3.72, 3.72, age_max = 15), f, ages)
}
stopifnot(max(abs(ours()$surface$yield / theirs() - 1)) < 1e-6)

times <- time_in_turns(list(ours = ours, theirs = theirs), turns = 7)
report_ratio("Isopleths, to integrate()", times[["ours"]], times[["theirs"]], 50)
