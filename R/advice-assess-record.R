# The record of assess() on real stocks, and whether it speaks for this one.

# From data-raw/learn.R: a row for each `trial`, `group` of stocks and `quantity`.
real_record <- function() utils::read.csv(system.file("record.csv", package = "surplus"))

describe_record <- function(x) {
  is_earlier <- assessed_with(x)$defaults == "0.2.0"
  is_plain <- is.null(x[["model_error"]])
  trial <- if (is_earlier) "0.2.0" else if (is_plain) "without_model_error" else "default"
  record <- real_record()
  record <- record[record$trial == trial & record$group == "all", ]
  record <- record[match(c("b_bmsy", "f_fmsy", "msy"), record$quantity), ]
  settings <- c(
    `0.2.0` = "the priors of release 0.2.0", without_model_error = "no error of the model's own",
    default = "the default settings"
  )
  paste0(
    "On ", record$stocks[1L], " real stocks, with ", settings[[trial]], ", such intervals held ",
    "the full assessment's B/Bmsy for ", record$held[1L], ", its F/Fmsy for ", record$held[2L],
    ", and its MSY for ", record$held[3L], " of ", record$stocks[3L], ".",
    if (is_earlier) {
      paste0(
        " Those priors are too optimistic",
        for_console(sprintf(": compare update(x, defaults = \"%s\")", default_sets[1L])), "."
      )
    },
    describe_unlikeness(x)
  )
}

describe_unlikeness <- function(x, learnt = learnt_numbers()) {
  fit <- x$fit
  recorded <- stock_view(x)$catches
  catches <- yearly_catches(list(
    year = recorded$start, catch = recorded$catch, duration = recorded$end - recorded$start
  ))
  traits <- as.list(data_traits(catches, index_years(fit)))
  percent <- 100 * traits$recent
  ways <- c(
    if (!model_properties(fit)$is_annual) "it is modelled in continuous time",
    if (traits$catch_years < learnt$least_catch_years) {
      sprintf("it has only %d years of catch", traits$catch_years)
    },
    if (traits$index_years < learnt$least_index_years) {
      sprintf("it has an index in only %d years", traits$index_years)
    },
    if (traits$unseen_years > learnt$most_unseen_years) {
      sprintf("it has had no index since %d", max(index_years(fit)))
    },
    if (traits$recent < learnt$least_recent) {
      sprintf("its recent catch has fallen to %.0f%% of its mean", percent)
    },
    if (traits$recent > learnt$most_recent) {
      sprintf("its recent catch has risen to %.0f%% of its mean", percent)
    }
  )
  if (length(ways)) {
    paste0(
      " This stock is unlike nearly all of those, as ", format_list(ways),
      ". So that record may not hold for it."
    )
  }
}
