# R code that repeats a fit, for the report.

reproducing_code <- function(x, options) {
  fit <- fit_behind(x)
  assign_to <- function(name, value) deparse_exactly(call("<-", as.name(name), value))
  data <- as.call(c(quote(data.frame), lapply(fit$data, as_code), check.names = FALSE))
  report <- c(quote(write_report), quote(fit), "report.html", lapply(options, as_code))
  c(
    "library(surplus)", if (takes_data(fit)) assign_to("data", data),
    unlist(lapply(c(making_calls(x), judging_calls(fit)), assign_to, name = "fit")),
    deparse_exactly(as.call(report))
  )
}

judging_calls <- function(fit) {
  definition <- definition_of(fit)
  reasons <- fit[["accepted"]]
  c(
    if (!is_usual(definition)) {
      call(
        "define_status", quote(fit),
        b_bmsy = definition$levels[1L], f_fmsy = definition$levels[2L], years = definition$years
      )
    },
    lapply(unique(reasons), function(reason) {
      call("accept_check", quote(fit), names(reasons)[reasons == reason], reason)
    })
  )
}

deparse_exactly <- function(code) {
  deparse(code, 80L, control = c("keepNA", "keepInteger", "niceNames"))
}

# The calls that make a result, each from the `data` or from the `fit` before it.
making_calls <- function(x) {
  recipe <- recipe_of(x)
  arguments <- lapply(recipe$arguments[names(recipe$arguments) != "data"], as_code)
  data <- if ("data" %in% names(recipe$arguments)) quote(data)
  # A posterior's default priors are written out too.
  if (identical(recipe$sampler, "sample_posterior") && length(data)) {
    recipe$plan$priors <- as_code(x$fit$settings$priors)
  }
  c(
    as.call(c(as.name(recipe$fitter), data, arguments)),
    if (length(recipe$sampler)) as.call(c(as.name(recipe$sampler), quote(fit), recipe$plan))
  )
}

# Objects are written as the calls that make them.
as_code <- function(x) {
  if (inherits(x, "surplus_prior") && !is_mixture(x)) {
    parameters <- c(as.list(x$parameters), if (x$variance) list(variance = TRUE))
    as.call(c(as.name(paste0("prior_", x$family)), parameters))
  } else if (inherits(x, "surplus_rule")) {
    as.call(c(quote(rule_hockey_stick), Filter(length, unclass(x))))
  } else if (inherits(x, option_classes)) {
    options <- c(Filter(length, lapply(unclass(x), as_code)), attr(x, "constant"))
    as.call(c(as.name(sub("surplus_", "", class(x))), options))
  } else if (is.list(x) && !is.object(x)) {
    as.call(c(quote(list), lapply(x, as_code)))
  } else if (is.object(x)) {
    # A life history is in its attribute, and one row carries that.
    if (is_life_history(x)) x <- predict(x, 0)
    str2lang(paste(deparse(x, control = "all"), collapse = "\n"))
  } else {
    x
  }
}
