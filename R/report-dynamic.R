# The reports of dynamic fits and of ensembles.

dynamic_sections <- function(x, options) {
  fit <- fit_behind(x)
  check_flag(options$short_lived, "short_lived")
  mode <- mode_to_refit(x, options$resample)
  advice <- report_advice(x, options)
  strategies <- report_strategies(x, advice, options)
  diagnostics <- if (can_do(fit, "diagnostics")) run_diagnostics(mode %||% x, options$peels)
  if (can_do(fit, "process_residuals")) diagnostics$process <- residual_tests(x, type = "process")
  checks <- with_reasons(checklist(fit, diagnostics, options$short_lived), fit)
  ices <- if (can_do(fit, "ices_checklist")) {
    with_reasons(ices_checklist(fit, diagnostics$residuals, diagnostics$retrospective), fit)
  }
  words <- options$words
  written_sections(list(
    Summary = function() {
      of_ices <- describe_accepted(ices[!ices$check %in% checks$check, ])
      summary_section(x, advice, checks, c(fit_grounds(x), of_ices), words)
    },
    Checks = function() {
      of_ices <- if (length(ices)) checks_tables(ices, " of ICES's checklist")
      c(checks_tables(checks), of_ices)
    },
    Projections = function() projections_section(strategies, words),
    Fit = function() fit_section(x, words),
    Diagnostics = function() diagnostics_section(diagnostics, words, mode),
    Data = function() {
      c(data_section(fit$data, words), input_tables(fit), strategy_tables(strategies, words))
    },
    Reproduce = function() reproduce_section(x, options)
  ))
}

ensemble_sections <- function(x, options) {
  words <- options$words
  advice <- report_advice(x, options)
  strategies <- report_strategies(x, advice, options)
  # One saved by an earlier release has only each scenario's worst result.
  x$checks <- x[["checks"]] %||%
    cbind(x$table[c("scenario", "status")], check = "all", value = NA_real_, advice = "")
  checks <- checks_of(x)
  grounds <- c(
    describe_weights(x$table),
    x[["weighing"]] %||% "The weights are a judgement, and the probabilities depend on them.",
    x[["of_catches"]], x[["biomass"]], x[["productivity"]],
    summarise_diagnostics(x[["scenarios"]]$diagnostics[x$table$weight > 0, ])
  )
  has_weight <- checks$scenario %in% x$table$scenario[x$table$weight > 0]
  written_sections(list(
    Summary = function() summary_section(x, advice, checks[has_weight, ], grounds, words),
    Checks = function() checks_tables(checks),
    Projections = function() projections_section(strategies, words),
    Scenarios = function() scenarios_section(x, words),
    Data = function() strategy_tables(strategies, words),
    Reproduce = function() {
      html_text("p", paste(describe_versions(), "Each scenario's own report has its code."))
    }
  ))
}

# Page one has no room for a whole grid.
describe_weights <- function(table) {
  count <- nrow(table)
  is_grid <- count > 6L
  if (is_grid) table <- table[utils::head(order(-table$weight), min(sum(table$weight > 0), 3L)), ]
  weights <- format_list(paste0(table$scenario, " (", format_share(table$weight), ")"))
  paste0("It mixes ", count, " scenarios", if (!is_grid) {
    paste0(", with these weights: ", weights)
  } else if (all(abs(table$weight * count - 1) < 1e-9)) {
    ", with equal weights"
  } else {
    paste0(". The most weight goes to ", weights)
  }, ".")
}

# Or the reason why there is none. What the user asked for must be possible.
report_advice <- function(x, options) {
  advise <- function() {
    catch_advice(x, options$rule, interval = options$interval, interim = options$interim)
  }
  is_asked <- any(c("interim", "interval", "rule") %in% names(options$given)) &&
    !is_stamped(stock_view(x)$fit)
  if (is_asked) advise() else try_fit(advise())
}

# By default the catches are none, the last one, and those about MSY. NULL if the fit has no draws.
report_strategies <- function(x, advice, options) {
  view <- stock_view(x)
  fit <- view$fit
  if (is_slow_to_draw(fit)) {
    return(NULL)
  }
  # Draws start from a whole year, so they cannot take the catch of the rest of one.
  is_whole <- model_properties(fit)$times$catches_end >= view$last_year + 1 - time_rounding
  last_catch <- if (is.list(advice)) signif(advice$last_catch, 3)
  about_msy <- pretty(final_estimates(fit, "msy") * c(0.5, 1.5), 7)
  strategy_matrix(
    x, options$catch %||% c(0, last_catch, about_msy), options$years,
    interim = (if (is_whole) options$interim) %||% catches_before_advice(x, advice, view$last_year),
    limit = options$limit
  )
}

# A SPiCT list may put its advice years ahead. Projections then wait for it too, at the current F.
catches_before_advice <- function(x, advice, last_year) {
  start <- if (is.list(advice)) floor(advice$interval[1L]) else last_year
  years <- last_year + seq_len(max(start - last_year - 1, 0))
  unlist(lapply(years, function(year) {
    options <- catch_advice(x, interval = year)$options
    signif(options$catch[options$option == "Current F"], 3)
  }))
}

projections_section <- function(strategies, words) {
  if (is.null(strategies)) {
    return(report_text("There are no projections, as the fit fails its checks.", "alarm"))
  }
  names <- chosen_probabilities(strategies, NULL)
  rows <- if (length(names) >= 4L) ceiling(length(names) / 2) else length(names)
  height <- 1.2 + (0.5 + 0.19 * length(unique(strategies$catch))) * rows
  c(
    html_figure(
      autoplot(strategies, type = "trajectory"),
      paste0("The median projection under each constant catch.", units_note(words)), 8, 5
    ),
    html_figure(
      with_axis_unit(autoplot(strategies), "y", words),
      "The Kobe II strategy matrix: the probability of each outcome, by catch and year.", 8,
      min(height, 30)
    )
  )
}

# They come last, as they are not printed and would leave a gap in the numbering.
strategy_tables <- function(strategies, words) {
  if (is.null(strategies)) {
    return(NULL)
  }
  tables <- lapply(chosen_probabilities(strategies, NULL), function(name) {
    shown <- wide_probabilities(strategies, name)
    values <- replace(wide_probabilities(strategies, name, identity), 1L, unique(strategies$catch))
    names(shown)[1L] <- names(values)[1L] <- with_unit("Catch", words$units$catch)
    title <- probability_titles_of(strategies, "\u2265", "\u2264")[[name]]
    html_table(shown, paste0(title, ", by catch and year."), values = values)
  })
  html_details("The strategy matrix", unlist(tables))
}

panel_captions <- c(
  index = "Each series and its fit, with 95% intervals.",
  joint_residuals = "The residuals of all indices together.",
  sizes = "The mean sizes and their fit, with 95% intervals.",
  lengths = "The samples of lengths, and their fitted shapes.",
  recruitment = "The recruits in each year, with 95% intervals.",
  selectivity = "Selectivity and maturity at age.",
  process = "The process error in each year, with 95% intervals.",
  catch = "The catch that was removed, and the one reported.",
  productivity = "MSY at the productivity of each year.",
  seasons = "How F is spread over the year.",
  catchability = "The change in each index's catchability."
)

fit_section <- function(x, words) {
  fit <- fit_behind(x)
  count <- length(unique(fit$observations$index))
  types <- intersect(names(panel_captions), names(fit_panels(fit)))
  types <- setdiff(types, c(if (count <= 4L) "index", if (count < 2L) "joint_residuals"))
  heights <- ifelse(
    types %in% c("index", "lengths") | types == "catchability" & count > 2L, 7,
    3.2 + (types == "joint_residuals") * (0.5 + count / 14)
  )
  points <- dated_points(x, fit)
  coefficients <- interval_table(fit, coefficient_rows(fit), 0.95)
  c(
    report_text(unique(c(describe_model(fit), describe_model(x)))),
    html_figure(
      autoplot(x), paste0("The fit to the data, and the stock's history.", units_note(words)),
      width = 8.5, height = 8
    ),
    estimates_table(points, "Reference points, and the latest status.", words),
    estimates_table(
      coefficients[!coefficients$quantity %in% points$quantity, ], "The other parameters.", words
    ),
    restrictions_table(fit$settings, words),
    unlist(Map(function(type, height) {
      html_figure(autoplot(x, type), panel_captions[[type]], 8, height)
    }, types, heights), use.names = FALSE),
    if (isTRUE(fit$uncertainty$is_posterior)) posterior_section(x, words)
  )
}

restrictions_table <- function(settings, words) {
  rows <- function(kind, items, describe) {
    if (length(items)) {
      data.frame(
        Quantity = report_label(names(items), words), Kind = kind,
        Setting = trimws(vapply(items, describe, ""))
      )
    }
  }
  table <- stack_tables(list(
    rows("Fixed", settings$fixed, format_number),
    rows("Bounds", c(lapply(settings$bounds, c, 0), settings$soft_bounds), describe_soft_bounds),
    rows("Prior", settings$priors, function(prior) gsub("_", " ", format(prior)))
  ))
  if (is.null(table)) {
    html_text("p", "The fit has no priors.")
  } else {
    html_table(table, "Priors, bounds and fixed values.")
  }
}

posterior_section <- function(x, words) {
  c(
    if (length(x$densities)) {
      html_figure(autoplot(x, "priors"), "Each prior, and what the data made of it.", 8, 6.5)
    },
    if (!is.null(x[["sensitivity"]])) {
      c(
        report_text(describe_sensitivity(x)),
        html_figure(autoplot(x, "sensitivity"), "How far each prior moves the answer.", 8, 4.5)
      )
    },
    if (!is.null(x[["prior_shifts"]])) {
      worded_table(shown_prior_shifts(x$prior_shifts), prior_shifts_note, words)
    },
    worded_table(x$diagnostics, "The sampler's convergence.", words)
  )
}

scenarios_section <- function(x, words) {
  definition <- definition_of_scenarios(x)
  table <- x$table
  shown <- new_table(Scenario = table$scenario, Weight = format_share(table$weight))
  values <- new_table(Scenario = table$scenario, Weight = table$weight)
  labels <- report_label(c("msy", "b_bmsy", "f_fmsy"), words)
  labels <- stats::setNames(
    c(labels[1L], judged_names(definition, labels[-1L])), c("msy", "b_bmsy", "f_fmsy")
  )
  for (name in names(labels)) {
    year <- x$quantities$year[final_rows(x$quantities, name)]
    if (!is.na(year) && !is_usual(definition)) year <- status_time(x$quantities)
    title <- paste0(labels[[name]], if (!is.na(year)) paste(",", time_label(year)))
    own <- stats::setNames(
      table[paste0(name, c("", "_lower", "_upper"))], c("estimate", "lower", "upper")
    )
    shown[[title]] <- paste0(
      format_estimate(own$estimate, name), " (", format_limits(c(own, quantity = name)), ")"
    )
    values[paste0(title, c("", ", lower", ", upper"))] <- own
  }
  c(
    html_table(
      shown, paste(collapse = " ", c(
        "Each scenario's MSY and latest status, with 95% intervals.",
        describe_judged(definition)
      )),
      values = values
    ),
    diagnostics_table(x[["scenarios"]]$diagnostics),
    if (length(x[["scenarios"]])) {
      html_figure(autoplot(x$scenarios), paste0("The scenarios.", units_note(words)), 8, 6)
    },
    html_figure(autoplot(x), "The ensemble's status.", 8, 3.5),
    estimates_table(
      dated_points(x, x), "The ensemble's reference points, and its latest status.", words
    ),
    unlist(lapply(names(x[["models"]]), function(name) {
      c(
        html_text("h3", name), report_text(x$models[[name]]),
        restrictions_table(x$restrictions[[name]], words)
      )
    }))
  )
}

diagnostics_table <- function(table) {
  if (length(table)) {
    titles <- c(
      scenario = "Scenario", converged = "Converged", rhat = "R-hat", ess = "Effective draws",
      runs_p = "Runs test, p", rho_b_bmsy = "Rho of B/Bmsy", rho_f_fmsy = "Rho of F/Fmsy",
      mase = "MASE"
    )
    shown <- shown_diagnostics(table)
    shown$converged <- ifelse(shown$converged, "Yes", "No")
    caption <- paste(c("Each scenario's diagnostics.", describe_diagnostics(table)), collapse = " ")
    html_table(stats::setNames(shown, titles[names(shown)]), caption, values = table)
  }
}

data_section <- function(data, words) {
  names(data) <- series_label(names(data), c(words$headings, year = "Year"))
  html_details(
    sprintf("The %d rows of data", nrow(data)), html_table(data, "The data.", digits = 10)
  )
}

input_tables <- function(fit) {
  tables <- other_inputs(fit)
  unlist(Map(function(table, title) {
    html_details(title, html_table(table, paste0(title, ".")))
  }, tables, names(tables)), use.names = FALSE)
}

reproduce_section <- function(x, options) {
  c(
    html_text("p", paste(
      describe_versions(), "The HTML file also holds the data, and code that repeats this report.",
      "The fit's call was:"
    )),
    html_text("pre", paste(utils::head(deparse(fit_behind(x)$call, 80L), 20L), collapse = "\n")),
    html_details("R code that repeats this report, and needs no other file", c(
      if (fit_behind(x)$uncertainty$method == "draws") {
        html_text("p", "It repeats the draws to within their noise.")
      },
      html_text("pre", paste(reproducing_code(x, options$given), collapse = "\n"), "script")
    ))
  )
}
