# Checks that each file in R/ uses only its own layer and those below it, that no name is defined
# twice, and that code asks a model's properties and a result's view, and not what they are.

layers <- list(
  c("utils", "result", "RcppExports", "surplus"),
  c("data", "read", "curve"),
  "model",
  c("fit", "pool", "dynamics"),
  c("uncertainty", "view", "check", "advice"),
  c("plot", "report")
)

layer_of <- function(file) {
  prefix <- sub("[-.].*", "", basename(file))
  layer <- Position(function(prefixes) prefix %in% prefixes, layers)
  if (is.na(layer)) stop(file, " belongs to no layer.", call. = FALSE)
  layer
}

# A row for each definition, with the names that it takes from outside itself.
definitions_in <- function(file) {
  is_definition <- function(code) is.call(code) && identical(code[[1L]], as.name("<-"))
  found <- Filter(is_definition, as.list(parse(file, keep.source = FALSE)))
  uses <- lapply(found, function(code) {
    codetools::findGlobals(eval(call("function", NULL, code[[3L]]), baseenv()))
  })
  names <- vapply(found, function(code) as.character(code[[2L]]), character(1))
  data.frame(file = rep(file, length(names)), name = names, uses = I(uses))
}

upward_references <- function(defined) {
  layer <- vapply(defined$file, layer_of, integer(1))
  unlist(lapply(seq_along(layer), function(i) {
    used <- stats::na.omit(match(defined$uses[[i]], defined$name))
    above <- used[layer[used] > layer[i]]
    sprintf(
      "%s: %s uses %s, from %s", defined$file[i], defined$name[i], defined$name[above],
      defined$file[above]
    )
  }))
}

lines_matching <- function(pattern, files) {
  unlist(lapply(files, function(file) {
    lines <- readLines(file)
    rows <- grep(pattern, replace(lines, grepl("^\\s*#", lines), ""))
    sprintf("%s:%d: %s", file, rows, trimws(lines[rows]))
  }))
}

special_cases <- function(files) {
  of_model <- paste0(
    "(is_continuous|is_catch_only|has_states)\\(|[$]extension|settings[$]form|core[$]times|",
    "inherits\\(.*surplus_(continuous|extended|state_space)"
  )
  of_result <- "inherits\\(.*surplus_(draws|posterior|bootstrap|assessment|ensemble)"
  branches <- lines_matching(of_result, files)
  c(
    lines_matching(of_model, files[!startsWith(basename(files), "model-")]),
    # Arguments must still be checked.
    if (length(branches) > 12L) c("Over 12 lines branch on the class of a result:", branches)
  )
}

files <- list.files("R", "[.]R$", full.names = TRUE)
defined <- do.call(rbind, lapply(files, definitions_in))
twice <- defined[duplicated(defined$name), ]
faults <- c(
  upward_references(defined), sprintf("%s: %s is defined twice", twice$file, twice$name),
  special_cases(files)
)
writeLines(c(faults, paste(length(faults), "faults in the layers of R/")))
if (length(faults)) quit(status = 1)
