# Judges from the search's results whether the data determine a catch-driven fit.

# Half the 95% point of chi-squared on one degree of freedom.
plausible_excess <- 1.920729

# Which quantities have no limit if the likelihood stays high out to a limit of the search.
opened_by_edge <- list(
  K_lower = list(below = c("K", "bmsy", "biomass"), finding = "the lowest K searched"),
  K_upper = list(
    above = c("K", "msy", "bmsy", "biomass"), below = c("f", "f_fmsy", "q"),
    finding = "a stock of unlimited size", is_grave = TRUE
  ),
  r_lower = list(
    above = "f_fmsy", below = c("r", "fmsy", "msy", "msy_ratio"),
    finding = "a stock with next to no production", is_grave = TRUE
  ),
  r_upper = list(above = c("r", "fmsy", "msy_ratio"), finding = "the highest r searched"),
  initial_lower = list(
    above = c("K", "msy", "bmsy"), below = c("initial", "depletion", "b_bmsy"),
    finding = "a stock that starts all but gone", is_grave = TRUE
  ),
  initial_upper = list(above = "initial", finding = "the highest initial biomass searched"),
  shape_lower = list(
    above = c("fmsy", "b_bmsy"), below = c("shape", "bmsy", "bmsy_k", "f_fmsy"),
    finding = "the lowest shape searched"
  ),
  shape_upper = list(above = "shape", finding = "the highest shape searched")
)

production_evidence <- function(model, found, outputs) {
  quantities <- unclass(outputs$quantities)
  log_values <- outputs$log_values
  evidence <- edge_evidence(model$limits, quantities, log_values, found$excess)
  evidence$on_knife_edge <- found$on_knife_edge
  evidence$wiped_out <- found$wiped_out

  key_rows <- final_rows(quantities, c("msy", "b_bmsy", "K"))
  is_plausible <- found$excess <= plausible_excess
  shifts <- abs(log_values[key_rows, is_plausible, drop = FALSE] - log_values[key_rows, 1L])
  evidence$rivals <- sum(
    found$is_optimum[is_plausible] & (shifts[1L, ] > log(1.2) | shifts[2L, ] > log(1.2))
  )
  is_understated <- any(shifts > 2 * 1.96 * quantities$se[key_rows] + 0.05)

  is_sound <- found$converged && found$hessian_usable && !found$wiped_out &&
    length(evidence$on_limit) == 0L
  is_doubtful <- evidence$rivals > 0 || is_understated ||
    any(evidence$edge_excess <= plausible_excess) || length(evidence$on_bound) > 0L
  evidence$method <- if (!is_sound) "open" else if (is_doubtful) "widened" else "hessian"
  evidence$uncertainty <- if (evidence$method == "widened") {
    list(
      method = "widened", rivals = log_values, excess = found$excess,
      edges = opened_by_edge[names(evidence$edge_excess)], edge_excess = evidence$edge_excess
    )
  } else {
    list(method = evidence$method)
  }
  limits <- interval_limits(quantities, evidence$uncertainty, key_rows, 0.95)
  evidence$spread <- max(limits$upper / limits$lower)
  evidence
}

# Which limits hold the best fit, and how well the best point on each default limit fits.
edge_evidence <- function(limits, quantities, log_values, excess) {
  names <- rep.int(names(limits$lower), 2L)
  sides <- rep(c("lower", "upper"), each = length(limits$lower))
  gaps <- log_values[named_rows(quantities, names), , drop = FALSE] -
    log(c(limits$lower, limits$upper))
  is_on_edge <- abs(gaps) < 1e-6 & limits$lower < limits$upper & !startsWith(names, "sigma_obs")
  is_default <- c(limits$lower_is_default, limits$upper_is_default)
  evidence <- list(edge_excess = numeric())
  for (i in seq_along(names)[is_default]) {
    on_edge <- excess[is_on_edge[i, ]]
    if (length(on_edge)) evidence$edge_excess[paste(names[i], sides[i], sep = "_")] <- min(on_edge)
  }
  holds <- is_on_edge[, 1L]
  if (any(holds)) {
    findings <- paste(names, "is at its", sides, "bound")
    evidence$on_limit <- findings[holds & is_default]
    evidence$on_bound <- findings[holds & !is_default]
  }
  evidence
}

production_checks <- function(model, solution, thoroughness) {
  verdicts <- production_verdicts(model, solution)
  identifiable <- identifiable_verdict(verdicts, solution$evidence)
  if (identifiable[[1L]] == "pass" && leans_on_priors(model, thoroughness)) {
    identifiable <- verdict(
      solution$evidence$spread,
      warns = TRUE,
      advice = paste(
        "The data alone do not determine this fit: it rests on the priors.",
        "Try others to see how far the answer follows them."
      )
    )
  }
  verdicts$identifiable <- identifiable
  check_table_of(verdicts)
}

production_verdicts <- function(model, solution) {
  quantities <- unclass(solution$quantities)
  evidence <- solution$evidence
  rows <- unique(model$observed$row)
  depletion <- quantities$estimate[quantities$quantity == "depletion"][rows]
  c(numerical_verdicts(solution$found), list(
    bounds = bounds_verdict(evidence, held_sigmas(model, quantities)),
    optima = verdict(
      evidence$rivals,
      warns = evidence$rivals > 0,
      advice = paste(
        "Another optimum fits about as well and gives a different MSY or status.",
        "Choose between them with a prior or bounds."
      )
    ),
    length = length_verdict(length(rows)),
    contrast = contrast_verdict(max(depletion) / min(depletion), "The fitted biomass")
  ))
}

# The sigmas on a bound. One of 0 is no fault where standard errors account for all the scatter,
# but one index among several that is fitted exactly has captured the fit.
held_sigmas <- function(model, quantities) {
  rows <- which(quantities$se == Inf)
  if (length(rows) == 0L) {
    return(list())
  }
  names <- quantities$quantity[rows]
  is_zero <- quantities$estimate[rows] < 1.001 * sigma_limits[1]
  sigma_of <- model$error_names$sigma[model$observed$index]
  is_exact <- is_zero & names %in% sigma_of[model$observed$se == 0]
  list(
    on_bound = names[!is_zero], exact = names[is_exact],
    captured = any(is_exact) && !all(sigma_of %in% names[is_zero])
  )
}

bounds_verdict <- function(evidence, sigmas) {
  bounded <- c(evidence$on_bound, sprintf("%s is on a bound", sigmas$on_bound))
  count <- length(evidence$on_limit) + length(bounded) + length(sigmas$exact) + evidence$wiped_out
  verdict(
    count,
    fails = length(evidence$on_limit) > 0L || evidence$wiped_out || isTRUE(sigmas$captured),
    warns = count > 0L,
    advice = paste(collapse = " ", c(
      if (length(evidence$on_limit)) {
        paste0(
          "The best fit is on a limit of the search: ", format_list(evidence$on_limit),
          ". Fix a parameter or give it a prior; a wider bound seldom helps."
        )
      },
      if (evidence$wiped_out) {
        "The fitted stock is all but wiped out by a catch. Check the catches, or give K a prior."
      },
      if (length(bounded)) {
        paste0("Your bounds hold the fit: ", format_list(bounded), ". Check that you trust them.")
      },
      if (length(sigmas$exact)) {
        paste0(
          "An index is fitted exactly, so ", format_list(sigmas$exact), " is 0. With real data, ",
          "share sigma_obs between indices, or give it a lower bound."
        )
      }
    ))
  )
}

identifiable_verdict <- function(verdicts, evidence) {
  failed <- NULL
  for (name in names(verdicts)) if (verdicts[[name]][[1L]] == "fail") failed <- c(failed, name)
  edges <- opened_by_edge[names(evidence$edge_excess)[evidence$edge_excess <= plausible_excess]]
  is_grave <- FALSE
  for (edge in edges) is_grave <- is_grave || isTRUE(edge$is_grave)
  is_wide <- evidence$spread > 10
  fails <- length(failed) > 0L || is_grave || is_wide
  verdict(
    evidence$spread, fails, evidence$method != "hessian" || evidence$on_knife_edge,
    paste0(
      if (fails) "The data do not determine the fit: " else "The data determine the fit weakly: ",
      doubt(edges, failed, evidence),
      ". Add years or indices, or bring in outside knowledge with `fixed` or `priors`."
    )
  )
}

# The most telling reason that a fit is not identifiable.
doubt <- function(edges, failed, evidence) {
  if (length(edges)) {
    findings <- vapply(edges, `[[`, character(1), "finding")
    paste("they are explained about as well by", paste(findings, collapse = ", and by "))
  } else if (length(failed)) {
    paste("it fails on", format_list(failed))
  } else if (evidence$spread > 10) {
    "the 95% interval of MSY, K or B/Bmsy spans more than a factor of 10"
  } else if (evidence$rivals > 0) {
    "another optimum explains them about as well"
  } else if (evidence$on_knife_edge) {
    paste(
      "a stock 0.01% smaller would have collapsed, so the estimate and its narrow intervals rest",
      "on the catches and the dynamics being exact"
    )
  } else if (length(evidence$on_bound)) {
    evidence$on_bound[1L]
  } else {
    "the likelihood is much flatter than its peak suggests"
  }
}

# Whether the fit would fail to be identifiable without its priors. Those on a sigma stay, as they
# say nothing about the stock.
leans_on_priors <- function(model, thoroughness) {
  settings <- model$settings
  if (length(settings$priors) == 0L) {
    return(FALSE)
  }
  is_kept <- startsWith(names(settings$priors), "sigma_obs")
  if (all(is_kept)) {
    return(FALSE)
  }
  settings$priors <- settings$priors[is_kept]
  bare <- assemble_production_model(
    model$stock, model$index_names, model$error_names, model$observed, settings
  )
  solution <- tryCatch(solve_production(bare, thoroughness), surplus_error = function(error) NULL)
  is.null(solution) ||
    identifiable_verdict(production_verdicts(bare, solution), solution$evidence)[[1L]] != "pass"
}
