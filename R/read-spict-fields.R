# Which fields of a SPiCT input list are honoured, which have no bearing, and which are refused.

spict_honoured <- c(
  "obsC", "timeC", "dtc", "stdevfacC", "robflagc", "obsI", "timeI", "stdevfacI", "robflagi", "obsE",
  "timeE", "dte", "stdevfacE", "robflage", "priors", "phases", "ini", "stabilise", "dteuler",
  "nspinup", "start.in.first.data.point", "nseasons", "seasontype", "splineorder", "msytype",
  "mapq", "mapsdi", "onesdi", "onealpha", "timevaryinggrowth", "MSYregime", "logmcovariate",
  "logmcovariatetime", "logmcovspar", "efforttype", "effortmodel", "sdfsplityear", "maninterval",
  "maneval", "timepredc", "dtpredc", "manstart", "timepredi", "ffac"
)

# These set SPiCT's optimiser, output, plots or simulations.
spict_without_bearing <- c(
  "optimiser", "optimiser.control", "optim.method", "getReportCovariance", "getJointPrecision",
  "reportall", "reportRel", "reportmode", "do.sd.report", "bias.correct.control", "catchunit",
  "osar.method", "osar.trace", "osar.parallel", "scriptname", "aspic", "meyermillar", "true",
  "sim.comm.cpue", "sim.random.effects", "sim.fit", "residFlag", "timeprede", "dtprede", "minfac",
  "maxfac", "ranges", "outliers", "otherobs", "recount", "mapsde", "mapqf", "nsde", "nqf"
)

# check.inp() works these out from the others.
spict_derived <- c(
  "nobsC", "obsidC", "nindex", "nindexseq", "nobsI", "obsidI", "nobsE", "obsidE", "nseries", "RE",
  "nsdi", "nq", "time", "isspinup", "timens", "dt", "ns", "timerange", "timerangeObs", "indlastobs",
  "indfirstobs", "indest", "indpred", "indCpred", "ffacvec", "fconvec", "splinemat",
  "splinematfine", "seasonindex", "seasonindex2", "seasons", "timeCpred", "nobsCp", "dtcp", "ic",
  "nc", "timeEpred", "nobsEp", "dtep", "ie", "ne", "ii", "obsIin", "stdevfacIin", "iiin", "iqin",
  "isdiin", "dtpredcinds", "dtpredcnsteps", "dtprediind", "dtpredeinds", "dtpredensteps", "obssrt",
  "timeobssrt", "obsidsrt", "isc", "isi", "ise", "osar.conditional", "osar.subset", "logmcovflag",
  "logmcovariatein", "noms", "ir", "isdf", "nsdf", "lastCatchObs", "parlist", "matrixpriors",
  "priorsuseflags", "map", "nphases", "manfacs", "fixedpars"
)

# These can be honoured only at the values with which they change nothing.
spict_neutral <- list(
  fcon = 0, simple = 0, seaprod = 0, btype = "lamperti", eulertype = "hard", bias.correct = FALSE,
  omega = 2 * pi, iuse = TRUE, manBreakpointB = 0, manEvalBreakpointB = 0, manLimitB = 0,
  manEvalLimitB = 0, manFractiles = 0.5
)

# The fields to honour, which are all that a fit needs to keep.
check_spict_fields <- function(inp) {
  if (inherits(inp, "spictcls") && is.list(inp[["inp"]])) inp <- inp[["inp"]]
  if (!is.list(inp) || is.data.frame(inp) || is.null(inp[["obsC"]])) {
    abort_argument("inp", "SPiCT's input list, with its catches in `obsC`", inp)
  }
  inp <- Filter(length, check_named_list(unclass(inp), "inp", "list(obsC = catch, timeC = year)"))
  is_checked <- is_checked_list(inp)
  for (name in intersect(names(spict_neutral), names(inp))) {
    if (!isTRUE(all(unlist(inp[[name]]) == spict_neutral[[name]]))) {
      abort_spict(name, paste("it can only be", describe_value(spict_neutral[[name]])))
    }
  }
  if (any(inp[["manSafeguardB"]]$limitB > 0)) {
    abort_spict("manSafeguardB", "give the safeguard to catch_advice()")
  }
  if (length(unique(inp[["ir"]])) > 1L && is.null(inp[["MSYregime"]])) {
    abort_spict("ir", "give the regimes as MSYregime")
  }
  check_no_scenario(inp)
  known <- c(spict_honoured, spict_without_bearing, names(spict_neutral), "manSafeguardB")
  unknown <- setdiff(names(inp), c(known, if (is_checked) spict_derived))
  # A line of text is a label, unless its name is a slip for one that counts.
  slips <- utils::adist(tolower(unknown), tolower(c(spict_honoured, names(spict_neutral)))) <= 1
  unknown <- unknown[!vapply(inp[unknown], is_string, logical(1)) | rowSums(slips) > 0]
  if (length(unknown)) {
    abort_spict(unknown, "correct its name, or remove it if it has no bearing on the model")
  }
  c(inp[intersect(spict_honoured, names(inp))], if (is_checked) inp["ns"])
}

is_checked_list <- function(inp) !is.null(inp[["ns"]])

# check.inp() keeps these vectors as it finds them, and adds 1e-8 to its own.
check_no_scenario <- function(inp) {
  is_set <- c(
    ffacvec = any(abs(as.double(inp[["ffacvec"]]) - 1) > 1e-6) &&
      isTRUE((inp[["ffac"]] %||% 1) == 1),
    fconvec = any(abs(as.double(inp[["fconvec"]])) > 1e-6)
  )
  if (any(is_set, na.rm = TRUE)) {
    abort_spict(names(which(is_set)), "give the scenario to catch_advice() or project()")
  }
}

abort_spict <- function(field, reason) {
  abort_input("SPiCT's {.field {field}} cannot be honoured: {reason}.")
}

# A number among the `choices`, or its default.
spict_choice <- function(inp, name, choices, default = choices[1L]) {
  value <- inp[[name]] %||% default
  if (!is.atomic(value) || length(value) != 1L || !value %in% choices) {
    abort_argument(name, paste("one of", toString(choices)), value)
  }
  value
}
