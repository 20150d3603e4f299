# Plots of a stock's data.

#' @rdname read_stock
#' @export
plot.surplus_stock <- function(x, ...) draw(autoplot(x, ...))

#' @rdname read_stock
#' @export
autoplot.surplus_stock <- function(object, ...) {
  check_dots_empty(...)
  data <- as.data.frame(object)
  if (length(index_columns(data)) == 0L && all(c("catch", "effort") %in% names(data))) {
    data$cpue <- data$catch / data$effort
  }
  names <- series_names(data)
  table <- new_table(
    series = factor(rep(names, each = nrow(data)), names), year = rep(data$year, length(names)),
    value = unlist(data[names], use.names = FALSE),
    width = rep_len(data[["duration"]] %||% 1, nrow(data) * length(names))
  )
  table <- table[is.finite(table$value), ]
  is_amount <- table$series %in% c("catch", "effort")
  if (!is.null(data[["duration"]])) table <- as_rates_over_periods(table, is_amount)
  ggplot2::ggplot(table, ggplot2::aes(.data$year, .data$value)) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$year - 0.45 * .data$width, xmax = .data$year + 0.45 * .data$width, ymin = 0,
        ymax = .data$value
      ),
      table[is_amount, ],
      fill = "grey55"
    ) +
    ggplot2::geom_point(data = table[!is_amount, ], colour = okabe_ito[["blue"]], size = 1.2) +
    ggplot2::facet_wrap(
      ggplot2::vars(.data$series),
      scales = "free_y", ncol = ceiling(length(names) / 4)
    ) +
    year_axis() +
    amount_axis("y", NULL) +
    ggplot2::labs(title = attr(object, "stock")$name) +
    plot_theme()
}

# A period's bar starts at its time. Periods of different lengths can be compared only as rates.
as_rates_over_periods <- function(table, is_amount) {
  table$year[is_amount] <- table$year[is_amount] + table$width[is_amount] / 2
  if (length(unique(round(table$width[is_amount], 3))) > 1L) {
    table$value[is_amount] <- table$value[is_amount] / table$width[is_amount]
    levels(table$series) <- sub("^(catch|effort)$", "\\1 a year", levels(table$series))
  }
  table
}
