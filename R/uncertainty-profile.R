#' Profile likelihood
#'
#' Shows which values of a quantity the data can rule out. Use it when a fit warns that its
#' intervals are in doubt. It holds the quantity at a series of values and refits the rest, each
#' time with the full search. The interval is where the fit is not rejected by a likelihood-ratio
#' test, or an F test for least squares. Priors stay in force. `confint(fit, method = "profile")`
#' gives the intervals alone.
#'
#' A limit of 0 or `Inf` is open: the fit is still acceptable where the search ends, as at a stock
#' of unlimited size. A limit at one of your bounds is that bound. A value that no stock can have
#' ends the interval, and is counted in `failed`.
#'
#' @param fitted A fit.
#' @param parm Names of coefficients, reference points or the final status. By default `msy` and
#'   `b_bmsy` if the fit is dynamic, and otherwise its coefficients.
#' @param level The coverage of the intervals.
#' @param x,object A profile.
#' @param ... Must be empty.
#' @return A list of `intervals`, a data frame of `quantity`, `estimate`, `lower`, `upper`, whether
#'   either is `open`, and the number of refits that `failed`; and `points`, one of `quantity`,
#'   `value` and the `excess` of minus the log-likelihood over its least.
#' @examples
#' likelihood <- profile(fit_production(albacore), c("msy", "K"))
#' likelihood
#' plot(likelihood)
#' @export
profile.surplus_fit <- function(fitted, parm = NULL, level = 0.95, ...) {
  check_dots_empty(...)
  is_dynamic <- "depletion" %in% check_format(fitted)$quantities$quantity
  parm <- parm %||% if (is_dynamic) c("msy", "b_bmsy") else names(coef(fitted))
  profile_quantities(fitted, check_parm(fitted, parm), level, fill = 6L)
}

profile_quantities <- function(fit, names, level, fill = 0L) {
  fit <- without_bootstrap(fit)
  threshold <- qt((1 + check_level(level)) / 2, fit$uncertainty$df)^2 / 2
  model <- model_of(fit)
  report <- paced_reporter("Profiling")
  profiles <- lapply(seq_along(names), function(i) {
    tick <- function() report((i - 0.5) / length(names))
    profile_one(fit, model, names[i], threshold, fill, tick)
  })
  gather <- function(name) do.call(rbind, lapply(profiles, `[[`, name))
  result <- list(
    format = fit_format, intervals = gather("interval"), points = gather("points"),
    threshold = threshold, level = level
  )
  structure(result, class = "surplus_profile")
}

profile_one <- function(fit, model, name, threshold, fill, tick) {
  row <- final_rows(fit$quantities, name)
  quantity <- as.list(fit$quantities[row, ])
  natural <- if (quantity$logged) exp else identity
  centre <- on_error_scale(quantity$estimate, quantity$logged)
  visited <- list(value = centre, excess = 0)
  limits <- c(centre, centre)
  failed <- 0L
  if (quantity$lowest < quantity$highest && is.finite(centre) && quantity$se > 1e-10) {
    refit <- profile_refitter(fit, model, quantity)
    least <- refit(quantity$estimate)$objective %||% NA
    if (is.na(least)) {
      abort_input("The fit cannot be repeated with {.field {name}} held at its estimate.")
    }
    probe <- function(value) {
      tick()
      found <- refit(natural(value))
      failed <<- failed + is.null(found)
      found$excess <- (found$objective %||% Inf) - least
      visited <<- Map(c, visited, list(value, found$excess))
      found
    }
    limits <- vapply(c(-1, 1), function(direction) {
      profile_limit(probe, profile_walk(fit, model, row, direction, threshold), threshold)
    }, numeric(1))
    reach <- range(visited$value[visited$excess < 3 * threshold])
    if (fill > 0L) for (value in seq(reach[1L], reach[2L], length.out = 2L * fill)) probe(value)
  }
  kept <- order(visited$value)[is.finite(visited$excess[order(visited$value)])]
  list(
    interval = new_table(
      quantity = name, estimate = quantity$estimate, lower = natural(limits[1L]),
      upper = natural(limits[2L]),
      open = is.finite(centre) && any(is.infinite(limits)), failed = failed
    ),
    points = new_table(
      quantity = rep(name, length(kept)), value = natural(visited$value[kept]),
      excess = visited$excess[kept]
    )
  )
}

# Where a walk starts and must end, on the scale of the standard error.
profile_walk <- function(fit, model, row, direction, threshold) {
  quantity <- as.list(fit$quantities[row, ])
  scaled <- function(x) on_error_scale(x, quantity$logged)
  side <- if (direction < 0) "lower" else "upper"
  bound <- scaled(if (direction < 0) quantity$lowest else quantity$highest)
  is_default <- isTRUE(model$limits[[paste0(side, "_is_default")]][quantity$quantity])
  centre <- scaled(quantity$estimate)
  edge <- if (is_default) scaled(model$limits[[side]][[quantity$quantity]]) else bound
  if (is.infinite(edge) && quantity$logged) edge <- centre + direction * 10
  # A second optimum can lie beyond a stretch that the test rejects.
  known <- fit$uncertainty$rivals[row, fit$uncertainty$excess <= 0.9 * threshold]
  list(
    name = sub("^q_.*", "q", quantity$quantity), direction = direction, centre = centre,
    edge = edge,
    at_edge = if (edge == bound) bound else direction * Inf,
    known = max(0, direction * (known[is.finite(known)] - centre)),
    step = min(
      quantity$se * sqrt(2 * threshold), if (quantity$logged) 0.5 else abs(edge - centre) / 4
    )
  )
}

profile_limit <- function(probe, walk, threshold) {
  place <- function(distance) walk$centre + walk$direction * distance
  gap <- function(found) sqrt(min(max(found$excess, 0), 4 * threshold)) - sqrt(threshold)
  is_opened <- function(found) {
    walk$name %in% unlist(lapply(found$edges, `[[`, if (walk$direction < 0) "below" else "above"))
  }
  latest <- NULL
  reach <- abs(walk$edge - walk$centre)
  inside <- c(0, -sqrt(threshold))
  distance <- min(max(walk$step, walk$known), reach)
  while (reach > 1e-9) {
    found <- probe(place(distance))
    if (gap(found) > 0) {
      root <- stats::uniroot(
        function(at) gap(latest <<- probe(place(at))), c(inside[1L], distance),
        f.lower = inside[2L], f.upper = gap(found), tol = 2e-4 * walk$step
      )
      # The fit may worsen only because a limit of the search has come to hold it.
      return(if (is_opened(latest)) walk$direction * Inf else place(root$root))
    }
    if (is_opened(found)) {
      return(walk$direction * Inf)
    }
    if (distance >= reach) break
    inside <- c(distance, gap(found))
    distance <- min(distance + max(0.6 * distance, 0.3 * walk$step), reach)
  }
  walk$at_edge
}

# A function of a value that gives the least `objective` with the quantity held there, and the
# `edges` of the search that this touches; or NULL if there is no such fit.
profile_refitter <- function(fit, model, quantity) UseMethod("profile_refitter")

#' @export
profile_refitter.surplus_fit <- function(fit, model, quantity) {
  check_can_hold(model, quantity$quantity)
  name <- paste(c(quantity$quantity, stats::na.omit(quantity$year)), collapse = "_")
  edges <- limit_edges(model)
  is_constant <- is.na(model$outputs$time)
  function(value) {
    settings <- model$settings
    settings$fixed[[name]] <- value
    found <- search_model(reassemble(model, settings), "estimates")
    if (is.null(found)) {
      return(NULL)
    }
    values <- exp(found$outputs[is_constant, 1L])
    names(values) <- model$outputs$quantity[is_constant]
    list(objective = found$objective, edges = edges[touched_edges(model$limits, values)])
  }
}

touched_edges <- function(limits, values) {
  is_at <- function(limit) abs(values[names(limit)] - limit) <= 1e-5 * abs(limit)
  c(
    sprintf("%s_lower", names(which(is_at(limits$lower) & limits$lower_is_default))),
    sprintf("%s_upper", names(which(is_at(limits$upper) & limits$upper_is_default)))
  )
}

#' @export
profile_refitter.surplus_least_squares <- function(fit, model, quantity) {
  name <- quantity$quantity
  if (isTRUE(quantity$scatter > 0)) {
    abort_input("{.field {name}} rests on one year's CPUE in this fit, so it has no profile.")
  }
  outputs <- model$outputs
  output <- max(which(outputs$quantity == name & outputs$is_reported))
  parameters <- model$parameters
  function(value) {
    pinned <- stats::setNames(list(value), name)[name %in% parameters$name]
    if (length(pinned) == 0L) {
      model$setup$held_output <- output - nobs(fit) - 1L
      model$setup$held_value <- on_error_scale(value / outputs$unit[output], quantity$logged)
    }
    model$setup$explores <- FALSE
    candidates <- unique(lapply(effort_candidates(fit$settings), utils::modifyList, pinned))
    searches <- lapply(candidates, search_least_squares, model = model, report = identity)
    squares <- vapply(searches, function(found) found$squares[1L] %||% Inf, numeric(1))
    found <- searches[[which.min(squares)]]
    if (is.null(found) || isTRUE(abs(found$outputs[output, 1L] - model$setup$held_value) > 0.01)) {
      return(NULL)
    }
    values <- found$points[, 1L]
    values[parameters$logged] <- exp(values[parameters$logged])
    values <- stats::setNames(values * parameters$unit + (parameters$shift %||% 0), parameters$name)
    list(
      objective = min(squares) * outputs$unit[1L]^(2 * (fit$settings$errors == "additive")) /
        (2 * fit$observations$sd[1L]^2),
      edges = model$criteria$edges[touched_edges(model$limits, values)]
    )
  }
}

#' @export
print.surplus_profile <- function(x, ...) {
  writeLines(sprintf("Profile likelihood intervals, %g%%", 100 * check_format(x)$level))
  print_table(x$intervals)
  if (any(x$intervals$open)) writeLines("An open interval has no limit on one side or both.")
  invisible(x)
}

#' @rdname surplus_fit
#' @export
confint.surplus_fit <- function(object, parm, level = 0.95, ..., method = "hessian") {
  check_dots_empty(...)
  if (!missing(method)) object <- without_bootstrap(object)
  names <- if (missing(parm)) names(coef(object)) else check_parm(object, parm)
  table <- if (check_choice(method, "method", c("hessian", "profile")) == "profile") {
    profile_quantities(object, names, level)$intervals
  } else {
    interval_table(object, final_rows(object$quantities, names), level)
  }
  tails <- paste(format(50 * (1 + c(-level, level)), trim = TRUE, digits = 3), "%")
  matrix(c(table$lower, table$upper), ncol = 2, dimnames = list(names, tails))
}
