# Judges from the results of a search whether the data determine a fit.

# `found$excess` is each point's fall in log-likelihood from the best. `criteria` holds the `limits`
# of the search, the model's table of `edges`, the `keys` on which to judge (MSY and status first),
# and the degrees of freedom `df` of intervals.
weigh_evidence <- function(found, outputs, criteria) {
  quantities <- unclass(outputs$quantities)
  values <- outputs$values
  evidence <- edge_evidence(criteria$limits, quantities, values, found$excess)
  evidence$on_knife_edge <- isTRUE(found$on_knife_edge)
  evidence$wiped_out <- isTRUE(found$wiped_out)
  evidence$widest <- criteria$widest %||% 10
  z <- qt(0.975, criteria$df)
  edges <- criteria$edges[names(evidence$edge_excess)]
  evidence$edges <- edges[evidence$edge_excess <= z^2 / 2]

  key_rows <- final_rows(quantities, criteria$keys)
  is_plausible <- found$excess <= z^2 / 2
  shifts <- abs(values[key_rows, is_plausible, drop = FALSE] - values[key_rows, 1L])
  shifts[is.na(shifts)] <- 0
  is_distinct <- shifts[1L, ] > log(1.2) | shifts[2L, ] > log(1.2)
  evidence$rivals <- sum(found$is_optimum[is_plausible] & is_distinct)
  # A third key is a scale, whose profile is skewed even in a sound fit.
  is_understated <- any(
    shifts > z * quantities$se[key_rows] + c(0.2, 0.2, 0.5)[seq_along(key_rows)]
  )

  # The engine judges its own fits.
  is_sound <- if (is.null(found$status)) {
    found$converged && found$hessian_usable && length(evidence$on_limit) == 0L
  } else {
    found$status == "sound"
  }
  is_doubtful <- evidence$rivals > 0 || is_understated ||
    length(evidence$edges) + length(evidence$on_bound) > 0L
  evidence$method <- if (!is_sound) "open" else if (is_doubtful) "widened" else "hessian"
  uncertainty <- list(method = evidence$method, df = criteria$df)
  if (is_sound && (is_doubtful || isTRUE(criteria$spans_models))) {
    uncertainty <- list(
      method = "widened", df = criteria$df, rivals = values, excess = found$excess, edges = edges,
      edge_excess = evidence$edge_excess
    )
  }
  uncertainty$held <- c(evidence$on_limit, evidence$on_bound)
  evidence$uncertainty <- uncertainty
  limits <- interval_limits(quantities, uncertainty, key_rows, 0.95)
  spreads <- c(abs(limits$upper) / pmax.int(limits$lower, 0), 1)
  evidence$spread <- max(spreads, na.rm = TRUE)
  evidence$loosest <- quantities$quantity[key_rows][match(evidence$spread, spreads)]
  evidence$has_status <- "b_bmsy" %in% quantities$quantity[key_rows]
  evidence$unknown <- unknown_keys(quantities$quantity[key_rows], limits, evidence$widest)
  evidence
}

# The keys whose intervals are too wide to use. Beside a status, K need not be known: catch limits
# rest on MSY.
unknown_keys <- function(names, limits, widest) {
  is_wide <- abs(limits$upper) / pmax.int(limits$lower, 0) > widest
  is_status <- names == "b_bmsy"
  is_wide[is_status] <- is_status_open(limits$lower[is_status], limits$upper[is_status])
  names[which(is_wide & !(names == "K" & any(is_status)))]
}

# Which limits hold the best fit, and how well the best point on each default limit fits.
edge_evidence <- function(limits, quantities, values, excess) {
  names <- rep.int(names(limits$lower), 2L)
  sides <- rep(c("lower", "upper"), each = length(limits$lower))
  rows <- named_rows(quantities, names)
  gaps <- values[rows, , drop = FALSE] -
    on_error_scale(c(limits$lower, limits$upper), quantities$logged[rows])
  is_on_edge <- abs(gaps) < 1e-6 & limits$lower < limits$upper & !startsWith(names, "sigma_")
  is_default <- c(limits$lower_is_default, limits$upper_is_default)
  evidence <- list(edge_excess = numeric())
  labels <- paste(names, sides, sep = "_")
  for (i in seq_along(names)[is_default]) {
    on_edge <- excess[is_on_edge[i, ]]
    if (length(on_edge)) evidence$edge_excess[labels[i]] <- min(on_edge)
  }
  holds <- is_on_edge[, 1L]
  if (any(holds)) {
    names(sides) <- names
    evidence$on_limit <- sides[holds & is_default]
    evidence$on_bound <- sides[holds & !is_default]
  }
  evidence
}

# `sides` are "lower" or "upper", named by quantity.
describe_held <- function(sides) {
  sprintf("%s is at its %s bound", said_quantities(as.character(names(sides))), sides)
}

optima_verdict <- function(evidence) {
  verdict(
    evidence$rivals,
    warns = evidence$rivals > 0,
    advice = c(
      "Another optimum fits about as well and gives a different answer.",
      "Choose between them with what else is known of the stock, as bounds."
    )
  )
}

bounds_verdict <- function(evidence, sigmas = NULL) {
  held <- c(evidence$on_limit, evidence$on_bound, sigmas$on_bound, sigmas$exact, sigmas$tight)
  count <- length(held) + evidence$wiped_out
  verdict(
    count,
    fails = length(evidence$on_limit) > 0L || evidence$wiped_out || isTRUE(sigmas$captured),
    warns = count > 0L, advice = bounds_advice(evidence, sigmas)
  )
}

bounds_advice <- function(evidence, sigmas) {
  listed <- function(names) format_list(said_quantities(names))
  bounded <- c(
    describe_held(evidence$on_bound),
    sprintf("%s is on a bound", said_quantities(as.character(sigmas$on_bound)))
  )
  share <- for_console("sigma_obs", "the index error")
  c(
    if (length(evidence$on_limit)) {
      c(
        paste0(
          "The best fit is on a limit of the search: ",
          format_list(describe_held(evidence$on_limit)), "."
        ),
        "Fix a parameter from outside knowledge; a wider bound seldom helps."
      )
    },
    if (evidence$wiped_out) {
      c("The fitted stock is all but wiped out by a catch.", "Check the catches, or pin down K.")
    },
    if (length(bounded)) {
      held <- paste0("Your bounds hold the fit: ", format_list(bounded), ".")
      c(held, "Check that you trust them.")
    },
    if (length(sigmas$exact)) {
      c(
        paste("An index is fitted exactly, so", listed(sigmas$exact), "is 0."),
        paste("With real data, share", share, "between indices, or give it a lower bound.")
      )
    },
    if (length(sigmas$tight)) {
      c(
        paste(
          listed(sigmas$tight), "is very small and rests on few values, which the curve may follow",
          "by chance, so the intervals may be far too narrow."
        ),
        paste(
          "Share", share, "between indices, give standard errors, or give it a prior or a lower",
          "bound."
        )
      )
    }
  )
}

identifiable_verdict <- function(verdicts, evidence, tools = "`fixed` or `priors`") {
  failed <- NULL
  for (name in names(verdicts)) if (verdicts[[name]]$status == "fail") failed <- c(failed, name)
  edges <- evidence$edges
  grave <- logical(length(edges))
  for (i in seq_along(edges)) grave[i] <- isTRUE(edges[[i]]$is_grave)
  evidence$is_misfit <- isTRUE(verdicts[["fit"]]$status == "warn")
  is_broken <- length(failed) > 0L || any(grave)
  fails <- is_broken || length(evidence$unknown) > 0L
  is_of_scale <- !is_broken && identical(evidence$unknown, "msy") && evidence$has_status
  is_weak <- evidence$method != "hessian" || evidence$on_knife_edge || evidence$is_misfit
  verdict(evidence$spread, fails, is_weak || evidence$spread > 10, is_of_scale = is_of_scale, c(
    paste0(
      if (fails) "The data do not determine " else "The data determine ",
      if (is_of_scale) "MSY: " else if (fails) "the fit: " else "the fit weakly: ",
      doubt(if (any(grave) || !fails) c(edges[grave], edges[!grave]), failed, evidence), "."
    ),
    paste0("Add data, or bring in outside knowledge", for_console(paste(" with", tools)), ".")
  ))
}

# The most telling reason that a fit is not identifiable.
doubt <- function(edges, failed, evidence) {
  if (length(edges)) {
    paste0(
      "they are explained about as well by ", edges[[1L]]$finding,
      if (length(edges) > 1L) paste(", and by", edges[[2L]]$finding)
    )
  } else if (length(failed)) {
    paste("it fails the check of", format_list(for_console(failed, gsub("_", " ", failed))))
  } else if (evidence$spread > 10) {
    loosest <- c(rev(evidence$unknown), evidence$loosest)[1L]
    paste("the 95% interval of", said_quantities(loosest), "spans more than a factor of 10")
  } else if (evidence$rivals > 0) {
    "another optimum explains them about as well"
  } else if (evidence$is_misfit) {
    "the model describes them poorly"
  } else if (evidence$on_knife_edge) {
    paste(
      "a stock 0.01% smaller would have collapsed, so the estimate and its narrow intervals rest",
      "on the catches and the dynamics being exact"
    )
  } else if (length(evidence$on_bound)) {
    describe_held(evidence$on_bound[1L])
  } else {
    "the likelihood is much flatter than its peak suggests"
  }
}
