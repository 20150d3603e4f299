# SPiCT's and JABBA's defaults, run through our importers, against full assessments of real stocks.
# data-raw/learn.R scores assess() on the same stocks.
source("bench/_timing.R")
source("bench/_assessed-stocks.R")
options(cli.progress_show_after = Inf, width = 120)

stocks <- assessed_stocks()
skip_unless(length(stocks) > 0, "no assessed stocks.")

peers <- list(
  SPiCT = function(data) {
    seen <- lapply(data[-(1:2)], function(index) !is.na(index))
    from_spict(list(
      obsC = data$catch, timeC = data$year, obsI = unname(Map(`[`, data[-(1:2)], seen)),
      timeI = unname(lapply(seen, function(rows) data$year[rows]))
    ))
  },
  JABBA = function(data) from_jabba(data[1:2], data[-2], chains = 2, draws = 500, threads = 1)
)

for (name in names(peers)) {
  rows <- do.call(rbind, each_stock(stocks, function(stock) {
    set.seed(2)
    found <- tryCatch(
      suppressMessages(suppressWarnings(peers[[name]](stock$data))),
      surplus_error = function(error) NULL
    )
    compared_with(stock, found)
  }))
  cat("\n", name, " gave no answer for ", sum(is.na(rows$estimate)) / 3, " stocks\n", sep = "")
  print(score_by_group(rows), row.names = FALSE)
}
