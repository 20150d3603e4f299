# Which index each column of standard errors or times is of, and the errors on its log scale.

# The index that each of `columns` is named after or stands beside, or NA.
likely_owners <- function(columns, indices, headings, tables) {
  if (length(columns) == 0L) {
    return(integer())
  }
  # An index that is left out takes its errors with it.
  proposed <- sort(union(indices, which(propose_roles(headings) == "index")))
  owners <- proposed[owners_of(headings[columns], headings[proposed])]
  is_open <- is.na(owners)
  owners[is_open] <- indices[owners_of(headings[columns[is_open]], headings[indices])]
  # A bare heading such as `CV` is of the last series before it, which may be the catch.
  series <- sort(union(proposed, which(propose_roles(headings) %in% series_roles)))
  before <- c(NA, series)[findInterval(columns, series) + 1L]
  own <- without_units(headings[columns])
  has_name <- nzchar(without_kinds(own, "se")) | nzchar(signs_in(own))
  follows_each <- identical(before, proposed) || identical(before, indices)
  is_bare <- is_only(own, "se") & (!has_name | is.na(owners) | follows_each)
  is_placed <- is_bare & tables[before] == tables[columns] &
    (before %in% proposed | columns < min(proposed, Inf))
  owners[which(is_placed)] <- before[which(is_placed)]
  # After both versions of an index, errors are those of the one that is kept.
  kept <- c(NA, indices)[findInterval(columns, indices) + 1L]
  stems <- version_stems(headings, "index")
  is_passed <- !owners %in% indices & owners %in% proposed & !kept %in% c(NA, owners) &
    stems[owners] == stems[kept] & !has_kind(headings[columns], "nominal")
  owners[which(is_passed)] <- kept[which(is_passed)]
  for (j in which(is.na(owners) & any(tables != tables[1L]))) {
    is_beside <- tables == tables[columns[j]]
    if (sum(is_beside[indices]) == 1L && sum(is_beside[columns]) == 1L) {
      owners[j] <- indices[is_beside[indices]]
    }
  }
  owners
}

# For each column of this `role`, the column of its index. NA for the others.
owning_indices <- function(role, headings, roles, tables, options) {
  indices <- which(roles == "index")
  columns <- which(roles == role)
  owners <- likely_owners(columns, indices, headings, tables)
  is_unknown <- anyNA(owners) && role == "se" && is.null(options$se)
  owners[!owners %in% indices] <- NA
  if (length(options$indices)) indices <- columns_named(options$indices, headings, "indices")
  if (role == "se" && length(options$se)) {
    columns <- columns_named(options$se, headings, "se")
    owners <- indices
  }
  is_lost <- isTRUE(options$is_trial) && length(columns) == length(indices) && is_unknown
  if (length(owners) != length(columns) || anyDuplicated(stats::na.omit(owners)) || is_lost) {
    abort_unsettled(
      "{.var {headings[columns]}} cannot be paired with {.var {headings[indices]}}.",
      i = "Name one column for each index in {.arg se}, or none.",
      readings = error_readings(headings[columns], owners[seq_along(columns)], length(indices))
    )
  }
  replace(rep(NA_integer_, length(roles)), columns, owners)
}

# Columns such as `SE` and `CV` are rivals for one index. Those of one kind may be in the order of
# the indices.
error_readings <- function(headings, owners, index_count) {
  kinds <- sub("^.*?\\b(se|cv)\\b.*$", "\\1", heading_words(headings))
  is_rival <- owners %in% stats::na.omit(owners[duplicated(owners)])
  if (index_count == 1L) {
    readings_of("se", headings)
  } else if (length(unique(kinds[is_rival])) > 1L) {
    readings_of("ignore", split(headings[is_rival], kinds[is_rival] == "cv"))
  } else {
    readings_of("se", list(if (length(headings) == index_count) headings else character()))
  }
}

# Standard errors are those of the log index, unless their heading gives another unit.
as_log_errors <- function(values, names, headings) {
  units <- heading_unit(headings)
  is_measure <- is_unit(units) | grepl("\\b(g|millions)\\b", units)
  notes <- NULL
  for (j in which(startsWith(names, "se_"))) {
    owner <- match(substring(names[j], 4L), names)
    words <- heading_words(headings[j], keeps_units = TRUE)
    is_relative <- grepl("\\b(cv|log|ln)\\b", words)
    if (grepl("%", headings[j], fixed = TRUE) || grepl("\\bpse\\b", words)) {
      values[[j]] <- values[[j]] / 100
      notes <- c(notes, sprintf("Divided `%s` by 100.", headings[j]))
    } else if (!is_relative && is_measure[j] && units[j] == units[owner]) {
      values[[j]] <- values[[j]] / values[[owner]]
      notes <- c(notes, sprintf("Divided `%s` by its index, whose unit it has.", headings[j]))
    } else if (!is_relative) {
      notes <- c(notes, "Standard errors are taken to be those of the log index.")
    }
  }
  list(values = values, notes = unique(notes))
}

# The index that each heading names, or NA.
owners_of <- function(headings, index_headings) {
  if (length(headings) == 0L) {
    return(integer())
  }
  marks <- c("se", "timing", "year", "season", "date")
  owners <- run_on_owners(headings, index_headings)
  headings <- without_units(headings)
  index_headings <- without_units(index_headings)
  own <- own_words(headings, without_kinds(headings, marks))
  words <- function(names) without_kinds(names, marks)
  stem <- function(names) gsub("\\b(log|ln|cpue|index)\\b", "", words(names))
  outside <- function(names) stem(without_brackets(names))
  for (clean in list(words, stem, outside)) {
    is_open <- is.na(owners)
    if (any(is_open)) owners[is_open] <- match_names(own[is_open], index_headings, clean)
  }
  # A lone index owns a column that names no other, as "CV of CPUE" does beside "CPUE trawl".
  theirs <- c(unlist(strsplit(words(index_headings), " ")), "log", "ln", "of")
  pieces <- strsplit(words(without_brackets(headings)), " ")
  is_general <- vapply(pieces, function(x) all(x %in% theirs), logical(1))
  is_general <- is_general & (signs_in(own) == "" | signs_in(own) == signs_in(index_headings[1L]))
  replace(owners, is.na(owners) & is_general & length(index_headings) == 1L, 1L)
}
