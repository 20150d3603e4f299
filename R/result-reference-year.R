# Which year's reference points a result uses, where productivity changes.

has_changing_productivity <- function(fit) "current_msy" %in% fit$quantities$quantity

describe_reference_year <- function(fit) {
  if (!has_changing_productivity(fit)) {
    return(NULL)
  }
  quantities <- fit$quantities
  year <- format_time(quantities$year[final_rows(quantities, "current_msy")])
  now <- quantities$estimate[final_rows(quantities, "current_msy")]
  if (isTRUE(all.equal(now, estimate_of(fit, "msy")))) {
    return(sprintf("F/Fmsy is against each year's own Fmsy. MSY is that of %s.", year))
  }
  sprintf(
    "F/Fmsy is against each year's own Fmsy. MSY is %s at the productivity of %s, and %s at %s.",
    format_number(now), year, format_number(estimate_of(fit, "msy")), baseline_of(fit)
  )
}

# What the plain `msy`, `fmsy` and `r` refer to.
baseline_of <- function(fit) {
  if (model_properties(fit)$has_decades) {
    return("the last year")
  }
  changes <- model_properties(fit)$regime_starts
  if (length(changes)) paste("the baseline from", format_time(max(changes))) else "the baseline"
}

# For a table of refits, each of which has its own final year.
describe_refits_reference <- function(fit) {
  if (model_properties(fit)$has_decades) {
    "F/Fmsy is against each year's own Fmsy, and msy is that of each refit's last year."
  } else if (has_changing_productivity(fit)) {
    "F/Fmsy is against each year's own Fmsy, and msy at the baseline of each refit's last regime."
  }
}
