# The diagnostics in a dynamic fit's report.

diagnostic_captions <- list(
  residuals = c(
    "Residuals", "Each series' residuals.",
    paste(
      "Tests of the residuals. A p under 0.05 suggests a fault. Among many series some are low by",
      "chance, so the checks multiply the least by the number of series."
    )
  ),
  retrospective = c(
    "Retrospective", "The fit with its last years removed, one by one.",
    "The mean revision of each final estimate."
  ),
  hindcast = c(
    "Hindcast", "Each index, as predicted before it was seen.",
    "Skill in prediction. A MASE under 1 beats repeating the last value."
  ),
  leave_one_out = c(
    "Without each index", "The fit with each series left out.",
    "The answer with each series left out."
  ),
  process = c(
    "Process residuals", "One draw of the process errors.", "Tests of the process residuals."
  )
)

diagnostics_section <- function(diagnostics, words, mode) {
  done <- lapply(Filter(length, diagnostics), with_headings, words)
  c(
    if (length(mode)) html_text("p", describe_mode(mode, words)),
    unlist(Map(function(result, name) {
      captions <- diagnostic_captions[[name]]
      if (name == "leave_one_out") captions[3L] <- paste(captions[3L], final_biomass_note)
      table <- if (name == "retrospective") all_rho(result) else as.data.frame(result)
      # A test's p says enough, and its statistic would take the table off the page.
      table <- table[!names(table) %in% c("runs", "autocorrelation", "bias")]
      panels <- nrow(result[["tests"]] %||% result[["skill"]]) %||% 4L
      c(
        html_text("h3", captions[1L]),
        html_figure(autoplot(result), captions[2L], 8, min(2 + 1.1 * panels, 7.5)),
        worded_table(table, captions[3L], words),
        if (name == "retrospective") {
          shown <- seq_len(match("undetermined", names(result$peels)))
          caption <- paste("The final estimates of each refit.", final_biomass_note)
          worded_table(result$peels[shown], caption, words)
        }
      )
    }, done, names(done)), use.names = FALSE)
  )
}

describe_mode <- function(mode, words) {
  status <- interval_table(mode, status_rows(mode$quantities), 0.95, dated = TRUE)
  sprintf(
    "The fits here are the posterior's mode, its single most probable stock, and not its medians.
    With all the data, the mode has an MSY of %s, %s. Compare each refit with those.",
    amount_in(final_estimates(mode, "msy"), words$units$catch),
    format_list(sprintf(
      "%s of %.2f in %s", c("a B/Bmsy", "an F/Fmsy"), status$estimate, time_label(status$year)
    ))
  )
}
