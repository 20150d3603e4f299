# A catch as landings and discards, and against the last TAC and the last advice.

# The `rate` of discards in the catch, their `survival`, and any `table` of past years. ICES
# takes the mean rate of the last three.
discard_plan <- function(discards, survival) {
  check_number(survival, "discard_survival", at_least = 0, at_most = 1)
  if (is.null(discards)) {
    if (survival > 0) abort_input("{.arg discard_survival} needs {.arg discards}.")
    return(NULL)
  }
  if (!is.data.frame(discards)) {
    rate <- check_number(discards, "discards", at_least = 0, below = 1)
    return(list(rate = rate, survival = survival))
  }
  table <- discard_table(discards)
  recent <- utils::tail(table[(table$landings > 0 & table$discards >= 0) %in% TRUE, ], 3L)
  if (nrow(recent) == 0L) abort_input("{.arg discards} has no year with landings and discards.")
  rate <- mean(recent$discards / (recent$landings + recent$discards))
  list(rate = rate, survival = survival, table = table, years = recent$year)
}

discard_table <- function(data) {
  data <- check_table(data, "discards")
  year <- year_column(data)
  check_distinct(sort(year))
  amounts <- lapply(c(landings = "landings", discards = "discards"), function(name) {
    values <- number_column(data, find_column(data, name), in_years(year))
    check_not_negative(values, name, year)
    values
  })
  take_rows(as_table(c(list(year = year), amounts)), order(year))
}

# Of the total catch. The data and the model lack the discards that survive.
dead_share <- function(plan) 1 - (plan$discards$rate %||% 0) * (plan$discards$survival %||% 0)

# The forecaster in terms of the total catch, which is what users give and are given.
for_total_catch <- function(forecast, dead) {
  outcome <- forecast$outcome
  forecast$last_catch <- forecast$last_catch / dead
  forecast$last_option[[1L]]$catch <- forecast$last_option[[1L]]$catch / dead
  forecast$outcome <- function(option) {
    if (length(option[["catch"]])) option$catch <- option$catch * dead
    lapply(outcome(option), function(table) replace(table, "catch", table$catch / dead))
  }
  forecast
}

in_total_catch <- function(records, dead) {
  amounts <- c("reported", "last_catch")
  replace(records, amounts, lapply(records[amounts], `/`, dead))
}

# `table` has a `catch` over this many `years`. A TAC and an advice are for one, or for the period
# if that is shorter.
with_landings <- function(table, plan, years = 1) {
  rate <- plan$discards$rate
  yearly <- table$catch / max(years, 1)
  if (dead_share(plan) < 1) table$dead_catch <- table$catch * dead_share(plan)
  if (length(rate)) table[c("landings", "discards")] <- lapply(c(1 - rate, rate), `*`, table$catch)
  if (length(plan$last_tac)) table$tac_change <- change_from(yearly, plan$last_tac)
  if (length(plan$last_advice)) table$advice_change <- change_from(yearly, plan$last_advice)
  table
}

# If any year of a table of discards does not add up to the data's `catches`, which are by `year`.
discards_doubt <- function(discards, catches) {
  own <- discards$table
  own$catch <- catches$catch[match(own$year, catches$year)]
  own$dead <- own$landings + own$discards * (1 - discards$survival)
  is_near_catch <- function(rows, name) abs(rows[[name]] - rows$catch) <= 0.03 * rows$catch
  off <- own[which(!is_near_catch(own, "dead")), ]
  if (nrow(off)) {
    last <- off[nrow(off), ]
    paste0(
      "The landings and dead discards of ", format_years(off$year), " do not add up to the data's ",
      "catches. In ", last$year, " they are ", format_number(last$dead), " against ",
      format_number(last$catch), ". ",
      if (all(is_near_catch(off, "landings"))) {
        hint <- if (all(discards$years %in% off$year)) for_console(": give `discard_survival = 1`")
        paste0("Those catches seem to be landings", hint, ".")
      } else {
        "Check that both are of the same stock and years, in the same units."
      }
    )
  }
}

change_from <- function(amounts, earlier) amounts / replace(earlier, earlier == 0, NA) - 1

format_change <- function(share) ifelse(is.na(share), "", sprintf("%+.0f%%", 100 * share))

describe_landings <- function(plan, interval) {
  discards <- plan$discards
  earlier <- c("the last TAC" = plan$last_tac, "the last advice" = plan$last_advice)
  c(
    if (length(discards)) {
      paste0(
        sprintf("Discards are %.3g%% of the catch", 100 * discards$rate),
        if (length(discards$years)) paste(", as on average in", format_years(discards$years)), ".",
        if (discards$survival > 0) {
          sprintf(" Of those, %g%% survive and are not in the dead catch.", 100 * discards$survival)
        }
      )
    },
    if (length(earlier)) {
      paste0(
        if (diff(interval) > 1) "A year's catch" else "The catch", " is compared with ",
        format_list(paste0(names(earlier), ", ", format_number(earlier, 6))), "."
      )
    }
  )
}
