# Plots that show all of a fit's indices in one panel.

# The rows of augment() for the series that follow biomass.
biomass_indices <- function(fit, options) {
  table <- observation_table(fit, options)
  properties <- model_properties(fit)
  others <- c(properties$other_series, properties$fishery_series)
  table[!fit$observations$index %in% others, ]
}

# Six colours can be told apart, so further indices take them again with another symbol.
index_points <- function(table, options, ...) {
  place <- seq_len(nlevels(droplevels(table$index))) - 1L
  guide <- if (options$compact || length(place) == 1L) "none" else ggplot2::guide_legend(ncol = 3)
  scale <- function(make, values) {
    make(NULL, values = values, labels = function(names) wrapped_label(names, 26), guide = guide)
  }
  list(
    ggplot2::geom_point(ggplot2::aes(colour = .data$index, shape = .data$index), table, ...),
    scale(ggplot2::scale_colour_manual, series_colours(6L)[place %% 6L + 1L]),
    scale(ggplot2::scale_shape_manual, c(16, 17, 15, 3, 4, 1)[place %/% 6L %% 6L + 1L])
  )
}

# Each value is put on the scale of B/Bmsy by its ratio to its fitted value.
joint_index_panel <- function(fit, options) {
  table <- biomass_indices(fit, options)
  by_year <- trajectory(fit, level = options$level)
  line <- by_year[by_year$quantity == "b_bmsy", ]
  table$estimate <- stats::approx(line$year, line$estimate, table$year, rule = 2)$y *
    table$observed / table$.fitted
  ggplot2::ggplot(line, ggplot2::aes(.data$year, .data$estimate)) +
    index_points(table, options, size = 0.8, alpha = 0.8) +
    ggplot2::geom_line(linewidth = 0.7) +
    year_axis(3) +
    amount_axis("y", ratio_labels$b_bmsy) +
    ggplot2::labs(title = sprintf("%d indices, scaled to the fit", length(unique(table$index)))) +
    plot_theme()
}

joint_residual_panel <- function(fit, options) {
  table <- biomass_indices(fit, options)
  if (nrow(table) == 0L) table <- observation_table(fit, options)
  table$residual <- log(table$observed / table$.fitted)
  table$whole_year <- floor(table$year + time_rounding)
  is_crowded <- stats::ave(table$residual, table$whole_year, FUN = length) >= 4L
  means <- stats::aggregate(table[c("year", "residual")], table["whole_year"], mean)
  rmse <- sprintf("RMSE %.1f%%", 100 * sqrt(mean(table$residual^2)))
  ggplot2::ggplot(table, ggplot2::aes(.data$year, .data$residual)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey35") +
    (if (any(is_crowded) && !options$compact) {
      ggplot2::geom_boxplot(
        ggplot2::aes(group = .data$whole_year), table[is_crowded, ],
        fill = "grey92", colour = "grey60", outlier.shape = NA, position = "identity"
      )
    }) +
    index_points(table, options, size = if (options$compact) 0.7 else 1.4) +
    (if (nrow(means) > 1L) ggplot2::geom_line(data = means)) +
    year_axis(if (options$compact) 3 else 5) +
    ggplot2::labs(
      y = "Log residual", title = rmse,
      subtitle = if (!options$compact) paste0(
        rmse, " over all indices. The line is each year's mean."
      )
    ) +
    plot_theme()
}
