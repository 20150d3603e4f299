#' Indian Ocean swordfish
#'
#' Catches of broadbill swordfish from 1950 to 2015, with Japanese longline catch rates.
#'
#' These are **not** the data that Kolody (2006) fitted, which could not be found. Each index is a
#' sum of four area-weighted indices, made for this package, and is not a published series. The two
#' periods need separate catchabilities.
#'
#' @format A data frame with 66 rows.
#' \describe{
#'   \item{year}{Calendar year.}
#'   \item{catch}{Tonnes, summed over fleets.}
#'   \item{cpue_early}{Relative abundance, 1976 to 1993.}
#'   \item{cpue_late}{Relative abundance, 1994 to 2015. It is missing in 2011.}
#' }
#' @source Indian Ocean Tuna Commission, inputs of its 2017 swordfish assessment.
#' @examples
#' fit_production(swordfish)
"swordfish"

#' Swordfish life history
#'
#' The schedules at age from which Kolody (2006) bounded the productivity of Indian Ocean swordfish.
#' He paired them with a steepness of 0.8 and a natural mortality of 0.4 for high productivity, and
#' with 0.4 and 0.2 for low.
#'
#' Growth and maturity are those of females in the south-west Pacific. Studies elsewhere suggest a
#' much younger age at maturity.
#'
#' @format A data frame with 30 rows.
#' \describe{
#'   \item{age}{Years. Age 29 is a plus group.}
#'   \item{maturity}{Proportion mature.}
#'   \item{selectivity}{Relative vulnerability to fishing.}
#'   \item{length_cm}{Mean length, centimetres.}
#'   \item{mass_kg}{Mean dressed mass, kilograms.}
#' }
#' @source Kolody, D. (2006). A methodological description of the Pella-Tomlinson production model
#'   used for exploratory Indian Ocean swordfish assessment at the 5th IOTC WPB, Table A1.
#' @examples
#' plot(mass_kg ~ age, swordfish_life_history)
"swordfish_life_history"

#' Eastern Pacific yellowfin tuna
#'
#' Catch and effort from 1934 to 1967. The fishery was under way before the series began, and the
#' likelihood of a catch-driven fit is a flat ridge along which `r` and `K` trade off.
#'
#' @format A data frame with 34 rows.
#' \describe{
#'   \item{year}{Calendar year.}
#'   \item{catch}{Thousands of pounds.}
#'   \item{effort}{Standard days of fishing.}
#' }
#' @source Pella, J. J. and Tomlinson, P. K. (1969). Inter-American Tropical Tuna Commission
#'   Bulletin 13(3), Table 6, by way of the MQMF package.
#' @examples
#' plot(catch / effort ~ year, yellowfin)
"yellowfin"

#' South Atlantic albacore
#'
#' Catch and catch rate from 1967 to 1989. The index falls almost throughout, so the data say more
#' about MSY than about `r` and `K` apart.
#'
#' @format A data frame with 23 rows.
#' \describe{
#'   \item{year}{Calendar year.}
#'   \item{catch}{Thousands of tonnes.}
#'   \item{cpue}{Catch per unit effort, used as relative abundance.}
#' }
#' @source Polacheck, Hilborn and Punt (1993). Canadian Journal of Fisheries and Aquatic Sciences
#'   50:2597, by way of the spict package.
#' @examples
#' fit_production(albacore)
"albacore"

#' Fox's simulated shrimp fishery, reconstructed
#'
#' Twelve years of a simulated fishery for pandalid shrimp, on which Fox (1975) tested his methods.
#' Its true `msy` is 5.60, `cpue_max` 17.96 and `q` 1, and a shape of 0.6 describes it best.
#'
#' The series is **reconstructed**, as the paper only plots it. Effort comes from inverting the
#' moving averages of its Table 3, and CPUE from that table's equilibrium efforts and the true
#' curve. Fits therefore come close to the paper's but do not equal them.
#'
#' @format A data frame with 12 rows, in the simulation's arbitrary units.
#' \describe{
#'   \item{year}{From 1. There was no fishing before.}
#'   \item{catch}{Effort times CPUE.}
#'   \item{effort}{Equal to F.}
#'   \item{cpue}{Catch per unit effort; in year 1, that of the unfished stock.}
#' }
#' @source Reconstructed from Fox, W. W. (1975). Fishery Bulletin 73:23, Table 3.
#' @examples
#' fit_equilibrium(shrimp, "estimate", span = 4, before = "zero", errors = "additive")
"shrimp"

#' Growth of Pacific hake
#'
#' Mean length at age, by sex. Each row is a mean of many fish, so a fit's errors describe the means
#' and not individuals.
#'
#' @format A data frame with 24 rows.
#' \describe{
#'   \item{age}{Years.}
#'   \item{length}{Mean length, centimetres.}
#'   \item{sex}{`"F"` or `"M"`.}
#' }
#' @source Kimura (1980). Fishery Bulletin 77:765, by way of the fishmethods package.
#' @examples
#' fit_growth(subset(hake_growth, sex == "F"))
"hake_growth"

#' Skeena River sockeye salmon
#'
#' Spawners and the recruits that they produced, for the broods of 1940 to 1967. The brood of 1951
#' lies far below the rest, and weighs heavily on a fit with lognormal errors. The data cannot rule
#' out recruits in proportion to spawners, so a fit warns that its peak is not determined.
#'
#' @format A data frame with 28 rows.
#' \describe{
#'   \item{year}{Year of spawning.}
#'   \item{spawners}{Thousands of fish.}
#'   \item{recruits}{Thousands of fish.}
#' }
#' @source Carroll and Ruppert (1988), by way of the FSAdata package.
#' @examples
#' fit_recruitment(skeena_sockeye)
"skeena_sockeye"
