# The indices of an assessment, and which of them may drift.

# Fishery CPUE gets one trend and one power between them, as what changes one fleet tends to change
# all. Separate ones would average out, and claim more than several series can show.
with_assessed_indices <- function(given, stock, surveys) {
  indices <- assessed_indices(given, stock, surveys)
  unknown <- setdiff(surveys, names(indices))
  if (length(unknown)) {
    abort_input(
      "{.arg surveys} names {.var {unknown}}, but the indices are {.var {names(indices)}}.",
      i = "If a file's column was left out, name it among the {.arg indices} of {.fn read_stock}."
    )
  }
  changing <- Filter(
    function(index) any(c("q_trend", "q_walk") %in% names(index)), indices[surveys]
  )
  if (length(changing)) {
    abort_input(
      "{.var {names(changing)}} is in {.arg surveys}, but its catchability is set to drift."
    )
  }
  surveys <- surveys %||% grep("survey", names(indices), ignore.case = TRUE, value = TRUE)
  is_cpue <- !names(indices) %in% surveys &
    vapply(indices, function(index) !index$absolute && is.null(index[["measures"]]), logical(1))
  drifts <- list(
    trend = list(option = "q_trend", own = c("q_trend", "q_walk"), effect = 1.013),
    power = if (given$dynamics == "discrete") list(option = "beta", own = "beta", effect = 0.7)
  )
  for (name in names(Filter(length, drifts))) {
    drift <- drifts[[name]]
    is_open <- is_cpue & !vapply(indices, function(index) {
      any(drift$own %in% c(names(index), names(attr(index, "constant"))))
    }, logical(1))
    if (!any(is_open)) next
    indices[is_open] <- lapply(indices[is_open], replace, drift$option, "estimate")
    given$shared <- union(given$shared, name)
    # No effect and the published one are each a standard deviation from the median.
    prior <- prior_lognormal(sqrt(drift$effect), abs(log(drift$effect)) / 2)
    given <- with_priors_unless_set(given, stats::setNames(list(prior), name))
  }
  given$indices <- indices
  given
}

# The options of each index that has values.
assessed_indices <- function(given, stock, surveys) {
  if (identical(given$indices, "none") && !"none" %in% names(stock$data)) {
    abort_input(
      "{.fn assess} needs an index, as catches alone cannot show how a stock stands.",
      i = "For an answer from your own priors, use {.code indices = \"none\"} in
           {.fn fit_state_space}."
    )
  }
  options <- c(options_of(given, "annual"), options_of(given, "productivity"))
  own_columns <- unlist(Filter(is.character, options[c("sigma_catch", "covariate")]))
  wanted <- given$indices %||% with_survey_columns(stock$data, surveys, own_columns)
  if (given$dynamics == "continuous" && length(c(wanted, index_columns(stock$data))) == 0L) {
    return(list())
  }
  names <- names(suppressMessages(resolve_indices(stock, wanted, own_columns)))
  lapply(stats::setNames(nm = names), function(name) {
    own <- if (is.list(given$indices)) given$indices[[name]]
    if (inherits(own, "surplus_index_options")) own else index_options()
  })
}

# NULL if the usual names find every index. Effort then still gives a CPUE.
with_survey_columns <- function(data, surveys, own_columns) {
  usual <- index_columns(data)
  named <- grep("^survey", names(data), ignore.case = TRUE, value = TRUE)
  extra <- setdiff(c(named, intersect(surveys, names(data))), c(usual, own_columns))
  if (length(extra) == 0L) {
    return(NULL)
  }
  check_not_errors(c(usual, setdiff(extra, surveys)))
  has_effort <- !is.null(find_column(data, "effort", required = FALSE))
  c(if (length(usual) == 0L && has_effort) "cpue", setdiff(usual, own_columns), extra)
}
