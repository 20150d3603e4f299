# Checks the settings of a catch-driven fit against each other and the data.

curve_quantities <- c(
  "msy", "K", "r", "shape", "initial", "bmsy", "fmsy", "msy_ratio", "bmsy_k"
)
rate_quantities <- c("r", "fmsy", "msy_ratio")
scale_quantities <- c("K", "bmsy")

# `arguments` holds only what the user gave.
production_settings <- function(arguments, stock, error_names) {
  given <- c(arguments, list(shape = "schaefer", dynamics = "discrete", initial = 1))
  settings <- list(
    shape = resolve_shape(given$shape),
    dynamics = check_choice(given$dynamics, "dynamics", kind_names("dynamics")),
    initial = resolve_initial(given$initial), thoroughness = given$thoroughness %||% 1
  )
  if (any(general_arguments %in% names(arguments))) {
    settings <- c(settings, general_settings(arguments))
  }
  with_restrictions(settings, arguments, restriction_renamer(stock, curve_quantities, error_names))
}

# Adds the user's fixed values, bounds and priors. `rename` is as in resolve_restrictions().
with_restrictions <- function(settings, arguments, rename) {
  if (length(arguments$fixed) + length(arguments$bounds) + length(arguments$priors) == 0L) {
    return(c(settings, no_restrictions))
  }
  restrictions <- resolve_restrictions(arguments$fixed, arguments$bounds, arguments$priors, rename)
  shape_was_given <- !is.null(arguments$shape)
  if (!is.null(restrictions$fixed[["bmsy_k"]])) {
    restrictions <- fix_shape_by_bmsy_k(restrictions)
    shape_was_given <- shape_was_given && !is.na(settings$shape)
  }
  settings$shape <- settle_argument(
    restrictions, "shape", settings$shape, shape_was_given, c("shape", "bmsy_k")
  )
  settings$initial <- settle_argument(
    restrictions, "initial", settings$initial, !is.null(arguments$initial)
  )
  restrictions$fixed[c("shape", "initial")] <- NULL
  check_not_overdetermined(restrictions, settings)
  c(settings, restrictions)
}

fix_shape_by_bmsy_k <- function(restrictions) {
  if (!is.null(restrictions$fixed[["shape"]])) {
    abort_input("{.field shape} determines {.field bmsy_k}, so fix only one of them.")
  }
  bmsy_k <- check_number(restrictions$fixed[["bmsy_k"]], "fixed$bmsy_k", below = 1)
  restrictions$fixed[["bmsy_k"]] <- NULL
  restrictions$fixed[["shape"]] <- shape_for_bmsy_k(bmsy_k)
  restrictions
}

check_not_overdetermined <- function(restrictions, settings) {
  fixed <- names(restrictions$fixed)
  with_prior <- names(restrictions$priors)
  shape_is_free <- is.na(settings$shape)
  linked <- list(rate_quantities, scale_quantities, c(rate_quantities, scale_quantities, "msy"))
  for (family in linked) {
    freedom <- shape_is_free + if ("msy" %in% family) 2L else 1L
    given <- intersect(c(fixed, with_prior), family)
    if (sum(fixed %in% family) >= freedom && length(given) > freedom) {
      abort_input(
        "{.field {given}} cannot all be set: fixing {freedom} of them determines the rest.",
        i = "Remove one from {.arg fixed} or {.arg priors}."
      )
    }
  }
  structural <- fixed[fixed %in% curve_quantities | is_status_name(fixed)]
  freedom <- 2L + shape_is_free + is.na(settings$initial)
  if (length(structural) > freedom) {
    abort_input(
      "{.field {structural}} cannot all be fixed: the model has {freedom} free parameters.",
      i = "Remove one from {.arg fixed}."
    )
  }
}
