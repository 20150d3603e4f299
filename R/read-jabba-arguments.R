# A JABBA assessment from its tables and the arguments of build_jabba().
#
# An assessment is a list of plain numbers and priors. read-jabba-list.R makes the same from the
# list that build_jabba() returns.

jabba_defaults <- list(
  catch = NULL, cpue = NULL, se = NULL, auxiliary = NULL, auxiliary.se = NULL,
  auxiliary.type = "z", assessment = "jabba", scenario = "jabba", model.type = "Schaefer",
  add.catch.CV = TRUE, catch.cv = 0.1, catch.error = "random", Plim = 0, r.dist = "lnorm",
  r.prior = c(0.2, 0.5), K.dist = "lnorm", K.prior = NULL, psi.dist = "lnorm",
  psi.prior = c(0.9, 0.25), b.prior = FALSE, BmsyK = 0.4, shape.CV = 0.3, q1.prior = NULL,
  q1.dist = "range", sets.q = NULL, sigma.est = TRUE, sets.var = NULL, fixed.obsE = NULL,
  auxiliary.obsE = NULL, auxiliary.sigma = TRUE, auxiliary.lag = 1, qA.cv = 0.1, sets.varA = NULL,
  sigma.proc = TRUE, proc.dyn = FALSE, proc.dev.all = TRUE, igamma = c(4, 0.01), projection = FALSE,
  TACs = NULL, TACint = NULL, imp.yr = NULL, pyrs = NULL, P_bound = c(0.02, 1.3),
  sigmaobs_bound = 1, sigmaproc_bound = 0.2, q_bounds = c(1e-30, 1000), K_bounds = c(0.01, 1e10),
  qA_bounds = c(1e-30, 1000), harvest.label = "Fmsy", catch.metric = "(t)", verbose = TRUE
)

jabba_from_arguments <- function(given) {
  check_jabba_names(names(given))
  x <- jabba_defaults
  x[names(Filter(Negate(is.null), given))] <- Filter(Negate(is.null), given)
  catches <- jabba_catches(x[["catch"]])
  year <- catches$year
  indices <- jabba_series(x, year, "cpue", "se", "fixed.obsE", "sets.var", "sigma.est")
  indices$q_sets <- jabba_sets(x$sets.q, "sets.q", length(indices$values))
  auxiliary <- jabba_series(
    x, year, "auxiliary", "auxiliary.se", "auxiliary.obsE", "sets.varA", "auxiliary.sigma"
  )
  c(
    catches, jabba_shape(x), jabba_shared_settings(x, x),
    list(
      catch_cv = jabba_catch_cv(x, year), indices = indices, auxiliary = auxiliary,
      priors = jabba_priors(x, catches$catch), first_q = jabba_first_q(x),
      process_from = jabba_process_from(x$proc.dev.all, year, indices$values),
      status_prior = jabba_status_prior(x$b.prior, year), tacs = jabba_tacs(x, catches)
    )
  )
}

check_jabba_names <- function(names) {
  unknown <- setdiff(names, names(jabba_defaults))
  of_fit <- c("ni", "nt", "nb", "nc", "quickmcmc", "seed", "peels", "init.values")
  if (length(unknown)) {
    abort_input(
      "{.fn build_jabba} has no argument{?s} {.arg {unknown}}.",
      i = if (any(unknown %in% of_fit)) {
        "In place of those of {.fn fit_jabba}, use {.arg chains}, {.arg draws}, {.arg warmup},
         {.fn set.seed} and {.fn retrospective}."
      }
    )
  }
  if (anyDuplicated(names)) abort_input("{.arg {names[duplicated(names)]}} {?is/are} given twice.")
}

# The settings that build_jabba() passes on unchanged, some as `settings` and some as `numbers`.
jabba_shared_settings <- function(settings, numbers) {
  if (check_flag(settings$proc.dyn, "proc.dyn")) {
    abort_input("{.arg proc.dyn} cannot be honoured: our process error does not depend on biomass.")
  }
  measures <- first_choice(settings, "auxiliary.type", names(jabba_measures))
  range_of <- function(name, otherwise = NULL) {
    check_bound_pair(numbers[[name]] %||% otherwise, name, FALSE)
  }
  list(
    name = if (!identical(settings$assessment, "jabba")) as.character(settings$assessment)[1L],
    is_under_reported = first_choice(settings, "catch.error", c("random", "under")) == "under",
    sigma_proc = jabba_sigma_proc(settings$sigma.proc),
    process_gamma = jabba_pair(numbers$igamma, "igamma"),
    production_limit = check_number(numbers$Plim, "Plim", at_least = 0, below = 1),
    depletion_bounds = range_of("P_bound"), k_bounds = range_of("K_bounds"),
    q_bounds = range_of("q_bounds"),
    highest_sigma_obs = check_number(numbers$sigmaobs_bound, "sigmaobs_bound", above = 0),
    highest_sigma_proc = check_number(numbers$sigmaproc_bound, "sigmaproc_bound", above = 0),
    auxiliary_measures = jabba_measures[[measures]],
    auxiliary_lag = check_number(
      settings$auxiliary.lag, "auxiliary.lag", at_least = 0, at_most = 50, whole = TRUE
    ),
    auxiliary_q_bounds = range_of("qA_bounds", jabba_defaults$qA_bounds),
    auxiliary_q_sdlog = check_number(numbers$qA.cv %||% 0.1, "qA.cv", above = 0)
  )
}

# NULL if it is estimated, which JABBA also takes a value of 1 to mean.
jabba_sigma_proc <- function(sigma) {
  if (is.logical(sigma)) sigma <- as.double(check_flag(sigma, "sigma.proc"))
  if (check_number(sigma, "sigma.proc", at_least = 0, at_most = 1) < 1) sigma
}

jabba_measures <- c(
  z = "deaths", effort = "effort", bk = "depletion", bbmsy = "b_bmsy", ffmsy = "f_fmsy"
)

# JABBA takes the first of several, as scripts often list them all.
first_choice <- function(x, name, choices) check_choice(x[[name]][1L], name, choices)

jabba_pair <- function(x, name) {
  if (!is.numeric(x) || length(x) != 2L || !all(is.finite(x) & x > 0)) {
    abort_argument(name, "two numbers above 0", x)
  }
  as.double(x)
}

jabba_process_from <- function(first, year, indices) {
  if (isTRUE(first) || identical(as.double(first), 1)) {
    return(NULL)
  }
  first_index <- min(year[Reduce(`|`, lapply(indices, Negate(is.na)), FALSE)], Inf)
  if (isFALSE(first)) {
    return(if (first_index < Inf) first_index)
  }
  if (!is_number(first) || !first %in% year) {
    abort_argument("proc.dev.all", "TRUE, FALSE or a year of catch", first)
  }
  if (first != first_index) {
    cli::cli_inform(
      "Process error begins in {first}, as {.arg proc.dev.all} asks. JABBA 2.3.5 itself takes any
       year for {.code FALSE}."
    )
  }
  first
}

# The constant `catches` to project, the `interim` ones before them, and the `years` in all.
jabba_tacs <- function(x, catches) {
  if (!check_flag(x$projection, "projection")) {
    return(NULL)
  }
  last_year <- max(catches$year[!is.na(catches$catch)])
  last <- catches$catch[catches$year == last_year]
  years <- check_number(x$pyrs %||% 10, "pyrs", at_least = 1, at_most = 500, whole = TRUE)
  start <- check_number(
    x$imp.yr %||% (last_year + 1), "imp.yr",
    above = last_year, at_most = last_year + years, whole = TRUE
  )
  list(
    catches = check_numbers(x$TACs %||% round(last * 5:12 / 10), "TACs", at_least = 0),
    years = years,
    interim = rep(check_number(x$TACint %||% last, "TACint", at_least = 0), start - last_year - 1)
  )
}
