# Runs the sampler until its draws can be trusted, for results that nobody should have to rerun.

# As sample_model(), but the chains warm up together. While they disagree their length is doubled,
# up to `plan$most_spacing` times the draws that are kept.
sample_model <- function(model, plan, max_depth = 10L) {
  mode <- search_model(model, "estimates") %||% abort_no_stock(model)
  targets <- plan$target_acceptance
  chains <- engine_warm_up(model$setup, c(mode[c("points", "states", "converged")], list(
    seeds = floor(stats::runif(plan$chains) * 2^32), threads = plan$threads, warmup = plan$warmup,
    target_acceptance = targets[1L], max_depth = max_depth
  )), progress_reporter("Warming up")) %||% abort_no_start()
  attempt <- spacing <- 1L
  retuning <- 0L
  kept <- NULL
  repeat {
    draws <- if (is.null(kept)) plan$draws else plan$draws %/% 2L
    share <- if (attempt == length(targets)) 1 else most_divergent
    found <- engine_draw(chains, list(
      draws = draws, spacing = spacing, retuning = retuning, target_acceptance = targets[attempt],
      most_divergences = as.integer(share * plan$chains * draws * spacing)
    ), progress_reporter("Sampling"))
    retuning <- if (found$is_whole) 0L else 50L
    if (!found$is_whole) {
      attempt <- attempt + 1L
      kept <- NULL
      spacing <- 1L
      next
    }
    kept <- with_later_draws(kept, found, plan$chains)
    if (spacing >= (plan$most_spacing %||% 1) || has_settled(kept$outputs, model, plan$chains)) break
    spacing <- 2L * spacing
  }
  sampler <- sampler_table(kept$diagnostics, plan)
  list(values = kept$outputs, sampler = sampler, mode = mode, attempts = attempt, gradients = found$gradients)
}

# Every other one of the `earlier` draws makes room for the later ones, chain by chain.
with_later_draws <- function(earlier, later, chains) {
  if (is.null(earlier)) {
    return(later)
  }
  rows <- matrix(seq_len(nrow(earlier$outputs)), ncol = chains)
  added <- matrix(length(rows) + seq_len(nrow(later$outputs)), ncol = chains)
  rows <- rbind(rows[rev(seq(nrow(rows), 1L, by = -2L)), , drop = FALSE], added)
  lapply(c(outputs = "outputs", diagnostics = "diagnostics"), function(name) {
    rbind(earlier[[name]], later[[name]])[rows, , drop = FALSE]
  })
}

# Whether the draws would pass a posterior's checks of R-hat and effective size.
has_settled <- function(values, model, chains) {
  names <- c(coefficient_names(model), "msy", "b_bmsy", "f_fmsy")
  found <- chain_statistics(values, final_rows(model$outputs, names), chains)
  isTRUE(all(found$rhat < 1.01, found$ess_bulk >= 400, found$ess_tail >= 400))
}

# R-hat and the effective sizes of those `columns` that vary.
chain_statistics <- function(values, columns, chains) {
  columns <- columns[vapply(columns, function(i) isTRUE(stats::sd(values[, i]) > 1e-9), logical(1))]
  by_chain <- lapply(columns, function(column) matrix(values[, column], ncol = chains))
  # The package warns when it caps an effective size, which is no fault here.
  statistic <- function(of) suppressWarnings(vapply(by_chain, of, numeric(1)))
  new_table(
    column = columns, rhat = statistic(posterior::rhat), ess_bulk = statistic(posterior::ess_bulk),
    ess_tail = statistic(posterior::ess_tail)
  )
}
