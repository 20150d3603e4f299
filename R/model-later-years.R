# A model as it will stand when later years' data are in, for the closed loop.

# A row for each observation: its `series`, `year` and `value`; what it has `seen` of the stock,
# which is "biomass", "f", "catch" or NA for anything else; the `share_of_year` gone by, its
# `duration` and the time at which it `ends`; whether it `is_absolute`; and for a fleet that drives
# the stock, its `fleet` and last `share_of_catch`.
sampled_observations <- function(model) UseMethod("sampled_observations")

#' @export
sampled_observations.default <- function(model) {
  observed <- model$observed
  year <- observed_years(model)
  series <- model$index_names[observed$index]
  form <- model$settings$extension$series
  form <- form[match(series, form$name), ]
  measures <- form$measures %||% rep("biomass", length(year))
  seen <- c(
    biomass = "biomass", depletion = "biomass", b_bmsy = "biomass", effort = "f", f_fmsy = "f"
  )
  shares <- fleet_shares(model)[observed$index]
  new_table(
    series = series, year = year, value = observed$value,
    seen = replace(unname(seen[measures]), form$lag > 0, NA),
    share_of_year = ifelse(observed$timing < 0, 0.5, observed$timing), duration = year * 0 + 1,
    ends = year + 1, is_absolute = is.na(model$error_names$q[observed$index]) &
      measures == "biomass",
    fleet = observed$index * (shares > 0), share_of_catch = shares
  )
}

# Each index's share of the catch in the last year that had any, or 0 unless effort drives the
# stock.
fleet_shares <- function(model) {
  efforts <- model$stock$efforts
  if (is.null(efforts)) {
    return(numeric(length(model$index_names)))
  }
  last_cpue <- vapply(split(model$observed$value, model$observed$index), utils::tail, 1, n = 1L)
  caught <- unname(efforts[max(which(rowSums(efforts) > 0)), ] * last_cpue)
  caught / sum(caught)
}

#' @export
sampled_observations.surplus_continuous <- function(model) {
  observed <- model$observed
  middle <- observed$time + observed$duration / 2
  year <- floor(middle + time_rounding)
  share <- middle - year
  seen <- c(catch = "catch", effort = "f", index = "biomass", mean_index = "biomass")
  new_table(
    series = model$index_names[observed$index], year = year, value = observed$value,
    seen = unname(seen[kind_name(observed$kind, "observation")]),
    share_of_year = share * (share > time_rounding), duration = observed$duration,
    ends = observed$time + observed$duration,
    is_absolute = is.na(model$error_names$q[observed$index]) & !is_of_fishery(observed),
    fleet = year * 0, share_of_catch = year * 0
  )
}

# Adds `count` years and the `later` observations. Each of those is like its `source` row, in
# another `year`. Catches and values are placeholders, which the core replaces.
with_later_years <- function(model, later, count) UseMethod("with_later_years")

#' @export
with_later_years.default <- function(model, later, count) {
  stock <- model$stock
  last <- length(stock$year)
  rows <- c(seq_len(last), rep(last, count))
  by_year <- intersect(c("catch", "sigma_catch", "under_reported"), names(stock))
  stock[by_year] <- lapply(stock[by_year], `[`, rows)
  # A missing last catch was given a wide error, which a reported one does not have.
  if (anyNA(stock$reported)) {
    stock$sigma_catch[-seq_len(last)] <- stock$sigma_catch[max(which(!is.na(stock$reported)))]
  }
  stock$year <- stock$year[1L] + seq_along(rows) - 1L
  stock$efforts <- stock$efforts[rows, , drop = FALSE]
  if (count > 0 && !is.null(stock$efforts)) stock$efforts[-seq_len(last), ] <- 0
  stock$covariate <- stock$covariate[pmin(seq_len(last + count + 1L), last + 1L)]
  added <- lapply(model$observed, `[`, later$source)
  added$row <- later$year - stock$year[1L] + 1L
  model$observed <- Map(c, model$observed, added)
  model$stock <- stock
  reassemble(model)
}

#' @export
with_later_years.surplus_extended <- function(model, later, count) {
  form <- model$settings$extension
  decades <- decade_names(form$decadal %||% 0, seq_len(length(model$stock$year) + count))
  added <- setdiff(decades, form$decades)
  if (length(added)) {
    model$settings$extension$decades <- decades
    model$settings$priors[added] <- list(prior_lognormal(1, form$decadal))
    model$error_names$process <- c(model$error_names$process, added)
  }
  with_later_years.default(model, later, count)
}

#' @export
with_later_years.surplus_continuous <- function(model, later, count) {
  added <- lapply(model$observed, `[`, later$source)
  added$duration <- later$duration
  added$time <- later$ends - later$duration
  added$row <- length(model$observed$row) + seq_along(later$source)
  model$observed <- Map(c, model$observed, added)
  model$stock$year <- model$observed$time
  reassemble(model)
}

# The periods of a year into which a model divides its catch, as `ends`, `duration` and
# `share_of_catch`. They are those of the last calendar year that is whole.
catch_periods <- function(model) {
  is_catch <- is_of_kind(model$observed, "catch")
  form <- model$settings$form
  starts <- c(model$observed$time[is_catch], form$closure_starts)
  durations <- c(model$observed$duration[is_catch], form$closure_durations)
  catches <- c(model$observed$value[is_catch], form$closure_starts * 0)
  year <- floor(starts + time_rounding)
  ends <- starts + durations - year
  for (own in rev(split(seq_along(year), year))) {
    is_whole <- abs(sum(durations[own]) - 1) < 1e-4 && max(ends[own]) < 1 + 1e-4
    if (is_whole && sum(catches[own]) > 0) {
      shares <- catches[own] / sum(catches[own])
      return(new_table(ends = ends[own], duration = durations[own], share_of_catch = shares))
    }
  }
  new_table(ends = 1, duration = 1, share_of_catch = 1)
}

# The outputs that give the columns of future_stocks(): those that are `drawn` with their errors,
# and those that are only `estimated`. The columns that are `zero` carry on no past deviation.
projected_outputs <- function(model) UseMethod("projected_outputs")

#' @export
projected_outputs.default <- function(model) {
  outputs <- model$outputs
  names <- stats::setNames(nm = unique(outputs$quantity[outputs$role != "fitted"]))
  is_error <- names %in% outputs$quantity[outputs$role == "error"]
  # A last F of 0 would have no covariance.
  list(drawn = names[!is_error & !names %in% c("f", "f_fmsy")], estimated = names[is_error])
}

#' @export
projected_outputs.surplus_production <- function(model) {
  list(
    drawn = c(depletion = "depletion", K = "K", r = "r", shape = "shape"),
    estimated = if (model$states_per_step > 0L) c(sigma_proc = "sigma_proc")
  )
}

#' @export
projected_outputs.surplus_state_space <- projected_outputs.surplus_production

#' @export
projected_outputs.surplus_extended <- function(model) {
  outputs <- NextMethod()
  outputs$drawn[["r"]] <- "onward_r"
  c(outputs, list(zero = setdiff(names(extended_stock_defaults), "production_limit")))
}

#' @export
projected_outputs.surplus_continuous <- function(model) {
  list(
    drawn = c(
      depletion = "onward_depletion", K = "K", r = "onward_r", shape = "shape", bmsy = "bmsy",
      fmsy = "onward_fmsy"
    ),
    estimated = c(sigma_proc = "sigma_proc"),
    zero = c("sigma_productivity", "productivity_reversion")
  )
}

# The model with a replicate's own `values` and `reported` catches in place of the placeholders.
with_later_records <- function(model, later, records) {
  if (length(model$stock$efforts) || any(records$values == 0)) {
    abort_input("Only the core can fill in efforts and closures.")
  }
  model <- with_later_years(model, later, length(records$reported))
  model$observed$value <- records$values
  years <- utils::tail(seq_along(model$stock[["catch"]]), length(records$reported))
  if (length(years)) model$stock$catch[years] <- records$reported
  reassemble(model)
}
