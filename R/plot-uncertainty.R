# Plots of bootstraps, posteriors and profiles.

#' @rdname surplus_draws
#' @export
plot.surplus_draws <- function(x, type = "overview", ...) draw(autoplot(x, type = type, ...))

#' @rdname surplus_draws
#' @export
autoplot.surplus_draws <- function(object, type = "overview", ..., interval = "percentile") {
  own <- list(distributions = distributions_plot)
  if (inherits(object, "surplus_posterior")) {
    own <- c(own, priors = priors_plot, sensitivity = sensitivity_plot, traces = traces_plot)
    if (!is.null(object$predictive)) own$predictive <- predictive_plot
  }
  fit <- as_fit(object, interval)
  check_choice(type, "type", c("overview", names(fit_panels(fit)), names(own)))
  if (!type %in% names(own)) {
    return(autoplot(fit, type = type, ...))
  }
  check_dots_empty(...)
  own[[type]](object)
}

quantity_facets <- function(table, scales = "free", headings = NULL) {
  columns <- ceiling(sqrt(length(unique(table$quantity))))
  width <- max(84L %/% columns, 17L)
  label <- function(names) wrapped_label(quantity_label(names, headings, "\n"), width)
  list(
    ggplot2::facet_wrap(
      ggplot2::vars(factor(.data$quantity, unique(.data$quantity))),
      scales = scales, ncol = columns, labeller = ggplot2::as_labeller(label)
    ),
    plot_theme(),
    ggplot2::theme(
      panel.spacing.x = ggplot2::unit(12, "pt"),
      strip.text = ggplot2::element_text(
        size = if (columns > 4L) 7 else 9, margin = ggplot2::margin(2, 0, 2, 0)
      ),
      axis.text = ggplot2::element_text(size = if (columns > 4L) 6.5 else 8.5)
    )
  )
}

long_draws <- function(draws, names) {
  table <- as.data.frame(draws)
  names <- intersect(names, names(table))
  names <- names[vapply(table[names], function(x) isTRUE(stats::sd(x, na.rm = TRUE) > 0), TRUE)]
  new_table(
    quantity = rep(names, each = nrow(table)), value = unlist(table[names], use.names = FALSE)
  )
}

distributions_plot <- function(draws) {
  main <- c(
    "msy", "b_bmsy", "f_fmsy",
    grep("^(q|sigma_obs)_", names(coef(draws)), value = TRUE, invert = TRUE)
  )
  table <- long_draws(draws, main)
  ggplot2::ggplot(table[is.finite(table$value), ], ggplot2::aes(.data$value)) +
    ggplot2::geom_histogram(
      bins = 40, fill = okabe_ito[["sky"]], colour = "white", linewidth = 0.1
    ) +
    quantity_facets(table, headings = headings_of(draws)) +
    ggplot2::scale_x_continuous(
      NULL, labels = axis_labels, n.breaks = 4, guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::labs(y = "Draws", caption = wrapped_caption(describe_model(draws)))
}

priors_plot <- function(draws) {
  if (is.null(draws$densities)) abort_input("This posterior has no priors to plot.")
  ggplot2::ggplot(draws$densities, ggplot2::aes(.data$value)) +
    ggplot2::geom_area(
      ggplot2::aes(y = .data$posterior, fill = "Posterior"), alpha = 0.6, position = "identity"
    ) +
    ggplot2::geom_line(ggplot2::aes(y = .data$prior, linetype = "Prior")) +
    quantity_facets(draws$densities, headings = headings_of(draws)) +
    ggplot2::scale_fill_manual(NULL, values = okabe_ito[["sky"]]) +
    ggplot2::scale_linetype_manual(NULL, values = "dashed") +
    ggplot2::scale_x_log10(
      NULL, labels = format_axis_log, breaks = inner_log_breaks
    ) +
    ggplot2::scale_y_continuous("Density of the logarithm", breaks = NULL)
}

# Two round values well within a small panel, where R's own breaks would touch.
inner_log_breaks <- function(range) {
  at <- exp(log(range[1L]) + c(0.25, 0.75) * diff(log(range)))
  signif(at, max(1, ceiling(-log10(at[2L] / at[1L] - 1)) + 1))
}

format_axis_log <- function(x) ifelse(is.na(x), "", format_number(x, 4))

traces_plot <- function(draws) {
  table <- long_draws(draws, draws$diagnostics$quantity)
  table$chain <- factor(draws$sampler$chain)
  table$draw <- sequence(tabulate(draws$sampler$chain))
  ggplot2::ggplot(table, ggplot2::aes(.data$draw, .data$value, colour = .data$chain)) +
    ggplot2::geom_line(linewidth = 0.2, alpha = 0.7) +
    ggplot2::geom_rug(data = table[draws$sampler$divergent, ], sides = "b", colour = "black") +
    quantity_facets(table, "free_y", headings_of(draws)) +
    ggplot2::scale_colour_manual(
      "Chain", values = rep_len(unname(okabe_ito), nlevels(table$chain))
    ) +
    ggplot2::scale_y_log10(NULL, labels = format_axis_log, breaks = inner_log_breaks) +
    ggplot2::scale_x_continuous(n.breaks = 3, guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::guides(
      colour = ggplot2::guide_legend(override.aes = list(linewidth = 1.5, alpha = 1))
    ) +
    ggplot2::labs(x = "Draw", caption = "Ticks mark divergences.")
}

predictive_plot <- function(draws) {
  table <- observation_table(draws, list(level = 0.95))
  ggplot2::ggplot(table, ggplot2::aes(.data$year)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$.predicted_lower, ymax = .data$.predicted_upper),
      colour = okabe_ito[["sky"]], linewidth = 1.2
    ) +
    ggplot2::geom_point(ggplot2::aes(y = .data$observed), size = 1) +
    plot_theme() +
    index_facets(table, list(compact = FALSE), "free_y") +
    amount_axis("y", "Index") +
    ggplot2::labs(caption = "Bars should hold 95% of the observations.")
}

#' @rdname profile.surplus_fit
#' @export
plot.surplus_profile <- function(x, ...) draw(autoplot(x, ...))

#' @rdname profile.surplus_fit
#' @export
autoplot.surplus_profile <- function(object, ...) {
  check_dots_empty(...)
  points <- check_format(object)$points
  ggplot2::ggplot(
    points[points$excess < 3 * object$threshold, ], ggplot2::aes(.data$value, .data$excess)
  ) +
    dashed_line(y = object$threshold) +
    fitted_line() +
    quantity_facets(points, "free_x") +
    ggplot2::scale_x_continuous(
      NULL, labels = axis_labels, guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::labs(
      y = "Fall in log-likelihood",
      caption = sprintf(
        "Values below the dashed line are in the %g%% interval.", 100 * object$level
      )
    )
}
