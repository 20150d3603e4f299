#' Fit many stocks or scenarios
#'
#' Runs a fitter on each stock under each scenario. One that fails never stops the rest.
#'
#' The work runs on your [future::plan()], so the same call uses one core, several, or a cluster
#' through future.batchtools. The results are the same on all, and follow [set.seed()] if the fitter
#' draws random numbers. Each worker needs this package installed. See `vignette("clusters")`.
#'
#' @param data Stocks from [read_stock()], a named list of data frames, or one data frame, which
#'   holds many stocks if it has the column `by`. For [fit_aspic()], the files' paths.
#' @param fitter A function of a stock's data that returns a fit, a bootstrap or a posterior.
#' @param ... More arguments for the fitter.
#' @param scenarios Arguments that vary: a data frame with a row for each scenario, as from
#'   [expand.grid()], or a named list of lists.
#' @param by The column that names the stocks. By default `stock`, if there is one.
#' @param folder Where to keep each finished result. A later call with the same folder takes those
#'   whose data, arguments, fitter and package version are unchanged, and fits only the rest. A
#'   function counts as changed if any variable, function or package that it uses has. One that
#'   reads a file or the clock, or calls [get()], [eval()] or compiled code of your own, cannot be
#'   traced; there is then a warning, and the folder is not used.
#' @param chunk_size The number of fits in each future. By default there are four futures a worker,
#'   of up to 2,000 fits. A chunk reaches `folder` when it ends, so use fewer for slow fitters.
#' @return A data frame with a row for each `stock` and `scenario`: the scenario's arguments, if
#'   they were a data frame; `msy` and the final `b_bmsy` and `f_fmsy`, each also with `_lower` and
#'   `_upper` at 95%; `logLik`; the worst `status` of its checks, or `"error"`; the message of any
#'   `failure`; any `warnings` and messages; and the lists `fit` and `checks` (without the [tests of
#'   assumptions][check_fit]), which [write.csv()] cannot write. It has [a plot and stacked
#'   tables][surplus_many].
#' @examples
#' fits <- fit_many(
#'   list(albacore = albacore, swordfish = swordfish, broken = head(albacore, 2)),
#'   scenarios = expand.grid(shape = c("schaefer", "fox"))
#' )
#' fits
#' fits$checks[[1]]
#' @export
fit_many <- function(data, fitter = fit_production, ..., scenarios = NULL, by = NULL, folder = NULL,
                     chunk_size = NULL) {
  if (!is.function(fitter)) abort_argument("fitter", "a function such as fit_production", fitter)
  stocks <- listed_stocks(data, by)
  grid <- listed_scenarios(scenarios, check_named_list(list(...), "...", "list(shape = \"fox\")"))
  check_fitter_takes(fitter, unique(unlist(lapply(grid$arguments, names))))
  if (!is.null(chunk_size)) check_number(chunk_size, "chunk_size", at_least = 1, whole = TRUE)
  stock <- rep(seq_along(stocks), each = length(grid$arguments))
  scenario <- rep_len(seq_along(grid$arguments), length(stock))
  seeds <- floor(stats::runif(1L) * 1e9) + seq_along(stock)
  jobs <- Map(
    function(data, arguments, seed) list(data = data, arguments = arguments, seed = seed),
    unname(stocks)[stock], grid$arguments[scenario], seeds
  )
  results <- run_jobs(
    jobs, "run_fit_job", fitter, "Fitting", functions_in(list(fitter, grid$arguments)),
    result_files(folder, job_keys(stocks, grid$arguments, fitter)), chunk_size
  )
  is_lost <- vapply(results, function(result) is.null(result$status), logical(1))
  results[is_lost] <- lapply(results[is_lost], function(result) failed_job(result$failure))

  part <- function(name) lapply(results, `[[`, name)
  numbers <- matrix(unlist(part("numbers")), length(results), byrow = TRUE)
  unpacked <- lapply(part("packed"), function(bytes) if (length(bytes)) unserialize(bytes))
  table <- as_table(c(
    list(stock = names(stocks)[stock]), lapply(grid$labels, `[`, scenario),
    stats::setNames(as.data.frame(numbers), c(headline_columns, "logLik")),
    lapply(stats::setNames(nm = c("status", "failure", "warnings")), \(name) unlist(part(name))),
    lapply(c(fit = "fit", checks = "checks"), function(name) lapply(unpacked, `[[`, name))
  ))
  counts <- c(sum(table$status == "error"), sum(table$status == "fail"))
  if (any(counts > 0L)) {
    warn_user(sprintf(
      paste(
        "Of %d fits, %d gave an error and %d failed their checks.",
        "The columns `failure` and `warnings` say why."
      ),
      nrow(table), counts[1L], counts[2L]
    ), "surplus_warning_unreliable")
  }
  structure(table, class = c("surplus_many", "data.frame"))
}

listed_stocks <- function(data, by) {
  if (inherits(data, "surplus_stocks")) data <- c(unclass(data))
  # These are SPiCT's or JABBA's lists of one stock's data.
  parts <- if (is.list(data) && !is.data.frame(data)) names(data)
  if (any(c("obsC", "jagsdata") %in% parts) || all(c("catch", "cpue") %in% parts)) {
    data <- list(stock = data)
  }
  if (is.character(data)) {
    data <- as.list(stats::setNames(data, names(data) %||% make.unique(basename(data))))
  }
  if (!is.data.frame(data)) {
    if (length(data) == 0L) abort_argument("data", "a data frame or a named list of them", data)
    if (is.list(data) && is.null(names(data))) names(data) <- seq_along(data)
    return(check_named_list(data, "data", "list(north = data_1, south = data_2)"))
  }
  check_label(by, "by")
  data <- check_table(data)
  column <- find_column(data, tolower(by %||% "stock"), required = !is.null(by))
  if (is.null(column)) {
    return(stats::setNames(list(data), attr(data, "stock")$name %||% "stock"))
  }
  labels <- first_spellings(as.character(data[[column]]), keeps_case = TRUE)
  if (anyNA(labels)) abort_input("{.var {column}} is missing in {in_rows(is.na(labels))}.")
  lapply(split(seq_along(labels), factor(labels, unique(labels))), function(rows) {
    as_table(lapply(data[names(data) != column], `[`, rows))
  })
}

# The `arguments` of each scenario, and the columns that are its `labels`.
listed_scenarios <- function(scenarios, common) {
  if (is.null(scenarios)) {
    return(list(arguments = list(common)))
  }
  if (NROW(scenarios) == 0L) abort_input("{.arg scenarios} is empty.")
  if (is.data.frame(scenarios)) {
    columns <- lapply(
      check_table(scenarios, "scenarios"), \(x) if (is.factor(x)) as.character(x) else x
    )
    labels <- c(list(scenario = seq_len(nrow(scenarios))), lapply(columns, level_labels))
    # c("fox", 1.5) turns the number into text.
    scenarios <- lapply(labels$scenario, function(row) {
      lapply(columns, function(x) {
        if (is.character(x)) utils::type.convert(x[[row]], as.is = TRUE) else x[[row]]
      })
    })
  } else {
    scenarios <- check_named_list(scenarios, "scenarios", "list(fox = list(shape = \"fox\"))")
    labels <- list(scenario = names(scenarios))
  }
  arguments <- lapply(unname(scenarios), function(own) {
    own <- check_named_list(own, "scenarios[[i]]", "list(shape = \"fox\")")
    twice <- intersect(names(own), names(common))
    if (length(twice)) abort_input("{.arg {twice}} is given both directly and in {.arg scenarios}.")
    c(common, own)
  })
  list(arguments = arguments, labels = labels)
}

# A column that is a list, such as one of priors, is labelled by its names or else by its values.
level_labels <- function(column) {
  if (is.atomic(column)) {
    column
  } else if (length(names(column)) && all(nzchar(names(column)))) {
    names(column)
  } else if (all(vapply(column, is.atomic, NA))) {
    vapply(column, paste, character(1), collapse = " ", USE.NAMES = FALSE)
  } else {
    match(column, unique(column))
  }
}

# A misspelt argument would fail every fit alike.
check_fitter_takes <- function(fitter, names) {
  known <- names(formals(fitter))
  is_ours <- function(name) identical(fitter, get(name, topenv()))
  # These two pass further arguments on.
  if (is_ours("assess")) {
    known <- union(known, names(c(formals(fit_state_space), formals(fit_age_structured))))
  }
  is_closed <- identical(environment(fitter), topenv()) && !is_ours("from_jabba") ||
    !"..." %in% known
  if (is_closed && !all(names %in% known)) {
    abort_unknown_arguments(setdiff(names, known), known[-1L])
  }
}

describe_status_columns <- function(results) {
  fits <- lapply(Filter(length, results), function(one) one[["fit"]] %||% one)
  is_defined <- vapply(fits, function(fit) !is_usual(definition_of(fit)), NA)
  if (any(is_defined)) {
    "The status is as you defined it, in the last year of catch."
  } else if (length(fits) && is_dynamic(fits[[1L]])) {
    final_biomass_note
  }
}

#' @export
print.surplus_many <- function(x, ...) {
  table <- as.data.frame(x)
  shown <- !vapply(table, is.list, logical(1)) &
    !grepl("_(lower|upper)$|^(failure|warnings|logLik)$", names(table))
  if (!all(c("stock", "status", "failure", "msy") %in% names(table)) || nrow(table) == 0L) {
    print(table[!vapply(table, is.list, logical(1))])
    return(invisible(x))
  }
  counts <- table(factor(table$status, c("pass", "warn", "fail", "error")))
  noun <- if (nrow(table) == 1L) " fit: " else " fits: "
  writeLines(paste0(format_number(nrow(table)), noun, toString(paste(counts, names(counts)))))
  print_table(utils::head(table[shown], 20L))
  if (nrow(table) > 20L) writeLines(paste("and", format_number(nrow(table) - 20L), "more rows"))
  print_wrapped(describe_status_columns(table[["fit"]]))
  accepted <- sum(vapply(table[["fit"]], function(one) length(one[["accepted"]]) > 0L, NA))
  if (accepted > 0L) writeLines(sprintf("In %d, a check was accepted. See check_fit().", accepted))
  failed <- utils::head(which(table$status == "error"), 5L)
  print_failures(run_labels(table)[failed], table$failure[failed])
  invisible(x)
}
