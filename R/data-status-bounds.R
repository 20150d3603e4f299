# Soft bounds, and bounds on a status in every year. Each is stored as its lower and upper bound and
# its `sdlog`, which is 0 if it is hard.

is_every_year <- function(names) names %in% paste0(status_quantities, "_all")

# The user's `bounds` as those that are `plain` and those that are `soft` or for every year.
split_bounds <- function(bounds) {
  bounds <- check_named_list(bounds, "bounds", "list(r = c(0.1, 0.6))")
  is_own <- is_every_year(names(bounds)) |
    vapply(bounds, inherits, logical(1), "surplus_soft_bounds")
  list(plain = bounds[!is_own], soft = bounds[is_own])
}

# `rename` is as in resolve_restrictions().
resolve_soft_bounds <- function(bounds, rename) {
  targets <- named_targets(names(bounds), "bounds", function(name, argument) {
    if (is_every_year(name)) name else rename(name, argument)
  })
  resolved <- list()
  for (name in names(bounds)) {
    own <- bounds[[name]]
    if (!is.list(own)) own <- c(check_bound_pair(own, paste0("bounds$", name), FALSE), 0)
    resolved[targets[[name]]] <- list(as.double(unlist(own)))
  }
  resolved
}

check_yearly_bounds_agree <- function(settings, last_catch) {
  for (name in Filter(is_status_name, restricted_names(settings))) {
    general <- paste0(undated(name), "_all")
    yearly <- settings$soft_bounds[[general]]
    if (!identical(yearly[3L], 0) || as.integer(sub(".*_", "", name)) > last_catch) next
    own <- allowed_range(settings, name)
    if (own[1L] >= yearly[2L] || own[2L] <= yearly[1L]) {
      abort_input("What is set for {.field {name}} lies outside the bounds of {.field {general}}.")
    }
  }
}

# As the engine takes them, with a name for each year.
soft_bounds_by_year <- function(bounds, years) {
  unlist(recursive = FALSE, lapply(names(bounds), function(name) {
    names <- if (is_every_year(name)) paste0(sub("all$", "", name), years) else name
    stats::setNames(rep(bounds[name], length(names)), names)
  }))
}

describe_soft_bounds <- function(x) {
  paste0(
    " from ", paste(format_number(x[1:2]), collapse = " to "),
    if (x[3L] > 0) paste0(" (soft, sdlog = ", format_number(x[3L], 2), ")")
  )
}

# Gives the quantities the hard bounds that hold in every year of catch.
apply_yearly_bounds <- function(quantities, bounds) {
  for (name in names(bounds)[is_every_year(names(bounds))]) {
    range <- bounds[[name]]
    if (range[3L] > 0) next
    last_catch <- max(quantities$year[quantities$quantity == "f"])
    rows <- which(
      quantities$quantity == sub("_all$", "", name) & quantities$year <= last_catch &
        quantities$estimate > 0
    )
    quantities$lowest[rows] <- pmax(quantities$lowest[rows], range[1L])
    quantities$highest[rows] <- pmin(quantities$highest[rows], range[2L])
    quantities$estimate[rows] <- pmin(pmax(quantities$estimate[rows], range[1L]), range[2L])
  }
  quantities
}

# Present if any status is bounded.
status_bounds_verdict <- function(model, quantities) {
  settings <- model$settings
  is_uniform <- vapply(settings$priors, function(prior) prior$family == "uniform", logical(1))
  hard <- c(names(settings$bounds), names(settings$priors)[is_uniform])
  if (length(hard) + length(settings$soft_bounds) == 0L) {
    return(NULL)
  }
  ranges <- c(
    model$setup$soft_bounds,
    lapply(stats::setNames(nm = hard), allowed_range, restrictions = settings)
  )
  ranges <- ranges[is_status_name(names(ranges))]
  if (length(ranges) == 0L) {
    return(NULL)
  }
  estimates <- quantities$estimate[named_rows(quantities, names(ranges))]
  is_held <- estimates > 0 & (
    estimates <= vapply(ranges, `[`, numeric(1), 1L) |
      estimates >= vapply(ranges, `[`, numeric(1), 2L)
  )
  list(status_bounds = verdict(sum(is_held), warns = any(is_held), advice = paste0(
    "Your bounds hold ", format_list(said_quantities(unique(undated(names(ranges)[is_held])))),
    " in ",
    format_years(as.integer(sub(".*_", "", names(ranges)[is_held]))),
    ", which a fit allows for only roughly. Use ", said_function("sample_posterior"),
    ", which is exact."
  )))
}
