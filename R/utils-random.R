# Randomness that leaves the user's stream as it was.

with_seed <- function(seed, code, kind = NULL) {
  if (is.null(seed)) {
    return(code)
  }
  check_number(seed, "seed", whole = TRUE)
  saved <- globalenv()$.Random.seed
  on.exit(
    if (is.null(saved)) {
      rm(".Random.seed", envir = globalenv())
    } else {
      rlang::env_poke(globalenv(), ".Random.seed", saved)
    }
  )
  set.seed(seed, kind)
  code
}
