# What each heading means.

# Lower-case words, without accents, punctuation or units in brackets.
heading_words <- function(headings, keeps_units = FALSE) {
  if (!keeps_units) headings <- sub("^([^[(]+)[[(].*[])]", "\\1", headings)
  accents <- c(
    a = "[\u00e0-\u00e5\u00c0-\u00c5]", e = "[\u00e8-\u00eb\u00c8-\u00cb]",
    i = "[\u00ec-\u00ef\u00cc-\u00cf]", o = "[\u00f2-\u00f6\u00d2-\u00d6]",
    u = "[\u00f9-\u00fc\u00d9-\u00dc]", n = "[\u00f1\u00d1]", c = "[\u00e7\u00c7]"
  )
  headings <- gsub(
    "([a-z]{3})([A-Z])", "\\1 \\2", gsub("[\u0300-\u036f]", "", headings), perl = TRUE
  )
  for (letter in names(accents)) headings <- gsub(accents[[letter]], letter, headings)
  trimws(gsub("[^\\p{L}\\p{N}]+", " ", tolower(headings), perl = TRUE))
}

same_name <- function(headings, name) {
  tolower(headings) == tolower(clean_cells(name)) | (
    nzchar(heading_words(name)) & heading_words(headings) == heading_words(name, TRUE)
  )
}

is_year_heading <- function(headings) {
  words <- "years?|yrs?|yy|yyyy|anos?|anio|anno|annees?|an|tahun|jahr|season|temporada|time|date"
  grepl(sprintf("^((fishing|calendar) )?(%s)$", words), heading_words(headings))
}

role_words <- c(
  index = "[cl]pue|index|indice|indeks|abundance|abundancia|survey",
  catch = paste0(
    "catch(es)?|landings?|yield|harvest|removals|captur[ae]s?|desembarques?|tangkapan|produksi|",
    "prises"
  ),
  effort = "effort|esfuerzo|esforco|upaya", se = "se|cv|stderr",
  doubt = paste0(
    uncertainty_words, "|dev|c[li]|log|ln|min|max|month|date|timing|stations|samples?|",
    "(?<!per )(hauls|tows)|(?<=cpue |index |survey )n$|(?<=survey )(area|year|yr)$"
  ),
  # Indices and rates of something other than abundance.
  other = paste0(
    "(depth|temp|temperature|salinity)$|sst|nao|amo|pdo|enso|soi|pressure|mortality|",
    "harvest (rate|ratio)|(length|size|condition|price|recruitment|exploitation) index"
  ),
  # What stands beside a catch in a spreadsheet, and is not one.
  advice = "tacs?|quotas?|cuota|advice|advised|recommended|agreed|limit",
  worth = "value|valor|nilai|price|revenue|usd|eur|gbp|cumulative|percent|percentage|share"
)

label_words <- c(
  by = "^((fish ?)?stock|stok|poblacion)( ?(id|name|code|key label))?$",
  species = "^(species|especie|espece|spesies)( ?(id|name|code))?$",
  fleet = "^(fleet|gear|fishery|flag|country|flota|arte|alat tangkap)( ?(id|name|code))?$",
  series = "^(series|variable|name|type|quantity|measure|index|survey)( ?(id|name))?$",
  value = "^(values?|valor|nilai|obs|observed|data)$"
)

has_words <- function(kind, words) {
  grepl(sprintf("(^| )(%s)( |[0-9]|$)", role_words[[kind]]), words, perl = TRUE)
}

# What stands in a heading's brackets, or "".
heading_unit <- function(headings) {
  trimws(tolower(gsub("^[^[(]*[[(]?|[])][^])]*$", "", headings)))
}

is_not_catch <- function(headings) {
  words <- heading_words(headings, keeps_units = TRUE)
  has_words("advice", words) | has_words("worth", words) | grepl("[%$\u00a3\u20ac]", headings)
}

# "catch", "effort", "index", "se", "timing" or "" for each heading.
guess_roles <- function(headings) {
  words <- heading_words(headings)
  has <- function(role, text = words) has_words(role, text)
  per_effort <- "(/|per |por )[ 0-9]*(h|hr|hour|hora|day|dia|hari|trip|haul|tow|set|hook|boat)s?\\b"
  is_rate <- has("catch") & (has("effort") | grepl(" (rate|per|por) ", paste0(words, " ")) |
    grepl(per_effort, headings, ignore.case = TRUE, perl = TRUE))
  is_doubt <- has("doubt") | has("doubt", heading_words(sub("^[^[(]*|.*/.*", "", headings), TRUE)) |
    grepl("[0-9] ?%", headings)
  is_index <- (has("index") & !grepl("effort index$", words)) | is_rate |
    grepl("^([cl]pue|index)|^bt$", words)
  # Among points of the compass, `se` is an area.
  is_area <- any(grepl(" (ne|nw|sw)$", words)) & grepl(" se$", words) & !grepl("^se ", words)
  roles <- character(length(words))
  roles[(has("catch") | words == "ct") & !is_not_catch(headings)] <- "catch"
  roles[has("effort")] <- "effort"
  roles[is_index] <- "index"
  is_se <- (has("se") & !is_area) | grepl("[[(] *(se|cv) *[])]", headings, ignore.case = TRUE)
  roles[is_se] <- ifelse(roles[is_se] %in% c("", "index"), "se", "")
  roles[(is_doubt & !is_se & !is_rate) | (has("other") & roles == "index")] <- ""
  roles[startsWith(words, "timing ")] <- "timing"
  roles
}

# The positions of the columns that an argument names.
columns_named <- function(names, headings, argument) {
  if (!is.character(names) || anyNA(names)) abort_argument(argument, "names of columns", names)
  vapply(names, function(name) {
    found <- which(headings == name)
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

# The guesses, overruled by the user's arguments.
column_roles <- function(table, options) {
  headings <- names(table$columns)
  roles <- guess_roles(headings)
  is_counter <- heading_words(headings) == "index" & vapply(table$columns, function(text) {
    identical(text, as.character(seq_along(text) - identical(text[1L], "0")))
  }, logical(1))
  roles[is_counter] <- ""
  arguments <- c(catch = "catch", effort = "effort", index = "indices", se = "se")
  given <- Filter(Negate(is.null), lapply(arguments, function(name) options[[name]]))
  roles[roles %in% names(given)] <- ""
  for (role in names(given)) {
    roles[columns_named(given[[role]], headings, arguments[[role]])] <- role
  }
  is_unclear <- roles == "index" & grepl("\\bstd\\b", heading_words(headings, TRUE))
  if (any(is_unclear) && is.null(options$indices)) {
    abort_input(
      "{.var {headings[is_unclear]}} could be a standardised index, or a standard deviation.",
      i = "Name the indices in {.arg indices}."
    )
  }
  for (role in c("catch", "effort")) {
    candidates <- headings[roles == role]
    if (length(candidates) > 1L && !(role == "catch" && length(given$catch))) {
      abort_input(
        "{.var {candidates}} could each be the {role}.",
        i = if (role == "catch") "Name one in {.arg catch}, or name several fleets to add them up.",
        i = if (role == "effort") "Name one in {.arg effort}."
      )
    }
  }
  if (!any(roles == "catch") && !all(c("effort", "index") %in% roles)) {
    abort_input("None of {.var {headings}} is known as a catch.", i = "Name it in {.arg catch}.")
  }
  roles
}

# Names that a fit takes for indices, whatever the case or units of the heading.
index_names <- function(headings) {
  name_of <- function(words) {
    words <- sub("^(lpue|(catch|captura)(.*(effort|esfuerzo|rate)|$))", "cpue", words)
    words <- sub("^(bt$|indice|indeks|abundance index|abundance|abundancia)", "index", words)
    gsub(" ", "_", ifelse(grepl("^(cpue|index)", words), words, paste("index", words)))
  }
  names <- name_of(heading_words(headings))
  is_twin <- names %in% names[duplicated(names)]
  names[is_twin] <- name_of(heading_words(headings[is_twin], keeps_units = TRUE))
  make.unique(names, "_")
}

# Which index each column of standard errors or timings belongs to, or NA.
owners_of <- function(headings, index_headings) {
  stem <- function(text) {
    marks <- sprintf("\\b(%s|timing|log|ln|cpue|index)\\b", role_words[["se"]])
    gsub(" ", "", gsub(marks, "", heading_words(text)))
  }
  stems <- stem(index_headings)
  owners <- match(stem(headings), replace(stems, stems %in% stems[duplicated(stems)], NA))
  role_marks <- sprintf("\\b(%s|timing)\\b", role_words[["se"]])
  words <- trimws(gsub(role_marks, "", heading_words(headings)))
  exact <- match(words, heading_words(index_headings))
  ifelse(is.na(exact), ifelse(words == "" & length(stems) == 1L, 1L, owners), exact)
}
