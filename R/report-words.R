# A report's paragraphs, amounts and tables. `words` has the user's `headings` and `units`.

report_text <- function(text, class = NULL) if (length(text)) html_text("p", trimws(text), class)

report_caution <- function(caution) {
  report_text(unname(caution), if (is_unreliable(caution)) "alarm banner" else "alarm")
}

with_unit <- function(label, unit) paste0(label, if (length(unit)) paste0(" (", unit, ")"))

amount_in <- function(value, unit, digits = 3) {
  # As in "198,000 (1000 lb)".
  if (isTRUE(grepl("^['0-9]", unit))) unit <- paste0("(", unit, ")")
  paste(c(format_number(signif(value, digits), digits), unit), collapse = " ")
}

# A catch or effort keeps all its whole units, and at least three figures.
recorded_amount <- function(value, unit) amount_in(value, unit, max(3, ceiling(log10(value + 1))))

# A quantity's label, with its unit if the user gave one.
report_label <- function(names, words) {
  is_catch <- names %in% c("K", "biomass", "catch", "current_msy", "mey", "yield_open_access") |
    grepl("^b?msy($|_regime|_deterministic)", names)
  labels <- quantity_label(names, words$headings)
  labels[is_catch] <- with_unit(labels[is_catch], words$units$catch)
  is_effort <- startsWith(names, "effort_")
  labels[is_effort] <- with_unit(labels[is_effort], words$units$effort)
  labels
}

# Ratios read best to two places, and amounts to three figures.
format_estimate <- function(values, names) {
  is_ratio <- rep_len(names %in% c("b_bmsy", "f_fmsy", "depletion"), length(values))
  ifelse(
    is_ratio & is.finite(values) & values < 100, sprintf("%.2f", values),
    format_number(signif(values, 3))
  )
}

format_limits <- function(table) {
  ends <- lapply(table[c("lower", "upper")], format_estimate, table$quantity)
  text <- paste(ends$lower, "to", ends$upper)
  text[table$lower == 0 & table$upper == Inf] <- "not determined"
  replace(text, is.na(table$lower) | abs(table$upper - table$lower) <= 1e-9 * table$lower, "")
}

# The reference points, with the `year` of each status.
dated_points <- function(x, fit, ...) {
  points <- reference_points(x, ...)
  last <- nrow(fit$quantities) + 1L - match(points$quantity, rev(fit$quantities$quantity))
  points$year <- fit$quantities$year[last]
  points
}

# From a table of `quantity`, `estimate`, `lower` and `upper`, and perhaps `year`.
estimates_table <- function(table, caption, words) {
  labels <- report_label(table$quantity, words)
  years <- table[["year"]] %||% rep(NA_real_, nrow(table))
  is_dated <- !is.na(years)
  labels[is_dated] <- paste0(labels[is_dated], ", ", time_label(years[is_dated]))
  html_table(
    new_table(
      Quantity = labels, Estimate = format_estimate(table$estimate, table$quantity),
      `95% interval` = format_limits(table)
    ), caption,
    values = new_table(
      Quantity = labels, Estimate = table$estimate, Lower = table$lower, Upper = table$upper
    )
  )
}

column_titles <- c(
  index = "Series", left_out = "Series left out", n = "Values", rmse = "RMSE", runs_p = "Runs, p",
  autocorrelation_p = "Autocorrelation, p", bias_p = "Bias, p", normality_p = "Normality, p",
  box_pierce_p = "Box-Pierce, p", lags_p = "Lags, p", rho = "Mohn's rho", used = "Refits used",
  failed = "Refits failed", mase = "MASE", peel = "Years removed", b_bmsy_error = "Error in B/Bmsy",
  f_fmsy_error = "Error in F/Fmsy", msy_change = "Change in MSY",
  b_bmsy_change = "Change in B/Bmsy",
  rhat = "R-hat", ess_bulk = "Effective draws", ess_tail = "Effective draws in the tails",
  delta_AIC = "AIC above the best"
)

# Any of our tables, less its empty columns.
worded_table <- function(table, caption, words) {
  table <- as.data.frame(table)
  table <- table[
    !vapply(
      table, function(column) all(is.na(column) | column %in% FALSE & is.logical(column)),
      logical(1)
    )
  ]
  for (name in names(table)) {
    column <- table[[name]]
    if (is.logical(column)) table[[name]] <- ifelse(column, "yes", "")
    if (name == "quantity") table[[name]] <- report_label(column, words)
  }
  names <- names(table)
  names(table) <- ifelse(
    names %in% names(column_titles), column_titles[names], report_label(names, words)
  )
  shown <- table
  is_relative <- grepl("msy_(change|error)$", names)
  shown[is_relative] <- lapply(table[is_relative], format_measure, "catch_bias")
  html_table(shown, caption, digits = 3, values = table)
}

# A diagnostic with its series under the user's headings.
with_headings <- function(result, words) {
  for (name in names(Filter(is.data.frame, result))) {
    for (column in intersect(c("index", "left_out"), names(result[[name]]))) {
      result[[name]][[column]] <- series_label(result[[name]][[column]], words$headings)
    }
  }
  result
}

# Plots name their axes without units, which only the report knows.
with_axis_unit <- function(plot, axis, words, series = "catch") {
  scale <- plot$scales$get_scales(axis)
  if (is.character(scale$name)) scale$name <- with_unit(scale$name, words$units[[series]])
  plot
}

units_note <- function(words) {
  if (length(words$units$catch)) paste0(
    " Catch and biomass are in ", words$units$catch, "."
  ) else ""
}
