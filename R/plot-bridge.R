# Plots of a bridge between two assessments.

#' @rdname bridge
#' @export
autoplot.surplus_bridge <- function(object, type = "steps", ...) {
  check_dots_empty(...)
  steps <- check_format(object)$steps
  if (check_choice(type, "type", c("steps", "trajectory")) == "trajectory") {
    return(bridge_trajectories(object))
  }
  marks <- c(fail = " (fails its checks)", error = " (gave an error)")[steps$status]
  labels <- wrapped_label(paste0(steps$step, ifelse(is.na(marks), "", marks)), 28)
  definition <- definition_of(object)
  titles <- c(judged_names(definition, c("B/Bmsy", "F/Fmsy")), "Advised catch")
  table <- stack_tables(Map(function(values, title) {
    rows <- which(!is.na(values))
    data.frame(
      title = factor(title, titles), step = factor(labels[rows], rev(labels)), value = values[rows],
      before = values[c(rows[1L], utils::head(rows, -1L))]
    )
  }, steps[c("b_bmsy", "f_fmsy", "advice")], titles))
  ggplot2::ggplot(table, ggplot2::aes(.data$value, .data$step)) +
    status_borders(definition, titles) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$before, yend = .data$step),
      colour = okabe_ito[["sky"]], linewidth = 3
    ) +
    ggplot2::geom_point(colour = okabe_ito[["blue"]], size = 2.2) +
    ggplot2::facet_wrap(ggplot2::vars(.data$title), nrow = 1, scales = "free_x") +
    ggplot2::scale_y_discrete(NULL, drop = FALSE) +
    ggplot2::scale_x_continuous(
      NULL,
      labels = axis_labels, n.breaks = 4, expand = ggplot2::expansion(0.12),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::labs(caption = wrapped_caption(c(
      object$caution, "Each bar runs from the step before to this step's point.", object[["note"]]
    ))) +
    plot_theme() +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(24, "pt"))
}

bridge_trajectories <- function(x) {
  courses <- x$courses
  names <- unique(courses$step)
  courses$step <- factor(courses$step, names)
  courses$upper <- courses$estimate
  status_frame(courses, x$caution, definition = definition_of(x)) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$step), linewidth = 0.6) +
    ggplot2::scale_colour_manual(NULL, values = series_colours(length(names))) +
    ggplot2::guides(colour = ggplot2::guide_legend(ncol = 3, byrow = TRUE))
}
