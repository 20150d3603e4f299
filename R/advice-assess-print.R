# An assessment in plain words: its status, and what that rests on.

#' @export
print.surplus_assessment <- function(x, ...) {
  fit <- as_fit(x)
  msy <- interval_table(fit, final_rows(fit$quantities, c("current_msy", "msy"))[1L], 0.95)
  amounts <- format_number(signif(c(msy$estimate, msy$lower, msy$upper), 3))
  writeLines(describe_status(fit, more = sprintf(
    "  MSY    %s (%s to %s)%s", amounts[1L], amounts[2L], amounts[3L],
    if (has_changing_productivity(fit)) ", at the latest productivity" else ""
  )))
  checks <- with_reasons(all_checks(fit), fit)
  print_advice(checks[checks$status != "pass", ])
  if (all(checks$status == "pass")) {
    print_wrapped("The sampler and the data pass their checks. write_report() runs further ones.")
  }
  for (reason in accepted_on_request(fit)) print_wrapped(reason)
  writeLines("")
  print_wrapped(describe_record(x), exdent = 0)
  writeLines(c("", "What the answer rests on"))
  print_items(describe_sensitivity(x))
  writeLines(c("", "What was assumed"))
  print_items(describe_assumptions(x))
  invisible(x)
}

print_items <- function(items) {
  writeLines(strwrap(paste("-", items), min(getOption("width"), 100), indent = 2, exdent = 4))
}

assumption_labels <- c(
  fmsy = "Fmsy", msy_ratio = "MSY/K", msy = "MSY", bmsy = "Bmsy", bmsy_k = "Bmsy/K",
  shape = "The production curve's shape", initial = "B/K at the start", q = "Catchability",
  trend = "The yearly rise in catchability", power = "The power of biomass that CPUE follows",
  decade_0 = "Present productivity over the long-term one",
  sigma_proc = "Process error", sigma_obs = "Index error", sigma_catch = "Catch error",
  sigma_f = "Variation in F", size_bias = "The bias of the sizes", m = "Natural mortality"
)

assumption_label <- function(names) {
  others <- quantity_label(names, separator = " in ")
  ifelse(names %in% names(assumption_labels), assumption_labels[names], others)
}

# What could be learned from outside the data, and how to say it unless that has been done.
outside_knowledge_for <- function(given) {
  how <- function(text, unless) {
    if (any(unless %in% names(given))) "" else for_console(paste0(" (", text, ")"))
  }
  by_survey <- how("from a survey, named in `surveys`", "surveys")
  has_absolute <- is.list(given$indices) && any(unlist(lapply(given$indices, `[[`, "absolute")))
  c(
    fmsy = paste0("Fmsy", how("as a prior on `fmsy`", c(productivity_arguments, "priors"))),
    steepness = "steepness", m = "natural mortality",
    size_bias = "how the sizes compare with the life history", r = "r", msy_ratio = "MSY/K",
    bmsy_k = "Bmsy/K",
    shape = paste0("the shape of the curve", how("see `life_history`", productivity_arguments)),
    initial = paste0(
      "B/K at the start", how("see `fished_at_start`", c("fished_at_start", "priors"))
    ),
    trend = paste0("the drift in CPUE", by_survey),
    power = paste0("how CPUE follows biomass", by_survey),
    q = if (!has_absolute) {
      paste0("the stock's size", how("from an index with `absolute = TRUE`", NULL))
    }
  )
}

format_prior_centre <- function(values, assumption) {
  if (!startsWith(assumption, "trend")) {
    return(format_number(signif(values, 2)))
  }
  sub("^[+-]0.0%", "0%", sprintf("%+.1f%%", 100 * (values - 1)))
}

# The model's own error, the three priors that move the status most, the prior on q, and what would
# help.
describe_sensitivity <- function(x) {
  table <- x$sensitivity
  moved <- table[table$change %in% c("lower", "higher") & table$effective_draws >= 30, ]
  groups <- Filter(function(rows) nrow(rows) == 2L, split(moved, moved$assumption))
  reach <- vapply(groups, function(rows) {
    max(abs(c(diff(log(rows$b_bmsy)), diff(log(rows$f_fmsy)))), na.rm = TRUE)
  }, numeric(1))
  lines <- vapply(groups[utils::head(order(-reach), 3L)], function(rows) {
    centres <- format_prior_centre(c(rows$prior[1L], rows$moved), rows$assumption[1L])
    sprintf(
      paste(
        "%s: before fitting, the model assumed about %s. Assuming %s instead gives B/Bmsy",
        "%.2f and F/Fmsy %.2f. Assuming %s gives %.2f and %.2f."
      ),
      assumption_label(rows$assumption[1L]), centres[1L], centres[2L], rows$b_bmsy[1L],
      rows$f_fmsy[1L], centres[3L], rows$b_bmsy[2L], rows$f_fmsy[2L]
    )
  }, character(1))
  c(
    describe_model_error(x), lines,
    describe_q_priors(table[!table$change %in% c("none", "lower", "higher"), ]),
    describe_narrowing(table, outside_knowledge_for(x$arguments))
  )
}

describe_model_error <- function(x) {
  if (is.null(x[["model_error"]])) {
    return(NULL)
  }
  if (is_weighed(x)) {
    return(paste(c(describe_weighing(x), describe_size_agreement(x)), collapse = " "))
  }
  plain <- interval_table(as_fit(without_model_error(x)), status_rows(x$fit$quantities), 0.95)
  found <- sprintf("%.2f (%.2f to %.2f)", plain$estimate, plain$lower, plain$upper)
  paste0(
    "The answer allows for the errors that this model made on other stocks. That adds uncertainty",
    if (x$model_error$optimism > 0.2) {
      ". It also lowers the biomass and raises F, as much of the catch was taken before any index"
    },
    ". Without it", for_console(" (`model_error = FALSE`)"), ", B/Bmsy would be ", found[1L],
    " and F/Fmsy ", found[2L], "."
  )
}

describe_q_priors <- function(rows) {
  if (nrow(rows) == 0L) {
    return(NULL)
  }
  outcomes <- ifelse(
    is.na(rows$b_bmsy), "leaves no settled answer",
    sprintf("gives B/Bmsy %.2f and F/Fmsy %.2f", rows$b_bmsy, rows$f_fmsy)
  )
  priors <- c(
    `flat in q` = "JABBA's prior on catchability, which favours a smaller stock,",
    `flat in one q` = "JABBA's prior on one index alone",
    `flat in log q` = "A prior on catchability that favours no size of stock"
  )
  paste0(priors[rows$change], " ", outcomes, ".")[order(match(rows$change, names(priors)))] |>
    paste(collapse = " ")
}

describe_narrowing <- function(table, knowledge) {
  table <- table[!duplicated(table$assumption), ]
  knowledge <- unname(knowledge[table$assumption])
  rows <- which(!is.na(knowledge) & table$narrowing >= 0.05)
  rows <- utils::head(rows[order(-table$narrowing[rows])], 2L)
  if (length(rows) == 0L) {
    return("No single fact would narrow the interval of B/Bmsy by 5%. More years of index might.")
  }
  shares <- sprintf("%.0f%%", 100 * table$narrowing[rows])
  paste0(
    "Knowing ", knowledge[rows], " would narrow ",
    c("the interval of B/Bmsy", "it")[seq_along(rows)], " by ", shares, ".",
    collapse = " "
  )
}

describe_assumptions <- function(x) {
  fit <- x$fit
  names <- names(fit$arguments$indices)
  is_cpue <- !names %in% stock_view(x)$surveys
  is_annual <- model_properties(fit)$is_annual
  listed <- function(rows) {
    is_many <- all(rows) && length(rows) > 3L
    if (is_many) paste("all", length(rows), "indices") else format_list(said_series(names[rows]))
  }
  later <- floor(max(fit$observations$year))
  missing <- catch_years(fit)[is.na(reported_catches(fit))]
  c(
    if (any(is_cpue)) {
      paste0("Catchability may change over time in ", listed(is_cpue), ".")
    },
    if (any(!is_cpue)) paste0("Catchability is steady in ", listed(!is_cpue), "."),
    describe_assumed_life(x), describe_assumed_start(x), describe_assumed_scale(x),
    if (is_annual && later > max(catch_years(fit))) {
      sprintf("%d has no catch, so its index is of the stock at the start of that year.", later)
    },
    paste0(
      if (!is_annual) "The model runs in continuous time. ",
      "The catches are complete and not biased",
      if (length(missing)) paste0(", and are estimated in ", format_years(missing)),
      ".", for_console(" See summary() for every prior, and prior_sensitivity().")
    )
  )
}

describe_assumed_start <- function(x) {
  prior <- x$fit$settings$priors[["initial"]]
  is_same <- vapply(starting_depletions, function(pair) identical(as_lognormal(pair), prior), TRUE)
  given <- x$arguments
  year <- catch_years(x$fit)[1L]
  restricted <- c(names(given$priors), names(given$bounds))
  if (is.null(prior) || any(c("initial", paste0("depletion_", year)) %in% restricted)) {
    return("B/K at the start is as you set it.")
  }
  if (!any(is_same)) {
    shares <- prior_probability(prior, allowed_range(x$fit$settings, "initial"))
    limits <- 100 * prior_quantile(prior, shares[1L] + diff(shares) * c(0.025, 0.975))
    return(sprintf(
      "In %d the stock was at %.0f%% to %.0f%% of its unfished size, judging by its first catches.",
      year, limits[1L], limits[2L]
    ))
  }
  sprintf(
    "The stock was probably %s before %d%s.",
    sub("ly$", "ly fished", names(starting_depletions)[is_same]), year,
    if (is.null(given$fished_at_start)) ", to judge by its earliest known catch" else ""
  )
}

describe_assumed_scale <- function(x) {
  given <- x$arguments
  if (!is_set(given, c("msy", scale_quantities)) && assessed_with(x)$defaults != "0.2.0") {
    paste0(
      "The stock is fished about as hard as most assessed stocks. If it has always been lightly ",
      "fished, this MSY is too low", for_console(": give a prior on `msy` or `K`"), "."
    )
  }
}
