# What an assessment with sizes does beyond any other, and what it says of them.

# The default assessment of the same data, from fewer draws, or NULL if it cannot be made.
posterior_without_sizes <- function(data, knowledge, given, plan, call) {
  knowledge["life_history"] <- list(NULL)
  plan[c("chains", "draws", "patience")] <- list(2, 400, c(warn = 1, fail = 6))
  tryCatch(
    suppressMessages({
      arguments <- assessment_arguments(data, knowledge, arguments_without_sizes(given))
      posterior <- posterior_of(assessment_fit(data, arguments, call), plan)
      if (reliability_of(posterior)$sampling$level != "fail") with_model_error(posterior)
    }),
    surplus_error = function(error) NULL
  )
}

status_in_words <- function(posterior) {
  table <- interval_table(as_fit(posterior), status_rows(posterior$fit$quantities), 0.95)
  found <- sprintf("%.2f (%.2f to %.2f)", table$estimate, table$lower, table$upper)
  paste0("B/Bmsy ", found[1L], " and F/Fmsy ", found[2L])
}

describe_weighing <- function(x) {
  own <- without_model_error(x)
  other <- x$model_error[["other"]]
  alone <- paste0("With the sizes, the age-structured model gives ", status_in_words(own), ".")
  if (is.null(other)) {
    return(paste(alone, "The answer adds that model's error on real stocks."))
  }
  logs <- function(posterior) {
    answers <- answer_draws(posterior$fit$quantities, rbind(log_estimates(posterior$fit)))
    unlist(answers[c("b_bmsy", "f_fmsy", "msy")])
  }
  percents <- round(100 * expm1((logs(own) - logs(other)) / 2))
  moves <- sprintf("%s by %+.0f%%", c("B/Bmsy", "F/Fmsy", "MSY"), percents + 0)
  paste0(
    "Without the sizes, the default production model gives ", status_in_words(other), ". ",
    alone, " Two steps follow. First the two are averaged, so the sizes move ",
    format_list(moves[is.finite(percents)]), ". Then, as that average was too optimistic on real ",
    "stocks, biomass is lowered by about ",
    sprintf("%.0f%%", -100 * expm1(-x$model_error$optimism)), " and fishing is raised."
  )
}

# A conflict is among the warnings, so only its absence needs saying.
describe_size_agreement <- function(x) {
  own <- x$checks[x$checks$check == "sizes", ]
  if (identical(own$status, "pass") && length(x$fit$arguments$indices)) {
    "The sizes do not conflict with the catches and indices."
  }
}

describe_assumed_life <- function(x) {
  if (length(model_properties(x$fit)$size_series) == 0L) {
    return(NULL)
  }
  known <- c(
    "growth", "maturity", if ("m" %in% names(x$fit$settings$fixed)) "natural mortality",
    if (!any(startsWith(x$fit$quantities$quantity, "selection_"))) "selectivity"
  )
  paste0(
    "The life history's ", format_list(known), " are right. Sizes measure total mortality, so an ",
    "error in those is read as fishing."
  )
}
