# Which column, fleet or index a name refers to. Cleaning a name can make two alike, so cleaned
# names are compared only where the user's own match nothing, and never across a sign.

# As in "Gillnet >12m" and "Age 1+".
signs_in <- function(names) gsub("[^<>=+\u2264\u2265]", "", name_key(names))

# Whether each of the `headings` is `name`, which may leave out their units and accents.
same_name <- function(headings, name) {
  name <- clean_cells(name)
  is_same <- name_key(headings) == name_key(name)
  if (any(is_same)) {
    return(is_same)
  }
  nzchar(heading_words(name)) & heading_words(headings) == heading_words(name, TRUE) &
    signs_in(without_units(headings)) == signs_in(name)
}

is_among <- function(headings, names) {
  Reduce(`|`, lapply(names, same_name, headings = headings), logical(length(headings)))
}

# The positions of the columns that an argument names.
columns_named <- function(names, headings, argument) {
  vapply(names, function(name) {
    found <- which(name_key(headings, TRUE) == name_key(name, TRUE))
    if (length(found) == 0L) found <- which(same_name(headings, name))
    if (length(found) != 1L) {
      abort_input(
        "{.arg {argument}} names {.var {name}}, which matches {length(found)} columns.",
        i = "The columns are {.var {headings}}."
      )
    }
    found
  }, integer(1), USE.NAMES = FALSE)
}

# The position of each of the `wanted` among `labels`, or NA. `clean` gives the looser spellings.
match_names <- function(wanted, labels, clean = fleet_words) {
  loose <- function(names) paste(gsub("(?<!\\d) | (?!\\d)", "", clean(names), perl = TRUE))
  own <- paste(loose(labels), signs_in(labels))
  own[own %in% own[duplicated(own)]] <- NA
  found <- match(name_key(wanted), name_key(labels))
  ifelse(is.na(found), match(paste(loose(wanted), signs_in(wanted)), own), found)
}

fleet_words <- function(labels) without_kinds(labels, c("filler", catch_units))

# What is left of each heading, as the user wrote it, without the words that its `stem` lacks:
# "Gillnet >12m" of "Catch Gillnet >12m (t)".
own_words <- function(headings, stems) {
  spans <- unlist(Map(function(heading, stem) {
    pieces <- strsplit(heading, "[ _():\\[\\]\uff08\uff09]+|[.](?!\\d)", perl = TRUE)[[1L]]
    words <- strsplit(without_kinds(pieces, character()), " ")
    is_own <- vapply(words, function(own) any(own %in% strsplit(stem, " ")[[1L]]), logical(1))
    kept <- which(is_own | nzchar(signs_in(pieces)))
    if (length(kept) == 0L) {
      return(stem)
    }
    span <- pieces[min(kept):max(kept)]
    spellings <- c(
      paste(span, collapse = " "), paste0(span[1L], " (", paste(span[-1L], collapse = " "), ")")
    )
    is_written <- vapply(spellings, grepl, logical(1), heading, fixed = TRUE)
    c(spellings[is_written], paste(pieces[kept], collapse = " "))[1L]
  }, headings, stems), use.names = FALSE)
  spans <- as.character(spans)
  # A name that is run together with its role cannot be cut out.
  is_joined <- has_kind(spans, series_roles) & !has_kind(stems, series_roles)
  ifelse(is_joined, trimws(paste(stems, signs_in(spans))), spans)
}

# The fleet of each column of catch or effort, cleaned: "Catch (trawl)" and "Trawl effort (days)"
# have one. Those that would be alike keep what is in their brackets, if they are to be `distinct`.
fleets_of <- function(headings, distinct = FALSE) {
  marks <- c("catch", "effort", "filler", catch_units)
  outside <- without_brackets(headings)
  # A trap is a gear, as well as a measure of effort.
  whole <- without_kinds(without_positions(headings), c(marks, "measure"))
  choices <- list(without_kinds(outside, c(marks, "measure")), without_kinds(outside, marks), whole)
  stems <- Reduce(function(first, second) ifelse(nzchar(first), first, second), choices)
  ifelse(distinct & stems %in% stems[duplicated(stems)], whole, stems)
}

fleet_labels <- function(headings) own_words(headings, fleets_of(headings, distinct = TRUE))

# For each column of effort, the column of catch that is of the same named fleet, or NA.
catch_of_effort <- function(efforts, catches) {
  if (length(efforts) == 0L) {
    return(integer())
  }
  labels <- fleet_labels(efforts)
  owners <- match_names(labels, fleet_labels(catches), fleets_of)
  replace(owners, labels == "", NA)
}
