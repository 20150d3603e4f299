# The fits behind an ASPIC run: its weights, its shapes and its settings in our terms.

# A series with no values or no weight still gives its catch, but is no index.
aspic_weights <- function(input) {
  series <- input$series
  weights <- stats::setNames(series$weight / mean(series$weight), series$name)
  is_used <- weights > 0 & colSums(!is.na(input$data[series$name])) > 0L
  if (!any(is_used)) abort_input("No series has both a weight and a value to fit.")
  is_fleet <- input$conditioning == "EFT" & startsWith(series$type, "C")
  if (any(is_fleet & !is_used)) {
    abort_input("Conditioned on effort, {.var {series$name[is_fleet & !is_used]}} needs a weight.")
  }
  if (!all(is_used)) {
    cli::cli_inform("Not fitting {.var {series$name[!is_used]}}, for lack of a weight or a value.")
  }
  weights[is_used]
}

# Iterative reweighting ends where each series has its own variance.
reweighted <- function(input, weights) {
  if (length(weights) == 1L) {
    return(weights)
  }
  free <- fit_aspic_shapes(input, weights^0, shared = NULL)
  index <- factor(free$observations$index, names(weights))
  precision <- c(tapply(free$observations$sd, index, mean))^if (input$objective == "LAV") -1 else -2
  precision / mean(precision[index])
}

fit_aspic_shapes <- function(input, weights, shared = "sigma_obs") {
  run <- function(shape, bounds) fit_aspic_once(input, weights, shared, shape, bounds)
  bounds <- input$bounds
  phi <- input$shape_control / 100
  multiple <- input$shape_control[4L]
  if (input$shape != "LOGISTIC" && isTRUE(multiple > 0)) {
    logistic <- run(2, bounds)
    for (name in names(bounds)) {
      factor <- multiple * if (name == "K") 60 else 1
      bounds[[name]] <- estimate_of(logistic, name) * factor^c(-1, 1)
    }
  }
  if (!startsWith(input$shape, "GEN")) {
    return(run(if (input$shape == "FOX") 1 else 2, bounds))
  }
  if (input$shape == "GENFIT" && phi[1L] < phi[2L]) {
    return(run("estimate", c(bounds, list(bmsy_k = phi[1:2]))))
  }
  grid <- if (phi[1L] == phi[2L]) phi[1L] else seq(phi[1L], phi[2L], phi[3L])
  fits <- map_showing("Fitting shapes", grid, function(peak) run(shape_for_bmsy_k(peak), bounds))
  table <- cbind(bmsy_k = grid, stack_tables(lapply(fits, glance)))
  fit <- fits[[if (is.null(shared)) which.max(table$logLik) else which.min(table$deviance)]]
  fit$grid <- table
  fit
}

fit_aspic_once <- function(input, weights, shared, shape, bounds) {
  data <- input$data
  series <- input$series[match(names(weights), input$series$name), ]
  indices <- Map(function(name, type, weight) {
    column <- function(kind) intersect(paste0(kind, "_", name), names(data))[1L]
    if (!is.na(column("weight"))) data[[column("weight")]] <<- data[[column("weight")]] * weight
    index_options(
      weight = column("weight") %|% weight, absolute = startsWith(type, "B"),
      timing = switch(substring(type, 2L), "0" = 0, "2" = 1, "mean"),
      effort = column("effort") %|% NULL
    )
  }, series$name, series$type, unname(weights))
  is_fixed <- !series$estimates_q & !startsWith(series$type, "B")
  q_names <- error_parameter_names(indices, shared)$q
  fixed <- c(input$fixed, stats::setNames(as.list(series$q), q_names)[is_fixed])
  is_bounded <- series$estimates_q & !is.na(q_names) & !is.null(series[["q_lower"]])
  bounds[q_names[is_bounded]] <- Map(c, series$q_lower[is_bounded], series$q_upper[is_bounded])
  bounds <- c(bounds, aspic_search_limits(bounds, fixed))
  if (input$objective == "MLE") fixed$sigma_obs <- 0
  if (is.null(fixed$initial)) bounds$initial <- bounds$initial %||% c(0.01, 10)
  suppressMessages(fit_production(
    data, shape, "continuous", fixed$initial %||% "estimate", fixed[names(fixed) != "initial"],
    bounds = bounds, indices = indices, shared = shared,
    conditioning = if (input$conditioning == "EFT") "effort" else "catch",
    objective = if (input$objective == "LAV") "absolute" else "squares",
    initial_penalty = input$penalty
  ))
}

# ASPIC limits only MSY and either K or Fmsy, so our other limits are put beyond their reach.
aspic_search_limits <- function(bounds, fixed) {
  reach <- lapply(
    c(msy = "msy", K = "K", fmsy = "fmsy"),
    function(name) bounds[[name]] %||% rep(fixed[[name]], 2L)
  )
  if (sum(names(reach) %in% names(fixed)) == 2L) {
    return(NULL)
  }
  if (is.null(reach$fmsy)) {
    rates <- c(reach$msy[1L] / reach$K[2L] / 2, 30 * reach$msy[2L] / reach$K[1L])
    return(list(r = c(max(rates[1L], 1e-6), min(rates[2L], 50))))
  }
  fmsy <- pmin(pmax(reach$fmsy, 1e-6), 10)
  c(
    list(K = c(reach$msy[1L] / fmsy[2L], 20 * reach$msy[2L] / fmsy[1L])),
    if (is.null(fixed[["fmsy"]])) list(r = c(fmsy[1L] / 20, min(20 * fmsy[2L], 50)))
  )
}
