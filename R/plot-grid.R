# Plots of a grid of scenarios, by its factors.

# A table with a column for each, and a row for each scenario.
chosen_factors <- function(comparison, by) {
  factors <- comparison[["factors"]]
  if (length(factors) == 0L) {
    abort_input("{.arg by} is for a grid of scenarios from {.fn fit_many}.")
  }
  if (isTRUE(by)) by <- NULL
  for (name in by) check_choice(name, "by", names(factors))
  lapply(factors[by %||% names(factors)], as_levels)
}

as_levels <- function(x) {
  text <- paste(x)
  factor(text, unique(if (is.numeric(x)) text[order(x)] else text))
}

factor_trajectories <- function(comparison, factors) {
  courses <- comparison$courses
  courses$upper <- courses$estimate
  rows <- match(courses$scenario, comparison$table$scenario)
  panels <- Map(function(levels, name, is_first) {
    courses$level <- levels[rows]
    status_frame(courses, NULL, definition = definition_of(comparison)) +
      ggplot2::geom_line(
        ggplot2::aes(colour = .data$level, group = .data$scenario), linewidth = 0.4, alpha = 0.8
      ) +
      ggplot2::scale_colour_manual(name, values = series_colours(nlevels(levels))) +
      ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(linewidth = 1.2))) +
      ggplot2::theme(
        legend.position = "right", legend.justification = "left",
        axis.title.x = ggplot2::element_blank(),
        strip.text = if (!is_first) ggplot2::element_blank()
      )
  }, factors, names(factors), seq_along(factors) == 1L)
  caption <- c(comparison$caution, "Each line is one run. Every row shows the same runs.")
  patchwork::wrap_plots(panels, ncol = 1) +
    patchwork::plot_annotation(caption = wrapped_caption(caption), theme = plot_theme())
}

# The status of an ensemble's draws at each level.
factor_statuses <- function(x, factors, level) {
  cloud <- exp(derived_logs(judged_ratios(x), x$uncertainty$values))
  shares <- c(0.5, (1 + c(-1, 1) * check_level(level)) / 2)
  titles <- judged_names(definition_of(x), c("B/Bmsy", "F/Fmsy"))
  table <- stack_tables(Map(function(levels, name) {
    weights <- tapply(x$table$weight, levels, sum)
    stack_tables(lapply(1:2, function(ratio) {
      by_level <- split(cloud[, ratio], levels[x$drawn_from])
      found <- vapply(by_level, stats::quantile, numeric(3), shares, names = FALSE)
      data.frame(
        factor = name, label = paste0(name, "\r", levels(levels), " (", format_share(weights), ")"),
        title = factor(titles[ratio], titles), estimate = found[1L, ], lower = found[2L, ],
        upper = found[3L, ]
      )
    }))
  }, factors, names(factors)))
  table$label <- factor(table$label, rev(unique(table$label)))
  table$factor <- factor(table$factor, names(factors))
  ggplot2::ggplot(table, ggplot2::aes(.data$estimate, .data$label)) +
    status_borders(definition_of(x), titles) +
    ggplot2::geom_pointrange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper),
      colour = okabe_ito[["blue"]], size = 0.35, na.rm = TRUE
    ) +
    ggplot2::facet_grid(
      ggplot2::vars(.data$factor), ggplot2::vars(.data$title), scales = "free", space = "free_y"
    ) +
    ggplot2::scale_y_discrete(NULL, labels = function(labels) sub("^.*\r", "", labels)) +
    amount_axis("x", NULL) +
    ggplot2::labs(caption = wrapped_caption(c(x$caution, sprintf(
      "Medians and %g%% intervals in %s. Each level's weight is in brackets.", 100 * level,
      time_label(status_time(x$quantities))
    )))) +
    plot_theme() +
    ggplot2::theme(
      strip.text.y = ggplot2::element_text(angle = 0), panel.spacing.x = ggplot2::unit(14, "pt")
    )
}
