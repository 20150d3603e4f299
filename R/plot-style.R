# The look that all plots share.

# Okabe and Ito's palette, which stays distinct under the common forms of colour blindness.
okabe_ito <- c(
  blue = "#0072B2", orange = "#E69F00", green = "#009E73", vermilion = "#D55E00",
  sky = "#56B4E9", purple = "#CC79A7", yellow = "#F0E442"
)

plot_theme <- function() {
  ggplot2::theme_bw(base_size = 11) + ggplot2::theme(
    panel.grid.minor = ggplot2::element_blank(),
    panel.grid.major = ggplot2::element_line(colour = "grey94"),
    strip.background = ggplot2::element_blank(),
    strip.text = ggplot2::element_text(hjust = 0),
    legend.position = "bottom",
    legend.margin = ggplot2::margin(),
    legend.box.spacing = ggplot2::unit(2, "pt"),
    plot.title = ggplot2::element_text(size = 11, face = "bold"),
    plot.caption = ggplot2::element_text(hjust = 0, colour = "grey30"),
    plot.caption.position = "plot",
    # Room for a year whose label is centred on the edge.
    plot.margin = ggplot2::margin(5.5, 10, 5.5, 5.5)
  )
}

wrapping_labeller <- function(width) ggplot2::as_labeller(function(x) wrapped_label(x, width))

axis_labels <- function(x) {
  largest <- max(abs(x), 1e-300, na.rm = TRUE)
  if (largest >= 1e6 && largest < 1e10) {
    return(ifelse(x == 0, "0", paste0(format(x / 1e6, big.mark = ",", trim = TRUE), "M")))
  }
  format(x, big.mark = ",", trim = TRUE, scientific = largest >= 1e10 || largest < 1e-4)
}

year_axis <- function(n = 5) {
  whole_years <- function(range) {
    breaks <- pretty(range, n)
    breaks[breaks == round(breaks)]
  }
  ggplot2::scale_x_continuous(
    "Year",
    breaks = whole_years, guide = ggplot2::guide_axis(check.overlap = TRUE)
  )
}

# An axis that starts at 0.
amount_axis <- function(axis, name, ...) {
  scale <- if (axis == "x") ggplot2::scale_x_continuous else ggplot2::scale_y_continuous
  scale(
    name,
    labels = axis_labels, limits = c(0, NA), oob = function(x, range) x,
    expand = ggplot2::expansion(c(0.02, 0.06)),
    guide = ggplot2::guide_axis(check.overlap = axis == "x"), ...
  )
}

dashed_line <- function(x = NULL, y = NULL) {
  list(
    if (length(x)) ggplot2::geom_vline(xintercept = x, linetype = "dashed", colour = "grey35"),
    if (length(y)) ggplot2::geom_hline(yintercept = y, linetype = "dashed", colour = "grey35")
  )
}

# An interval far beyond the estimates would flatten them, so it runs off the panel instead.
run_off_panel <- function(upper, estimate, group = 1, least_reach = 0) {
  reach <- pmax(4 * stats::ave(estimate, rep_len(group, length(estimate)), FUN = max), least_reach)
  if (any(upper > reach)) replace(upper, upper > reach, Inf) else upper
}

interval_band <- function() {
  ggplot2::geom_ribbon(
    ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
    fill = okabe_ito[["sky"]], alpha = 0.3
  )
}

fitted_line <- function(mapping = NULL, ...) {
  ggplot2::geom_line(mapping, colour = okabe_ito[["blue"]], linewidth = 0.7, ...)
}

# For panels by `title`, of which the first two have B/Bmsy and F/Fmsy along the x axis.
status_borders <- function(definition, titles) {
  borders <- new_table(title = factor(titles[1:2], titles), value = definition$levels)
  ggplot2::geom_vline(
    ggplot2::aes(xintercept = .data$value), borders, linetype = "dashed", colour = "grey35"
  )
}
