# A JABBA assessment as the data and arguments of fit_state_space().

# JABBA's penalties are 500 times a squared log distance.
jabba_soft_bounds <- function(range) soft_bounds(range[1L], range[2L], sqrt(1 / 1000))

jabba_arguments <- function(assessment) {
  series <- jabba_all_series(assessment)
  errors <- jabba_error_settings(assessment, series)
  is_estimated <- is.null(assessment$sigma_proc)
  gamma <- assessment$process_gamma
  priors <- c(
    assessment$priors, assessment$status_prior,
    if (length(assessment$shape_sdlog)) {
      list(shape = prior_lognormal(assessment$shape, assessment$shape_sdlog))
    },
    if (is_estimated) list(sigma_proc = prior_inverse_gamma(gamma[1L], gamma[2L], variance = TRUE))
  )
  soft <- c(
    list(depletion_all = assessment$depletion_bounds),
    if (!identical(assessment$k_bounds, jabba_defaults$K_bounds)) list(K = assessment$k_bounds),
    if (is_estimated) list(sigma_proc = c(0, assessment$highest_sigma_proc))
  )
  bounds <- c(lapply(soft, jabba_soft_bounds), errors$bounds)
  widened <- limits_for_priors(priors, max(assessment$catch, na.rm = TRUE))
  data <- jabba_data(assessment, series)
  Filter(length, list(
    data = data, shape = if (length(assessment$shape_sdlog)) "estimate" else assessment[["shape"]],
    initial = "estimate", priors = c(priors, errors$priors),
    fixed = c(if (!is_estimated) list(sigma_proc = max(assessment$sigma_proc, 1e-4)), errors$fixed),
    bounds = c(bounds, widened[setdiff(names(widened), names(bounds))]),
    indices = if (length(series)) lapply(series, `[[`, "options") else "none",
    annual = jabba_annual_options(assessment, "sigma_catch" %in% names(data))
  ))
}

jabba_annual_options <- function(assessment, is_by_year) {
  sigma <- if (is_by_year) "sigma_catch" else assessment$catch_cv[1L]
  annual_options(
    sigma_catch = sigma, under_reported = assessment$is_under_reported && sigma != 0,
    process_from = assessment$process_from, production_limit = assessment$production_limit,
    least_depletion = 0.001
  )
}

# For each index and auxiliary series with any values: those, their `errors` and its `options`.
jabba_all_series <- function(assessment) {
  indices <- assessment$indices
  auxiliary <- assessment$auxiliary
  names <- c(names(indices$values), names(auxiliary$values))
  is_taken <- duplicated(names) | tolower(names) %in% c("year", "catch", "sigma_catch") |
    names %in% paste0("se_", names)
  if (any(is_taken)) {
    abort_input("The name {.var {names[is_taken]}} is taken.", i = "Rename that series.")
  }
  describe <- function(own, is_index, ...) {
    q_sets <- own$q_sets %||% seq_along(own$values)
    label <- function(sets, i) paste(names(own$values)[sets == sets[i]], collapse = "+")
    lapply(stats::setNames(seq_along(own$values), names(own$values)), function(i) {
      list(
        values = own$values[[i]], errors = own$errors[[i]], is_index = is_index,
        has_first_q = is_index && q_sets[i] == 1, estimates_sigma = own$is_estimated,
        options = index_options(
          se = paste0("se_", names(own$values)[i]), absolute = FALSE, q_group = label(q_sets, i),
          sigma_group = label(own$sigma_sets, i), ...
        )
      )
    })
  }
  series <- c(
    describe(indices, TRUE),
    describe(
      auxiliary, FALSE, measures = assessment$auxiliary_measures, lag = assessment$auxiliary_lag
    )
  )
  if (length(series)) drop_empty_indices(series) else series
}

jabba_data <- function(assessment, series) {
  errors <- lapply(series, function(own) replace(own$errors, is.na(own$values), NA))
  data <- as_table(c(
    assessment[c("year", "catch")],
    if (length(unique(assessment$catch_cv)) > 1L) list(sigma_catch = assessment$catch_cv),
    lapply(series, `[[`, "values"), stats::setNames(errors, sprintf("se_%s", names(series)))
  ))
  attr(data, "stock") <- list(format = fit_format, name = assessment$name)
  data
}

# The `priors`, `fixed` values and `bounds` of each q and sigma_obs.
jabba_error_settings <- function(assessment, series) {
  names <- error_parameter_names(lapply(series, `[[`, "options"), NULL)
  flat <- function(range) prior_uniform(range[1L], range[2L])
  q_priors <- sigma_priors <- fixed <- bounds <- list()
  for (i in seq_along(series)) {
    own <- series[[i]]
    q_priors[[names$q[i]]] <- if (own$is_index) {
      if (own$has_first_q) assessment$first_q else flat(assessment$q_bounds)
    } else if (assessment$auxiliary_measures == "effort") {
      flat(assessment$auxiliary_q_bounds)
    } else {
      if (!identical(assessment$auxiliary_q_bounds, jabba_defaults$qA_bounds)) {
        bounds[[names$q[i]]] <- assessment$auxiliary_q_bounds
      }
      prior_lognormal(1, assessment$auxiliary_q_sdlog)
    }
    if (!own$estimates_sigma) {
      fixed[[names$sigma[i]]] <- 0
      next
    }
    sigma_priors[[names$sigma[i]]] <- prior_inverse_gamma(0.001, 0.001, variance = TRUE)
    if (own$is_index) {
      bounds[[names$sigma[i]]] <- jabba_soft_bounds(c(0, assessment$highest_sigma_obs))
    }
  }
  list(priors = c(q_priors, sigma_priors), fixed = fixed, bounds = bounds)
}

# JABBA has no limits to its search, so ours give way where they would cut 0.1% from a prior.
limits_for_priors <- function(priors, largest_catch) {
  limits <- list(
    r = c(0.01, 2), K = c(0.1, 1000) * largest_catch, initial = c(0.01, 2), shape = c(0.1, 10)
  )
  names <- intersect(names(limits), names(priors))
  Filter(length, Map(function(limit, prior) {
    ends <- prior_quantile(prior, c(1e-3, 1 - 1e-3, 1e-5, 1 - 1e-5))
    if (ends[1L] < limit[1L] || ends[2L] > limit[2L]) range(limit, signif(ends[3:4], 2))
  }, limits[names], priors[names]))
}
