test_that("an interrupt waits for the progress bar, which then closes cleanly", {
  skip_on_os("windows")
  withr::local_options(cli.progress_show_after = 0)
  has_drawn <- FALSE
  interrupt_drawing <- function(message) {
    if (!has_drawn) {
      tools::pskill(Sys.getpid(), tools::SIGINT)
      for (i in seq_len(1e6)) i
      has_drawn <<- TRUE
    }
    invokeRestart("muffleMessage")
  }
  work <- function() {
    report <- progress_reporter("Working")
    for (step in 1:100) {
      report(step / 100)
      Sys.sleep(0.05)
    }
  }
  outcome <- tryCatch(
    withCallingHandlers(work(), cliMessage = interrupt_drawing),
    interrupt = function(condition) "interrupted"
  )
  expect_equal(outcome, "interrupted")
  expect_true(has_drawn)
  expect_equal(cli::cli_progress_num(), 0)
})

test_that("work that overruns its plan does not break the bar", {
  withr::local_options(cli.progress_show_after = 0)
  overrun <- function() {
    report <- progress_reporter("Searching")
    report(1.4)
    # cli draws on a timer, which a forked process lacks.
    cli::cli_progress_update(id = environment(report)$bar, inc = 0, force = TRUE)
  }
  expect_match(tryCatch(overrun(), cliMessage = conditionMessage), "Searching")
})

test_that("work that will take minutes says so, once", {
  report <- progress_reporter("Refitting")
  expect_silent(report(0.001))
  environment(report)$started <- proc.time()[[3]] - 10
  expect_silent(report(0.5))
  expect_message(report(0.04), "Refitting may take 5 minutes")
  expect_silent(report(0.05))
})
