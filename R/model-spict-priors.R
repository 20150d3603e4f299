# SPiCT's priors, phases and starting values, in our vocabulary.

# The pattern of our names for each of SPiCT's parameters. Ours is the exponential of SPiCT's, but
# the odds of an outlier are the other way up.
spict_parameters <- c(
  logK = "K", logm = "msy_deterministic", logn = "shape", logq = "q", logqf = "q_effort",
  logsdb = "sigma_proc", logsdf = "sigma_f(_late)?", logsdi = "sigma_obs", logsdc = "sigma_catch",
  logsde = "sigma_effort", logphi = "season_[0-9]", logsdu = "sigma_season",
  loglambda = "season_damping", logSdSAR = "sigma_season", logitSARphi = "season_persistence",
  logitpp = "outlier_odds", logp1robfac = "outlier_excess", logsdm = "sigma_productivity",
  logpsi = "productivity_reversion", mu = "covariate_effect", logdelta = "f_reversion",
  logeta = "f_mean"
)

# Where SPiCT starts those that do not depend on the data.
spict_starts <- log(c(
  logn = 2, logsdb = 0.2, logsdf = 0.2, logsdi = 0.2, logsdc = 0.2, logsde = 0.2, logphi = 1,
  logsdu = 0.1, loglambda = 0.1, logSdSAR = exp(-2), logitSARphi = 1, logitpp = 19,
  logp1robfac = 14, logsdm = 1e-8, logpsi = 0.01, mu = 1, logdelta = 0.01, logeta = 0.2
))

# Our names for one of SPiCT's parameters, in its order. There are none if the model lacks it.
spict_targets <- function(name, model) {
  by_number <- function(names) names[match(seq_along(unique(names)), attr(names, "number"))]
  seasons <- model$settings$form$seasons
  if (name %in% c("logq", "logsdi", "logalpha")) {
    names <- by_number(model$index_errors[[if (name == "logq") "q" else "sigma"]])
    return(if (name == "logalpha") sub("^sigma", "ratio", names) else names)
  }
  if (name == c(oscillator = "logSdSAR", deviations = "logsdu")[seasons] %|% "") {
    return(character())
  }
  pattern <- c(
    spict_parameters,
    logbeta = "ratio_catch", logr = "r(_regime[0-9]+)?", logbkfrac = "initial", BmsyB0 = "bmsy_k",
    logngamma = "shape"
  )[[name]]
  grep(paste0("^", pattern, "$"), model$constant_names, value = TRUE)
}

spict_default_priors <- list(
  logn = c(log(2), 2), logalpha = c(0, 2), logbeta = c(0, 2), logsdm = c(log(0.2), 2),
  logpsi = c(log(0.01), 2)
)

# The means of the priors that stand in, with a standard deviation of 10, for those that are off.
spict_stabilisers <- c(
  logn = log(2), logalpha = 0, logbeta = 0, logbkfrac = -0.2234, logsde = log(0.4)
)

spict_dated_priors <- c(logB = "biomass", logBBmsy = "b_bmsy", logF = "f", logFFmsy = "f_fmsy")

spict_prior_names <- c(
  "logn", "logalpha", "logbeta", "logr", "logK", "logm", "logq", "logqf", "logbkfrac", "logsdb",
  "logsdf", "logsdi", "logsde", "logsdc", "logsdm", "logpsi", "mu", "BmsyB0", "logngamma"
)

# A list with each part of a prior, as its mean, standard deviation and any time; NULL if it is off.
spict_prior <- function(inp, name) {
  has_default <- !name %in% c("logsdm", "logpsi") || isTRUE(inp[["timevaryinggrowth"]] == 1)
  given <- inp[["priors"]][[name]] %||% if (has_default) spict_default_priors[[name]]
  is_dated <- name %in% names(spict_dated_priors)
  lapply(if (is.list(given)) given else list(given), function(x) {
    if (is.null(x)) {
      return(NULL)
    }
    if (is.numeric(x) && length(x) == 2L + is_dated) x <- append(x, 1, 2L)
    is_valid <- is.numeric(x) && length(x) >= 3L + is_dated && x[3L] %in% 0:1 &&
      (x[3L] == 0 || (all(is.finite(x)) && x[2L] > 0 && (is_dated || length(x) == 3L)))
    if (!is_valid) {
      wanted <- paste0(
        "a mean, a standard deviation above 0, a switch", if (is_dated) " and a time"
      )
      abort_argument(paste0("priors$", name), wanted, x)
    }
    if (x[3L] == 1) x[-3L]
  })
}

as_our_prior <- function(name, x) {
  switch(name,
    BmsyB0 = prior_normal(x[1L], x[2L]),
    logngamma = new_prior("log_gamma", c(shape = x[1L], rate = x[2L])),
    if (abs(x[1L]) < 700) {
      prior_lognormal(exp(x[1L]), x[2L])
    } else {
      abort_input("{.field priors${name}} has a mean of {x[1]}, but it must be a logarithm.")
    }
  )
}

# The `priors`, and the `offset` that those on parameters which the model lacks add to the
# objective.
spict_priors <- function(inp, model) {
  given <- check_named_list(inp[["priors"]], "priors", "list(logr = c(log(0.3), 0.5, 1))")
  for (name in setdiff(names(given), c(spict_prior_names, names(spict_dated_priors)))) {
    if (!is.null(unlist(spict_prior(inp, name)))) {
      abort_spict(paste0("priors$", name), "SPiCT has none")
    }
  }
  is_stabilised <- spict_choice(inp, "stabilise", 0:1, 1) == 1
  found <- list(priors = list(), offset = 0)
  for (name in spict_prior_names) {
    parts <- spict_prior(inp, name)
    if (is_stabilised && name %in% names(spict_stabilisers) && is.null(unlist(parts))) {
      parts <- list(c(spict_stabilisers[[name]], 10))
    }
    if (is.null(unlist(parts))) next
    targets <- spict_targets(name, model)
    if (length(targets) == 0L) {
      found$offset <- found$offset + idle_penalty(inp, name, parts[[1L]])
      next
    }
    if (!length(parts) %in% c(1L, length(targets))) {
      abort_spict(paste0("priors$", name), one_or_each(name, targets, "prior"))
    }
    parts <- Filter(length, stats::setNames(rep_len(parts, length(targets)), targets))
    found$priors <- c(found$priors, lapply(parts, as_our_prior, name = name))
  }
  found$priors <- c(found$priors, spict_status_priors(inp, model), closed_season_priors(inp, model))
  if (is_stabilised && is.null(unlist(spict_prior(inp, "logF")))) {
    found$priors$initial_f <- prior_lognormal(exp(-0.2234), 10)
  }
  found
}

one_or_each <- function(name, targets, what) {
  paste0(
    "give one ", what, if (length(targets) > 1L) paste(", or one for each of", length(targets)),
    if (name == "logm") ", which under regimes is for the last. Give others in `priors`"
  )
}

# As on a table: a season that is always closed says nothing of its coefficient.
closed_season_priors <- function(inp, model) {
  is_open <- length(model$settings$form$closure_starts) > 0L && !"logphi" %in% fixed_phases(inp)
  targets <- if (is_open) spict_targets("logphi", model)
  stats::setNames(rep(list(prior_lognormal(1, 2)), length(targets)), targets)
}

# A prior on a parameter that stays at its start. Those on a missing index are dropped, as that on
# its ratio would be an unannounced prior on sigma_proc.
idle_penalty <- function(inp, name, prior) {
  start <- inp[["ini"]][[name]] %||% unname(spict_starts[name])
  if (name %in% c("logalpha", "logsdi", "logq") || is.null(prior) || !is_number(start)) {
    return(0)
  }
  -stats::dnorm(start, prior[1L], prior[2L], log = TRUE)
}

# SPiCT's priors on F leave out the seasonal term.
spict_status_priors <- function(inp, model) {
  priors <- list()
  times <- model$outputs$time[model$outputs$quantity == "depletion"]
  for (name in names(spict_dated_priors)) {
    for (x in Filter(length, spict_prior(inp, name))) {
      quantity <- spict_dated_priors[[name]]
      if (model$settings$form$seasons != "none") quantity <- sub("^f", "f_baseline", quantity)
      step <- which.min(abs(times - x[3L]))
      if (abs(times[step] - x[3L]) > 0.5 / model$settings$form$steps_per_year) {
        abort_spict(paste0("priors$", name), paste("its time,", x[3L], "is not within the data"))
      }
      priors <- c(
        priors, stats::setNames(list(as_our_prior(name, x)), paste0(quantity, "_", times[step]))
      )
    }
  }
  priors
}

# The logarithms of the parameters that `ini` gives, by our names. With `is_fixed`, those that a
# phase of -1 holds, at SPiCT's start if `ini` has none.
spict_values <- function(inp, model, is_fixed) {
  ini <- check_named_list(inp[["ini"]], "ini", "list(logn = log(2))")
  names <- if (is_fixed) fixed_phases(inp) else intersect(names(ini), names(spict_parameters))
  values <- numeric()
  for (name in names) {
    targets <- spict_targets(name, model)
    if (length(targets) == 0L || (name == "logm" && !is_fixed)) next
    if (name == "logm" && length(model$settings$form$regime_changes)) {
      abort_spict("phases$logm", "under regimes, only the last m could be fixed")
    }
    value <- check_numbers(
      unlist(ini[[name]]) %||% default_start(name, ini, model), paste0("ini$", name)
    )
    if (is_fixed && !length(value) %in% c(1L, length(targets))) {
      abort_spict(paste0("ini$", name), one_or_each(name, targets, "value"))
    }
    values[targets] <- rep_len(value, length(targets)) * if (name == "logitpp") -1 else 1
  }
  values
}

# SPiCT takes a phase on logr for one on logm.
spict_phases <- function(inp) {
  phases <- check_named_list(inp[["phases"]], "phases", "list(logn = -1)")
  phases <- vapply(stats::setNames(nm = names(phases)), function(name) {
    check_number(phases[[name]], paste0("phases$", name))
  }, numeric(1))
  if ("logr" %in% names(phases)) phases[["logm"]] <- phases[["logr"]]
  phases[names(phases) != "logr"]
}

fixed_phases <- function(inp) {
  held <- as.character(names(which(spict_phases(inp) < 0)))
  # check.inp() switches these random effects off where the model lacks them.
  if (is_checked_list(inp)) held <- setdiff(held, c("logmre", "logu", "SARvec"))
  unknown <- setdiff(held, names(spict_parameters))
  if (length(unknown)) abort_spict(paste0("phases$", unknown), "there is no such parameter to fix")
  held
}

default_start <- function(name, ini, model) {
  observed <- model$observed
  log_k <- ini[["logK"]] %||% log(4 * max(observed$value[is_of_kind(observed, "catch")]))
  first_index <- observed$index == observed$index[which(is_of_kind(observed, "index"))[1L]]
  start <- switch(name,
    logK = log_k,
    logq = log(max(observed$value[first_index])) - log_k,
    unname(spict_starts[name])
  )
  if (is.na(start)) abort_spict(paste0("phases$", name), paste0("give its value as ini$", name))
  start
}
