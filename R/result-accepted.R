# The reasons that a user gave for accepting checks. A check keeps its status, and only the stamp
# on the result changes.

# Named by check. `identifiable` goes with the other failures, unless it is too wide in itself.
accepted_reasons <- function(fit) {
  reasons <- fit[["accepted"]]
  if (length(reasons) == 0L || "identifiable" %in% names(reasons)) {
    return(reasons)
  }
  checks <- fit$checks
  others <- setdiff(checks$check[checks$status == "fail"], "identifiable")
  spread <- checks$value[checks$check == "identifiable"]
  follows <- length(others) > 0L && all(others %in% names(reasons)) && isTRUE(spread <= 10)
  c(reasons, if (follows) c(identifiable = follows_from_accepted))
}

follows_from_accepted <- "It fails only because the other accepted checks do."

# Draws keep their fit's reasons for the findings that they share with it.
reasons_of_draws <- function(draws) {
  reasons <- draws$fit[["accepted"]]
  if (length(reasons)) {
    found <- function(checks) paste(checks$check, checks$value, checks$advice)
    shared <- draws$checks$check[found(draws$checks) %in% found(draws$fit$checks)]
    reasons <- reasons[names(reasons) %in% setdiff(shared, names(draws[["accepted"]]))]
  }
  c(draws[["accepted"]], if (length(reasons)) reasons)
}

# The fit as it is stamped, in which an accepted failure counts as a warning.
after_acceptance <- function(fit) {
  if (length(fit[["accepted"]])) {
    is_accepted <- fit$checks$check %in% names(accepted_reasons(fit))
    fit$checks$status[is_accepted & fit$checks$status == "fail"] <- "warn"
  }
  fit
}

# Whether anything of it is stamped NOT RELIABLE.
is_stamped <- function(fit) has_failed(after_acceptance(fit))

# Adds the column `accepted`, if any of these checks is.
with_reasons <- function(checks, fit) {
  reasons <- unname(c(character(), accepted_reasons(fit))[checks$check])
  reasons[checks$status == "pass"] <- NA
  if (!all(is.na(reasons))) checks$accepted <- reasons
  checks
}

is_unaccepted <- function(checks) is.na(checks[["accepted"]] %||% NA)

# Each finding that was accepted, and why. Those with one reason share it.
describe_accepted <- function(checks) {
  reasons <- checks[["accepted"]]
  rows <- which(!is.na(reasons) & reasons != follows_from_accepted)
  if (length(rows) == 0L) {
    return(NULL)
  }
  findings <- checks$finding[rows]
  if (length(checks[["scenario"]])) {
    findings <- sprintf("Scenario \"%s\": %s", checks$scenario[rows], findings)
  }
  by_reason <- split(findings, factor(reasons[rows], unique(reasons[rows])))
  paste0(
    vapply(by_reason, paste, character(1), collapse = " "), " Accepted because: ",
    as_sentence(names(by_reason))
  )
}

as_sentence <- function(text) sub("([^.!?])$", "\\1.", text)

# In place of the stamp, for a fit with accepted failures.
acceptance_of <- function(fit) {
  if (length(fit[["accepted"]]) == 0L) {
    return(NULL)
  }
  checks <- with_reasons(checks_of(fit), fit)
  said <- describe_accepted(checks[checks$status == "fail", ])
  if (length(said)) c(accepted = paste(c("FAILED CHECK, ACCEPTED:", said), collapse = " "))
}

is_accepted <- function(caution) caution_level(caution) == "accepted"

# Where the checklists are not run, their reasons stand without their findings.
accepted_on_request <- function(fit) {
  reasons <- fit[["accepted"]]
  about <- about_checks(names(reasons))
  rows <- which(about$stage == "diagnostics")
  reasons <- as_sentence(reasons[rows])
  sprintf("The check \"%s\" was accepted because: %s", about$title[rows], reasons)
}
