# The stored form of a fit. docs/parts.md describes each field; a change to them needs a new
# format number and a migration.

new_fit <- function(class, fitter, call, data, arguments, settings, ...) {
  fit <- list(
    format = fit_format, fitter = fitter, call = call, data = data, arguments = arguments,
    settings = settings, ...
  )
  class(fit) <- c(class, "surplus_fit")
  fit
}

# The values of the arguments in a call, but for the data. A refit passes them again.
given_arguments <- function(call, frame) {
  names <- as.character(names(call)[-1L])
  mget(names[names != "data"], frame)
}

# Arguments go by name, so that an error shows a short call and not the data.
call_by_name <- function(fitter, arguments) {
  as.call(c(as.name(fitter), sapply(names(arguments), as.name, simplify = FALSE)))
}

# Whether its fitter has the argument `data`. A SPiCT list is among the arguments instead.
takes_data <- function(fit) !inherits(fit, "surplus_spict")

# Every estimated number in a fit. `se` is that of the logarithm unless `logged` is FALSE; `lowest`
# and `highest` are the user's limits, which are equal for a fixed value.
new_quantities <- function(quantity, year, role, estimate, se, logged = TRUE) {
  n <- length(quantity)
  new_table(
    quantity = quantity, year = year, role = role, estimate = estimate, se = se,
    logged = rep_len(logged, n), lowest = numeric(n), highest = rep.int(Inf, n)
  )
}

# The rows of names such as "r" and "depletion_1990".
named_rows <- function(quantities, names) {
  rows <- match(names, quantities$quantity)
  if (anyNA(rows)) {
    among <- which(quantities$quantity %in% undated(names[is.na(rows)]))
    dated <- paste0(quantities$quantity[among], "_", quantities$year[among])
    rows[is.na(rows)] <- among[match(names[is.na(rows)], dated)]
  }
  rows
}

# `root` has a column for each of `rows`, on the scale of its standard error.
coefficient_covariance <- function(root, quantities, rows, method) {
  quantities <- unclass(quantities)
  slope <- quantities$estimate[rows]^quantities$logged[rows] * (quantities$se[rows] > 0)
  is_fixed <- quantities$lowest[rows] == quantities$highest[rows]
  slope[quantities$se[rows] == Inf | method == "open"] <- NA
  covariance <- crossprod(root) * tcrossprod(slope)
  covariance[is_fixed, ] <- covariance[, is_fixed] <- 0
  dimnames(covariance) <- rep(list(quantities$quantity[rows]), 2L)
  covariance
}

estimate_of <- function(fit, quantity) {
  fit$quantities$estimate[fit$quantities$quantity == quantity]
}

# The estimates of a fit that is about to feed another model, where its own warnings would be out of
# sight.
checked_input <- function(fit) {
  if (is_stamped(check_format(fit))) {
    text <- paste0(
      fit$fitter, "() gave a fit that fails its checks, so this result is not reliable."
    )
    warn_user(text, "surplus_warning_unreliable")
  }
  stats::setNames(as.list(fit$quantities$estimate), fit$quantities$quantity)
}

coefficient_rows <- function(fit) {
  match(rownames(check_format(fit)$covariance), fit$quantities$quantity)
}

# The role, in stored fits, of a quantity that has a value for each year.
trajectory_role <- "course"

# Whether the engine fitted it. The other fits are by least squares.
is_engine_fit <- function(fit) {
  inherits(fit, "surplus_fit") && !inherits(fit, "surplus_least_squares")
}

status_quantities <- c("biomass", "depletion", "b_bmsy", "f", "f_fmsy")

# Reference points that follow a changing productivity.
current_quantities <- c("current_msy", "current_fmsy")

undated <- function(names) sub("_-?[0-9]+([.][0-9]+)?$", "", names)

is_status_name <- function(names) undated(names) %in% status_quantities

# At a shape of 0 there is no Bmsy or Fmsy to measure against.
has_msy_level <- function(fit) !isTRUE(estimate_of(fit, "shape") == 0)
