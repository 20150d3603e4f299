# The checks in a report: their tables, and what page one says of them.

# The checks that need attention, worst first, and then the rest.
checks_tables <- function(checks, of = "") {
  checks <- as.data.frame(checks)
  if (is.null(checks[["threshold"]])) checks <- with_thresholds(checks)
  checks <- checks[order(match(checks$status, c("fail", "warn", "pass"))), ]
  titles <- about_checks(checks$check)$title
  titles[is.na(titles)] <- vapply(checks$check[is.na(titles)], axis_title, "")
  table <- as_table(Filter(length, list(
    Scenario = checks[["scenario"]], Check = unname(titles),
    Result = unname(c(fail = "Fails", warn = "Warns", pass = "Passes")[checks$status]),
    Value = signif(checks$value, 3 + (checks$check == "rhat")),
    `Passes if` = checks$threshold, Finding = in_full(checks)
  )))
  is_open <- checks$status != "pass"
  rest <- table[
    !is_open, setdiff(
      names(table), c("Result", if (!any(nzchar(table$Finding[!is_open]))) "Finding")
    )
  ]
  c(
    if (any(is_open)) {
      html_table(
        table[is_open, ], paste0("Checks", of, " that need attention."), checks$status[is_open]
      )
    },
    if (!all(is_open)) html_table(rest, paste0("Checks", of, " that pass."))
  )
}

in_full <- function(checks) {
  reasons <- checks[["accepted"]] %||% rep(NA, nrow(checks))
  sequel <- ifelse(is.na(reasons), checks$remedy, paste("Accepted because:", reasons))
  trimws(paste(checks$finding, sequel))
}

describe_checks <- function(checks) {
  counts <- table(factor(checks$status, c("fail", "warn", "pass")))
  if (counts[["pass"]] == sum(counts)) {
    return(sprintf("All %d checks pass.", sum(counts)))
  }
  found <- counts[c("fail", "warn")]
  verbs <- paste0(found, " ", names(found), ifelse(found == 1L, "s", ""))[found > 0L]
  sprintf(
    "Of %d checks, %s. The technical part begins with those.", sum(counts), format_list(verbs)
  )
}

# What up to three checks found, as far as page one has room. Remedies are for the analyst.
gravest_findings <- function(checks) {
  is_found <- checks$status != "pass" & nzchar(checks$finding) & is_unaccepted(checks)
  rank <- ifelse(checks$status == "fail", 0L, about_checks(checks$check)$rank)
  rows <- utils::head(order(replace(rank, !is_found, NA), na.last = NA), 3L)
  findings <- checks$finding[rows]
  if (length(checks[["scenario"]])) {
    findings <- sprintf("Scenario \"%s\": %s", checks$scenario[rows], findings)
  }
  findings[seq_along(findings) == 1L | cumsum(nchar(findings, "bytes")) <= 450L]
}
