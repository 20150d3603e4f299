# Years, seasons, months, quarters and dates as people write them.

parts_by_kind <- c(WEEK = 53, MONTH = 12, QUARTER = 4, HALF = 2)

# A table of each label's `year`, which is NA if it is no time; its `start` as a decimal; its
# `duration`, if it names a part of a year; and whether it `is_date`. One column is parsed at a
# time, as the other labels settle whether 2011-12 is a season, and which number of a date is the
# month.
parse_times <- function(text) {
  labels <- unique(text)
  plain <- bare_times(labels)
  start <- duration <- rep(NA_real_, length(labels))
  is_number <- grepl("^\\d{1,4}([.,]\\d*)?$", plain)
  start[is_number] <- as.double(chartr(",", ".", plain[is_number]))
  is_pair <- grepl("^\\d{4} ?[-/] ?(\\d\\d?|\\d{4})$", plain)
  first <- as.double(substr(plain[is_pair], 1L, 4L))
  second <- as.double(sub(".*[-/]", "", plain[is_pair]))
  is_season <- second == first + 1 | second == (first + 1) %% 100
  if (sum(second <= 12 & !is_season) < max(sum(is_season), 1L)) {
    start[is_pair] <- ifelse(is_season, first, NA)
    plain[is_pair] <- ""
  }
  is_date <- logical(length(labels))
  others <- which(is.na(start) & grepl("[0-9]", plain) & nchar(plain) < 40L)
  if (length(others)) {
    parts <- parse_parts(with_named_months(time_words(plain[others])))
    start[others] <- parts$start
    duration[others] <- parts$duration
    is_date[others] <- parts$is_date
  }
  rows <- match(text, labels)
  new_table(
    year = floor(start[rows]), start = start[rows], duration = duration[rows],
    is_date = is_date[rows]
  )
}

# Without footnotes, the time of day, or what spreadsheets and R put about a year.
bare_times <- function(labels) {
  plain <- gsub("[\u2010-\u2015\u2212]", "-", plain_letters(shown_cells(labels)))
  has_remark <- grepl("[(][^)0-9]*[)]$", plain)
  remarks <- time_words(sub(".*[(]", "", plain[has_remark]))
  is_footnote <- replace(has_remark, has_remark, !grepl("MONTH|QUARTER|HALF|PARTIAL", remarks))
  plain[is_footnote] <- sub(" ?[(][^)]*[)]$", "", plain[is_footnote])
  after <- " ?([*\u2020\u00b9\u00b2\u00b3]+|(?<=\\d{4})[a-z]|\u5e74\u5ea6?|[ t]\\d\\d?:\\d\\d.*)$"
  plain <- sub("^'|^(fy ?|x[.]?|y)(?=\\d{4})", "", sub(after, "", plain, perl = TRUE), perl = TRUE)
  sub("^([12])[,. '](\\d{3})$", "\\1\\2", sub("^\\[?(\\d{4})[].]$", "\\1", plain))
}

# "1st quarter 2015" and "2015Q1" have "QUARTER 1", and "15-Mar-2015" is "15 MONTH 3 2015".
time_words <- function(plain) {
  words <- chartr("\u4e00\u4e8c\u4e09\u56db\u4e94\u516d\u4e03\u516b\u4e5d", "123456789", plain)
  words <- gsub(
    "4\u534a\u671f", "\u56db\u534a\u671f", sub("\u5341", "10", sub("\u5341(\\d)", "1\\1", words))
  )
  words <- gsub("(?<=\\d)(st|nd|rd|th|er|e|o|\u00ba)\\b|[-/.\u65e5]", " ", words, perl = TRUE)
  has_words <- grepl("[^0-9 ]", words)
  kept <- c("YEAR", "FILLER", "PARTIAL", names(parts_by_kind))
  words[has_words] <- with_phrases(words[has_words], function(phrases, kinds) {
    ifelse(kinds %in% kept, kinds, phrases)
  })
  months <- vocabulary()$months
  for (word in setdiff(unlist(strsplit(gsub("[^a-z]+", " ", words), " ")), "")) {
    month <- unique((which(startsWith(months, word)) - 1L) %% 12L + 1L)
    number <- match(word, c("i", "ii", "iii", "iv"))
    kinds <- c(q = "QUARTER", t = "QUARTER", h = "HALF", s = "HALF", m = "MONTH", w = "WEEK")
    kind <- kinds[word] %|% word
    if (length(month) == 1L && nchar(word) > 2L) kind <- paste0("MONTH=", month)
    words <- gsub(sprintf("\\b%s\\b", word), number %|% kind, words)
  }
  words <- trimws(gsub(" +", " ", gsub("YEAR|FILLER", "", words)))
  unit_last <- "\\b(\\d\\d?) (WEEK|MONTH|QUARTER|HALF)( \\d{4}|$)"
  words <- sub("^(\\d{4}) (\\d\\d?) MONTH ", "\\1 MONTH \\2 ", sub(unit_last, "\\2 \\1\\3", words))
  chartr("=", " ", words)
}

# Marks the month among the numbers of a date. Where nothing shows whether the day or the month
# comes first, the one that varies is the month. Numbers such as 200513 are weeks.
with_named_months <- function(words) {
  is_six <- grepl("^[12]\\d{3}[0-5]\\d$", words)
  if (sum(substring(words[is_six], 5L) > "12") > 3L) {
    words[is_six] <- sub("(..)$", " WEEK \\1", words[is_six])
  }
  words <- sub("^([12]\\d{3})([01]\\d)([0-3]\\d)?$", "\\1 \\2 \\3", words)
  words <- sub("^(\\d{4}) (\\d\\d?)( \\d\\d?)? ?$", "\\1 MONTH \\2\\3", words)
  words <- sub("^(\\d\\d? \\d{4})$", "MONTH \\1", words)
  is_open <- grepl("^\\d\\d? \\d\\d? (\\d\\d){1,2}$", words)
  numbers <- matrix(as.double(unlist(strsplit(words[is_open], " "))), 3L)
  counts <- apply(numbers, 1L, function(x) length(unique(x)))
  # A last number that could be a day, as in 15/12/31, is no year.
  if (!any(is_open) || all(numbers[3L, ] %in% 28:31) || all(numbers[3L, ] == 1)) {
    return(words)
  }
  is_month_first <- all(numbers[1L, ] <= 12) && (any(numbers[2L, ] > 12) || counts[1L] > counts[2L])
  marked <- if (is_month_first) "MONTH \\1 " else "\\1 MONTH "
  replace(words, is_open, sub("^(\\d+) ", marked, words[is_open]))
}

parse_parts <- function(words) {
  # Such as "Jan-Jun".
  pattern <- "^(.*?)(WEEK|MONTH|QUARTER|HALF) (\\d\\d?)\\b(?: \\2 (\\d\\d?)\\b)?(.*)$"
  piece <- function(which) {
    ifelse(grepl(pattern, words), sub(pattern, which, words, perl = TRUE), "")
  }
  count <- unname(parts_by_kind[piece("\\2")])
  first <- as.double(piece("\\3"))
  last <- as.double(piece("\\4"))
  last[is.na(last)] <- first[is.na(last)]
  rest <- sub("^(\\d{4}) +(\\d\\d?)$", "\\2 \\1", trimws(piece("\\1 \\5")))
  is_time <- grepl("^(\\d\\d? +)?(\\d\\d){1,2}$", rest) & first >= 1 & first <= last & last <= count
  rest[!is_time %in% TRUE] <- ""
  year <- as.double(sub(".* ", "", rest))
  this_year <- as.double(format(Sys.Date(), "%Y"))
  year <- ifelse(year < 100, this_year - (this_year - year) %% 100, year)
  is_week <- count %in% 53 & !is.na(year)
  count[is_week] <- pmax(stats::ave(last[is_week], year[is_week], FUN = max), 52)
  day <- as.double(sub("\\d*$", "", rest))
  is_date <- !is.na(day)
  list(
    start = year + (first - 1 + ifelse(is_date, (pmin(day, 31) - 1) / 31, 0)) / count,
    duration = ifelse(is_date, NA, (last - first + 1) / count), is_date = is_date
  )
}

# Of a name such as "Jan" or "Q1". NA for one that is no part of a year.
share_of_year <- function(names) {
  time <- parse_times(sprintf("2000 %s", names))
  replace(time$duration, is.na(time$year), NA)
}

is_calendar_year <- function(year) year %in% 1700:2200

# Whether numbers run as a column of years does, up or down, and not as an index of that size.
runs_as_years <- function(year) {
  year <- year[!is.na(year)]
  steps <- diff(year)
  steps <- steps[steps != 0]
  all(is_calendar_year(year)) && length(steps) > 1L &&
    max(mean(steps %in% 1:3), mean(-steps %in% 1:3)) >= 0.75
}
