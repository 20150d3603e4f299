# What a fit of a SPiCT list says of where it departs from SPiCT, or from the list as written.

# `found` is what spict_observations() gives.
spict_differences <- function(inp, found, model) {
  form <- model$settings$form
  series <- found$series
  unlike <- c(
    data_differences(inp, series, form), model_differences(inp, series, form),
    prior_differences(inp, model), advice_differences(model$settings)
  )
  catches <- Map(c, series$catch[c("time", "duration")], found$closures[c("time", "duration")])
  c(
    describe_lost_zeros(inp, catches), sprintf("Unlike in SPiCT, %s.", unlike),
    sprintf("As in SPiCT, %s.", overridden_fields(inp, found, model))
  )
}

data_differences <- function(inp, series, form) {
  has_gap <- vapply(series[names(series) %in% c("catch", "effort")], function(own) {
    starts <- c(own$time, form$closure_starts)
    gaps <- gap_starts(starts, c(own$duration, form$closure_durations))
    any(gaps > min(own$time) & gaps < max(own$time))
  }, logical(1))
  offset <- (max(series$catch$time) - form$first_time) * form$steps_per_year
  c(
    if (length(form$closure_starts)) {
      paste(
        "there is no fishing where the catch or effort is 0:",
        format_years(round(form$closure_starts, 2), "later")
      )
    },
    sprintf(
      "a gap in the %s is left empty, and not joined to the value before", names(which(has_gap))
    ),
    if (form$steps_per_year != spict_steps(inp)) {
      sprintf("a year has %d steps, so that each catch fills whole ones", form$steps_per_year)
    },
    if (abs(offset - round(offset)) > 1e-3) {
      "the last catch keeps all its steps, on a grid that is out of step with it"
    }
  )
}

model_differences <- function(inp, series, form) {
  phases <- spict_phases(inp)
  # SPiCT runs as many phases as there are numbers above 0, and fixes at -1 alone.
  is_late <- phases > length(unique(c(1, phases[phases > 0])))
  c(
    if (form$seasons == "deviations" && form$steps_per_year != form$season_count^2) {
      "seasonal deviations change once a season"
    },
    sprintf("%s is estimated, though a phase before its own is skipped", names(phases)[is_late]),
    sprintf("%s is fixed, though its phase is not -1", names(which(phases < 0 & phases != -1))),
    if (form$has_random_productivity && "logm" %in% fixed_phases(inp)) {
      "m is fixed at the value in ini, and not at 1"
    },
    if (has_one_sigma(inp) && length(unique(unlist(inp[["mapsdi"]]))) > 1L) {
      "the indices share one sdi, though mapsdi parts them"
    }
  )
}

prior_differences <- function(inp, model) {
  form <- model$settings$form
  is_on <- function(name) !is.null(unlist(spict_prior(inp, name)))
  is_off_grid <- function(name) {
    times <- unlist(lapply(spict_prior(inp, name), `[`, 3L))
    start <- form$first_time - form$spin_up
    step <- inp[["dteuler"]] %||% (1 / 16)
    # SPiCT asks for the very same number.
    any(times != start + round((times - start) / step) * step)
  }
  c(
    if (all(is_of_fishery(model$observed))) "there is no prior on logalpha, as there is no index",
    if (is_on("logFFmsy")) "the prior on logFFmsy counts once, not twice",
    sprintf(
      "the prior on %s counts at the step nearest its time, where SPiCT would drop it",
      Filter(is_off_grid, names(spict_dated_priors))
    ),
    if (length(form$regime_changes) && (is_on("logr") || is_on("logm") || is_on("mu"))) {
      "priors on logr (in each regime), logm (in the last) and mu are not ignored"
    },
    if (length(closed_season_priors(inp, model))) {
      "each season's coefficient has a weak prior, as a closed season says nothing of it"
    }
  )
}

advice_differences <- function(settings) {
  form <- settings$form
  steps <- (settings$management$interval - form$first_time) * form$steps_per_year
  has_changing_fmsy <- length(form$regime_changes) > 0L || form$has_random_productivity ||
    length(form[["covariate"]]) > 0L
  c(
    if (form$seasons != "none") "advice sets F with the seasons averaged out",
    if (has_changing_fmsy) "advice aims at the Fmsy of its own time",
    if (abs(diff(steps) - diff(round(steps))) > 1e-3) {
      "advice is for the whole of maninterval, and not for the nearest whole steps"
    }
  )
}

# Where both programs set aside what the list says.
overridden_fields <- function(inp, found, model) {
  form <- model$settings$form
  management <- model$settings$management
  dropped <- Filter(length, found$dropped)
  is_idle <- function(name) {
    length(unlist(spict_prior(inp, name))) > 0L && length(spict_targets(name, model)) == 0L
  }
  given <- setdiff(intersect(names(inp[["priors"]]), spict_prior_names), "logalpha")
  c(
    sprintf(
      "%s is taken as unknown where it is %s: %s", names(dropped),
      ifelse(
        names(dropped) == "effort", "negative or at odds with the catch",
        ifelse(names(dropped) == "catch", "negative", "0 or negative")
      ),
      vapply(dropped, function(times) format_years(round(times, 2)), character(1))
    ),
    if (nrow(found$closures) > length(form$closure_starts)) {
      paste("the model starts with the first value above 0, at", format_time(form$first_time))
    },
    if (is.null(inp[["timeC"]])) "the catches have no timeC, so their times count from 0",
    if (anyNA(inp[["logmcovariate"]])) "the covariate is smoothed over its missing values",
    if (isTRUE(inp[["dteuler"]] > 1)) "dteuler is cut to 1",
    if (form$seasons != "none" && isTRUE(inp[["splineorder"]] != form$spline_order)) {
      "splineorder is 2, as there are two seasons"
    },
    if (isTRUE(inp[["phases"]][["logr"]] < 0)) "the phase on logr fixes m, and r stays free",
    sprintf("the prior on %s has no effect, as the model lacks it", Filter(is_idle, given)),
    if (management$is_moved) {
      paste(
        "maninterval starts before the data end or is under a step long, so advice is for",
        format_time(management$interval[1L])
      )
    }
  )
}
