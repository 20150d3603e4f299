# A JABBA assessment from the list that build_jabba() returns, in which the priors are numbers.

is_jabba_list <- function(x) is.list(x) && all(c("jagsdata", "settings") %in% names(x))

jabba_from_list <- function(input) {
  numbers <- input$jagsdata
  settings <- input$settings
  check_jabba_list(input)
  year <- as.integer(input$data$yr)
  catches <- as.data.frame(input$data[["catch"]])[-1L]
  check_catch_table(as.matrix(catches), names(catches))
  if (!isTRUE(settings$CatchOnly)) check_only_indices(names(input$data$cpue)[-1L])
  indices <- if (!isTRUE(settings$CatchOnly)) {
    c(
      listed_series(input$data$cpue, numbers[c("I", "SE2", "sets.var")], settings$sigma.est),
      list(q_sets = numbers$sets.q)
    )
  }
  auxiliary <- if (isTRUE(settings$Auxiliary)) {
    listed_series(
      input$data$auxiliary, numbers[c("A", "A.SE2", "sets.varA")], settings$auxiliary.sigma
    )
  }
  q1 <- numbers$q1.pr
  is_q_lognormal <- identical(settings$q1.dist, "lnorm")
  initial_prior <- if (settings$psi.dist == "beta") jabba_beta else as_lognormal
  c(jabba_shared_settings(settings, numbers), list(
    year = year, catch = as.double(numbers[["TC"]]),
    catch_cv = if (isTRUE(settings$add.catch.CV)) as.double(numbers$CV.C) else 0,
    indices = indices, auxiliary = auxiliary, shape = numbers$mu.m,
    shape_sdlog = if (settings$model.type == "Pella_m") numbers$m.CV,
    priors = list(
      r = as_lognormal(numbers$r.pr), K = as_lognormal(numbers$K.pr),
      initial = initial_prior(numbers$psi.pr)
    ),
    first_q = if (is_q_lognormal) as_lognormal(q1) else prior_uniform(q1[1L], q1[2L]),
    process_from = if (numbers$stI > 1) year[numbers$stI],
    status_prior = if (any(numbers$b.yr > 0)) {
      b <- as.double(numbers$b.pr)
      if (length(b) != 4L) abort_input("{.arg b.prior} does not say which status it is for.")
      status_prior_of(b[1:2], year[numbers$b.yr > 0], b[4L] + 1, year)
    },
    tacs = if (isTRUE(settings$projection)) {
      tacs <- as.matrix(numbers[["TAC"]])
      waiting <- min(max(settings$TAC.implementation - max(year) - 1, 0), nrow(tacs) - 1)
      list(catches = tacs[nrow(tacs), ], years = nrow(tacs), interim = tacs[seq_len(waiting), 1L])
    }
  ))
}

check_jabba_list <- function(input) {
  needed <- list(
    data = c("yr", "cpue"),
    jagsdata = c(
      "TC", "I", "SE2", "r.pr", "K.pr", "psi.pr", "q1.pr", "mu.m", "stI", "b.yr", "b.pr", "sets.q",
      "sets.var", "igamma", "Plim", "P_bound", "q_bounds", "K_bounds", "sigmaobs_bound",
      "sigmaproc_bound"
    ),
    settings = c(
      "model.type", "psi.dist", "sigma.est", "sigma.proc", "add.catch.CV", "catch.error",
      "proc.dyn", "auxiliary.type", "auxiliary.lag"
    )
  )
  for (part in names(needed)) {
    lacking <- setdiff(needed[[part]], names(input[[part]]))
    if (length(lacking)) {
      abort_input(
        "The list's {.field {part}} lacks {.field {lacking}}, so it is not from JABBA 2.3.5.",
        i = "Give the tables and the arguments of {.fn build_jabba} instead."
      )
    }
  }
  if (length(input$jagsdata[["TC"]]) != length(input$data$yr)) {
    abort_input("The list's {.field TC} does not have a catch for each of its years.")
  }
}

# `parts` has the matrices of values and of known variances, then the sets that share a variance.
listed_series <- function(table, parts, is_estimated) {
  columns <- function(matrix) {
    matrix <- as.matrix(matrix)
    if (!is.numeric(matrix) || !identical(dim(matrix), dim(table) - 0:1)) {
      abort_input("The list's {.field {names(parts)[1:2]}} do not match its table of those series.")
    }
    stats::setNames(split(c(matrix), col(matrix)), names(table)[-1L])
  }
  list(
    values = columns(parts[[1L]]), errors = lapply(columns(parts[[2L]]), sqrt),
    sigma_sets = parts[[3L]] %||% seq_len(ncol(table) - 1L), is_estimated = isTRUE(is_estimated)
  )
}
