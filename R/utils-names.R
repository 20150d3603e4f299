# The user's names for gears, stocks and series.

as_utf8 <- function(text) {
  is_unmarked <- Encoding(text) == "unknown" & validUTF8(text)
  if (any(is_unmarked)) Encoding(text[is_unmarked]) <- "UTF-8"
  enc2utf8(text)
}

# Equal for spellings of one name: in any encoding or Unicode form, and in any letter case or width
# unless it `keeps_case`. Unlike tolower(), it does not depend on the locale.
name_key <- function(names, keeps_case = FALSE) {
  distinct <- unique(as.character(names))
  keys <- iconv(as_utf8(distinct), "UTF-8", "UTF-8", sub = "byte")
  keys <- utf8::utf8_normalize(keys, map_compat = !keeps_case)
  utf8::utf8_normalize(keys, map_case = !keeps_case)[match(names, distinct)]
}

# Each name as it was first spelt.
first_spellings <- function(names, ...) {
  keys <- name_key(names, ...)
  names[match(keys, keys)]
}
