# Runs jobs here or on the user's future plan, and only those whose results a folder lacks.

# `work` names a function of a job, what is `common` to all, and a progress reporter. It returns a
# list, whose `failure` is NA or absent unless the job failed. `functions` are the user's, among
# the jobs.
run_jobs <- function(jobs, work, common, label, functions, files = NULL, chunk_size = NULL) {
  results <- if (is.null(files)) vector("list", length(jobs)) else lapply(files, stored_result)
  waiting <- which(lengths(results) == 0L)
  done <- length(jobs) - length(waiting)
  if (done > 0L) cli::cli_inform("Took {done} of {length(jobs)} results from the folder.")
  report <- paced_reporter(label)
  report_share <- function(share) report((done + share) / length(jobs))
  finish <- function(rows, found) {
    results[rows] <<- found
    for (i in seq_along(files[rows])) {
      if (!has_job_failed(found[[i]])) replace_file(files[rows[i]], \(to) saveRDS(found[[i]], to))
    }
    done <<- done + length(rows)
    report_share(0)
  }
  if (inherits(future::plan(), "sequential")) {
    work <- get(work, topenv())
    for (row in waiting) finish(row, list(work(jobs[[row]], common, report_share)))
  } else {
    workers <- min(future::nbrOfWorkers(), 100)
    size <- chunk_size %||% min(ceiling(length(waiting) / (4 * workers)), 2000)
    # A function takes its own environment to a worker, but not the global one.
    needs <- dependencies_of(unique(functions))
    start <- function(rows) {
      start_chunk(list(work = work, jobs = jobs[rows], common = common), needs)
    }
    chunks <- split(waiting, ceiling(seq_along(waiting) / size))
    # Some plans draw random numbers of their own, which would change the user's next result.
    keeping_seed(run_futures(chunks, start, workers, finish))
  }
  results
}

has_job_failed <- function(result) !is.na(result[["failure"]] %||% NA)

functions_in <- function(x) {
  if (is.function(x)) list(x) else if (is.list(x)) unlist(lapply(unname(unclass(x)), functions_in))
}

# A file for each of the `keys`, which are evaluated only if there is a folder.
result_files <- function(folder, keys) {
  if (is.null(folder)) {
    return(NULL)
  }
  check_label(folder, "folder")
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  if (!dir.exists(folder) || file.access(folder, 2L) != 0L) {
    abort_input("Cannot write to the folder {.file {folder}}.")
  }
  keys <- tryCatch(keys, surplus_untraceable = function(cause) {
    warn_user(paste0(
      "The folder is not used, and all is run afresh. Your functions use ", conditionMessage(cause),
      ", so a stored result could be out of date. Work such values out first, in variables."
    ), "surplus_warning_folder")
    NULL
  })
  if (is.null(keys)) {
    return(NULL)
  }
  names <- vapply(paste(keys, utils::packageVersion("surplus")), rlang::hash, character(1))
  file.path(folder, paste0(names, ".rds"))
}

# NULL for a file that is absent or was cut short.
stored_result <- function(file) {
  result <- if (file.exists(file)) tryCatch(readRDS(file), condition = function(condition) NULL)
  if (is.list(result)) result
}

run_futures <- function(chunks, start, workers, finish) {
  running <- list()
  while (length(chunks) + length(running) > 0L) {
    if (length(chunks) && length(running) < workers) {
      rows <- chunks[[1L]]
      chunks <- chunks[-1L]
      running <- c(
        running, list(list(rows = rows, future = tryCatch(start(rows), error = identity)))
      )
      next
    }
    found <- lapply(running, chunk_results)
    for (i in which(lengths(found) > 0L)) finish(running[[i]]$rows, found[[i]])
    running <- running[lengths(found) == 0L]
    if (all(lengths(found) == 0L)) Sys.sleep(0.005)
  }
}

# Each global costs a round trip to the worker, and future is slow to measure a long list.
start_chunk <- function(chunk, needs) {
  future::future(
    quote(utils::getFromNamespace("run_chunk", "surplus")(.chunk)),
    substitute = FALSE, envir = globalenv(), seed = NULL, packages = needs$packages,
    globals = c(needs$globals, list(.chunk = serialize(chunk, NULL, xdr = FALSE)))
  )
}

run_chunk <- function(bytes) {
  chunk <- unserialize(bytes)
  lapply(chunk$jobs, get(chunk$work, topenv()), chunk$common, function(share) NULL)
}

# NULL while the chunk runs. A worker that dies costs its chunks, but not what is finished.
chunk_results <- function(chunk) {
  future <- chunk$future
  failed <- function(error) {
    reason <- toString(sub("DEBUG: BEGIN.*", "", plain_message(error)), 300)
    rep(list(list(failure = paste("The worker failed:", reason))), length(chunk$rows))
  }
  if (inherits(future, "error")) {
    return(failed(future))
  }
  tryCatch(if (future::resolved(future, timeout = 0.001)) future::value(future), error = failed)
}
