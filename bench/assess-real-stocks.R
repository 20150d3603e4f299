# Does assess() finish and settle on real stocks, and how long does it take?
source("bench/_timing.R")
source("bench/_assessed-stocks.R")
options(cli.progress_show_after = Inf)

set.seed(1)
seconds <- replicate(5, system.time(assess(swordfish))[["elapsed"]])
cat(sprintf("Swordfish: %.1f s, and at most %.1f s\n", stats::median(seconds), max(seconds)))

timed_assessment <- function(data, ...) {
  set.seed(2)
  seconds <- system.time(found <- tryCatch(
    suppressMessages(suppressWarnings(assess(data, ..., threads = 1))),
    error = function(error) NULL
  ))[["user.self"]]
  data.frame(
    seconds, has_answer = !is.null(found), fails = any(found$checks$status == "fail"),
    rhat = max(found$diagnostics$rhat, 1)
  )
}

time_each <- function(stocks, ...) {
  do.call(rbind, each_stock(stocks, function(data) timed_assessment(data, ...)))
}

report_runs <- function(label, runs) {
  is_sound <- runs$has_answer & !runs$fails
  cat(sprintf(
    "%s: %d of %d answer, %d fail no check, %d have R-hat < 1.01. Median %.1f s, most %.1f s\n",
    label, sum(runs$has_answer), nrow(runs), sum(is_sound), sum(is_sound & runs$rhat < 1.01),
    stats::median(runs$seconds), max(runs$seconds)
  ))
}

path <- file.path(Sys.getenv("SURPLUS_OUTSIDE_DATA"), "european-stocks.csv")
if (file.exists(path)) {
  european <- stats::setNames(utils::read.csv(path), c("stock", "year", "catch", "index"))
  report_runs("European stocks", time_each(split(european, european$stock)))
}

stocks <- observed_stocks()
skip_unless(length(stocks) > 0, "no assessed stocks.")
with_sizes <- each_stock(Filter(function(stock) length(stock$ages), assessed_stocks()), \(stock) {
  life <- age_structured_equilibrium(stock$ages, steepness = 0.8)
  timed_assessment(cbind(stock$data, stock$series["mean_weight"]), life_history = life)
})
report_runs("ICES's stocks, with mean weights", do.call(rbind, with_sizes))
report_runs("Observed stocks", time_each(stocks))
report_runs("The same with the priors of 0.2.0", time_each(stocks, defaults = "0.2.0"))
