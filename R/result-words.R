# A sentence is for the console, which uses our names for things, or for a report, which uses the
# field's words and the user's headings. The code that builds it says which parts differ.

wording <- new.env()

# Sentences that `code` builds are for a report, as messages follow a locale.
in_field_words <- function(headings, code) {
  before <- wording$report
  on.exit(wording$report <- before)
  wording$report <- list(headings = headings)
  code
}

for_console <- function(text, otherwise = "") if (is.null(wording$report)) text else otherwise

# Names such as K and shape are the field's words already.
said_quantities <- function(names) {
  for_console(names, ifelse(
    grepl("_|^[bf]?msy$", names), quantity_label(names, wording$report$headings, " of "), names
  ))
}

said_series <- function(names) {
  labels <- series_label(names, wording$report$headings)
  for_console(names, ifelse(names %in% c("catch", "effort"), names, labels))
}

said_argument <- function(name) for_console(paste0("`", name, "`"), gsub("_", " ", name))

function_words <- c(
  fit_production = "an observation-error model", fit_state_space = "a state-space model",
  sample_posterior = "a posterior", assess = "the default assessment"
)

said_function <- function(name) for_console(paste0(name, "()"), function_words[[name]])

see_also <- function(name) for_console(paste0("See ", name, "()."), NULL)

format_time <- function(times) for_console(as.character(round(times, 2)), time_label(times))

# Draws cannot show that anything is certain.
format_chance <- function(p) {
  # A sum of shares must round as their total does.
  p <- round(p, 10)
  ifelse(p <= 0.005, "under 1%", ifelse(p >= 0.995, "over 99%", sprintf("%.0f%%", 100 * p)))
}

# The words follow the IPCC's scale of likelihood.
chance_in_words <- function(p, event) {
  if (is.na(p) || (p > 1 / 3 && p < 2 / 3)) {
    return(paste(if (is.na(p)) "possibly" else "about as likely as not to be", event))
  }
  paste0(if (max(p, 1 - p) >= 0.9) "very likely " else "likely ", if (p < 0.5) "not ", event)
}

# Under a table of final estimates, whose B/Bmsy is a year later than a printout's headline.
final_biomass_note <- paste(
  "In this table, an annual model's B/Bmsy is that after its last year of catch,",
  "and so a year later than its F/Fmsy."
)
