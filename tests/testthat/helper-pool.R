plaice <- function(f, age_capture = 3.72, age_max = 15, ...) {
  yield_per_recruit(f, 0.1, 2867, 0.095, -0.815, age_capture, 3.72, age_max, ...)
}

# Yield, catch, and exploitable, total and spawning biomass, by R's own adaptive quadrature.
integrate_life <- function(f, m, weight, capture, recruit, oldest, maturity = recruit, range = 0) {
  slope <- log(9) / range
  selected <- function(age) if (range > 0) stats::plogis(slope * (age - capture)) else age > capture
  exposure <- function(age) {
    if (range > 0) -stats::plogis(
      slope * (capture - age), log.p = TRUE
    ) / slope else pmax(age - capture, 0)
  }
  alive <- function(age) exp(-m * (age - recruit) - f * (exposure(age) - exposure(recruit)))
  ages <- sort(unique(c(recruit, capture, maturity, oldest)))
  total <- function(of) {
    sum(vapply(seq_along(ages)[-1], function(i) {
      stats::integrate(
        function(age) alive(age) * of(age), ages[i - 1], ages[i], rel.tol = 1e-12
      )$value
    }, 1))
  }
  exploitable <- total(function(age) selected(age) * weight(age))
  c(
    f * exploitable, f * total(selected), exploitable, total(weight),
    total(function(age) (age > maturity) * weight(age))
  )
}

pool_columns <- c("yield", "catch_numbers", "biomass", "total_biomass", "spawning_biomass")

females <- function() surplus::hake_growth[surplus::hake_growth$sex == "F", ]
