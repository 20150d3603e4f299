# An advice sheet as a page.

sheet_sections <- function(sheet, options) {
  if (length(options$units)) abort_input("Give {.arg units} to {.fn advice_sheet} instead.")
  unit <- sheet$units
  table <- function(name, ...) {
    title <- if (name == "options") options_title(sheet) else sheet_captions[[name]]
    caption <- c(paste0(title, "."), ...)
    html_table(sheet$tables[[name]], paste(caption, collapse = " "))
  }
  in_unit <- if (length(unit)) paste0("Catches are in ", unit, ".")
  advice <- sheet$advice
  list(
    Advice = c(
      report_caution(sheet$caution), report_text(sheet$headline, "lead"),
      report_text(sheet$status),
      html_figure(autoplot(sheet), "The stock's development.", 7.5, 6.5)
    ),
    Options = c(
      table("basis", in_unit),
      table("options", paste0("They are for ", format_interval(advice$interval), "."), in_unit),
      report_text(paste(setdiff(advice$description, sheet$status), collapse = " "))
    ),
    History = c(
      table("reference_points"), table("summary", in_unit), html_text("p", describe_versions())
    )
  )
}
