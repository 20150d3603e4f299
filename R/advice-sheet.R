#' The advice sheet
#'
#' Gathers what an ICES advice sheet holds: the headline, its basis, the catch options, the
#' reference points and the annual summary. `plot()` draws the standard graphs, and [write_report()]
#' puts the whole sheet on one page.
#'
#' In the summary, biomass is that on 1 January, and F is each year's mean. Under the rfb and chr
#' rules, the index stands for biomass. Fishing pressure is then the reference length over the mean
#' length, or the harvest rate over its target.
#'
#' ICES rounds to two significant figures, or three if the first is a 1. Catches are rounded to
#' whole units, or further if that would leave the advice with under three figures.
#'
#' @section Files for ICES:
#' `TAF::write.taf(sheet$tables, dir = "report", quote = TRUE)` saves the rounded tables. The
#' icesSAG package makes the upload file from `sheet$sag`, with the details that only you know:
#'
#' ```
#' own <- list(StockCode = "bll.27.3a47de", ContactPerson = "you@example.org")
#' info <- do.call(icesSAG::stockInfo, c(own, sheet$sag$info))
#' fishdata <- do.call(icesSAG::stockFishdata, sheet$sag$fishdata)
#' icesSAG::writeSAGxml(info, fishdata, "sag.xml")
#' ```
#'
#' The category, the model's type and its name are codes in ICES's vocabularies. We fill them in as
#' for a SPiCT or category 3 assessment, so check them in `sheet$sag$info`. Nothing here uses the
#' network.
#'
#' @section Checks:
#' A continuous-time fit is put through [ICES's checklist][check_fit], and the sheet gives each
#' finding. A lack of convergence or of standard errors fails it, as do intervals that are too wide.
#' The headline then gives no catch, and the options are marked NOT RELIABLE, unless you
#' [accept][accept_check] the check. The other checks, such as the retrospective, are for the group
#' to judge: they put a caution on the sheet. The checklist does not apply to draws, and their sheet
#' says so. A fit that is not reliable can still be given with `rule_rfb()` or `rule_chr()`, which
#' then read its data.
#'
#' @inheritParams catch_advice
#' @param rule As for [catch_advice()]. By default ICES's rule, with this `trigger` and `limit`.
#' @param f More values of F to list as options.
#' @param ... Passed to [catch_advice()], such as `interval`, `interim`, `last_tac`, `last_advice`
#'   and `discards`. For the plot, must be empty.
#' @param units The unit of catch, such as `"t"`. By default, as for [write_report()].
#' @param trigger,limit MSY Btrigger and Blim, over Bmsy. By default those of the first rule if it
#'   is a hockey stick, or else ICES's 0.5 and 0.3.
#' @param f_limit Flim over Fmsy.
#' @param object A sheet.
#' @return A sheet, which is a list:
#' * `summary`, which `as.data.frame()` gives: for each `year`, the `catch` with any `landings` and
#'   `discards`, and `b_bmsy`, `f_fmsy`, `biomass` and `f` with their 95% limits. Without a model,
#'   it has the `index` and the `pressure`.
#' * `headline`, and the `advice` from [catch_advice()].
#' * `tables`: the `notes`, `basis`, `options`, `reference_points` and `summary`, as rounded text.
#' * `sag`: the `info` and `fishdata` for icesSAG.
#' @examples
#' fit <- fit_state_space(albacore, dynamics = "continuous")
#' sheet <- advice_sheet(fit, interval = 1991, last_tac = 24, discards = 0.05, units = "kt")
#' sheet
#' plot(sheet)
#' @export
advice_sheet <- function(fit, rule = NULL, ..., f = NULL, units = NULL, trigger = NULL,
                         limit = NULL, f_limit = 1.7) {
  check_label(units, "units")
  stick <- if (length(rule)) as_procedures(rule, "rule")[[1L]]$stick
  points <- sheet_points(stick, trigger, limit, f_limit)
  rule <- rule %||% rule_hockey_stick(points$value[1L], closure = points$value[2L], percentile = 35)
  rules <- as_procedures(rule, "rule")
  data <- data_alone(fit)
  if (rules[[1L]]$kind %in% c("rfb", "chr")) {
    if (length(c(trigger, limit)) || !missing(f_limit)) {
      abort_input("The reference points of ICES's {ices_rule_name(rules[[1]])} rule are its own.")
    }
    # A model that is rejected has no bearing on these rules.
    is_rejected <- is.null(data) && is_unreliable(stock_view(fit)$caution)
    data <- data %||% yearly_data(fit)
    if (is_rejected) fit <- data
    advice <- catch_advice(fit, rule, ..., f = f)
    stock <- sheet_of_data(data, rules, advice)
  } else if (length(data)) {
    abort_input("Without a model, a sheet's first rule must be {.fn rule_rfb} or {.fn rule_chr}.")
  } else {
    advice <- catch_advice(fit, rule, ..., f = f)
    stock <- sheet_of_model(fit, advice, list(...), points)
  }
  about <- if (is.data.frame(data)) attr(data, "stock") else about_stock(fit)
  discards <- discard_plan(list(...)[["discards"]], list(...)[["discard_survival"]] %||% 0)
  new_sheet(stock, advice, discards, about, units %||% unit_of(list(about = about), "catch"))
}

new_sheet <- function(stock, advice, discards, about, units) {
  summary <- stock$summary
  if (length(discards$table)) {
    rows <- match(summary$year, discards$table$year)
    summary[c("landings", "discards")] <- discards$table[rows, c("landings", "discards")]
  }
  sheet <- new_result(
    "surplus_sheet",
    summary = summary, advice = advice, points = stock$points,
    status = c(stock$status, advice[["doubt"]]),
    basis = rbind(stock$basis, rule_basis(advice, discards$rate)),
    caution = stock[["caution"]] %||% advice$caution %||% stock[["doubt"]], units = units,
    about = about
  )
  sheet$headline <- sheet_headline(sheet)
  sheet$tables <- rounded_tables(sheet)
  sheet$sag <- sag_tables(sheet, stock$sag)
  warn_of_caution(stock)
  sheet
}

# A row for each reference point, with the `quantity` that it is a `value` of.
sheet_points <- function(stick, trigger, limit, f_limit) {
  own <- if (isTRUE(stick$trigger >= 0.05)) stick$trigger
  if (length(trigger) && length(own) && !isTRUE(all.equal(trigger, own))) {
    abort_input("{.arg trigger} is {trigger}, but the rule's own is {own}.")
  }
  trigger <- check_number(trigger %||% own %||% 0.5, "trigger", above = 0, at_most = 5)
  closure <- max(stick$closure, stick$limit, 0)
  limit <- limit %||% if (closure > 0) closure else min(0.3, trigger)
  new_table(
    point = c("MSY Btrigger", "Blim", "Fmsy", "Flim"),
    quantity = c("b_bmsy", "b_bmsy", "f_fmsy", "f_fmsy"),
    value = c(
      trigger, check_number(limit, "limit", above = 0, at_most = 5), 1,
      check_number(f_limit, "f_limit", at_least = 1, at_most = 20)
    )
  )
}

rule_basis <- function(advice, rate) {
  terms <- advice$terms[advice$terms$option == advice$options$option[1L], ]
  titles <- sub("^(the )?(.)", "\\U\\2", unname(term_titles[terms$term]), perl = TRUE)
  kinds <- ifelse(grepl("^(last|interim|before)_", terms$term), "catch", "ratio")
  # These are carried on to later years, so they keep their figures.
  kinds[terms$term %in% c("trigger", "harvest_rate", "mean_length")] <- "exact"
  rbind(
    new_table(variable = titles, value = as.double(terms$value), kind = as.character(kinds)),
    if (length(rate)) new_table(variable = "Discard rate", value = rate, kind = "share")
  )
}

sheet_headline <- function(sheet) {
  advice <- sheet$advice
  if (is_unreliable(sheet$caution)) {
    return("No catch limit should rest on this assessment.")
  }
  years <- advice$years[advice$years$option == advice$options$option[1L], ]
  if (anyNA(years$catch)) {
    return("The stock cannot give the catch that the rule sets.")
  }
  periods <- if (nrow(years) > 1L) time_label(years$year) else format_interval(advice$interval)
  amounts <- function(values) {
    text <- prettyNum(round_catches(values, advice), big.mark = ",")
    text <- trimws(paste(text, sheet$units))
    if (length(text) > 1L && all(text == text[1L])) {
      return(paste(text[1L], "in each of", format_list(periods)))
    }
    format_list(paste(text, "in", periods))
  }
  paste0(
    "Under the ", rule_in_words(advice), ", the catch should be no more than ",
    amounts(years$catch), ".",
    if (length(years[["landings"]])) {
      paste0(" If the discard rate holds, that means landings of ", amounts(years$landings), ".")
    }
  )
}

options_title <- function(sheet) {
  paste0("Catch options", if (is_unreliable(sheet$caution)) " (NOT RELIABLE)")
}

#' @export
print.surplus_sheet <- function(x, ...) {
  tables <- check_format(x)$tables
  print_wrapped(c(x$caution, x$headline, x$status), exdent = 0)
  writeLines(c("", sheet_captions[["basis"]]))
  print_table(tables$basis)
  writeLines(c("", paste0(options_title(x), ", with what each would leave and change")))
  print_table(stats::setNames(tables$options, sub(" (after|change)$", "", names(tables$options))))
  print_wrapped(c("", x$advice$description[1L], "The annual summary is in $tables$summary."))
  invisible(x)
}
