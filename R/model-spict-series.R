# What the continuous-time model observes of a SPiCT input list.

# The `series` that have values above 0, the `closures`, and the times of the numbers that each
# series has `dropped`.
spict_observations <- function(inp) {
  tables <- spict_tables(inp)
  catch <- tables$catch
  effort <- tables$effort
  closures <- take_rows(catch, catch$value %in% 0)
  if (length(effort)) {
    is_idle <- effort$value %in% 0
    is_caught <- years_within(effort, take_rows(catch, which(catch$value >= 0))) > 0.006
    is_closed <- years_within(effort, closures) > effort$duration - 0.006
    closures <- rbind(closures, effort[which(is_idle & !is_caught), ])
    # An effort that the catch contradicts is unknown, as a negative one is.
    effort$value[which(is_idle & is_caught & !is_closed | effort$value > 0 & is_closed)] <- -1
    effort$value[effort$value %in% 0] <- NA
  }
  catch$value[catch$value %in% 0] <- NA
  tables <- c(Filter(length, list(catch = catch, effort = effort)), named_spict_indices(tables))
  if (length(tables) == 1L) abort_input("The list has neither {.field obsI} nor {.field obsE}.")
  list(
    series = spict_series(lapply(tables, function(own) own[which(own$value > 0), ]), inp),
    closures = closures, dropped = lapply(tables, function(own) own$time[which(own$value <= 0)])
  )
}

# How much of each of the `intervals` lies within any of the `others`.
years_within <- function(intervals, others) {
  ends <- others$time + others$duration
  shared <- function(start, end) sum(pmax(pmin(end, ends) - pmax(start, others$time), 0))
  unlist(Map(shared, intervals$time, intervals$time + intervals$duration))
}

named_spict_indices <- function(tables) {
  names <- names(tables$indices)
  count <- length(tables$indices)
  is_named <- length(names) > 0L && !anyDuplicated(names) &&
    all(grepl("^\\pL", as_utf8(names), perl = TRUE) & !names %in% c("catch", "effort"))
  if (!is_named) names <- paste0(rep("index", count), if (count > 1L) seq_len(count))
  stats::setNames(tables$indices, names)
}

# From a named list of tables, of which the catch is the first.
spict_series <- function(tables, inp) {
  kinds <- ifelse(names(tables) %in% c("catch", "effort"), names(tables), "index")
  flags <- c(
    spict_choice(inp, "robflagc", 0:1), if ("effort" %in% kinds) spict_choice(inp, "robflage", 0:1),
    per_index(inp, "robflagi", sum(kinds == "index"), 0)
  )
  Map(function(own, kind, flag) {
    if (nrow(own) == 0L) {
      abort_input("A series in {.field obs{toupper(substr(kind, 1, 1))}} has no value above 0.")
    }
    new_series(kind, own$time, own$duration, own$value, own$factor, flag != 0)
  }, tables, kinds, flags)
}

per_index <- function(inp, name, count, default) {
  values <- unlist(inp[[name]]) %||% default
  if (count > 0L && (is.character(values) || anyNA(values) || !length(values) %in% c(1L, count))) {
    abort_argument(name, paste("a number for each of the", count, "indices"), inp[[name]])
  }
  rep_len(as.double(values), count)
}

# The names of each index's q and sigma, and the number by which SPiCT knows each.
spict_error_names <- function(inp, indices) {
  count <- length(indices)
  numbers <- list(
    q = per_index(inp, "mapq", count, seq_len(count)),
    sigma = per_index(inp, "mapsdi", count, seq_len(count))
  )
  if (has_one_sigma(inp)) numbers$sigma[] <- 1
  Map(function(number, parameter, field) {
    if (!setequal(number, seq_along(unique(number)))) {
      abort_argument(field, "numbers from 1 up, with none skipped", inp[[field]])
    }
    first_sharers <- indices[match(number, number)]
    names <- if (all(number == 1)) parameter else paste0(parameter, "_", first_sharers)
    structure(rep_len(names, count), number = number)
  }, numbers, c("q", "sigma_obs"), c("mapq", "mapsdi"))
}

has_one_sigma <- function(inp) isTRUE(inp[["onesdi"]] == 1) || isTRUE(inp[["onealpha"]] == 1)
