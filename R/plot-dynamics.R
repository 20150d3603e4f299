# Plots of mixing stocks, lagged stocks and a changing fishery.

area_scales <- function(name = "Area") {
  list(
    ggplot2::scale_colour_manual(name, values = unname(okabe_ito[c("blue", "vermilion")])),
    ggplot2::scale_linetype_manual(name, values = c("solid", "42"))
  )
}

#' @rdname surplus_course
#' @export
plot.surplus_course <- function(x, ...) draw(autoplot(x, ...))

#' @rdname surplus_course
#' @export
autoplot.surplus_course <- function(object, ...) {
  check_dots_empty(...)
  years <- check_format(object)$years
  panel <- function(time, value, area, label) {
    table <- data.frame(time, value, area = factor(area %||% 1))
    ggplot2::ggplot(
      table, ggplot2::aes(.data$time, .data$value, colour = .data$area, linetype = .data$area)
    ) +
      ggplot2::geom_path(linewidth = 0.7, show.legend = !is.null(area)) +
      area_scales() +
      year_axis() +
      amount_axis("y", label) +
      plot_theme()
  }
  # Each year's catch is drawn level across the year.
  twice <- rep(seq_len(nrow(years)), each = 2L)
  patchwork::wrap_plots(
    panel(object$path$time, object$path$biomass, object$path$area, "Biomass"),
    panel(years$year[twice] + 0:1, years$catch[twice], years$area[twice], "Catch"),
    ncol = 1, guides = "collect"
  ) + patchwork::plot_annotation(theme = plot_theme())
}

#' @rdname equilibria
#' @export
plot.surplus_equilibria <- function(x, ...) draw(autoplot(x, ...))

#' @rdname equilibria
#' @export
autoplot.surplus_equilibria <- function(object, ...) {
  check_dots_empty(...)
  lines <- attr(object, "isoclines")
  if (is.null(lines)) {
    abort_input("This table has lost its isoclines, as happens when part is taken.")
  }
  # A stock's isocline depends only on the effort in its own area.
  lines$effort <- factor(ifelse(lines$area == 1, lines$effort_1, lines$effort_2))
  lines$case <- paste(lines$area, lines$effort_1, lines$effort_2)
  lines$area <- factor(lines$area, 1:2)
  points <- as.data.frame(object)
  points$kind <- ifelse(points$stable, "Stable", "Unstable")
  ggplot2::ggplot(points, ggplot2::aes(.data$biomass_1, .data$biomass_2)) +
    ggplot2::geom_path(
      ggplot2::aes(colour = .data$area, linetype = .data$effort, group = .data$case),
      lines[lines$case %in% lines$case[!duplicated(lines[c("area", "effort")])], ],
      linewidth = 0.7
    ) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$kind), size = 2.5, fill = "white") +
    area_scales("No change in stock")[1L] +
    ggplot2::scale_shape_manual(NULL, values = c(Stable = 16, Unstable = 21)) +
    amount_axis("x", "Biomass of stock 1") +
    amount_axis("y", "Biomass of stock 2") +
    ggplot2::labs(linetype = "Effort in its area") +
    plot_theme() +
    ggplot2::theme(legend.position = "right")
}

#' @rdname mixing_stocks
#' @export
plot.surplus_mixing <- function(x, ...) draw(autoplot(x, ...))

#' @rdname mixing_stocks
#' @export
autoplot.surplus_mixing <- function(object, ...) autoplot(equilibrium_yield(object, ...))

#' @export
plot.surplus_mixing_yield <- plot.surplus_mixing

#' @export
autoplot.surplus_mixing_yield <- function(object, ...) {
  check_dots_empty(...)
  table <- as.data.frame(object)
  labels <- sprintf("%g%%", 100 * table$split)
  table$split <- factor(labels, unique(labels))
  count <- nlevels(table$split)
  name <- "Effort in area 1"
  ggplot2::ggplot(
    table, ggplot2::aes(.data$effort, .data$yield, colour = .data$split, linetype = .data$split)
  ) +
    ggplot2::geom_line(linewidth = 0.7) +
    ggplot2::scale_colour_manual(values = rep_len(unname(okabe_ito[1:6]), count)) +
    ggplot2::scale_linetype_manual(values = rep_len(c("solid", "42", "12", "1242", "82"), count)) +
    ggplot2::labs(colour = name, linetype = name) +
    amount_axis("x", "Total effort") +
    amount_axis("y", "Total yield") +
    plot_theme()
}

#' @export
fit_panels.surplus_mixing_fit <- function(fit) {
  production <- function(fit, options) {
    name <- paste("Effort in area", fit$series$areas[1L])
    autoplot(fitted_mixing_stocks(fit), split = c(1, 0.5, 0)) +
      ggplot2::labs(title = "Yield at equilibrium", colour = name, linetype = name)
  }
  list(
    index = function(fit, options) index_panel(fit, options, "Catch"), residuals = residual_panel,
    biomass = area_biomass_panel,
    production = production
  )
}

area_biomass_panel <- function(fit, options) {
  table <- trajectory(fit, level = options$level)
  names <- by_area(if (options$relative) "depletion" else "biomass")
  table <- table[table$quantity %in% names, ]
  table$index <- factor(table$quantity, names, paste("Area", fit$series$areas))
  table$upper <- run_off_panel(table$upper, table$estimate, table$index)
  ggplot2::ggplot(table, ggplot2::aes(.data$year, .data$estimate)) +
    (if (fit$uncertainty$method != "open") interval_band()) +
    fitted_line() +
    plot_theme() +
    index_facets(table, options, "fixed") +
    amount_axis("y", if (options$relative) "B/K" else "Biomass") +
    ggplot2::labs(title = "Biomass")
}

#' @rdname lagged_stock
#' @export
plot.surplus_lagged <- function(x, ...) draw(autoplot(x, ...))

#' @rdname lagged_stock
#' @export
autoplot.surplus_lagged <- function(object, ...) {
  check_dots_empty(...)
  values <- check_format(object)$curve$values
  highest <- values[["r"]] / max(object$curve$shape - 0.8, 0.5)
  # The limits do not depend on the lag itself, and without one no cycle has to be simulated.
  limits <- equilibria(lagged_stock(object$curve, 0), seq(0, highest, length.out = 100))
  table <- rbind(
    data.frame(f = limits$f, lag = limits$critical_lag, limit = "Cycles last above"),
    data.frame(f = limits$f, lag = limits$smooth_lag, limit = "Smooth return below")
  )
  ggplot2::ggplot(
    table, ggplot2::aes(.data$f, .data$lag, colour = .data$limit, linetype = .data$limit)
  ) +
    dashed_line(y = object$lag) +
    ggplot2::geom_line(linewidth = 0.7) +
    area_scales(NULL) +
    amount_axis("x", axis_title("f")) +
    amount_axis("y", "Lag, years") +
    ggplot2::labs(caption = "The grey line is this stock's lag.") +
    plot_theme()
}

#' @rdname changing_fishery
#' @export
plot.surplus_change <- function(x, ...) draw(autoplot(x, ...))

#' @rdname changing_fishery
#' @export
autoplot.surplus_change <- function(object, ...) {
  check_dots_empty(...)
  highest <- max(object$data$effort)
  reach <- max(1.1 * highest, min(1.5 * object$comparison$effort_msy[3L], 3 * highest))
  table <- predict(object, seq(0, reach, length.out = 300))
  labels <- c(before = "Before", after = "After", fitted = "Fitted across")
  table$curve <- factor(table$curve, names(labels), labels)
  data <- object$data
  data$curve <- factor(data$period, names(labels), labels)
  ggplot2::ggplot(table, ggplot2::aes(.data$effort, .data$yield, colour = .data$curve)) +
    ggplot2::geom_line(ggplot2::aes(linetype = .data$curve), linewidth = 0.7) +
    ggplot2::geom_point(ggplot2::aes(y = .data$catch), data, show.legend = FALSE) +
    ggplot2::scale_colour_manual(NULL, values = unname(okabe_ito[c("sky", "blue", "vermilion")])) +
    ggplot2::scale_linetype_manual(NULL, values = c("12", "solid", "42")) +
    amount_axis("x", "Effort") +
    amount_axis("y", "Yield") +
    plot_theme()
}
