# The calls that an error offers. Each has been run, and is said in words.

# An error for input that can be read in several ways. `settle` has the arguments for the likeliest,
# and `readings` a list of those for any others, in order.
abort_unsettled <- function(..., settle = NULL, readings = NULL, env = parent.frame()) {
  cli::cli_abort(
    c(...),
    class = "surplus_error", call = user_frame(), .envir = env,
    readings = Filter(length, c(list(settle), readings))
  )
}

# A reading for each of the `values` of one argument.
readings_of <- function(argument, values) {
  lapply(unname(values), function(value) stats::setNames(list(value), argument))
}

# The likeliest call comes last, where a reader of the console starts.
abort_with_offers <- function(error, read, opening, options) {
  if (length(error$readings) == 0L) stop(error)
  tried <- try_readings(error, read, options)
  offers <- vapply(tried$offers, function(offer) {
    paste(collapse = "\n", c(
      "", strwrap(offer$account), "If this is what you mean, it settles it:",
      paste0("  ", call_text(opening, offer$options))
    ))
  }, character(1))
  further <- if (length(offers) == 0L && length(tried$failure)) {
    strwrap(paste("Beyond that:", plain_message(tried$failure)))
  }
  rlang::abort(
    paste(c(conditionMessage(error), further, rev(offers)), collapse = "\n"), "surplus_error",
    call = error$call,
    suggestion = if (length(offers)) call_text(opening, tried$offers[[1L]]$options)
  )
}

# Up to three `offers`, the likeliest first, and a `failure`: the first that no argument could
# settle, or else the next doubt. One doubt may hide another, so each is followed to its end.
try_readings <- function(error, read, options) {
  found <- list()
  failures <- list()
  trials <- 0L
  deadline <- Sys.time() + 30
  # A trial asks about the columns that it leaves over, unless the user has chosen among them.
  is_trial <- all(vapply(options[role_arguments], is.null, logical(1)))
  follow <- function(readings, options) {
    for (reading in readings) {
      if (length(found) == 3L || trials == 20L || Sys.time() > deadline) break
      if (length(reading$ignore)) reading$ignore <- union(options$ignore, reading$ignore)
      own <- replace(options, names(reading), reading)
      if (identical(own, options)) next
      trials <<- trials + 1L
      stock <- tryCatch(read(c(own, is_trial = is_trial)), surplus_error = identity)
      if (!inherits(stock, "surplus_error")) {
        offer <- list(options = own, account = describe_offer(attr(stock, "account"), own))
        if (!offer$account %in% lapply(found, `[[`, "account")) found <<- c(found, list(offer))
      } else {
        failures <<- c(failures, list(stock))
        follow(stock$readings, own)
      }
    }
  }
  follow(error$readings, options)
  faults <- Filter(function(own) is.null(own$readings), failures)
  list(offers = found, failure = c(faults, failures, list(NULL))[[1L]])
}

# The headings that are `taken`, by what they are taken for, and those that are `left`.
account_of <- function(tables, headings, names, reasons, options) {
  uses <- c(
    catch = "the catch", part = "a part of that catch", effort = "the effort",
    fleet_effort = "a fleet's own effort", cpue = "an index", index = "an index",
    se = "an index's errors", timing = "an index's timing", by = "the names of stocks",
    fleet = "the names of fleets", series = "the names of series", value = "their values"
  )
  gather <- function(get) unique(unlist(lapply(tables, get)))
  labels <- lapply(stats::setNames(nm = label_options), \(own) gather(\(x) x$labels[[own]]))
  kinds <- c(sub("^(index|cpue).*|_.*", "\\1", names), rep(label_options, lengths(labels)))
  kinds[which(startsWith(names, "effort_"))] <- "fleet_effort"
  left <- sprintf("`%s`%s", headings, ifelse(is.na(reasons), "", paste0(" (", reasons, ")")))
  list(
    taken = split(c(headings, unlist(labels)), factor(uses[kinds], unique(uses)), drop = TRUE),
    left = c(
      left[names == ""], sprintf("`%s`", setdiff(gather(function(table) table$unused), "")),
      sprintf("the rows of `%s`", gather(function(table) table$ignored_rows)),
      if (any(gather(function(table) table$has_unheaded))) "what has no heading"
    )
  )
}

describe_offer <- function(account, options) {
  listed <- function(parts) {
    format_list(c(utils::head(parts, 30L), if (length(parts) > 30L) "others"))
  }
  taken <- Map(function(headings, use) {
    is_sum <- use == "the catch" && length(headings) > 1L
    if (length(headings) > 1L) use <- sub("an index", "indices", sub("an index's", "their", use))
    paste0(if (is_sum) "the sum of ", listed(sprintf("`%s`", headings)), " for ", use)
  }, account$taken, names(account$taken))
  deeds <- c(
    if (length(options$sheet)) paste("reads the sheet", format_headings(options$sheet)),
    sprintf("reads the text as %s", options$encoding),
    sprintf("takes \"%s\" for the decimal mark", options$decimal),
    if (length(taken)) paste("takes", paste(taken, collapse = "; ")),
    if (options$sum_within_year) "adds up the parts of each year",
    if (options$sub_annual) "keeps the parts of each year, for the continuous-time model",
    if (options$closed_season) "counts those that have no row as having no catch",
    if (length(account$left)) paste("leaves out", listed(account$left))
  )
  paste0("One reading ", paste(deeds, collapse = ". It "), ".")
}
