# The priors that the arguments of build_jabba() stand for.

jabba_priors <- function(x, catch) {
  is_range <- function(name) first_choice(x, name, c("lnorm", "range")) == "range"
  r <- x$r.prior
  if (is.character(r) && is_range("r.dist")) {
    r <- resilience_ranges[[check_choice(r, "r.prior", names(resilience_ranges))]]
  }
  r <- jabba_pair(r, "r.prior")
  k <- x$K.prior %||% if (!is_range("K.dist")) 8 * max(catch, na.rm = TRUE)
  k <- jabba_pair(c(k, if (length(k) == 1L && !is_range("K.dist")) 1), "K.prior")
  if (is_range("K.dist")) {
    # JABBA takes the mean of that lognormal for its median.
    k <- lognormal_of_range(k, "K.prior")
    k[1L] <- k[1L] * exp(k[2L]^2 / 2)
  } else {
    k[2L] <- sdlog_of_cv(k[2L])
  }
  list(
    r = as_lognormal(if (is_range("r.dist")) lognormal_of_range(r, "r.prior") else r),
    K = as_lognormal(k), initial = jabba_initial(x)
  )
}

# Each kind is given by a centre and a CV.
jabba_initial <- function(x) {
  psi <- jabba_pair(x$psi.prior, "psi.prior")
  if (first_choice(x, "psi.dist", c("lnorm", "beta")) == "lnorm") {
    return(prior_lognormal(psi[1L], sdlog_of_cv(psi[2L])))
  }
  jabba_beta(((1 - psi[1L]) / psi[2L]^2 - psi[1L]) * c(1, 1 / psi[1L] - 1))
}

# A second shape under 1 gives an infinite density at 1, which a posterior can bear. But the engine
# stops a billionth short of 1, and under 0.2 that would lose over 1.5% of the prior.
jabba_beta <- function(shapes) {
  if (!isTRUE(shapes[1L] >= 1 && shapes[2L] >= 0.2)) {
    abort_input(
      "{.arg psi.prior} cannot be honoured: its beta distribution would have shapes of
       {signif(shapes, 2)}.",
      i = "They must be at least 1 and 0.2. Use a mean below 1 and a smaller CV."
    )
  }
  new_prior("beta", c(shape1 = shapes[[1L]], shape2 = shapes[[2L]]))
}

jabba_first_q <- function(x) {
  is_lognormal <- first_choice(x, "q1.dist", c("range", "lnorm")) == "lnorm"
  if (!is_lognormal) {
    range <- check_bound_pair(x$q1.prior %||% x$q_bounds, "q1.prior", FALSE)
    return(prior_uniform(range[1L], range[2L]))
  }
  # Its mean and CV.
  q <- jabba_pair(x$q1.prior, "q1.prior")
  prior_lognormal(q[1L] / sqrt(1 + q[2L]^2), sdlog_of_cv(q[2L]))
}

# The `shape`, and the `shape_sdlog` of its prior if it is estimated.
jabba_shape <- function(x) {
  type <- first_choice(x, "model.type", c("Schaefer", "Fox", "Pella", "Pella_m"))
  shape <- switch(type,
    Schaefer = 2,
    Fox = 1.001,
    round(shape_for_bmsy_k(check_number(x$BmsyK, "BmsyK", at_least = 0.08, at_most = 0.77)), 3)
  )
  list(
    shape = shape,
    shape_sdlog = if (type == "Pella_m") check_number(x$shape.CV, "shape.CV", above = 0)
  )
}

# From c(median, sdlog, year, kind), which is text if it names a kind. A median of 0 or FALSE is no
# prior.
jabba_status_prior <- function(given, year) {
  if (length(given) && isTRUE(given[[1L]] %in% c("FALSE", "0"))) {
    return(NULL)
  }
  numbers <- suppressWarnings(as.double(unlist(given)[1:3]))
  kind <- match(as.character(unlist(given)[4L]), c("bk", "bbmsy", "ffmsy"))
  when <- if (is.na(unlist(given)[3L])) max(year) else numbers[3L]
  if (length(given) != 4L || is.na(kind) || !isTRUE(all(numbers[1:2] > 0)) || !when %in% year) {
    abort_argument(
      "b.prior",
      "a median, an sd of logs, a year of catch or NA, and \"bk\", \"bbmsy\" or \"ffmsy\"",
      given
    )
  }
  status_prior_of(numbers[1:2], when, kind, year)
}

status_prior_of <- function(pair, when, kind, year) {
  if (when == year[1L]) {
    abort_input(
      "{.arg b.prior} is for the first year, in which JABBA ignores it.",
      i = "Use {.arg psi.prior}."
    )
  }
  name <- paste0(c("depletion", "b_bmsy", "f_fmsy")[kind], "_", when)
  stats::setNames(list(as_lognormal(pair)), name)
}
