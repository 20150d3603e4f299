# The plots in which an annual state-space fit shows more than a catch-driven one.

#' @export
fit_panels.surplus_state_space <- function(fit) {
  panels <- fit_panels.surplus_fit(fit)
  properties <- model_properties(fit)
  if (!properties$has_index) panels[c("index", "residuals", "joint_residuals")] <- NULL
  overview <- names(panels)
  quantities <- fit$quantities$quantity
  panels$process <- process_panel
  if ("catch" %in% quantities) panels$catch <- removed_catch_panel
  if ("current_msy" %in% quantities) panels$productivity <- productivity_panel
  if (length(properties$drifting_series)) panels$catchability <- catchability_panel
  structure(panels, overview = overview)
}

process_panel <- function(fit, options) {
  ggplot2::ggplot(process_errors(fit, options$level), ggplot2::aes(.data$year, .data$estimate)) +
    (if (fit$uncertainty$method != "open") interval_band()) +
    dashed_line(y = 0) +
    fitted_line() +
    year_axis() +
    ggplot2::labs(y = "Process error in log biomass", title = "Process errors") +
    plot_theme()
}

removed_catch_panel <- function(fit, options) {
  by_year <- trajectory(fit, level = options$level)
  table <- by_year[by_year$quantity == "catch", ]
  table$upper <- run_off_panel(table$upper, table$estimate)
  table$reported <- reported_catches(fit)
  ggplot2::ggplot(table, ggplot2::aes(.data$year, .data$estimate)) +
    (if (fit$uncertainty$method != "open") interval_band()) +
    fitted_line() +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$reported), table[!is.na(table$reported), ], size = 1.2
    ) +
    year_axis() +
    amount_axis("y", "Catch: removed (line),\nreported (points)") +
    ggplot2::labs(title = "Catch") +
    plot_theme()
}

# The fitted index over the biomass that it measures, as a multiple of its first value.
catchability_panel <- function(fit, options) {
  model <- model_of(fit)
  observed <- model$observed
  late <- ifelse(observed$timing < 0, 0.5, observed$timing)
  biomass <- estimate_of(fit, "biomass")
  seen <- (1 - late) * biomass[observed$row] + late * c(biomass, 0)[observed$row + 1L]
  table <- fit$observations
  table$estimate <- stats::ave(table$fitted / seen, table$index, FUN = function(q) q / q[1L])
  table <- table[table$index %in% model_properties(fit)$drifting_series, ]
  table$index <- series_label(table$index, headings_of(fit))
  table$index <- factor(table$index, unique(table$index))
  ggplot2::ggplot(table, ggplot2::aes(.data$year, .data$estimate)) +
    dashed_line(y = 1) +
    fitted_line() +
    plot_theme() +
    index_facets(table, options, "fixed") +
    amount_axis("y", "Catchability over its first value") +
    ggplot2::labs(title = "Catchability")
}
