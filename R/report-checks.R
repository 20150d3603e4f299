# The checks in a report: their tables, and what page one says of them.

check_titles <- c(
  convergence = "The search converged", gradient = "Distance from the optimum",
  hessian = "Parameters can be told apart", bounds = "Parameters on a bound",
  optima = "Rival optima",
  length = "Years with an index", contrast = "Contrast in biomass", fit = "Gain over a flat line",
  autocorrelation = "Autocorrelation of residuals", variances = "Sizes of the errors",
  laplace = "Laplace's approximation", priors = "Conflict with a prior",
  identifiable = "The answer is determined", initial = "The assumed initial B/K",
  shape = "The assumed shape", process_error = "Leaving out process error",
  exact_index = "An index fitted very closely", rhat = "Agreement of the chains (R-hat)",
  ess_bulk = "Effective draws", ess_tail = "Effective draws in the tails",
  divergences = "Divergent transitions", tree_depth = "Transitions cut short",
  q_prior = "The prior on catchability", agreement = "Posterior and fit agree",
  replicates = "Failed replicates", limits = "Replicates on a limit",
  residual_runs = "Runs in the residuals", residual_autocorrelation = "Autocorrelation test",
  residual_bias = "Bias in the residuals", residual_normality = "Normality of the residuals",
  residual_rmse = "Largest RMSE of an index", peels = "Retrospective refits",
  rho_b_bmsy = "Mohn's rho of B/Bmsy", rho_f_fmsy = "Mohn's rho of F/Fmsy",
  mase = "Prediction skill (MASE)", leave_one_out = "Leaving out an index", bmsy_k = "Bmsy/K",
  status_intervals = "Width of the status intervals", equilibrium = "The stock is near equilibrium",
  extrapolation = "Effort at MSY over the highest seen", grid = "The grid",
  removals = "Removals against the reported catch", starts = "Random starts",
  positive = "Efforts that leave no fish"
)

# The checks that need attention, worst first, and then the rest.
checks_tables <- function(checks, words, of = "") {
  checks <- as.data.frame(checks)
  if (is.null(checks[["threshold"]])) {
    checks$threshold <- unname(stored_thresholds[checks$check])
    checks <- with_unmet_conditions(checks)
  }
  checks <- checks[order(match(checks$status, c("fail", "warn", "pass"))), ]
  titles <- ifelse(
    checks$check %in% names(check_titles), check_titles[checks$check],
    vapply(checks$check, axis_title, "")
  )
  table <- as_table(Filter(length, list(
    Scenario = checks[["scenario"]], Check = unname(titles),
    Result = unname(c(fail = "Fails", warn = "Warns", pass = "Passes")[checks$status]),
    Value = signif(checks$value, 3), `Passes if` = checks$threshold,
    Finding = in_report_words(checks$advice, words)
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

# The checks whose warning says that the answer itself may be different, gravest first.
decisive_checks <- c(
  "rhat", "divergences", "removals", "optima", "leave_one_out", "process_error", "q_prior",
  "initial", "shape", "exact_index", "rho_b_bmsy", "rho_f_fmsy"
)

# What up to three checks found, as far as page one has room. Each one's last sentence is a remedy,
# and is for the analyst.
gravest_findings <- function(checks) {
  checks <- as.data.frame(checks)
  is_found <- checks$status != "pass" & nzchar(checks$advice) &
    !startsWith(checks$advice, "This could not be checked")
  rank <- ifelse(checks$status == "fail", 0L, match(checks$check, decisive_checks))
  rows <- utils::head(order(replace(rank, !is_found, NA), na.last = NA), 3L)
  findings <- sub("[.] [A-Z]([^.]|[.][^ ])*[.]$", ".", trimws(checks$advice[rows]))
  if (length(checks[["scenario"]])) {
    findings <- sprintf("Scenario \"%s\": %s", checks$scenario[rows], findings)
  }
  findings[seq_along(findings) == 1L | cumsum(nchar(findings, "bytes")) <= 450L]
}
