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

jabba_switches <- c(
  "add.catch.CV", "sigma.est", "auxiliary.sigma", "proc.dyn", "proc.dev.all", "projection"
)

jabba_from_arguments <- function(given) {
  given <- Filter(Negate(is.null), stats::setNames(given, jabba_names(names(given))))
  x <- replace(jabba_defaults, names(given), given)
  # Scripts write these as 0 and 1 too.
  is_switch <- names(x) %in% jabba_switches & vapply(x, \(own) is_number(own) && own %in% 0:1, NA)
  x[is_switch] <- lapply(x[is_switch], as.logical)
  catches <- jabba_catches(x[["catch"]])
  year <- catches$year
  indices <- jabba_series(x, year, "cpue", "se", "fixed.obsE", "sets.var", "sigma.est")
  indices$q_sets <- jabba_sets(x$sets.q, "sets.q", length(indices$values))
  auxiliary <- jabba_series(
    x, year, "auxiliary", "auxiliary.se", "auxiliary.obsE", "sets.varA", "auxiliary.sigma"
  )
  assessment <- c(
    catches, jabba_shape(x), jabba_shared_settings(x, x),
    list(
      catch_cv = jabba_catch_cv(x, year), indices = indices, auxiliary = auxiliary,
      priors = jabba_priors(x, catches$catch), first_q = jabba_first_q(x),
      process_from = jabba_process_from(x$proc.dev.all, year, indices$values),
      status_prior = jabba_status_prior(x$b.prior, year), tacs = jabba_tacs(x, catches)
    )
  )
  for (note in c(describe_idle_arguments(x, given), jabba_differences(x, assessment))) {
    cli::cli_inform("{note}")
  }
  assessment
}

# A script is run as written, so these are named and not refused.
describe_idle_arguments <- function(x, given) {
  type <- x$model.type[1L]
  idle <- c(
    if (!x$projection) c("TACs", "TACint", "imp.yr", "pyrs"),
    if (!isTRUE(x$imp.yr > max(x[["catch"]][, 1L]) + 1)) "TACint",
    if (type %in% c("Schaefer", "Fox")) "BmsyK", if (type != "Pella_m") "shape.CV",
    if (!x$add.catch.CV) c("catch.cv", "catch.error"),
    if (!is.null(jabba_sigma_proc(x$sigma.proc))) c("igamma", "sigmaproc_bound"),
    if (!isTRUE(x$sigma.est)) c("sets.var", "sigmaobs_bound"),
    if (is.null(x[["cpue"]])) c("sets.q", "sets.var", "fixed.obsE", "q1.prior", "q_bounds"),
    if (is.null(x[["auxiliary"]])) grep("^(auxiliary[.]|qA|sets.varA)", names(x), value = TRUE)
  )
  is_changed <- !mapply(identical, given, jabba_defaults[names(given)])
  idle <- intersect(idle, names(given)[is_changed])
  if (length(idle)) {
    paste0("As in JABBA, the other settings leave no part for ", format_headings(idle), ".")
  }
}

jabba_differences <- function(x, assessment) {
  k <- prior_quantile(assessment$priors$K, c(0.05, 0.95))
  usual_k <- jabba_defaults$K_bounds
  c(
    if (length(x[["cpue"]]) && is.null(x[["se"]]) && is.null(x$fixed.obsE)) {
      "`fixed.obsE` is 0.1, as JABBA documents for indices without `se`. JABBA 2.3.5 uses 0.001."
    },
    if (identical(x$K_bounds, usual_k) && (k[1L] < usual_k[1L] || k[2L] > usual_k[2L])) {
      "JABBA's default `K_bounds` would cut the prior on K in these units, and are left out."
    }
  )
}

# In full. R matches the start of an argument's name, if no other starts so.
jabba_names <- function(names) {
  known <- names(jabba_defaults)
  full <- known[pmatch(names, known)]
  full <- ifelse(is.na(full), known[pmatch(names, known, duplicates.ok = TRUE)], full)
  unknown <- names[is.na(full)]
  of_fit <- c("ni", "nt", "nb", "nc", "quickmcmc", "seed", "peels", "init.values")
  if (length(unknown)) {
    meant <- known[startsWith(known, unknown[1L])]
    abort_input(
      "{.fn build_jabba} has no argument{?s} {.arg {unknown}}.",
      i = if (length(meant)) "It could be short for {.or {.arg {meant}}}.",
      i = if (any(unknown %in% of_fit)) {
        "In place of those of {.fn fit_jabba}, use {.arg chains}, {.arg draws}, {.arg warmup},
         {.fn set.seed} and {.fn retrospective}."
      }
    )
  }
  if (anyDuplicated(full)) abort_input("{.arg {full[duplicated(full)]}} {?is/are} given twice.")
  full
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
  if (isTRUE(first)) {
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
  recent <- utils::tail(catches$catch[!is.na(catches$catch)], 2L)
  years <- check_number(x$pyrs %||% 10, "pyrs", at_least = 1, at_most = 500, whole = TRUE)
  start <- check_number(
    x$imp.yr %||% (last_year + 1), "imp.yr",
    above = last_year, at_most = last_year + years, whole = TRUE
  )
  waiting <- start - last_year - 1
  interim <- check_numbers(x$TACint %||% mean(recent), "TACint", at_least = 0)
  if (waiting > 0 && !length(interim) %in% c(1L, waiting)) {
    abort_argument("TACint", "one catch, or one for each year before imp.yr", interim)
  }
  usual <- round(recent[length(recent)] * seq(0.5, 1.2, 0.1))
  list(
    catches = check_numbers(x$TACs %||% usual, "TACs", at_least = 0), years = years,
    interim = rep_len(interim, waiting)
  )
}
