# A state-space model with no index, whose status comes from its priors.

is_catch_only <- function(fit) {
  inherits(fit, "surplus_extended") && nrow(fit$settings$extension$series) == 0L
}

check_catch_only <- function(settings) {
  set <- c(restricted_names(settings), names(settings$soft_bounds))
  known <- c(names(settings$priors), names(settings$fixed))
  has_level <- any(is_status_name(set)) || any(known %in% c(scale_quantities, "msy"))
  if (!any(known %in% rate_quantities) || !has_level) {
    abort_input(
      "With no index, the answer comes from priors on {.field r} and on status or size.",
      i = "For example, {.code priors = list(r = prior_lognormal(0.3, 0.4), depletion =
           prior_uniform(0.2, 0.6))}."
    )
  }
}

catch_only_verdict <- function(spread) {
  verdict(spread, warns = TRUE, advice = c(
    "There is no index, so the status comes from the priors and not from data.",
    "The posterior shows how little the catches move them."
  ))
}

# Each prior beside its posterior, which draws have on the log scale. `shift` is the change in the
# median and `width` the posterior's 95% range, both on that scale and over the prior's range.
prior_shifts <- function(fit, values) {
  settings <- fit$settings
  priors <- settings$priors[!startsWith(names(settings$priors), "sigma_")]
  shares <- c(0.5, 0.025, 0.975)
  stack_tables(Map(function(prior, name, column) {
    ends <- prior_probability(prior, allowed_range(settings, name))
    before <- prior_quantile(prior, ends[1L] + shares * diff(ends))
    after <- exp(stats::quantile(values[, column], shares, names = FALSE))
    span <- log(before[3L] / before[2L])
    new_table(
      quantity = name, prior = before[1L], prior_lower = before[2L], prior_upper = before[3L],
      posterior = after[1L], lower = after[2L], upper = after[3L],
      shift = log(after[1L] / before[1L]) / span, width = log(after[3L] / after[2L]) / span
    )
  }, priors, names(priors), named_rows(fit$quantities, names(priors))))
}

shown_prior_shifts <- function(shifts) {
  limits <- function(columns) {
    do.call(sprintf, c("%s (%s-%s)", unname(lapply(shifts[columns], format_number, 3))))
  }
  new_table(
    quantity = shifts$quantity, prior = limits(2:4), posterior = limits(5:7),
    shift = sprintf("%+.0f%%", 100 * shifts$shift), width = sprintf("%.0f%%", 100 * shifts$width)
  )
}

prior_shifts_note <- paste(
  "How far the catches moved the priors. The shift of the median and the width of the posterior",
  "are shares of the prior's 95% range: 0% and 100% mean that nothing was learned."
)
