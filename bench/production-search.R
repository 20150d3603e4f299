# How often the default call finds the best known optimum of a real stock, and how often it admits
# that the data do not determine the model.
source("bench/_timing.R")
folder <- Sys.getenv("SURPLUS_OUTSIDE_DATA")
skip_unless(file.exists(file.path(folder, "european-stocks.csv")), "no European stocks.")

stocks <- utils::read.csv(file.path(folder, "european-stocks.csv"))
names(stocks) <- c("stock", "year", "catch", "cpue")
stocks <- split(stocks, stocks$stock)
best <- utils::read.csv(file.path(folder, "european-stocks-best.csv"))

fit_all <- function(...) {
  fits <- lapply(stocks[best$stock], function(stock) suppressWarnings(fit_production(stock, ...)))
  do.call(rbind, lapply(fits, glance))
}
share <- function(label, is_met) cat(sprintf("%s: %d of %d\n", label, sum(is_met), length(is_met)))

default <- fit_all()
is_best <- default$logLik > best$loglik - 0.01
share("Interior optima reached", is_best[best$interior])
share("Edge optima reached", is_best[!best$interior])
share("Edge stocks not called identifiable", !default$identifiable[!best$interior])
share("Interior stocks called identifiable", default$identifiable[best$interior])

models <- expand.grid(
  shape = c("schaefer", "fox", "estimate"), initial = list(1, "estimate"),
  dynamics = c("discrete", "catch_first"), stringsAsFactors = FALSE
)
compared <- do.call(rbind, .mapply(function(...) {
  cbind(fit_all(...), denser = fit_all(..., thoroughness = 3)$logLik)
}, models, NULL))
is_best <- compared$logLik > compared$denser - 0.01
share("Fits of 12 models that match a search 3 times as dense", is_best)
share("The same, among fits called identifiable", is_best[compared$identifiable])
