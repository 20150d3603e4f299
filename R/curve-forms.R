# Conversions between the standard parameters of a curve and those of the papers.

# `read` makes standard parameters from the form's `names`. `write` does the reverse from what it
# `needs`, with the shape m and beta. A form that `divides` by m - 1 cannot express Fox's shape.
curve_forms <- list(
  pella_tomlinson = list(
    names = c("H", "K", "m"), needs = c("r", "K"), divides = TRUE,
    read = function(p) list(r = -p$K * (p$m - 1), K = (p$K / p$H)^(1 / (p$m - 1)), shape = p$m),
    write = function(v, m, beta) c(-v$r / (m - 1) / v$K^(m - 1), -v$r / (m - 1), m)
  ),
  growth = list(
    names = c("r", "K", "m"), needs = c("r", "K"),
    read = function(p) list(r = p$r, K = p$K, shape = p$m),
    write = function(v, m, beta) c(v$r, v$K, m)
  ),
  fletcher = list(
    names = c("msy", "K", "n"), needs = c("msy", "K"),
    read = function(p) list(msy = p$msy, K = p$K, shape = p$n),
    write = function(v, m, beta) c(v$msy, v$K, m)
  ),
  prodfit = list(
    names = c("alpha", "beta", "m"), needs = c("cpue_max", "effort_scale"), divides = TRUE,
    read = function(p) {
      by_effort_scale(p$alpha^(1 / (p$m - 1)), -(p$m - 1) * p$alpha / p$beta, p$m, 0)
    },
    write = function(v, m, beta) {
      if (beta != 0) abort_input("The form {.val prodfit} needs constant catchability.")
      c(v$cpue_max^(m - 1) * c(1, -(m - 1) / v$effort_scale), m)
    }
  ),
  genprod = list(
    names = c("Umax", "Ymax", "m"), needs = c("cpue_max", "msy"),
    read = function(p) list(cpue_max = p$Umax, msy = p$Ymax, shape = p$m),
    write = function(v, m, beta) c(v$cpue_max, v$msy, m)
  ),
  prodq = list(
    names = c("a", "b", "c", "d"), needs = c("cpue_max", "effort_scale"), divides = TRUE,
    read = function(p) {
      bend <- (p$b - p$d) / (1 + p$d)
      cpue_max <- (-p$c / p$a)^(1 / (p$b - p$d))
      by_effort_scale(cpue_max, bend * p$c * cpue_max^p$d, 1 + bend, -p$d / (1 + p$d))
    },
    write = function(v, m, beta) {
      powers <- c(m - 1 - beta, -beta) / (1 + beta)
      factors <- c(-1, 1) * v$effort_scale / (m - 1) / v$cpue_max^powers
      c(factors[1], powers[1], factors[2], powers[2])
    }
  )
)

by_effort_scale <- function(cpue_max, effort_scale, shape, beta) {
  # Rounding must not push a shape of 0 below it.
  if (isTRUE(abs(shape) < 1e-12)) shape <- 0
  msy <- cpue_max * effort_scale * exp(curve_landmarks(shape, 0)$msy)
  list(cpue_max = cpue_max, msy = msy, shape = shape, beta = beta)
}

from_form <- function(given, form) {
  wanted <- curve_forms[[form]]$names
  optional <- c("q", if (!form %in% c("prodfit", "prodq")) "beta")
  unknown <- setdiff(names(given), c(wanted, optional))
  if (length(unknown)) abort_unknown_arguments(unknown, c(wanted, optional))
  for (name in wanted) check_number(given[[name]], name)
  standard <- curve_forms[[form]]$read(given[wanted])
  sizes <- unlist(standard[!names(standard) %in% c("shape", "beta")])
  if (!all(is.finite(unlist(standard))) || any(sizes <= 0) || standard$shape < 0) {
    abort_input(
      "{.arg {wanted}} do not describe a stock with positive production.",
      i = "Check their signs and sizes. For a shape of exactly 1, use the standard form."
    )
  }
  c(standard, given[intersect(optional, names(given))])
}

to_form <- function(curve, form) {
  rules <- curve_forms[[form]]
  if (isTRUE(rules$divides) && curve$shape == 1) {
    abort_input(
      "The form {.val {form}} cannot express a shape of exactly 1.",
      i = "Fox used 1.0001 in its place."
    )
  }
  values <- curve_needs(curve, rules$needs, paste("The form", form))
  stats::setNames(rules$write(values, curve$shape, curve$beta), rules$names)
}
