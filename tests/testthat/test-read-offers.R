offers_in <- function(lines, ...) {
  path <- text_file(lines)
  error <- expect_error(read_stock(path, ...), class = "surplus_error")
  text <- conditionMessage(error)
  calls <- rev(grep("^  read_stock\\(", strsplit(text, "\n")[[1]], value = TRUE))
  list(
    text = gsub("\\s+", " ", text),
    stocks = lapply(calls, function(call) suppressMessages(eval(str2lang(call))))
  )
}

test_that("an offer says what it takes each column for, and what it leaves out", {
  found <- with(fishery, offers_in(csv_lines(
    "Year,Recreational catch,Recreational catch PSE,Commercial catch,CPUE",
    year, other, days / 5, catch, cpue
  )))
  expect_length(found$stocks, 1)
  expect_equal(found$stocks[[1]]$catch, fishery$catch + fishery$other)
  expect_match(found$text, "sum of `Recreational catch` and `Commercial catch` for the catch")
  expect_match(found$text, "`CPUE` for an index. It leaves out `Recreational catch PSE`")
})

test_that("two readings are both offered", {
  found <- with(fishery, offers_in(
    csv_lines("Year,Official catch,Revised catch,CPUE", year, catch, other, cpue)
  ))
  expect_equal(lapply(found$stocks, `[[`, "catch"), list(fishery$catch, fishery$other))

  found <- with(fishery, offers_in(c(
    "Year,Country,Gear,Catch", rows(year, "Spain", "Trawl", catch),
    rows(year, "Spain", "Seine", other), rows(year, "France", "Trawl", days)
  )))
  expect_length(found$stocks, 2)
  expect_equal(found$stocks[[1]]$catch, with(fishery, catch + other + days))
  expect_equal(found$stocks[[2]]$Spain$catch, with(fishery, catch + other))
})

test_that("no call is offered where none gives good data", {
  files <- with(fishery, list(
    csv_lines("Year,Catch,ln(CPUE)", year, catch, round(log(5 * cpue), 3)),
    csv_lines("Year,C,E", year, catch, days),
    c("Year,Type,Value", rows(year, "C", catch), rows(year, "I", cpue)),
    csv_lines("Year,Catch,CPUE,Catch,CPUE", year, catch, cpue, other, survey)
  ))
  for (lines in files) expect_length(offers_in(lines)$stocks, 0)
})

test_that("one offer settles every doubt, or the error names what lies beyond", {
  headings <- "Year,Catch trawl,Catch seine,Acoustic biomass"
  found <- with(fishery, offers_in(csv_lines(headings, year, catch, other, survey)))
  expect_equal(found$stocks[[1]]$catch, fishery$catch + fishery$other)
  expect_equal(found$stocks[[1]]$index_acoustic_biomass, fishery$survey)
  found <- with(fishery, offers_in(csv_lines(headings, year, catch, replace(other, 3, -5), survey)))
  expect_length(found$stocks, 0)
  expect_match(found$text, "Beyond that: `Catch seine` is -5 in row 4")
})

test_that("an offer takes no F or recruits for an index, and adds no table to its copy", {
  found <- with(fishery, offers_in(
    csv_lines("Year,Landings,Recruits,SSB,F", year, catch, other, survey, days / 400)
  ))
  expect_equal(lapply(found$stocks, names), list(c("year", "catch", "index_ssb")))
  table <- with(fishery, csv_lines("Year,Catch,CPUE", year, catch, cpue))
  expect_s3_class(offers_in(c(table, table))$stocks[[1]], "surplus_stocks")
})

test_that("an offer does not give up the only index in order to add up the months", {
  months <- withr::with_seed(1, c(
    "Year,Month,Catch,CPUE",
    rows(rep(2010:2012, each = 12), 1:12, sample(5:50, 36, TRUE), round(runif(36, 1, 5), 2))
  ))
  found <- offers_in(months)
  expect_length(found$stocks, 1)
  expect_equal(sum(!is.na(found$stocks[[1]]$cpue)), 36)
})

test_that("the effort of a part of the catch gives an index, and is not the stock's", {
  stock <- with(fishery, rows_of(csv_lines(
    "Year,Total catch (t),Sampled catch (t),Sampled effort (days)", year, catch, other / 4, days
  ), catch = "Total catch (t)"))
  expect_equal(stock$catch, fishery$catch)
  expect_null(stock[["effort"]])
  expect_equal(stock$cpue_sampled, fishery$other / 4 / fishery$days)
})

test_that("an ASPIC input is sent to its own reader", {
  path <- system.file("extdata", "albacore.inp", package = "surplus")
  expect_error(read_stock(path), "read_aspic", class = "surplus_error")
})
