# The record of assess() on real stocks, and whether it speaks for this one.

# From the scripts in data-raw/: a row for each `trial`, `group` of stocks and `quantity`.
real_record <- function() installed_tables(c("record.csv", "record-sizes.csv"))

# Of the trial that is most like this assessment.
describe_record <- function(x) {
  given <- assessed_with(x)
  has_sizes <- length(model_properties(x$fit)$size_series) > 0L
  applies <- c(
    sizes = is_weighed(x) && length(x$model_error[["other"]]) > 0L, ages_alone = is_weighed(x),
    ages_without_error = has_sizes,
    `0.2.0` = given$defaults == "0.2.0", without_model_error = is.null(x[["model_error"]]),
    resilience = !is.null(given$resilience), natural_mortality = !is.null(given$natural_mortality),
    default = TRUE
  )
  settings <- c(
    sizes = "their mean weights and the full assessment's own biology",
    ages_alone = "their mean weights, the full assessment's own biology and no production model",
    ages_without_error = "their mean weights and no error of the model's own",
    `0.2.0` = "the priors of release 0.2.0", without_model_error = "no error of the model's own",
    resilience = "their resilience given", natural_mortality = "their natural mortality given",
    default = "the default settings"
  )
  trial <- names(which.max(applies))
  record <- real_record()
  record <- record[record$trial == trial & record$group == "all", ]
  held <- as.list(stats::setNames(record$held, record$quantity))
  paste0(
    "On ", max(record$stocks), " real stocks, with ", settings[[trial]], ", this method was ",
    "compared with each stock's own age-based assessment. Its interval contained that B/Bmsy for ",
    held$b_bmsy, " stocks and that F/Fmsy for ", held$f_fmsy, ". It contained the MSY for ",
    held$msy, " of the ", record$stocks[record$quantity == "msy"], " that have one.",
    if (!trial %in% c("default", "sizes", "ages_alone")) " There, the default settings did better.",
    describe_unlikeness(x),
    " Biomass in tonnes, Fmsy and the speed of recovery were not tested, and can be far out."
  )
}

describe_unlikeness <- function(x, learnt = learnt_numbers()) {
  fit <- x$fit
  recorded <- stock_view(x)$catches
  catches <- yearly_catches(list(
    year = recorded$start, catch = recorded$catch, duration = recorded$end - recorded$start
  ))
  seen <- index_years(fit)
  traits <- as.list(data_traits(catches, seen))
  percent <- 100 * traits$recent
  ways <- c(
    if (!model_properties(fit)$is_annual) "it is modelled in continuous time",
    if (traits$catch_years < learnt$least_catch_years) {
      sprintf("it has only %d years of catch", traits$catch_years)
    },
    if (length(seen) == 0L) {
      "it has no index"
    } else if (traits$index_years < learnt$least_index_years) {
      sprintf("it has an index in only %d years", traits$index_years)
    },
    if (length(seen) && traits$unseen_years > learnt$most_unseen_years) {
      sprintf("it has had no index since %d", max(seen))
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
