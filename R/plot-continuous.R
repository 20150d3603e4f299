# The plots in which a continuous-time fit shows more than an annual one.

#' @export
fit_panels.surplus_continuous <- function(fit) {
  panels <- fit_panels.surplus_fit(fit)
  panels$index <- function(fit, options) index_panel(as_yearly_rates(fit), options, "Observation")
  panels$residuals <- function(fit, options) residual_panel(with_one_step_residuals(fit), options)
  quantities <- fit$quantities$quantity
  if ("f_seasonal" %in% quantities) {
    panels$fishing <- seasonal_fishing_panel
    panels$seasons <- seasons_panel
  }
  if ("current_msy" %in% quantities) panels$productivity <- productivity_panel
  structure(panels, overview = names(panels)[1:6], pooled_residuals = pooled_one_step_panel)
}

# Catches and efforts of different lengths can be compared only as rates.
as_yearly_rates <- function(fit) {
  observations <- fit$observations
  rows <- which(fit$quantities$role == "fitted")
  for (name in c("catch", "effort")) {
    is_own <- observations$index == name
    durations <- observations$duration[is_own]
    if (length(unique(round(durations, 3))) < 2L) next
    observations[is_own, c("observed", "fitted")] <-
      observations[is_own, c("observed", "fitted")] / durations
    observations$index[is_own] <- paste(name, "a year")
    fit$quantities$estimate[rows[is_own]] <- fit$quantities$estimate[rows[is_own]] / durations
    fit$uncertainty <- shifted_uncertainty(fit$uncertainty, rows[is_own], -log(durations))
  }
  fit$observations <- observations
  fit
}

shifted_uncertainty <- function(uncertainty, rows, shifts) {
  if (!is.null(uncertainty$rivals)) {
    uncertainty$rivals[rows, ] <- uncertainty$rivals[rows, ] + shifts
  }
  if (!is.null(uncertainty$values)) {
    uncertainty$values[, rows] <- sweep(uncertainty$values[, rows, drop = FALSE], 2L, shifts, `+`)
  }
  uncertainty
}

# Smoothed states follow precise catches so closely that their residuals show nothing.
with_one_step_residuals <- function(fit) {
  fit$observations$residual <- one_step_errors(fit)$standardised * fit$observations$sd
  fit
}

# For an overview with too many series to give each its own residuals.
pooled_one_step_panel <- function(fit, options) {
  table <- observation_table(with_one_step_residuals(fit), options)
  table <- table[!is.na(table$.std.resid), ]
  ggplot2::ggplot(table, ggplot2::aes(.data$year, .data$.std.resid)) +
    residual_stems(0.7) +
    year_axis(3) +
    ggplot2::labs(y = "One-step residual", title = "Residuals") +
    plot_theme()
}

seasonal_fishing_panel <- function(fit, options) {
  by_time <- trajectory(fit)
  instant <- by_time[by_time$quantity == "f_seasonal", ]
  fmsy <- if (length(estimate_of(fit, "current_fmsy"))) "current_fmsy" else "fmsy"
  if (options$relative) instant$estimate <- instant$estimate / estimate_of(fit, fmsy)
  plot <- fishing_panel(fit, options)
  thin <- ggplot2::geom_line(data = instant, colour = "grey55", linewidth = 0.25)
  plot$layers <- c(list(thin), plot$layers)
  plot
}

seasons_panel <- function(fit, options) {
  time <- fit$quantities$year[fit$quantities$quantity == "f"]
  table <- new_table(
    year = floor(time + time_rounding),
    share = estimate_of(fit, "f_seasonal") / estimate_of(fit, "f")
  )
  table$month <- 12 * (time - table$year + 0.5 / model_properties(fit)$steps_per_year)
  table <- table[is.finite(table$share), ]
  ggplot2::ggplot(table, ggplot2::aes(.data$month, .data$share, group = .data$year)) +
    dashed_line(y = 1) +
    ggplot2::geom_line(colour = okabe_ito[["blue"]], alpha = 0.5) +
    ggplot2::scale_x_continuous(NULL, breaks = 1:12 - 0.5, labels = month.abb, limits = c(0, 12)) +
    amount_axis("y", "F over its level, in each year") +
    ggplot2::labs(title = "Seasons") +
    plot_theme()
}

productivity_panel <- function(fit, options) {
  by_time <- trajectory(fit, level = options$level)
  table <- by_time[by_time$quantity == "current_msy", ]
  table$upper <- run_off_panel(table$upper, table$estimate)
  ggplot2::ggplot(table, ggplot2::aes(.data$year, .data$estimate)) +
    (if (fit$uncertainty$method != "open") interval_band()) +
    fitted_line() +
    year_axis() +
    amount_axis("y", "MSY at the productivity of the time") +
    ggplot2::labs(title = "Productivity") +
    plot_theme()
}
