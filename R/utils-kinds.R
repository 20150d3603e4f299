# The core numbers its kinds of observation, dynamics and so on. R asks it for them by name.

kind_numbers <- function(family) unlist(core_kinds(family))

kind_names <- function(family) names(core_kinds(family))

kind_number <- function(names, family) unname(kind_numbers(family)[names])

kind_name <- function(numbers, family) kind_names(family)[match(numbers, kind_numbers(family))]

# Of a continuous-time model's observations.
is_of_kind <- function(observed, kinds) kind_name(observed$kind, "observation") %in% kinds

is_of_fishery <- function(observed) is_of_kind(observed, c("catch", "effort"))
