# Translates a stock and settings into the core's terms: logarithms, with catches relative to the
# largest and each index relative to its geometric mean.

# In the order of the enums in src/core/production.
core_quantities <- c(
  "msy", "K", "r", "shape", "initial", "bmsy", "fmsy", "msy_ratio", "bmsy_k",
  "biomass", "depletion", "b_bmsy", "f", "f_fmsy"
)
core_dynamics <- c("discrete", "catch_first", "continuous")

has_catch_unit <- core_quantities %in% c("msy", "K", "bmsy", "biomass")

# Without a floor, an index that can be fitted exactly would have an infinite likelihood.
sigma_limits <- c(1e-6, 100)

production_model <- function(data, arguments, has_process = FALSE) {
  if (is.object(arguments$fixed) || is.object(arguments$priors)) {
    arguments <- expand_productivity(arguments)
  }
  if (identical(arguments$conditioning, "effort")) {
    stock <- fleet_stock(data, arguments$indices)
    indices <- stock$indices
  } else {
    stock <- validate_stock(data)
    check_some_catch(stock)
    indices <- resolve_indices(stock, arguments$indices)
  }
  error_names <- error_parameter_names(indices, arguments$shared)
  if (has_process) error_names$process <- "sigma_proc"
  settings <- production_settings(arguments, stock, error_names)
  observed <- stack_observations(indices, if (settings$dynamics == "discrete") 0 else "mean")
  if (any(observed$se > 0)) {
    settings$with_errors <- names(indices)[unique(observed$index[observed$se > 0])]
  }
  if (has_process) {
    settings <- state_space_settings(settings, arguments, error_names)
    observed$se <- sqrt(observed$se^2 + settings$min_obs_error^2)
  }
  assemble_production_model(stock, names(indices), error_names, observed, settings)
}

reassemble <- function(model, settings) {
  assemble_production_model(
    model$stock, model$index_names, model$error_names, model$observed, settings
  )
}

assemble_production_model <- function(stock, index_names, error_names, observed, settings) {
  largest_catch <- max(stock$catch)
  log_unit <- log(largest_catch)
  errors <- error_parameters(observed, error_names, settings, log_unit)
  is_absolute <- is.na(error_names$q)[observed$index]
  highest_k <- max(1000 * largest_catch, 100 * observed$value[is_absolute])
  limits <- search_limits(settings, c(0.1 * largest_catch, highest_k))
  slots <- choose_slots(settings)
  slot_unit <- log_unit * has_catch_unit[match(slots, core_quantities)]
  setup <- list(
    dynamics = match(settings$dynamics, core_dynamics),
    catches = stock$catch / largest_catch,
    scale = match(slots[1L], core_quantities),
    rate = match(slots[2L], core_quantities),
    lower = log(limits$lower[slots]) - slot_unit,
    upper = log(limits$upper[slots]) - slot_unit,
    observations = list(
      year = observed$row, timing = observed$timing, se = observed$se, weight = observed$weight,
      log_index = log(observed$value) - errors$log_unit[errors$q] - log_unit,
      q = errors$q, sigma = errors$sigma
    ),
    errors = errors, is_general = is_general(settings),
    restricted = restricted_terms(settings, limits, slots, errors$name, stock$year[1L], log_unit)
  )
  model <- list(
    stock = stock, index_names = index_names, error_names = error_names, observed = observed,
    settings = settings, limits = limits, log_unit = log_unit, setup = setup
  )
  model$df <- sum(setup$lower < setup$upper, errors$lower < errors$upper) -
    sum(setup$restricted$lower == setup$restricted$upper)
  if (setup$is_general) model <- with_general_options(model)
  if (is.null(error_names$process)) model else with_process_error(model)
}

# The parameters of the search. A fixed quantity takes the place of K or r where it can.
choose_slots <- function(settings) {
  fixed <- names(settings$fixed)
  first_fixed <- function(candidates) c(candidates[candidates %in% fixed], candidates)[1L]
  c(first_fixed(scale_quantities), first_fixed(c(rate_quantities, "msy")), "initial", "shape")
}

# Named vectors of what the user allows, with the default limits on any side left open.
# `lower_is_default` and `upper_is_default` say which sides those are.
search_limits <- function(settings, k_limits) {
  lower <- c(K = k_limits[1L], r = 0.01, initial = 0.01, shape = 0.1)
  upper <- c(K = k_limits[2L], r = 2, initial = 2, shape = 10)
  for (name in c("initial", "shape")) {
    if (!is.na(settings[[name]])) lower[name] <- upper[name] <- settings[[name]]
  }
  is_free <- lower < upper
  limits <- list(
    lower = lower, upper = upper, lower_is_default = is_free, upper_is_default = is_free
  )
  if (length(settings$fixed) + length(settings$bounds) + length(settings$priors) == 0L) {
    return(limits)
  }
  fixed <- names(settings$fixed)
  scale_is_fixed <- any(scale_quantities %in% fixed)
  rate_is_fixed <- any(rate_quantities %in% fixed) || (scale_is_fixed && "msy" %in% fixed)
  limits <- lapply(limits, `[`, c(!scale_is_fixed, !rate_is_fixed, TRUE, TRUE))
  for (name in restricted_names(settings)) {
    # A profile holds a parameter whose prior or bounds stay in the settings.
    argument <- sub("bmsy_k", "shape", name)
    if (argument %in% c("shape", "initial") && !is.na(settings[[argument]])) next
    range <- allowed_range(settings, name)
    if (name == "shape" || name == "bmsy_k") {
      by_bmsy_k <- vapply(allowed_range(settings, "bmsy_k"), shape_for_bmsy_k, numeric(1))
      range <- allowed_range(settings, name <- "shape")
      range <- c(max(range[1], by_bmsy_k[1]), min(range[2], by_bmsy_k[2]))
      # A beta prior's support would otherwise open the search to absurd shapes.
      if (range[2] > 1e6) range[2] <- Inf
      if (range[1] >= range[2]) abort_input("The bounds on shape and bmsy_k allow no value.")
    }
    limits <- impose_range(limits, name, range)
  }
  limits
}

impose_range <- function(limits, name, range) {
  has_default <- name %in% names(limits$lower)
  is_open <- c(range[1] == 0, range[2] == Inf) & has_default
  # A default on one side gives way to a bound beyond it on the other.
  if (is_open[1]) range[1] <- min(limits$lower[[name]], range[2] / 10)
  if (is_open[2]) range[2] <- max(limits$upper[[name]], range[1] * if (name == "K") 10 else 1.5)
  limits$lower[name] <- range[1]
  limits$upper[name] <- range[2]
  limits$lower_is_default[name] <- is_open[1]
  limits$upper_is_default[name] <- is_open[2]
  limits
}

# The priors, and the limits that are not the bounds of a slot.
restricted_terms <- function(settings, limits, slots, error_names, first_year, log_unit) {
  names <- names(limits$lower)
  names <- c(names[!names %in% slots], names(settings$priors))
  if (length(names) == 0L) {
    return(no_terms)
  }
  names <- setdiff(names, error_names)
  quantity <- match(sub("_-?[0-9]+$", "", names), core_quantities)
  is_dated <- !names %in% core_quantities
  year <- rep(1L, length(names))
  year[is_dated] <- as.integer(sub(".*_", "", names[is_dated])) - first_year + 1L
  unit <- log_unit * has_catch_unit[quantity]
  is_limited <- names %in% setdiff(names(limits$lower), slots)
  list(
    quantity = quantity, year = year,
    lower = replace(log(limits$lower[names]) - unit, !is_limited, -Inf),
    upper = replace(log(limits$upper[names]) - unit, !is_limited, Inf),
    priors = Map(function(name, unit) core_prior(settings$priors[[name]], unit), names, unit)
  )
}

no_terms <- list(
  quantity = integer(), year = integer(), lower = numeric(), upper = numeric(), priors = list()
)

# Every q, then every sigma. Absolute indices share a q of 1 that has no name.
error_parameters <- function(observed, error_names, settings, log_unit) {
  name <- unique.default(c(error_names$q, error_names$sigma, error_names$process))
  q <- match(error_names$q, name)[observed$index]
  sigma <- match(error_names$sigma, name)[observed$index]
  is_sigma <- name %in% c(error_names$sigma, error_names$process)
  lower <- upper <- unit <- numeric(length(name))
  priors <- vector("list", length(name))
  for (i in seq_along(name)[!is.na(name)]) {
    range <- allowed_range(settings, name[i])
    if (!is_sigma[i]) {
      unit[i] <- sum(log(observed$value[q == i])) / sum(q == i) - log_unit
    } else if (range[1L] < range[2L]) {
      if (range[1L] == 0) range[1L] <- min(sigma_limits[1L], range[2L] / 10)
      if (range[2L] == Inf) range[2L] <- max(sigma_limits[2L], range[1L] * 10)
    }
    lower[i] <- log(range[1L]) - unit[i]
    upper[i] <- log(range[2L]) - unit[i]
    priors[i] <- list(core_prior(settings$priors[[name[i]]], unit[i]))
  }
  list(
    name = name, is_sigma = is_sigma, lower = lower, upper = upper, log_unit = unit,
    priors = priors, q = q, sigma = sigma
  )
}

# Which sigmas have neither a prior nor a lower bound to keep them from 0.
is_unaided <- function(errors) {
  errors$is_sigma & errors$lower <= log(sigma_limits[1L]) & lengths(errors$priors) == 0L
}

check_enough_observations <- function(model) {
  errors <- model$setup$errors
  observed <- model$observed
  for (i in seq_along(errors$name)[errors$is_sigma]) {
    is_member <- errors$sigma == i
    is_bare <- is_member & observed$se == 0
    if (errors$upper[i] == -Inf && any(is_bare)) {
      abort_input(
        "{.field {errors$name[i]}} is fixed at 0, but {.var {member_names(model, is_bare)}}
         {?has/have} no standard error in {format_years(model$stock$year[observed$row[is_bare]])}.",
        i = "Give standard errors with {.fn index_options}, or a value above 0."
      )
    }
    if (is_unaided(errors)[i] && any(is_bare) && sum(is_member) < 3L && !all(is_member)) {
      abort_input(
        "{.var {member_names(model, is_member)}} {?has/have} too few observations to estimate
         {.field {errors$name[i]}}:
         only {format_years(model$stock$year[observed$row[is_member]])}.",
        i = "It takes at least 3. Use {.code shared = \"sigma_obs\"}, give standard errors, fix
             {.field {errors$name[i]}}, or leave the index out with {.arg indices}."
      )
    }
  }
  check_observation_count(
    length(observed$row), model$df, model$index_names, model$stock$year[observed$row]
  )
}

member_names <- function(model, is_member) {
  model$index_names[unique(model$observed$index[is_member])]
}

check_observation_count <- function(n, df, columns, years) {
  if (n <= df) {
    abort_input(
      "Too few observations: {.var {columns}} {?has/have} {n}
       {if (length(years)) paste0('(', format_years(years), ') ') else ''}and the model
       has {df} parameters.",
      i = "It needs at least {df + 1}. Add data, or fix parameters with {.arg fixed}."
    )
  }
}

# The curve's quantities, then the stock's course over `years` years of catch.
production_terms <- function(years) {
  counts <- c(rep.int(1L, length(curve_quantities)), years + c(1L, 1L, 1L, 0L, 0L))
  list(quantity = rep.int(seq_along(counts), counts), year = sequence.default(counts))
}
