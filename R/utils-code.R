# The names that a piece of R code uses.

# The `variables` that it may read before it sets them; the functions that it `calls`; its
# `strings`, which may name functions too; the `settings` that it asks for, as calls such as
# getOption("a"); what it runs in `do_calls`; and the `objects` that are written into it or that it
# names with `::`.
names_used <- function(code) {
  uses <- new.env()
  walk_code(code, character(), uses)
  # An option that the code sets is its own, as a variable would be.
  uses$settings <- Filter(function(call) !call[[2L]] %in% uses$options_set, uses$settings)
  as.list(uses)
}

note_use <- function(kind, value, uses) uses[[kind]] <- unique(c(uses[[kind]], value))

# Returns the variables that are surely `set` after the code has run.
walk_code <- function(code, set, uses) {
  if (is.call(code)) {
    return(walk_call(code, set, uses))
  }
  if (is.symbol(code)) {
    note_use("variables", setdiff(sub("^[.]{2}\\d+$", "...", as.character(code)), c(set, "")), uses)
  } else if (is_string(code)) {
    note_use("strings", code, uses)
  } else if (!is.atomic(code)) {
    note_use("objects", list(code), uses)
  }
  set
}

walk_call <- function(code, set, uses) {
  parts <- as.list(code)[-1L]
  walk_all <- function(parts, set) for (i in seq_along(parts)) walk_code(parts[[i]], set, uses)
  name <- if (is.symbol(code[[1L]])) as.character(code[[1L]]) else ""
  if (name %in% c("getOption", "Sys.getenv") && length(parts) && is_string(parts[[1L]])) {
    note_use("settings", list(code[1:2]), uses)
    walk_all(parts[-1L], set)
    return(set)
  }
  if (nzchar(name)) note_use("calls", name, uses) else walk_code(code[[1L]], set, uses)
  if (name == "do.call") note_use("do_calls", utils::head(parts, 1L), uses)
  if (name == "options") note_use("options_set", names(parts), uses)
  switch(name,
    "{" = for (i in seq_along(parts)) set <- walk_code(parts[[i]], set, uses),
    "<-" = ,
    "=" = {
      set <- walk_code(parts[[2L]], set, uses)
      if (is.call(parts[[1L]])) {
        note_use("calls", paste0(all.names(parts[[1L]])[1L], "<-"), uses)
        walk_code(parts[[1L]], set, uses)
      } else {
        set <- c(set, as.character(parts[[1L]]))
      }
    },
    "function" = walk_all(c(as.list(parts[[1L]]), parts[2L]), c(set, names(parts[[1L]]))),
    "if" = {
      branches <- lapply(parts[-1L], walk_code, walk_code(parts[[1L]], set, uses), uses)
      if (length(branches) == 2L) set <- intersect(branches[[1L]], branches[[2L]])
    },
    "for" = {
      walk_code(parts[[2L]], set, uses)
      walk_code(parts[[3L]], c(set, as.character(parts[[1L]])), uses)
    },
    "$" = ,
    "@" = walk_code(parts[[1L]], set, uses),
    "::" = ,
    ":::" = note_use("objects", list(tryCatch(eval(code, baseenv()), error = \(error) NULL)), uses),
    walk_all(parts, set)
  )
  set
}
