# What an advice sheet says of the stock: its `summary`, reference `points`, the `basis` of the
# options, sentences on its `status`, any `caution` of its own, and its `sag` codes.

sheet_of_model <- function(x, advice, arguments, points) {
  view <- stock_view(x)
  by_year <- trajectory(view$fit, by = "year")
  caught <- catches_by_year(view)$year
  years <- sort(unique(c(by_year$year, caught)))
  summary <- new_table(year = years, catch = view$catches$catch[match(years, caught)])
  for (name in intersect(c("b_bmsy", "f_fmsy", "biomass", "f"), by_year$quantity)) {
    own <- by_year[by_year$quantity == name, ]
    columns <- paste0(name, c("", "_lower", "_upper"))
    summary[columns] <- own[match(years, own$year), c("estimate", "lower", "upper")]
  }
  checks <- if (inherits(x, "surplus_fit") && !is_stamped(x) && can_do(x, "ices_checklist")) {
    with_reasons(ices_checklist(x, residual_tests(x), retrospective(x)), x)
  }
  start <- new_table(
    variable = paste("B/Bmsy,", start_label(advice$interval[1L])), value = advice$start[["b_bmsy"]],
    kind = "ratio"
  )
  list(
    summary = summary, points = points, basis = rbind(interim_basis(x, advice, arguments), start),
    caution = checklist_caution(checks, "fail"), doubt = checklist_caution(checks, "warn"),
    status = c(
      paste(collapse = " ", c(
        describe_sheet_status(view, points), view$notes,
        if (any(view$catches$start != caught)) "A fishing year's catch stands in its first year."
      )),
      describe_sheet_checks(checks, view$fit)
    ),
    sag = list(
      StockCategory = 2, ModelType = "B",
      ModelName = if (model_properties(view$fit)$is_annual) "None" else "SPiCT",
      StockSizeDescription = "Biomass relative to Bmsy", FishingPressureDescription = "F/Fmsy",
      ConfidenceIntervalDefinition = "95%"
    )
  )
}

describe_sheet_checks <- function(checks, fit) {
  if (length(checks)) {
    return(describe_checklist(checks))
  }
  is_drawn <- fit$uncertainty$method == "draws"
  not_run <- "ICES's checklist is for a continuous-time fit, and was not run on these draws."
  c(if (is_drawn) not_run, accepted_on_request(fit))
}

describe_sheet_status <- function(view, points) {
  definition <- definition_of(view$fit)
  status <- status_of(view$fit, !is_unreliable(view$status_caution))
  below <- if (!is.na(status$chance[1L])) {
    b_bmsy <- status_draws(view$fit)$cloud$b_bmsy
    format_chance(c(mean(b_bmsy < points$value[1L]), mean(b_bmsy < points$value[2L])))
  }
  c(
    describe_definition(definition),
    sprintf("The latest status is that of %s.", time_label(status$year[1L])),
    describe_chances(status, definition),
    sprintf("The probability that biomass was below %s is %s.", points$point[1:2], below)
  )
}

# Of the checks with this status, "fail" or "warn", that were not accepted.
checklist_caution <- function(checks, status) {
  open <- checks$check[checks$status == status & is_unaccepted(checks)]
  if (length(open)) {
    leads <- c(fail = "NOT RELIABLE: the fit fails", warn = "CAUTION: The fit does not meet")
    titles <- format_list(sprintf("\"%s\"", about_checks(open)$title))
    stats::setNames(paste0(leads[[status]], " ICES's check of ", titles, "."), status)
  }
}

describe_checklist <- function(checks) {
  is_open <- checks$status != "pass" & is_unaccepted(checks)
  found <- ifelse(nzchar(checks$finding), checks$finding, checks$remedy)[is_open]
  said <- c(found, describe_accepted(checks))
  paste(c("ICES's checklist:", if (length(said)) said else "every check passes."), collapse = " ")
}

start_label <- function(time) paste0(if (time %% 1 == 0) "start of ", time_label(time))

# The catch and F between the data and the advice, as one more option would give them.
interim_basis <- function(x, advice, arguments) {
  interval <- c(advice$interim_start, advice$interval[1L])
  if (diff(interval) < time_rounding) {
    return(NULL)
  }
  catch <- if (length(arguments[["interim"]])) sum(arguments$interim)
  kept <- c("draws", "by_draws", "discards", "discard_survival")
  arguments <- c(arguments[names(arguments) %in% kept], catch = catch)
  found <- try_fit(do.call(catch_advice, c(list(x, interval = interval), arguments)))
  options <- if (is.list(found)) found$options
  row <- if (length(catch)) NROW(options) else match("Current F", options$option)
  period <- format_interval(interval)
  new_table(
    variable = c(
      paste0("Catch in ", period, if (is.null(catch)) ", at the current F"),
      paste("F/Fmsy in", period)
    ),
    value = c(catch %||% options$catch[row] %||% NA, options$f_fmsy[row] %||% NA),
    kind = c("catch", "ratio")
  )
}

sheet_of_data <- function(data, rules, advice) {
  rule <- rules[[1L]]
  records <- records_of_table(data, rule_indices(rules))
  records$interim <- 1
  settled <- suppressMessages(settled_rule(rule, records))
  years <- seq(min(records$past$year, year_column(data)), max(records$past$year, records$last_year))
  series <- function(name) {
    own <- records$past[records$past$series %in% name, ]
    own$value[match(years, own$year)]
  }
  summary <- new_table(
    year = years, catch = records$reported[match(years, reported_by_year(records)$year)],
    index = series(names(settled$series))
  )
  terms <- advice$terms[advice$terms$option == advice$options$option[1L], ]
  term <- function(name) terms$value[terms$term == name]
  summary$pressure <- if (rule$kind == "chr") {
    summary$catch / summary$index / term("harvest_rate")
  } else if (length(settled$lengths)) {
    rule$reference_length / series(names(settled$lengths))
  }
  points <- new_table(
    point = c("Itrigger", "Fmsy proxy"), quantity = c("index", "pressure"),
    value = c(term("trigger"), 1)
  )
  list(
    summary = summary, points = take_rows(points, points$quantity %in% names(summary)),
    sag = list(
      StockCategory = 3, ModelType = "None", ModelName = "None",
      StockSizeDescription = "Biomass Index",
      FishingPressureDescription = if (rule$kind == "chr") {
        "Relative harvest rate"
      } else if (length(settled$lengths)) {
        "Length-based fishing pressure proxy"
      }
    )
  )
}
