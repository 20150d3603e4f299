# Errors, warnings and progress.

# Users' text enters a message only by interpolation, where cli does not evaluate it.
abort_input <- function(..., env = parent.frame()) {
  cli::cli_abort(c(...), class = "surplus_error", call = user_frame(), .envir = env)
}

# The frame of the exported function or method that the user called.
user_frame <- function() {
  namespace <- topenv()
  exported <- mget(intersect(getNamespaceExports(namespace), names(namespace)), namespace)
  for (i in rev(seq_len(sys.nframe()))) {
    called <- sys.function(i)
    if (!identical(environment(called), namespace)) next
    generic <- get0(".Generic", sys.frame(i), inherits = FALSE)
    is_internal <- !is.null(generic) && generic %in% setdiff(names(namespace), names(exported))
    is_method <- !is.null(generic) && !is_internal
    if (is_method || any(vapply(exported, identical, logical(1), called))) {
      return(sys.frame(i))
    }
  }
  NULL
}

# A base condition, as cli takes longer to format a warning than a fit takes to run.
warn_user <- function(text, class) {
  condition <- list(message = text, call = NULL)
  class(condition) <- c(class, "surplus_warning", "warning", "condition")
  warning(condition)
}

# Returns whether the work is long enough to speak of. A bar alone may be hidden, as in a document.
announce_if_slow <- function(label, seconds) {
  is_slow <- isTRUE(seconds >= 60 && seconds < Inf)
  if (is_slow) {
    cli::cli_inform(
      "{label} may take {ceiling(seconds / 60)} minutes. It can be interrupted.",
      class = "surplus_message_slow"
    )
  }
  is_slow
}

# A function to call with the fraction done. It makes its bar on the first call, so that quick work
# pays nothing, and the bar closes with `frame`. An interrupt waits while cli is at work, as a bar
# that is half made or half closed ends in an error.
progress_reporter <- function(label, frame = parent.frame()) {
  force(frame)
  bar <- NULL
  started <- proc.time()[[3L]]
  is_announced <- FALSE
  close <- function() suspendInterrupts(cli::cli_progress_done(bar, result = "clear"))
  function(fraction) {
    elapsed <- proc.time()[[3L]] - started
    if (!is_announced && elapsed > 4) is_announced <<- announce_if_slow(label, elapsed / fraction)
    suspendInterrupts({
      if (is.null(bar)) {
        bar <<- cli::cli_progress_bar(
          label,
          total = 1000, current = FALSE, auto_terminate = FALSE, .auto_close = FALSE, .envir = frame
        )
        do.call(on.exit, list(as.call(list(close)), add = TRUE), envir = frame)
      }
      # A search that has to try again does more than it planned, which cli cannot draw.
      cli::cli_progress_update(id = bar, set = floor(999 * min(fraction, 1)), .envir = frame)
    })
  }
}

# The same for a loop in R, which may call it often: it waits a second, then reports now and then.
paced_reporter <- function(label, frame = parent.frame()) {
  report <- progress_reporter(label, frame)
  due <- Sys.time() + 1
  function(fraction) {
    if (Sys.time() > due) {
      report(fraction)
      due <<- Sys.time() + 0.2
    }
  }
}

# lapply() with a progress bar.
map_showing <- function(label, items, action) {
  report <- paced_reporter(label)
  lapply(seq_along(items), function(i) {
    report((i - 1) / length(items))
    action(items[[i]])
  })
}

# An error's message on one line, without the colours and bullets of the console.
plain_message <- function(error) {
  text <- cli::ansi_strip(rlang::cnd_message(error, prefix = FALSE))
  gsub("\\s+", " ", gsub("\n(i|\u2139|!) ", " ", text))
}

inform_idle <- function(text) cli::cli_inform("{text}", class = "surplus_message_idle")
