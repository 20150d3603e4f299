# What the words of a heading mean. The words themselves are in inst/vocabulary.csv.

# Lower-case words, without accents, punctuation or units in brackets.
heading_words <- function(headings, keeps_units = FALSE) {
  headings <- plain_letters(gsub("([a-z]{3})([A-Z])", "\\1 \\2", headings, perl = TRUE))
  if (!keeps_units) headings <- sub("^([^[(]+)[[(].*[])]", "\\1", headings)
  trimws(gsub("[^\\p{L}\\p{N}]+", " ", headings, perl = TRUE))
}

plain_letters <- function(text) {
  accented <- intToUtf8(c(0xe0:0xe5, 0xe7:0xef, 0xf1:0xf6, 0xf9:0xfc))
  capitals <- intToUtf8(utf8ToInt(accented) - 32L)
  full_width <- intToUtf8(c(0xff08, 0xff09, 0xff0f:0xff19, 0xff21:0xff3a, 0xff41:0xff5a))
  plain <- c(rep("aaaaaaceeeeiiiinooooouuuu", 2L), "()/", 0:9, letters, letters)
  is_wide <- grepl("[^\001-~]", text, useBytes = TRUE)
  text[is_wide] <- gsub("[\u0300-\u036f]", "", name_key(text[is_wide], keeps_case = TRUE))
  tolower(chartr(paste0(accented, capitals, full_width), paste(plain, collapse = ""), text))
}

# The words as the vocabulary is matched against them.
spaced_words <- function(text) {
  words <- heading_words(text, keeps_units = TRUE)
  words <- sub("(?<=[a-z]{4})(id|name|code)$", " \\1", words, perl = TRUE)
  trimws(gsub(" ?(\\d+) ?", " \\1 ", words))
}

# Parts the words that are run together with a role's, as in "totalcatch" and "surveyspringcv". An
# index may stand beside any word. A catch or effort must be beside known ones, as an unknown one
# could make it something else.
parted_words <- function(words, known) {
  is_joined <- grepl(sprintf("[a-z](%1$s)|(%1$s)[a-z]", known$roles), words, perl = TRUE)
  part <- function(word) {
    pieces <- known_pieces(word, known$words)
    if (length(pieces)) {
      return(paste(pieces, collapse = " "))
    }
    index <- "([cl]pue|index|survey)(?!(s|es|ed|ing|ors?)$)"
    if (!grepl(index, word, perl = TRUE)) {
      return(word)
    }
    ending <- "(?<=[a-z]{3})(cv|sd|std|lower|upper|lwr|upr|[lu]ci|pred)$"
    gsub(index, " \\1 ", sub(ending, " \\1", word, perl = TRUE), perl = TRUE)
  }
  words[is_joined] <- vapply(strsplit(words[is_joined], " "), function(own) {
    has_role <- grepl(known$roles, own, perl = TRUE) & nchar(own) < 40L
    own[has_role] <- vapply(own[has_role], part, character(1))
    trimws(gsub(" +", " ", paste(own, collapse = " ")))
  }, character(1))
  words
}

# The `known` words that make up `word`, the longest first, or NULL.
known_pieces <- function(word, known) {
  if (word %in% c(known, "t")) {
    return(word)
  }
  for (start in known[startsWith(word, known)]) {
    rest <- known_pieces(substring(word, nchar(start) + 1L), known)
    if (length(rest)) {
      return(c(start, rest))
    }
  }
}

vocabulary <- local({
  known <- NULL
  function() known <<- known %||% read_vocabulary()
})

# The `kinds` by phrase, a `pattern` that finds the longest phrases, the single `words`, a pattern
# of those for `roles`, and the names of the `months`.
read_vocabulary <- function() {
  lines <- readLines(system.file("vocabulary.csv", package = "surplus"), encoding = "UTF-8")[-1L]
  entries <- strsplit(sub(".*,", "", lines), "|", fixed = TRUE)
  kinds <- rep(toupper(sub(",.*", "", lines)), lengths(entries))
  entries <- unlist(entries)
  words <- spaced_words(entries)
  is_month <- kinds == "MONTHS"
  phrases <- paste0(
    ifelse(startsWith(entries, "^"), "^ ", ""), words, ifelse(endsWith(entries, "$"), " $", "")
  )[!is_month]
  # Chinese and Japanese have no spaces between words.
  patterns <- sprintf(ifelse(grepl("[a-z]", phrases), "\\Q%s\\E(?![a-z])", "\\Q%s\\E"), phrases)
  patterns <- paste(patterns[order(-nchar(phrases))], collapse = "|")
  is_word <- grepl("^[a-z]{2,}$", words) & !is_month
  is_role <- is_word & kinds %in% toupper(c(series_roles, "measure")) & nchar(words) > 3L
  list(
    kinds = stats::setNames(kinds[!is_month], phrases), months = words[is_month],
    words = c(words[is_word][order(-nchar(words[is_word]))], "std"),
    roles = paste(words[is_role], collapse = "|"),
    pattern = paste0("(?:(?<![a-z])|(?![a-z]))(?:", patterns, ")")
  )
}

# Signs that stand for a word.
heading_signs <- c(
  lag = "\\b[tn] ?[-+] ?\\d\\b", squared = "(?<![mM0])(\\^ ?[-.0-9]+|\u00b2)$", inverse = "^1 ?/",
  ci = "[0-9] ?%|(?<![[:alpha:]])([LlUu]9[05]|[pq](0\\d+|9\\d+))", percent = "%",
  usd = "[$\u00a3\u20ac]", slash = "[/\uff0f]"
)

# `replace` is given the known phrases of a text, and their kinds.
with_phrases <- function(text, replace) {
  labels <- unique(c(text))
  if (length(labels) == 0L) {
    return(character())
  }
  # As in kg h-1.
  words <- gsub("\\b(kg|t|n)[ .]([a-z]+)\\^?[-\u2212\u207b][12\u00b9\u00b2]", "\\1/\\2", labels)
  for (sign in names(heading_signs)) {
    words <- gsub(heading_signs[[sign]], paste0(" ", sign, " "), words, perl = TRUE)
  }
  known <- vocabulary()
  words <- sprintf("^ %s $", parted_words(spaced_words(words), known))
  found <- gregexpr(known$pattern, words, perl = TRUE)
  regmatches(words, found) <- lapply(regmatches(words, found), function(phrases) {
    sprintf(" %s ", replace(phrases, known$kinds[match(phrases, names(known$kinds))]))
  })
  trimws(gsub("[ ^$]+", " ", words))[match(text, labels)]
}

# Each known phrase becomes its kind, in capitals: "Trawl catch per trip" is
# "trawl CATCH PER MEASURE".
as_kinds <- local({
  # Each stage asks about the same few headings.
  seen <- list(text = character(), kinds = character())
  function(text) {
    if (length(seen$text) > 1e4) seen <<- lapply(seen, `[`, 0L)
    new <- setdiff(text, seen$text)
    if (length(new)) seen <<- Map(c, seen, list(new, with_phrases(new, \(phrases, kinds) kinds)))
    seen$kinds[match(text, seen$text)]
  }
})

# Without the words of these kinds, a heading leaves the name of its fleet or survey.
without_kinds <- function(text, kinds) {
  with_phrases(text, function(phrases, own) replace(phrases, own %in% toupper(kinds), ""))
}

# Whether a heading is one of these kinds and nothing more, as "Gear code" is a fleet.
is_only <- function(headings, kinds) {
  outside <- as_kinds(without_brackets(headings))
  grepl(sprintf("^(FILLER )*(%s)( FILLER| \\d)*$", toupper(paste(kinds, collapse = "|"))), outside)
}

has_kind <- function(text, kinds) {
  grepl(sprintf("\\b(%s)\\b", toupper(paste(kinds, collapse = "|"))), as_kinds(text))
}

without_brackets <- function(headings) {
  sub("^([^[(\uff08]+)[[(\uff08].*[])\uff09]", "\\1", headings)
}

# Brackets may also hold the name of a fleet.
is_unit <- function(text) grepl("/|%", text) | has_kind(text, c(catch_units, "measure", "per"))

without_units <- function(headings) {
  headings <- without_positions(headings)
  units <- heading_unit(headings)
  is_plain <- is_unit(units) & !nzchar(signs_in(units)) & !has_kind(units, "gear")
  ifelse(is_plain, sub(" ?[[(][^[(]*[])][^])]*$", "", headings), headings)
}
