# The continuous-time posterior rests on Laplace's approximation. This compares it with the exact
# sampler, run on every state of the same model.
source("bench/_timing.R")
source("bench/_continuous-stocks.R")
options(cli.progress_show_after = Inf)

compile_full_sampler <- function() {
  source <- normalizePath("src")
  core <- c(
    "numerics/sparse", "models/index_parameters",
    "inference/likelihood/state_factor",
    paste0("inference/model/", c("layout", "problem", "state_structure")),
    paste0("models/continuous/", c("data", "derivatives", "grid", "slopes", "starts"))
  )
  folder <- tempfile()
  dir.create(folder)
  file.copy(c("bench/full_sampling.cpp", file.path(source, "core", paste0(core, ".cpp"))), folder)
  home <- setwd(folder)
  on.exit(setwd(home))
  writeLines(c("CXX_STD = CXX17", sprintf("PKG_CPPFLAGS = -I\"%s\"", source)), "Makevars")
  system2(file.path(R.home("bin"), "R"), "CMD SHLIB -o full.so *.cpp", stdout = FALSE)
  .Call(getNativeSymbolInfo("full_sampling_kind", dyn.load("./full.so")))
}

compare <- function(label, inp, full_kind) {
  first <- c("initial", "initial_f")
  standard <- stats::setNames(rep(list(prior_lognormal(1, 1)), 2), first)
  fit <- suppressMessages(suppressWarnings(from_spict(inp, priors = standard)))
  models <- rep(list(surplus:::posterior_model(fit)), 2)
  models[[2]]$setup$model <- full_kind
  models[[2]]$setup$priors[first] <- NULL
  plan <- list(chains = 4, draws = 1000, warmup = 500, target_acceptance = 0.9, threads = 2)
  names <- c("msy", "b_bmsy", "f_fmsy")
  runs <- lapply(models, function(model) {
    seconds <- system.time(found <- surplus:::sample_model(model, plan))[["elapsed"]]
    values <- found$values[, surplus:::final_rows(fit$quantities, names)]
    list(
      quantiles = apply(values, 2, stats::quantile, c(0.025, 0.5, 0.975)),
      sd = apply(values, 2, stats::sd), seconds = seconds,
      divergent = mean(found$sampler$divergent),
      size = min(apply(values, 2, function(x) posterior::ess_bulk(matrix(x, ncol = 4))))
    )
  })
  gaps <- abs(runs[[1]]$quantiles - runs[[2]]$quantiles) / rep(runs[[2]]$sd, each = 3)
  cat(sprintf(
    "%s: medians within %.2f sd, 95%% limits within %.2f; spreads %.2f to %.2f of the full one's\n",
    label, max(gaps[2, ]), max(gaps[-2, ]), min(runs[[1]]$sd / runs[[2]]$sd),
    max(runs[[1]]$sd / runs[[2]]$sd)
  ))
  cat(sprintf(
    "  %s: %.0f s, %.0f effective draws, %.1f%% divergent\n", c("Laplace", "full"),
    sapply(runs, `[[`, "seconds"), sapply(runs, `[[`, "size"), 100 * sapply(runs, `[[`, "divergent")
  ), sep = "")
}

set.seed(1)
full_kind <- compile_full_sampler()
stocks <- list(
  Albacore = list(
    obsC = albacore$catch, timeC = 1967:1989, obsI = albacore$cpue, timeI = 1967:1989
  ),
  `Simulated stock` = simulated_spict_stock(1)
)
ray <- file.path(Sys.getenv("SURPLUS_OUTSIDE_DATA"), "spict", "rjh9a.dput")
if (file.exists(ray)) stocks$`Blonde ray` <- dget(ray)
for (label in names(stocks)) compare(label, stocks[[label]], full_kind)
