#' Fit an age-structured model to catches, indices and sizes
#'
#' Runs the stock of [age_structured_equilibrium()] through its catch history, with a recruitment
#' and an F for each year. An index shows how a stock has changed; the sizes of its fish show how
#' heavily it is fished. **Biomass and status are of the spawning stock.** For advice, give the same
#' data to [assess()], whose intervals allow for what this takes as known. `vignette("sizes")` has
#' an example.
#'
#' @section The model:
#' Catches follow Baranov's equation, with lognormal errors. Recruits follow Beverton and Holt's
#' curve, with lognormal errors whose whole standard deviation is `sigma_proc`. Each fleet's log F
#' is a random walk with Student-t steps on 4 degrees of freedom, of scale `sigma_f`. The first year
#' is in equilibrium at a depletion of `initial`, except for the strength of its five youngest year
#' classes. The yearly unknowns are integrated out by Laplace's approximation.
#'
#' Reference points are those of the greatest equilibrium yield. `K` is the unfished spawning
#' biomass, and F is that of a fully selected fish. `spr_msy` is the spawning potential ratio at
#' Fmsy, and [trajectory()] has each year's as `spr`, with the `recruits`.
#'
#' @section Sizes:
#' Columns named `mean_weight` and `mean_length` are of the catch, in the units of the life history.
#' Any years may be missing, and one such as `se_mean_weight` gives standard errors of the
#' logarithm. A fit needs an index, or sizes, or both.
#'
#' Growth and selectivity are never quite as the life history says. So all sizes share a constant
#' factor, `size_bias`, and a `size_drift` that lasts about a decade: an autoregression with a
#' coefficient of 0.9. Both are factors on weight. Their cube roots apply to length. Their default
#' sizes are learnt from ICES's stocks. **Sizes measure total mortality, so an error in M, growth or
#' selectivity is read as fishing.**
#'
#' A sample of `lengths` gives its mean, which is such a size, and its shape about that mean. The
#' shape is Dirichlet-multinomial (Thorson and others 2017), so the fit finds its
#' `effective_sample_size`. Classes are joined until there are at most 30. The layouts are:
#'
#' * `year`, `length` and `count`, or a row for each fish without the `count`;
#' * `year` and a column for each length, or `length` and a column for each year, or such a matrix.
#'
#' A length is the start of its class, unless its heading says "mid" or it lies halfway between
#' multiples of the width. Classes must be even, and an empty cell has no fish.
#' A column named `gear` or `fleet`, or a named list
#' of tables, tells samples apart.
#'
#' A last class such as "60+" is a plus group. Sexes and quarters are added up. Shares and raised
#' numbers are scaled so that their rarest class is one fish, to at most 1,000 in all.
#'
#' **The model steps by whole years, which is too coarse for short-lived fish.** With sizes, its
#' `time_step` check warns if M is above 0.8 and fails if it is above 1.2.
#'
#' @section Fleets and surveys:
#' A column such as `catch_trawl` is a fleet of its own if it has a `selectivity` or sizes, such as
#' `mean_length_trawl`. The rest of the catch is the `fishery`. An index has the selectivity that is
#' given under its name; or else that of the fleet in its name, as in `cpue_trawl`; or else that of
#' the whole catch. Reference points and projections keep the fleets' shares of the last five
#' years' catch. [index_options()] says what an index `measures`.
#'
#' An estimated curve reaches 50% at `selection_50`, and 95% a `selection_width` later. A domed one
#' then falls as a normal curve, with the standard deviation `selection_dome`. These are lengths if
#' the data have lengths or the life history is from growth, and otherwise ages. Missing large fish
#' can be put down to a dome or to fishing, so estimate one only beside a gear that has none.
#'
#' @section Default priors:
#' Each is lognormal unless stated, and is replaced by a prior or a fixed value of your own.
#'
#' | Parameter | Median | `sdlog` | Source |
#' |---|---|---|---|
#' | `sigma_proc` | 0.67 | 0.45 | Mean 0.74 and sd 0.35 in Thorson and others (2014) |
#' | `sigma_obs` | 0.15 | 0.7 | As in [fit_state_space()] |
#' | `size_bias` | 1 | `r learnt_numbers()$size_bias` | Learnt |
#' | `initial` | 0.7 | 0.5 | Vague, as are all below |
#' | `sigma_f` | 0.2 | 0.7 | |
#' | `sigma_mean_weight`, `sigma_mean_length` | 0.06, 0.02 | | Square is inverse gamma, shape 2 |
#' | `sigma_lengths`, the scatter of shares beyond chance | 0.1 | 1 | |
#' | `selection_50`, `selection_width` | The life history's | 0.5, 0.8 | |
#' | `selection_dome` | Half the greatest size | 1 | |
#'
#' `steepness` and `m` are the life history's unless you give them a prior or bounds. `m` is the
#' mean over the unfished spawners, and each age keeps its proportion to it. For M from longevity,
#' Hamel and Cope (2022) give an `sdlog` of 0.31. For steepness, [assess()] uses a beta prior with a
#' standard deviation of 0.15.
#'
#' @inheritParams fit_state_space
#' @param data A data frame or stock as for [fit_production()], with any sizes. Missing catches are
#'   estimated.
#' @param life_history A result of [age_structured_equilibrium()].
#' @param lengths Length frequencies: a table or the path of a file, or a list of them by gear.
#' @param selectivity `"logistic"` or `"domed"` to estimate the fishery's, or a share for each age;
#'   or a list of these, named by fleet or index. By default a gear with `lengths` has a logistic
#'   curve estimated, and any other has the life history's.
#' @param initial The first year's spawning biomass over the unfished one, or `"estimate"`.
#' @param fixed,priors,bounds Named lists of values, [priors] and limits, for any parameter or
#'   reference point. A year's status, such as `b_bmsy_2010`, can be fixed or have a prior.
#' @param indices The names of the indices, or a list of [index_options()]; `"none"` for sizes
#'   alone.
#' @param student_df The degrees of freedom of Student-t errors in the indices and mean sizes; `Inf`
#'   for normal errors.
#' @param sigma_catch The standard deviation of the log catches, at least 0.01, or a column's name.
#' @param autocorrelation That of the errors in recruitment, or `"estimate"`. The default is the
#'   mean of Thorson and others (2014).
#' @param size_bias The `sdlog` of the prior on a constant bias in the sizes; 0 for no bias. See
#'   "Sizes".
#' @param size_drift The standard deviation of a slow drift in the sizes, or `"estimate"`; by
#'   default `r learnt_numbers()$size_drift`.
#' @param x A fit.
#' @param conf.level The coverage of the intervals.
#' @param table `"series"` for the indices and mean sizes, or `"lengths"`, `"selectivity"` or
#'   `"stock_recruitment"`. The fitted shares of lengths are moved towards each sample's mean, so
#'   they show the fit to its shape.
#' @return A fit of class `surplus_ages`, with the [usual methods][surplus_fit] and
#'   [more plots][plot.surplus_fit].
#' @references Hamel, O. S. and Cope, J. M. (2022). Development and considerations for application
#'   of a longevity-based prior for the natural mortality rate. *Fisheries Research* 256.
#'
#'   Thorson, J. T., Jensen, O. P. and Zipkin, E. F. (2014). How variable is recruitment for
#'   exploited marine fishes? *Canadian Journal of Fisheries and Aquatic Sciences* 71.
#'
#'   Thorson, J. T., Johnson, K. F., Methot, R. D. and Taylor, I. G. (2017). Model-based estimates
#'   of effective sample size in stock assessment models using the Dirichlet-multinomial
#'   distribution. *Fisheries Research* 192.
#' @examples
#' life <- age_structured_equilibrium(
#'   growth = c(l_inf = 60, k = 0.25), m = 0.3, steepness = 0.75, length_maturity = 32,
#'   length_capture = 27
#' )
#' example <- function(name) system.file("extdata", name, package = "surplus")
#' stock <- read_stock(example("simulated-bream.csv"))
#' fit <- fit_age_structured(stock, life, lengths = example("simulated-bream-lengths.csv"))
#' fit
#' plot(fit, "lengths")
#' @export
fit_age_structured <- function(data, life_history, ..., lengths = NULL, selectivity = NULL,
                               initial = "estimate", fixed = NULL, priors = NULL, bounds = NULL,
                               indices = NULL, shared = NULL, student_df = Inf, sigma_catch = 0.1,
                               autocorrelation = 0.43, size_bias = NULL, size_drift = NULL) {
  check_dots_empty(...)
  if (missing(life_history)) abort_input("{.arg life_history} is missing.")
  call <- match.call()
  arguments <- given_arguments(call, environment())
  arguments$lengths <- with_files_read(lengths)
  model <- check_options_count(age_model(data, arguments), arguments)
  warn_of_checks(fit_model(model, "fit_age_structured", call, arguments), model)
}

#' @rdname equilibrium_yield
#' @export
equilibrium_yield.surplus_ages <- function(x, depletion = NULL, ...) {
  check_dots_empty(...)
  life <- estimated_life(check_format(x))
  depletion <- depletion_grid(depletion)
  highest <- min(pool_landmarks(life, numeric())$collapse, 10)
  f <- highest * seq(0, 1, length.out = 2000)^2
  spawning <- pool_sums(life, f)$spawning_biomass
  # Where fish spawn before they are caught, no F leaves the least depletions.
  f <- stats::approx(spawning / spawning[1L], f, depletion, ties = min)$y
  sums <- pool_sums(life, f[!is.na(f)])
  new_table(
    depletion = depletion[!is.na(f)], biomass = sums$spawning_biomass, f = f[!is.na(f)],
    yield = sums$yield, recruits = sums$recruits
  )
}

#' @rdname fit_age_structured
#' @export
augment.surplus_ages <- function(x, conf.level = 0.95, # nolint: object_name.
                                 ..., table = "series") {
  choices <- c("series", "lengths", "selectivity", "stock_recruitment")
  if (check_choice(table, "table", choices) == "series") {
    return(augment.surplus_fit(x, conf.level, ...))
  }
  check_dots_empty(...)
  age_table(check_format(x), table, conf.level)
}
