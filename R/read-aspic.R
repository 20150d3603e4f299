#' Read and run an ASPIC input file
#'
#' `read_aspic()` reads the file. `fit_aspic()` runs it as written, through [fit_production()] with
#' continuous dynamics and one `sigma_obs`.
#'
#' Every shape, conditioning, objective and series type is supported, with weights, fixed
#' parameters, bounds and the penalty on B1 > K. `deviance()` is ASPIC's objective, with the series'
#' weights scaled to average 1.
#'
#' * `FIT` gives the fit. `GENGRID` gives the best shape of its grid, and all of them as `grid`.
#'   A bounds multiple on line 3 replaces the bounds on MSY and K, as in ASPIC.
#' * `IRF` gives each series a weight inverse to its variance, as iterating would.
#' * `BOT` also runs a residual bootstrap from the file's seed. The fit's intervals are then its
#'   bias-corrected ones, and the element `bootstrap` is that of [bootstrap_fit()]. `update()`
#'   gives a fit without one.
#'
#' @section Differences from ASPIC:
#' The search is global, so starting guesses, restarts and tolerances are not used. In ASPIC 5, `q`
#' has no bounds. The generalised model is solved exactly, whatever the steps in a year. F may reach
#' 10, and a fit whose F exceeds the file's maximum warns. Unless the file bounds it, an estimated
#' B1/K runs from 0.01 to 10. A bootstrap trial that reaches a bound is kept there, where ASPIC
#' replaces it and so narrows its intervals.
#'
#' @section ASPIC 7:
#' No manual or original file of version 7 was to hand. Its format is inferred from two programs
#' that write it, so whatever they do not show is refused with its line: `MAP`, `FOX`, and any other
#' word or field. The bounds on B1/K, Fmsy and `q` are honoured. The bounds multiple after `pos` and
#' the width of intervals are not used.
#'
#' The tests check that `LOGISTIC` and `GENFIT` files give the fits of the same problems in ASPIC
#' 5's format. Files from SPiCT 1.3.9's `write.aspic()` were also run. No result was compared with
#' ASPIC 7 itself. Two readings are presumptions, and a message says when either matters: that the
#' third number after `q` is its series' weight, and that `MLE` means lognormal errors with the
#' file's CVs. `deviance()` is then a sum of squares, and not ASPIC's objective.
#'
#' @param path An input file of ASPIC 5 or 7; for `fit_aspic()`, also what `read_aspic()` returned.
#' @param ... Must be empty.
#' @param encoding As for [read_stock()].
#' @param bootstrap The number of trials, in place of the file's mode and number; 0 for none.
#' @return `read_aspic()` gives a list of the `title`, `mode`, `shape`, `conditioning`, `objective`
#'   and other settings; a data frame of the `series`; and the `data`, in which each series has a
#'   column under its title. `fit_aspic()` gives a fit.
#' @references Prager, M. H. User's manual for ASPIC, version 5. NOAA Beaufort Laboratory.
#' @examples
#' path <- system.file("extdata", "albacore.inp", package = "surplus")
#' read_aspic(path)
#' fit <- fit_aspic(path, bootstrap = 0)
#' deviance(fit)
#' @export
read_aspic <- function(path, ..., encoding = NULL) {
  check_dots_empty(...)
  check_label(encoding, "encoding")
  lines <- clean_cells(read_text(check_readable(path), encoding)$lines)
  is_7 <- is_aspic_7(lines)
  reader <- aspic_reader(lines, basename(path), has_comments = is_7)
  input <- if (is_7) aspic_7_settings(reader) else c(aspic_model(reader), aspic_parameters(reader))
  blocks <- list()
  for (i in seq_len(nrow(input$series))) {
    blocks[[i]] <- aspic_block(reader, input, if (i > 1L) blocks[[1L]]$year)
  }
  reader$check_end()
  titles <- vapply(blocks, `[[`, character(1), "title")
  titles[titles == ""] <- paste("series", which(titles == ""))
  # A title must not be taken for another kind of column.
  is_taken <- grepl(
    "^(year|catch|effort|se|cv|mean)$|^(se|cv|timing|effort|weight)_", tolower(titles)
  )
  titles[is_taken] <- paste("series", titles[is_taken])
  input$series <- cbind(
    name = make.unique(titles, " "), type = vapply(blocks, `[[`, character(1), "type"), input$series
  )
  if (!any(input$series$type %in% c("CC", "CE"))) {
    abort_input("{.file {path}} has no series of type CC or CE, so it has no catch.")
  }
  input$data <- aspic_data(blocks, input)
  if (is_7) for (note in describe_aspic_7_guesses(input)) message(note)
  structure(c(input, format = fit_format), class = "surplus_aspic")
}

aspic_choice <- function(reader, word, what, choices) {
  if (!isTRUE(word %in% choices)) {
    reader$fail(paste0(what, " must be one of ", toString(choices), "."))
  }
  word
}

# Lines 1 to 11.
aspic_model <- function(reader) {
  mode <- reader$words("the program mode")[1L]
  input <- list(mode = aspic_choice(reader, mode, "the program mode", c("FIT", "BOT", "IRF")))
  input$title <- sub("^[*]", "", aspic_text(reader$line("the title")))
  words <- reader$words("the model")
  input$shape <- aspic_choice(
    reader, words[1L], "the shape", c("LOGISTIC", "FOX", "GENFIT", "GENGRID")
  )
  input$conditioning <- aspic_choice(reader, words[2L], "the conditioning", c("YLD", "EFT"))
  input$objective <- aspic_choice(reader, words[3L], "the objective", c("SSE", "WTDSSE", "LAV"))
  input$shape_control <- phi <- fortran_numbers(words[-(1:3)])[1:4]
  is_valid <- phi[1L] > 0 & phi[1L] <= phi[2L] & phi[2L] < 100 & phi[3L] >= 0 &
    (input$shape == "GENFIT" | phi[1L] == phi[2L] | phi[3L] >= 0.1)
  if (startsWith(input$shape, "GEN") && !isTRUE(is_valid)) {
    reader$fail("expected the lowest and highest 100 Bmsy/K, from 1 to 99, and a start or step.")
  }
  if (input$shape != "LOGISTIC" && isTRUE(phi[4L] != 0 && phi[4L] <= 1.1)) {
    reader$fail("the bounds multiple must be 0, or above 1.1.")
  }
  reader$numbers("the verbosity")
  input$trials <- reader$numbers("the number of bootstrap trials", 1L, \(x) x >= 0 & x == round(x))
  reader$numbers("the Monte Carlo search")
  for (what in c("simplex", "restart", "F")) reader$numbers(paste("the", what, "tolerance"))
  input$highest_f <- reader$numbers("the maximum F", 1L, function(x) x > 0)
  input$penalty <- reader$numbers("the weight of the penalty", 1L, function(x) x >= 0)
  input
}

# Lines 12 to 22.
aspic_parameters <- function(reader) {
  is_count <- function(what) function(x) x %in% seq_len(size_limits[[what]])
  is_positive <- function(x) x > 0
  count <- reader$numbers("the number of series", 1L, is_count("indices"))
  weight <- reader$numbers("the series' weights", count, \(x) x >= 0 & any(x > 0), may_wrap = TRUE)
  guess <- vapply(c(initial = "B1/K", msy = "MSY", K = "K"), function(what) {
    reader$numbers(paste("the starting guess of", what), 1L, is_positive)
  }, numeric(1))
  q <- reader$numbers("the starting guesses of q", count, may_wrap = TRUE)
  is_estimated <- 1 == reader$numbers(
    "the flags, each 0 or 1, and 1 for any q that is not above 0", count + 3L,
    function(x) x %in% 0:1 & (x == 1 | c(guess, q) >= 0),
    may_wrap = TRUE
  )
  bounds <- Map(function(what, is_used) {
    reader$numbers(paste("the bounds of", what), 2L, \(x) !is_used | (x >= 0 & x[1L] < x[2L]))
  }, c(msy = "MSY", K = "K"), is_estimated[2:3])
  list(
    guess = guess, fixed = as.list(guess[!is_estimated[1:3]]), bounds = bounds[is_estimated[2:3]],
    seed = reader$numbers("the random seed") %/% 1 %% .Machine$integer.max,
    years = reader$numbers("the number of years", 1L, is_count("years")),
    series = new_table(weight = weight, q = q, estimates_q = is_estimated[-(1:3)])
  )
}

aspic_block <- function(reader, input, years) {
  title <- aspic_text(reader$line("a series' title"))
  if (length(fortran_numbers(strsplit(title, " ")[[1L]])) > 1L) {
    reader$fail("expected a series' title. There are more years of data than the file says.")
  }
  types <- c("CC", "CE", "I0", "I1", "I2", "B0", "B1", "B2")
  type <- aspic_choice(reader, reader$words("a series' type")[1L], "the series' type", types)
  columns <- c("year", "value", "yield", "weight", "cv")
  fields <- columns[c(TRUE, TRUE, startsWith(type, "C"), input$objective == c("WTDSSE", "MLE"))]
  rows <- matrix(1, input$years, length(columns), dimnames = list(NULL, columns))
  for (i in seq_len(input$years)) {
    what <- sprintf("row %d of %d of \"%s\" (%s)", i, input$years, title, toString(fields))
    rows[i, fields] <- if (is.null(input[["version"]])) {
      reader$numbers(what, length(fields))
    } else {
      aspic_values(reader, aspic_record(reader, what, length(fields)), what)
    }
    if (rows[i, "value"] > 0 && (rows[i, "cv"] <= 0 || rows[i, "cv"] > 5)) {
      reader$fail("a value needs a CV above 0 and at most 5.")
    }
    expected <- years[i] %||% (round(rows[1L, "year"]) + i - 1)
    if (rows[i, "year"] != expected || abs(expected) > 1e6) {
      reader$fail(paste0("expected the year ", expected, "."))
    }
    fault <- aspic_fault(type, input$conditioning, rows[i, "value"], rows[i, "yield"])
    if (length(fault)) reader$fail(fault)
  }
  rows[, -1L][rows[, -1L] < 0] <- NA
  c(list(title = title, type = type), as.data.frame(rows))
}

# Table 3 of the manual: the zeros and missing values at which ASPIC stops.
aspic_fault <- function(type, conditioning, value, yield) {
  is_zero_cpue <- if (type == "CE") value > 0 && yield == 0 else value == 0
  if (is_zero_cpue) {
    "an index of 0 is not allowed. Use a negative number for a missing one."
  } else if (!startsWith(type, "C")) {
    NULL
  } else if (type == "CE" && value == 0 && yield > 0) {
    "there is a yield with no effort."
  } else if (conditioning == "YLD") {
    if (yield < 0) "a missing yield is not allowed when conditioning on yield."
  } else if (value < 0 || (type == "CC" && yield < 0)) {
    "a missing effort, or CPUE or yield to give it, is not allowed when conditioning on effort."
  }
}

aspic_data <- function(blocks, input) {
  data <- new_table(year = as.integer(blocks[[1L]]$year), catch = numeric(input$years))
  is_fleet <- startsWith(input$series$type, "C")
  yields <- matrix(unlist(lapply(blocks[is_fleet], `[[`, "yield")), input$years)
  check_no_subtotal(yields, input$series$name[is_fleet])
  for (i in seq_along(blocks)) {
    block <- blocks[[i]]
    name <- input$series$name[i]
    index <- block$value
    if (startsWith(block$type, "C")) {
      effort <- if (block$type == "CE") block$value else block$yield / block$value
      yield <- replace(block$yield, which(effort == 0), 0)
      data$catch <- data$catch + yield
      if (block$type == "CE") index <- yield / effort
      # A year without fishing is no observation.
      index[which(yield == 0)] <- NA
      if (input$conditioning == "EFT") data[[paste0("effort_", name)]] <- effort
    }
    data[[name]] <- replace(index, !(block$weight > 0) %in% TRUE, NA)
    if (input$objective == "WTDSSE") data[[paste0("weight_", name)]] <- block$weight
    if (input$objective == "MLE") data[[paste0("se_", name)]] <- sdlog_of_cv(block$cv)
  }
  data
}

#' @export
print.surplus_aspic <- function(x, ...) {
  print_wrapped(c(
    paste("ASPIC", check_format(x)[["version"]] %||% 5L, "input:", x$title),
    paste0(
      paste(x$mode, x$shape, x$conditioning, x$objective), "; ", format_years(x$data$year), "."
    ),
    describe_restrictions(x)
  ))
  print_table(cbind(x$series, values = as.integer(colSums(!is.na(x$data[x$series$name])))))
  invisible(x)
}
