continuous <- fit_spict(albacore_list(dteuler = 1 / 4))
discards <- data.frame(year = 1987:1989, landings = c(30, 20, 22), discards = c(7.5, 5.9, 3.3))
sheet <- advice_sheet(
  continuous,
  interval = 1991, last_tac = 24, last_advice = 22, discards = discards, units = "kt"
)

test_that("rounding is ICES's", {
  values <- c(0.35776, 0.34665, 0.20217, 0.12665, 0.001567, 0.002567, 0.013415, 1.168, 2.15678, 0)
  expect_equal(
    round_as_ices(values),
    c("0.36", "0.35", "0.20", "0.127", "0.00157", "0.0026", "0.0134", "1.17", "2.2", "0")
  )
  expect_equal(round_change(c(0.09546, -0.1234, 1.2, NA)), c("+9.5%", "-12.3%", "+120%", ""))
  skip_if_not_installed("icesAdvice")
  values <- c(withr::with_seed(1, exp(stats::runif(2000, -8, 5))), 0.1999, 0.0999, 0.2, 1, 9.99)
  expect_equal(round_as_ices(values), as.character(icesAdvice::icesRound(values)))
})

test_that("the summary has biomass on 1 January, the year's mean F and its catch", {
  steps <- trajectory(continuous)
  summary <- as.data.frame(sheet)
  expect_equal(summary$year, 1967:1990)
  expect_equal(summary$catch, c(albacore$catch, NA))
  in_1980 <- steps[floor(steps$year) == 1980, ]
  row <- summary[summary$year == 1980, ]
  expect_equal(row$b_bmsy_lower, in_1980$lower[in_1980$quantity == "b_bmsy"][1], tolerance = 1e-5)
  expect_equal(row$f_fmsy, mean(in_1980$estimate[in_1980$quantity == "f_fmsy"]))
  expect_equal(summary$discards[21:23], discards$discards)
})

test_that("the headline, the basis and the options are the advice's", {
  advice <- catch_advice(continuous, interval = 1991)$options
  expect_match(sheet$headline, sprintf("no more than %.1f kt in 1991", advice$catch[1]))
  expect_equal(as.double(sheet$tables$options$Catch), round(advice$catch, 1))
  interim <- subset(catch_advice(continuous, interval = 1990)$options, option == "Current F")
  expect_equal(sheet$basis$value[1:2], c(interim$catch, interim$f_fmsy))
  given <- advice_sheet(fit_state_space(albacore), interim = 20, interval = c(1991, 1993))
  expect_equal(given$basis$value[1], 20)
  expect_equal(nrow(given$tables$options), 2 * nrow(given$advice$options))
  expect_match(printed(given), "in 1991 and .* in 1992")
})

test_that("the graphs and the upload tables carry the rule's trigger and limit", {
  skip_on_cran()
  own <- advice_sheet(continuous, rule_hockey_stick(0.8, 0.25), units = "<t>")
  expect_equal(unlist(own$sag$info[c("MSYBtrigger", "Blim")]), c(MSYBtrigger = 0.8, Blim = 0.25))
  expect_equal(own$sag$info$CatchesLandingsUnits, "&lt;t&gt;")
  expect_equal(sort(ggplot2::layer_data(autoplot(own)[[3]], 3)$yintercept), c(0.25, 0.8))
  expect_equal(sheet$sag$info$AssessmentYear, 1990)
  expect_equal(sheet$sag$fishdata$High_StockSize, sheet$summary$b_bmsy_upper)
  expect_draws(autoplot(sheet))
})

test_that("a stock with no model has a sheet from its rule", {
  skip_on_cran()
  data <- transform(albacore, mean_length = 80 + 5 * sin(1:23))
  rfb <- advice_sheet(data, rule_rfb(c(l_inf = 120, k = 0.15), 65), last_advice = 24)
  expect_equal(rfb$summary$pressure, 78.75 / data$mean_length)
  expect_equal(rfb$sag$info$MSYBtrigger, 1.4 * min(data$cpue))
  chr <- advice_sheet(data, rule_chr(harvest_rate = 0.5))
  expect_equal(chr$summary$pressure, data$catch / data$cpue / 0.5)
  for (x in list(rfb, chr, advice_sheet(data, rule_rfb()))) expect_draws(autoplot(x))
  expect_draws(autoplot(rfb$advice))
  expect_refusal(advice_sheet(data, rule_index_trend()), "rule_rfb")
})

test_that("a sheet is written as a page, and as TAF's tables", {
  named <- advice_sheet(continuous, list(`<i>mine</i>` = rule_ices()))
  page <- report_page(named)
  expect_match(page, "&lt;i&gt;mine")
  expect_no_match(page, "<i>mine")
  skip_if_not_installed("TAF")
  folder <- withr::local_tempdir()
  TAF::write.taf(sheet$tables, dir = folder, quote = TRUE)
  saved <- utils::read.csv(file.path(folder, "options.csv"), colClasses = "character")
  expect_equal(unname(as.list(saved)), unname(as.list(sheet$tables$options)))
})

test_that("a fit that fails its checks gets no headline catch", {
  failed <- quietly(advice_sheet(quietly(fit_production(head(albacore, 7))), draws = 100))
  expect_match(printed(failed), "NOT RELIABLE.*No catch limit")
  expect_match(failed$tables$notes$Note[1], "NOT RELIABLE")
})

test_that("ICES's checklist is on the sheet, and its failures withhold the advice", {
  expect_match(printed(sheet), "ICES's checklist: ")
  checks <- data.frame(
    check = c("retrospective", "status_intervals"), status = c("warn", "fail"),
    finding = c("It changes.", "It is wide."), remedy = ""
  )
  expect_match(checklist_caution(checks, "fail"), "NOT RELIABLE.*Width of the status")
  doubted <- c(sheet[c("summary", "points")], list(doubt = checklist_caution(checks, "warn")))
  cautioned <- new_sheet(doubted, replace(sheet$advice, "caution", list(NULL)), NULL, NULL, "t")
  expect_match(printed(cautioned), "CAUTION.*Retrospective.*should be no more than")
  stock <- c(sheet[c("summary", "points")], list(caution = checklist_caution(checks, "fail")))
  expect_warning(withheld <- new_sheet(stock, sheet$advice, NULL, NULL, "t"), "NOT RELIABLE")
  expect_match(withheld$headline, "No catch limit")
  expect_match(printed(withheld), "Catch options (NOT RELIABLE)", fixed = TRUE)
  checks$accepted <- c(NA, "We know")
  expect_null(checklist_caution(checks, "fail"))
  expect_match(describe_checklist(checks), "It changes. It is wide. Accepted because: We know.")
})

test_that("the sheet of draws says that ICES's checklist was not run", {
  drawn <- withr::with_seed(1, bootstrap_fit(fit_production(albacore), 100))
  expect_match(printed(quietly(advice_sheet(drawn))), "was not run on these draws")
  expect_false(grepl("was not run", printed(sheet)))
})

test_that("a rejected fit's data still give the rb rule's sheet", {
  short <- head(albacore, 7)
  fallback <- expect_no_warning(advice_sheet(quietly(fit_production(short)), rule_rfb()))
  expect_equal(fallback$tables, advice_sheet(short, rule_rfb())$tables)
  expect_equal(advice_sheet(continuous, rule_rfb())$sag$info$StockCategory, 3)
})

test_that("the default rule follows the sheet's trigger, and `f` is an option", {
  own <- advice_sheet(continuous, f = 0.1, trigger = 1, limit = 0.2)
  wanted <- catch_advice(continuous, rule_hockey_stick(1, closure = 0.2, percentile = 35), f = 0.1)
  expect_equal(own$advice$options, wanted$options)
  expect_refusal(advice_sheet(continuous, rule_ices(), trigger = 1), "the rule's own is 0.5")
})
