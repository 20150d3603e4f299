# An advice sheet's tables: as rounded text, and as icesSAG takes them.

# Two significant figures, or three if the first is a 1. Trailing zeros stay.
round_as_ices <- function(x) {
  size <- function(x) floor(log10(abs(x)) + 1e-12)
  figures <- ifelse(abs(x) / 10^size(x) < 2, 3, 2)
  is_plain <- is.finite(x) & x != 0
  decimals <- ifelse(is_plain, pmax(figures - 1 - size(x), 0), 0)
  text <- sprintf("%.*f", as.integer(decimals), ifelse(is_plain, signif(x, figures), x))
  replace(text, is.na(x), "")
}

round_change <- function(share) {
  # A catch that was solved for is met to a millionth.
  percent <- round(100 * share, 4)
  ifelse(is.na(share), "", paste0(ifelse(percent > 0, "+", ""), round_as_ices(percent), "%"))
}

# The advised catch keeps three figures, and so does the last one.
round_catches <- function(x, advice) {
  amounts <- c(advice$years$catch[1L], advice$last_catch)
  decimals <- min(max(2 - floor(log10(amounts[which(amounts > 0)])), 0), 6)
  replace(sprintf("%.*f", as.integer(decimals), x), is.na(x), "")
}

sheet_captions <- c(
  basis = "The basis of the catch options", reference_points = "Reference points",
  summary = "Annual summary"
)

rounded_tables <- function(sheet) {
  catches <- function(x) round_catches(x, sheet$advice)
  basis <- sheet$basis
  values <- round_as_ices(basis$value * ifelse(basis$kind == "share", 100, 1))
  values[basis$kind == "catch"] <- catches(basis$value[basis$kind == "catch"])
  values[basis$kind == "exact"] <- as.character(signif(basis$value[basis$kind == "exact"], 5))
  points <- sheet$points
  notes <- c(sheet$caution, sheet$headline, sheet$status, sheet$advice$description)
  list(
    notes = new_table(Note = unique(unname(notes))),
    basis = new_table(
      Variable = basis$variable, Value = paste0(values, ifelse(basis$kind == "share", "%", ""))
    ),
    options = rounded_options(sheet$advice, catches),
    reference_points = new_table(
      Point = points$point, Quantity = unname(sheet_titles[points$quantity]),
      Value = round_as_ices(points$value)
    ),
    summary = rounded_summary(sheet$summary, catches, has_survivors(sheet))
  )
}

sheet_titles <- c(
  catch = "Catch", landings = "Landings", discards = "Discards", b_bmsy = "B/Bmsy",
  f_fmsy = "F/Fmsy", index = "Index", pressure = "Fishing pressure"
)

# Advice for several years has a row for each.
rounded_options <- function(advice, catches) {
  is_yearly <- nrow(advice$years) > nrow(advice$options)
  table <- if (is_yearly) advice$years else advice$options
  shown <- function(name, round) if (!all(is.na(table[[name]]))) round(table[[name]])
  columns <- list(
    Option = table$option, Year = if (is_yearly) time_label(table$year),
    Catch = shown("catch", catches), `Dead catch` = shown("dead_catch", catches),
    Landings = shown("landings", catches),
    Discards = shown("discards", catches), `F/Fmsy` = shown("f_fmsy", round_as_ices),
    `B/Bmsy after` = shown("b_bmsy", round_as_ices),
    `B change` = shown("biomass_change", round_change),
    `TAC change` = shown("tac_change", round_change),
    `Advice change` = shown("advice_change", round_change)
  )
  as_table(Filter(length, columns))
}

# The data's catches then lack some of the discards.
has_survivors <- function(sheet) "dead_catch" %in% names(sheet$advice$options)

rounded_summary <- function(summary, catches, has_survivors) {
  columns <- list(Year = as.character(summary$year))
  order <- c("b_bmsy", "index", "catch", "landings", "discards", "f_fmsy", "pressure")
  for (name in intersect(order, names(summary))) {
    round <- if (name %in% c("catch", "landings", "discards")) catches else round_as_ices
    own <- intersect(paste0(name, c("", "_lower", "_upper")), names(summary))
    titles <- paste0(sheet_titles[[name]], c("", " low", " high"))[seq_along(own)]
    columns[titles] <- lapply(summary[own], round)
  }
  if (has_survivors) names(columns)[names(columns) == "Catch"] <- "Dead catch"
  as_table(columns)
}

# The names are those of ICES's Standard Graphs database, whose file has no place for an open limit.
sag_tables <- function(sheet, about) {
  columns <- c(
    Year = "year", StockSize = "b_bmsy", Low_StockSize = "b_bmsy_lower",
    High_StockSize = "b_bmsy_upper", StockSize = "index", Catches = "catch", Landings = "landings",
    Discards = "discards", FishingPressure = "f_fmsy", Low_FishingPressure = "f_fmsy_lower",
    High_FishingPressure = "f_fmsy_upper", FishingPressure = "pressure"
  )
  columns <- columns[columns %in% names(sheet$summary)]
  summary <- sheet$summary
  if (has_survivors(sheet)) {
    summary$catch <- (summary[["landings"]] %||% NA_real_) + (summary[["discards"]] %||% NA_real_)
  }
  last_year <- max(sheet$summary$year[!is.na(sheet$summary$catch)])
  fishdata <- lapply(summary[columns], function(x) replace(x, is.infinite(x), NA))
  points <- c(
    `MSY Btrigger` = "MSYBtrigger", Itrigger = "MSYBtrigger", Blim = "Blim", Fmsy = "FMSY",
    `Fmsy proxy` = "FMSY", Flim = "Flim"
  )
  info <- c(
    list(AssessmentYear = max(ceiling(sheet$advice$interval[1L]) - 1, last_year + 1)), about,
    list(
      FishingPressureUnits = if ("FishingPressure" %in% names(columns)) "ratio",
      # icesSAG writes text into its XML as it stands.
      CatchesLandingsUnits = if (length(sheet$units)) escaped(sheet$units)
    ),
    stats::setNames(as.list(sheet$points$value), points[sheet$points$point])
  )
  list(info = Filter(length, info), fishdata = as_table(stats::setNames(fishdata, names(columns))))
}
