# The Kobe plot: of draws, and of many fits.

# Each quadrant differs from the others in lightness too, so it can be told without its hue.
kobe_fills <- c(green = "#7DBFA5", red = "#D4715E", yellow = "#FFFBC8", orange = "#F9CC85")

kobe_quadrants <- function(definition) {
  b <- definition$levels[1L]
  f <- definition$levels[2L]
  list(
    ggplot2::annotate(
      "rect",
      xmin = c(b, -Inf, -Inf, b), xmax = c(Inf, b, b, Inf),
      ymin = c(-Inf, f, -Inf, f), ymax = c(f, Inf, f, Inf), fill = unname(kobe_fills)
    ),
    dashed_line(x = b, y = f)
  )
}

#' @rdname kobe_probabilities
#' @export
plot_kobe <- function(fit, ...) {
  check_dots_empty(...)
  if (inherits(fit, c("surplus_equilibrium", "surplus_density_dependent"))) {
    return(autoplot(fit, type = "kobe"))
  }
  if (inherits(fit, "surplus_many")) autoplot(fit) else kobe_plot(kobe_tables(fit))
}

# Each sits on its quadrant's colour, so that points and contours do not run through it.
quadrant_labels <- function(quadrants, definition) {
  ggplot2::annotate(
    "label",
    x = ifelse(quadrants$overfished, -Inf, Inf),
    y = ifelse(quadrants$overfishing, Inf, definition$levels[2L]),
    hjust = ifelse(quadrants$overfished, -0.1, 1.1), vjust = 1.2, fontface = "bold",
    label = format_share(quadrants$probability), fill = unname(kobe_fills[quadrants$quadrant]),
    label.padding = ggplot2::unit(1.5, "pt")
  )
}

off_scale_note <- function(tables) {
  if (any(tables$path$f_fmsy > kobe_reach)) "The path runs along the top where F is off the scale."
}

kobe_reach <- 6

kobe_plot <- function(tables, shows_chances = TRUE) {
  note <- off_scale_note(tables)
  if (!shows_chances) tables$cloud <- tables$cloud[0L, ]
  reach <- function(name) {
    values <- c(tables$path[[name]], stats::quantile(tables$cloud[[name]], 0.99, na.rm = TRUE))
    min(max(2, 1.2 * tables$definition$levels, values, na.rm = TRUE), kobe_reach)
  }
  tables$path$f_fmsy <- pmin(tables$path$f_fmsy, kobe_reach)
  quadrants <- tables$quadrants
  finite <- which(is.finite(tables$cloud$b_bmsy + tables$cloud$f_fmsy))
  shown <- finite[round(seq(1, length(finite), length.out = min(length(finite), 2000L)))]
  contours <- status_contours(tables$cloud)
  contours$held <- factor(contours$level, contour_levels, paste0(100 * contour_levels, "%"))
  ggplot2::ggplot(tables$path, ggplot2::aes(.data$b_bmsy, .data$f_fmsy)) +
    kobe_quadrants(tables$definition) +
    ggplot2::geom_point(
      data = tables$cloud[shown, ],
      colour = okabe_ito[["blue"]], alpha = 0.2, size = 0.7, shape = 16
    ) +
    ggplot2::geom_path(
      ggplot2::aes(group = .data$piece, linetype = .data$held), contours,
      colour = "#00304F", linewidth = 0.5
    ) +
    ggplot2::scale_linetype_manual(NULL, values = c("solid", "42", "12")) +
    year_path(tables$path) +
    (if (shows_chances) quadrant_labels(quadrants, tables$definition)) +
    ggplot2::coord_cartesian(c(0, reach("b_bmsy")), c(0, reach("f_fmsy"))) +
    ggplot2::labs(
      x = ratio_labels$b_bmsy, y = ratio_labels$f_fmsy,
      caption = wrapped_caption(c(
        tables$caution,
        sprintf(
          "Blue points, their contours and the percentages are for %s.",
          time_label(quadrants$year[1L])
        ),
        note, tables$note
      ))
    ) +
    plot_theme()
}

#' @rdname surplus_many
#' @export
plot.surplus_many <- function(x, ...) draw(autoplot(x, ...))

#' @rdname surplus_many
#' @export
autoplot.surplus_many <- function(object, ..., by = NULL) {
  check_dots_empty(...)
  table <- as.data.frame(object)
  if (length(by)) check_choice(by, "by", names(grid_factors(object)))
  if (!all(c("stock", "status", headline_columns) %in% names(table))) {
    abort_input("This table has lost the columns that the plot needs.")
  }
  is_known <- is.finite(table$b_bmsy + table$f_fmsy)
  if (!any(is_known)) abort_input("No fit has a status to plot.")
  table <- table[is_known, ]
  reach <- vapply(table[c("b_bmsy", "f_fmsy")], function(x) min(max(2, 1.1 * x), 6), numeric(1))
  table[c("b_bmsy", "f_fmsy")] <- Map(pmin, table[c("b_bmsy", "f_fmsy")], reach)
  table$checks <- ifelse(table$status == "fail", "Fails its checks", "Passes or warns")
  table$label <- sub("^scenario ", "", run_labels(table))
  is_few <- nrow(table) <= 20L && is.null(by)
  fits <- lapply(table[["fit"]], function(x) x[["fit"]] %||% x)
  is_shared <- length(fits) == 0L || have_one_definition(fits)
  definition <- if (length(fits) && is_shared) definition_of(fits[[1L]]) else usual_definition
  ggplot2::ggplot(table, ggplot2::aes(.data$b_bmsy, .data$f_fmsy)) +
    kobe_quadrants(definition) +
    (if (is_few) status_crosses(table[table$status != "fail", ])) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$checks), size = if (is_few) 2.2 else 1) +
    (if (length(by)) level_rings(table, by)) +
    (if (is_few) {
      ggplot2::geom_text(
        ggplot2::aes(label = .data$label),
        hjust = "inward", vjust = -0.8, size = 3, check_overlap = TRUE
      )
    }) +
    ggplot2::scale_shape_manual(NULL, values = c(`Passes or warns` = 16, `Fails its checks` = 4)) +
    ggplot2::coord_cartesian(c(0, reach[[1L]]), c(0, reach[[2L]])) +
    ggplot2::labs(x = ratio_labels$b_bmsy, y = ratio_labels$f_fmsy, caption = wrapped_caption(c(
      paste0(
        "The final status of each fit", if (is_few) ", with 95% intervals",
        ". Values above 6 are drawn at 6."
      ),
      if (is_shared) describe_judged(definition) else describe_mixed_definitions,
      if (!all(is_known)) sprintf("%d of %d fits have no status.", sum(!is_known), length(is_known))
    ))) +
    plot_theme()
}

describe_mixed_definitions <- paste(
  "The fits define their status differently. Each is drawn as it defines it,",
  "but the borders are at Bmsy and Fmsy."
)

# Light fills, as the quadrants have colours of their own.
level_rings <- function(table, by) {
  table$level <- as_levels(table[[by]])
  fills <- grDevices::hcl.colors(nlevels(table$level), "Blues 3", rev = TRUE)
  list(
    ggplot2::geom_point(ggplot2::aes(fill = .data$level), table, shape = 21, size = 2.8),
    ggplot2::scale_fill_manual(by, values = fills),
    ggplot2::geom_point(data = table[table$status == "fail", ], shape = 4, size = 4)
  )
}

status_crosses <- function(table) {
  cross <- function(mapping) ggplot2::geom_linerange(mapping, table, colour = "grey30")
  list(
    cross(ggplot2::aes(xmin = .data$b_bmsy_lower, xmax = .data$b_bmsy_upper)),
    cross(ggplot2::aes(ymin = .data$f_fmsy_lower, ymax = .data$f_fmsy_upper))
  )
}
