# Which of the columns that look like indices are ones, and not versions or products of another.

check_none_unclear <- function(roles, headings) {
  is_unclear <- roles == "unclear" & has_kind(headings, "index")
  if (any(is_unclear)) {
    is_std <- is_unclear & grepl("\\bstd\\b", as_kinds(headings))
    is_known <- roles == "index"
    # A standardised index would replace the one that it was made from.
    is_source <- version_stems(headings) %in% version_stems(headings[is_std])
    abort_unsettled(
      "{.var {headings[is_unclear]}} could be {?an index/indices}, or something else.",
      i = if (any(is_std)) "Std stands for a standardised index, or a standard deviation.",
      i = "Name the indices in {.arg indices}.",
      settle = if (any(is_known)) list(indices = headings[is_known]),
      readings = list(list(indices = headings[is_unclear | is_known & !is_source]))
    )
  }
}

# Why each column that a heading proposes as an index is none, or NA.
reasons_against <- function(roles, columns, tables) {
  headings <- names(columns)
  reasons <- rep(NA_character_, length(roles))
  indices <- which(roles == "index")
  reasons[indices][unlist(Map(is_counter, columns[indices], headings[indices]))] <- "a counter"
  reasons[indices] <- ifelse(is.na(reasons[indices]), versions_of(headings[indices]), "a counter")
  # Only so many fleets are compared, as each is with every other.
  compared <- if (sum(roles %in% series_roles) < 300L) series_roles else "index"
  used <- which(roles %in% compared & is.na(reasons))
  if (any(roles[used] == "index") && length(used) > 1L) {
    settle <- function(pair, relation = NULL) {
      abort_unsettled(
        "{.var {headings[used[pair[2]]]}}
         {relation %||% 'may be worked out from, or be the source of,'}
         {.var {headings[used[pair[1]]]}}.",
        i = "Name those that were measured in {.arg indices}.",
        readings = readings_of("ignore", headings[used[pair[if (is.null(relation)) 2:1 else 2L]]])
      )
    }
    reasons[used] <- objections(evidence_matrix(columns[used], tables[used]), roles[used], settle)
  }
  reasons
}

version_stems <- function(headings, also = NULL) {
  marks <- c("estimate", "nominal", "standardised", "filler", also)
  stems <- gsub("\\bstd\\b| ", "", without_kinds(without_units(headings), marks))
  paste(stems, signs_in(headings))
}

# Why each index is only another version of one of the others, or NA.
versions_of <- function(headings) {
  stems <- version_stems(headings)
  is_estimate <- has_kind(headings, "estimate")
  is_nominal <- has_kind(headings, "nominal")
  is_standard <- has_kind(headings, "standardised") | grepl("\\bstd\\b", as_kinds(headings))
  # "Nominal CPUE" and "Standardised index" are one series, which "Survey" and that are not.
  fleets <- ifelse(grepl("survey", stems), stems, version_stems(headings, "index"))
  among <- function(keys, is_better) headings[is_better][match(keys, keys[is_better])]
  standard <- ifelse(is_nominal, among(fleets, is_standard), among(stems, is_standard))
  standard[is_nominal & is.na(standard)] <- among(stems, !is_nominal)[is_nominal & is.na(standard)]
  observed <- among(stems, !is_estimate & !is_nominal)
  reasons <- ifelse(is_estimate & !is_standard, sprintf("an estimate of `%s`", observed), NA)
  reasons[is.na(observed)] <- NA
  is_raw <- !is_standard & !is_estimate & !is.na(standard)
  replace(reasons, is_raw, sprintf("the nominal version of `%s`", standard[is_raw]))
}
