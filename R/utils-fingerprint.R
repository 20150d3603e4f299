# All that a user's function depends on: to send it to a worker, and to see whether it has changed.

# Changes whenever what `x` would compute could, or else stops with a `surplus_untraceable`.
fingerprint <- function(x) {
  found <- dependencies_of(x)
  if (length(found$untraceable)) {
    rlang::abort(format_headings(found$untraceable), "surplus_untraceable")
  }
  # The older format, less its header, leaves out how R happens to hold a vector in memory.
  rlang::hash(serialize(found$contents, NULL, version = 2L)[-(1:14)])
}

# The `contents` of `x`, in which a function stands for its code and all that it uses; the `globals`
# and attached `packages` among those; and the names of what is `untraceable`.
dependencies_of <- function(x) {
  found <- list2env(list(visited = list(), globals = list()))
  contents <- contents_of(x, found)
  c(list(contents = contents), as.list(found))
}

contents_of <- function(x, found) {
  if (isS4(x) || typeof(x) == "externalptr") {
    return(note_untraceable(class(x)[1L], found))
  }
  if (is.function(x) || is.environment(x)) {
    place <- Position(\(own) identical(own, x, ignore.srcref = FALSE), found$visited)
    if (!is.na(place)) {
      return(place)
    }
    found$visited <- c(found$visited, x)
  }
  own <- if (is.environment(x)) {
    environment_contents(x, found)
  } else if (is.function(x)) {
    function_contents(x, found)
  } else if (inherits(x, "formula") && !is.null(environment(x))) {
    code_contents(x, environment(x), found)
  } else if (is.list(x)) {
    lapply(unclass(x), contents_of, found)
  } else {
    return(x)
  }
  extras <- attributes(x)[setdiff(names(attributes(x)), c("names", "srcref", ".Environment"))]
  # Tables from data.table and readr keep a pointer, which is no part of their data.
  list(own, lapply(extras[vapply(extras, typeof, "") != "externalptr"], contents_of, found))
}

note_untraceable <- function(name, found) {
  found$untraceable <- union(found$untraceable, name)
  NULL
}

environment_contents <- function(x, found) {
  if (identical(x, globalenv())) {
    return(note_untraceable(".GlobalEnv", found))
  }
  if (nzchar(package_of(x))) {
    return(package_version_of(x))
  }
  lapply(stats::setNames(nm = sort(names(x), method = "radix")), variable_contents, x, found)
}

# "" for an environment that is no package's.
package_of <- function(env) {
  name <- environmentName(env)
  is_package <- isNamespace(env) || identical(env, baseenv()) || grepl("^(package|imports):", name)
  if (is_package) sub(".*:", "", name) else ""
}

package_version_of <- function(env) paste(package_of(env), getNamespaceVersion(package_of(env)))

# Functions whose result rests on something that no argument shows, such as a file or the clock.
untraceable_functions <- paste0(
  "^(m?get0?|dynGet|eval|eval[.]parent|parse|str2lang|as[.](name|symbol|environment)|match[.]fun|",
  "globalenv|parent[.](frame|env)|topenv|(sys[.])?source|load|dget|scan|fread|vroom|fit_aspic|",
  "read([._A-Z].*)?|db[A-Z].*|list[.]files|system2?|getOption|Sys[.](getenv|time|Date)|",
  "[.](C|Call|External|Fortran))$"
)

# A package's function stands for the package's version.
function_contents <- function(x, found) {
  env <- environment(x) %||% baseenv()
  if (!nzchar(package_of(env))) {
    return(code_contents(call("function", formals(x), body(x)), env, found))
  }
  for (name in grep(untraceable_functions, names(env), value = TRUE)) {
    if (identical(x, get(name, env))) note_untraceable(paste0(name, "()"), found)
  }
  list(deparse(x), package_version_of(env))
}

code_contents <- function(code, env, found) {
  uses <- names_used(code)
  of_names <- function(names, mode) {
    lapply(stats::setNames(nm = names), function(name) {
      home <- home_of(name, env, mode)
      if (!is.null(home)) variable_contents(name, home, found)
    })
  }
  # A generic reaches the user's own methods without naming them.
  methods <- unlist(lapply(list(env, globalenv()), function(home) {
    own <- if (!nzchar(package_of(home))) sort(names(home), method = "radix")
    own[Reduce(`|`, lapply(paste0(uses$calls, "."), startsWith, x = as.character(own)), FALSE)]
  }))
  is_function <- function(code) {
    is_string(code) || is.symbol(code) && as.character(code) %in% uses$variables &&
      is.function(get0(as.character(code), env))
  }
  if (!all(vapply(uses$do_calls, is_function, NA))) note_untraceable("do.call()", found)
  list(
    deparse(code, control = c("keepNA", "keepInteger", "niceNames", "hexNumeric")),
    of_names(uses$variables, "any"), of_names(c(uses$calls, methods), "function"),
    of_names(grep(untraceable_functions, uses$strings, value = TRUE, invert = TRUE), "function"),
    lapply(c(uses$objects, lapply(uses$settings, eval, baseenv())), contents_of, found)
  )
}

home_of <- function(name, env, mode) {
  while (!identical(env, emptyenv())) {
    if (tryCatch(exists(name, env, mode = mode, inherits = FALSE), error = function(error) FALSE)) {
      return(env)
    }
    env <- parent.env(env)
  }
}

variable_contents <- function(name, home, found) {
  # An argument may be missing.
  value <- tryCatch(
    if (name == "...") eval(quote(list(...)), home) else get(name, home), error = \(error) NULL
  )
  is_attached <- any(vapply(seq_along(search()), \(i) identical(home, as.environment(i)), NA))
  if (is_attached && nzchar(package_of(home))) {
    found$packages <- union(found$packages, setdiff(package_of(home), "base"))
  } else if (is_attached) {
    found$globals[name] <- list(value)
  }
  if (nzchar(package_of(home)) && !is.function(value) && !is.environment(value)) {
    return(package_version_of(home))
  }
  contents_of(value, found)
}
