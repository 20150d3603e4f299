# From the closed loop's trajectories to measures of performance, with their Monte Carlo errors.

measure_titles <- c(
  p_green = "Chance of Kobe green", p_limit = "Risk in the worst year",
  p_limit_ever = "Risk in any year", catch = "Mean catch", catch_change = "Yearly change in catch",
  p_closed = "Years closed", p_short = "Years short of the limit", b_bmsy = "Mean B/Bmsy",
  status_bias = "Bias in B/Bmsy", status_error = "Error in log B/Bmsy",
  catch_bias = "Bias in catch at Fmsy"
)

# The years of each period, counted from the first of management. The first period has them all.
management_periods <- function(periods, first_year, count) {
  years <- first_year + seq_len(count) - 1
  if (is.null(periods)) {
    periods <- if (count >= 6) unname(split(years, ceiling(3 * seq_len(count) / count)))
  }
  if (is.numeric(periods)) periods <- list(periods)
  for (period in periods) {
    if (!is.numeric(period) || length(period) == 0L || !all(period %in% years)) {
      abort_input(
        "Each of {.arg periods} must be years of management, which are {format_years(years)}.",
        i = if (is.numeric(period)) "One has {format_years(setdiff(period, years))}."
      )
    }
  }
  periods <- c(list(all = years), periods)
  periods <- with_labels(periods, vapply(periods, format_years, character(1)), "periods")
  lapply(periods, function(period) sort(unique(period)) - first_year + 1)
}

# For each period, a matrix of `scores` with a row for each replicate. Also the replicates that end
# each year `below` the limit, and a count of the refits by their `status`.
score_replicates <- function(run, study, has_refits) {
  lag <- length(study$interim)
  years <- lag + seq_len(study$years)
  of <- function(values, rows = years) values[rows, , drop = FALSE]
  catch <- of(run$catch)
  before <- of(rbind(study$last_catch, run$catch))
  is_below <- of(run$b_bmsy, years + 1L) < study$limit
  by_year <- list(
    p_green = is_at_least_bmsy(of(run$b_bmsy)) & is_at_most_fmsy(of(run$f_fmsy)), catch = catch,
    p_closed = of(run$limit) == 0, p_short = of(run$is_short), b_bmsy = of(run$b_bmsy)
  )
  errors <- assessment_errors(run, lag + study$data_years + 1)
  scores <- lapply(study$periods, function(rows) {
    level <- colSums(of(catch + before, rows)) / 2
    cycles <- which((study$data_years + 1) %in% rows)
    do.call(cbind, c(
      lapply(by_year, function(values) colMeans(of(values, rows))),
      list(
        p_limit_ever = colSums(of(is_below, rows)) > 0,
        catch_change = colSums(of(abs(catch - before), rows)) / pmax(level, 1e-300)
      ),
      lapply(errors, function(values) colMeans(of(values, cycles), na.rm = TRUE))
    ))
  })
  list(
    scores = scores, below = rowSums(is_below),
    status = has_refits * tabulate(
      match(run$status, refit_status_number(names(refit_statuses))), length(refit_statuses)
    )
  )
}

# Log ratios of what the assessment gave to the truth, for the years in which limits began. A stock
# that is gone would make them infinite, so B/Bmsy counts as at least 0.01.
assessment_errors <- function(run, starts) {
  true <- run$b_bmsy[starts, , drop = FALSE]
  status <- log(pmax(run$assessed_b_bmsy, 0.01) / pmax(true, 0.01))
  catch <- log(run$assessed_catch / run$catch_at_fmsy[seq_along(starts), , drop = FALSE])
  catch[which(pmin(true, run$assessed_b_bmsy) < 0.01)] <- NA
  list(status_bias = status, status_error = status^2, catch_bias = catch)
}

# `blocks` are the results of one truth under one rule.
performance_table <- function(blocks, study) {
  risks <- Reduce(`+`, lapply(blocks, `[[`, "below")) / study$replicates
  stack_tables(lapply(names(study$periods), function(period) {
    scores <- do.call(rbind, lapply(blocks, function(block) block$scores[[period]]))
    counts <- colSums(!is.na(scores))
    mean <- replace(colMeans(scores, na.rm = TRUE), counts == 0L, NA)
    se <- apply(scores, 2L, stats::sd, na.rm = TRUE) / sqrt(counts)
    mean[["p_limit"]] <- risk <- max(risks[study$periods[[period]]])
    se[["p_limit"]] <- sqrt(risk * (1 - risk) / (study$replicates - 1)) %|% NA
    # From means of logarithms and of squares, by the delta method.
    biases <- c("status_bias", "catch_bias")
    se[biases] <- se[biases] * exp(mean[biases])
    mean[biases] <- expm1(mean[biases])
    mean[["status_error"]] <- sqrt(mean[["status_error"]])
    se[["status_error"]] <- se[["status_error"]] / max(2 * mean[["status_error"]], 1e-300)
    measures <- names(measure_titles)
    data.frame(
      period = period, measure = measures, estimate = unname(mean[measures]),
      se = unname(se[measures])
    )
  }))
}

failure_counts <- function(blocks) {
  new_table(reason = unname(refit_statuses), count = Reduce(`+`, lapply(blocks, `[[`, "status")))
}

band_levels <- c(0.5, 0.8, 0.9, 0.95)

joined_traces <- function(blocks) {
  traces <- Filter(length, lapply(blocks, `[[`, "trace"))
  lapply(stats::setNames(nm = names(traces[[1L]])), function(name) {
    do.call(cbind, lapply(traces, `[[`, name))
  })
}

band_table <- function(trace, study) {
  shares <- c(0.5, (1 - band_levels) / 2, (1 + band_levels) / 2)
  stack_tables(lapply(c("b_bmsy", "f_fmsy", "catch"), function(name) {
    values <- trace[[name]][, seq_len(min(study$replicates, most_traced)), drop = FALSE]
    found <- apply(values, 1L, stats::quantile, shares, names = FALSE)
    levels <- seq_along(band_levels)
    data.frame(
      level = band_levels,
      year = rep(study$last_year + seq_len(nrow(values)), each = length(levels)),
      quantity = name, estimate = rep(found[1L, ], each = length(levels)),
      lower = c(found[1L + levels, ]), upper = c(found[1L + length(levels) + levels, ])
    )
  }))
}

kept_trajectories <- function(trace, study) {
  years <- study$last_year + seq_len(nrow(trace$catch))
  as_table(c(
    list(
      replicate = rep(seq_len(study$replicates), each = length(years)),
      year = rep(years, study$replicates)
    ),
    lapply(trace[names(trace) != "values"], c)
  ))
}

kept_observations <- function(trace, study) {
  all <- study$observations
  new_table(
    replicate = rep(seq_len(study$replicates), each = nrow(all)),
    index = rep(all$series, study$replicates), year = rep(all$year, study$replicates),
    time = rep(all$time, study$replicates), observed = c(trace$values)
  )
}
