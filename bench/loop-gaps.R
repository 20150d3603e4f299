# How far the closed loop's limits are from the advice of assess(), under ICES's rule: on a real
# stock's own data, and on a replicate's data 9 and 27 years later. Every fourth stock is used.
source("bench/_assessed-stocks.R")
library(surplus)
options(cli.progress_show_after = Inf)
quietly <- function(code) suppressMessages(suppressWarnings(code))

gaps_of <- function(data) {
  set.seed(1)
  stock <- tryCatch(quietly(assess(data)), surplus_error = function(error) NULL)
  if (is.null(stock) || any(stock$checks$status == "fail")) {
    return(NULL)
  }
  do.call(rbind, lapply(c(10, 28), function(years) {
    tested <- quietly(
      evaluate_rules(stock, rule_ices(), years = years, replicates = 4, check_later = TRUE)
    )
    if (length(tested$gaps)) cbind(years, tested$gaps)
  }))
}

stocks <- observed_stocks()
if (length(stocks)) {
  chosen <- stocks[seq(1, length(stocks), 4)]
  gaps <- do.call(rbind, lapply(chosen, gaps_of))
  sizes <- function(gaps) toString(round(100 * quantile(abs(gaps), c(0.5, 0.9), na.rm = TRUE)))
  today <- gaps[gaps$years == 10, ]
  cat(nrow(today), "of", length(chosen), "stocks. Median and 90th percentile of the gap, in %:\n")
  cat("Today, unscaled:", sizes(today$unscaled), "\nToday:", sizes(today$first), "\n")
  for (own in split(gaps, gaps$years)) {
    cat(sprintf(
      "%d years on: %s; %d checks failed, and the median gap is %+.0f%%\n", own$years[1] - 1,
      sizes(own$later), sum(is.na(own$later)), 100 * median(own$later, na.rm = TRUE)
    ))
  }
}
