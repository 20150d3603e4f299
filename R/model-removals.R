# Whether a model that estimates its catches removes about what was reported.

# The catch `removed` in each `year`, and the one `reported`, which is NA if it is unknown. NULL for
# a model that removes the reported catch exactly.
yearly_removals <- function(model, solution) UseMethod("yearly_removals")

#' @export
yearly_removals.default <- function(model, solution) NULL

# The value is the largest factor between the two. A year counts only if they differ by over a
# quarter of the mean catch, as a small catch can be far out at no cost. An unknown catch strays
# only above the highest known one.
removals_verdict <- function(removals) {
  if (is.null(removals)) {
    return(NULL)
  }
  removed <- removals$removed
  is_known <- !is.na(removals$reported)
  known <- removals$reported[is_known]
  reported <- ifelse(is_known, removals$reported, pmin(removed, max(known)))
  is_weighty <- abs(removed - reported) > mean(known) / 4
  factors <- ifelse(is_weighty, pmax(removed / reported, reported / removed), 1)
  worst <- which.max(factors)
  list(removals = verdict(
    factors[worst],
    warns = factors[worst] > 2 || length(removals$doubt) > 0L,
    advice = removals$doubt %||% c(
      sprintf(
        "In %s the fit removes %s, where %s %s.", removals$year[worst],
        format_number(removed[worst], 3),
        if (is_known[worst]) "the catch is" else "no known catch is above",
        format_number(reported[worst], 3)
      ),
      "Check that catch, and enter any closure as 0."
    )
  ))
}
