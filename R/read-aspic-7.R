# The settings of an ASPIC 7 file. Its series are read as ASPIC 5's are.
#
# The format is inferred from programs that write it, so a record must have just the fields that
# they write.

is_aspic_7 <- function(lines) {
  first <- lines[nzchar(lines) & !startsWith(lines, "#")][1L]
  isTRUE(grepl("^ASPIC-V", first, ignore.case = TRUE))
}

# The words of the next record, of which there must be one of these `counts`.
aspic_record <- function(reader, what, counts) {
  words <- reader$words(what)
  if (!length(words) %in% counts) {
    reader$fail(sprintf(
      "expected %s, in %s field%s.", what, paste(unique(range(counts)), collapse = " to "),
      if (max(counts) > 1L) "s" else ""
    ))
  }
  words
}

aspic_values <- function(reader, words, what, is_valid = function(x) TRUE) {
  values <- fortran_numbers(words)
  if (length(values) != length(words) || !all(is_valid(values))) {
    reader$fail(paste0("this is not valid for ", what, "."))
  }
  values
}

aspic_7_settings <- function(reader) {
  numbers <- function(what, count, ...) {
    aspic_values(reader, aspic_record(reader, what, count), what, ...)
  }
  if (aspic_record(reader, "the version", 1L) != "ASPIC-V7") {
    reader$fail("only ASPIC 5 and ASPIC-V7 files are read.")
  }
  input <- c(
    list(version = 7L, title = aspic_text(reader$line("the title"))), aspic_7_model(reader)
  )
  sizes <- numbers("the numbers of years and of series", 2L, function(x) {
    x == round(x) & x >= 1 & x <= size_limits[c("years", "indices")]
  })
  numbers("the Monte Carlo mode and its trials", 2L, function(x) x[1L] %in% 0:2)
  numbers("the three tolerances", 3L)
  input$highest_f <- numbers("the largest F, the restarts and the steps", 2:3, \(x) x[1L] > 0)[1L]
  input$seed <- numbers("the random seed", 1L) %/% 1 %% .Machine$integer.max
  input$years <- sizes[1L]
  c(input, aspic_7_parameters(reader, sizes[2L], input$shape))
}

aspic_7_model <- function(reader) {
  words <- aspic_record(reader, "the mode, the verbosity, and any trials and interval", 2:4)
  mode <- aspic_choice(reader, words[1L], "the program mode", c("FIT", "BOT"))
  trials <- aspic_values(reader, words[-1L], "the verbosity, trials or interval", \(x) x >= 0)[2L]
  if (mode == "BOT" && !trials %in% 2:2999) reader$fail("BOT needs from 2 to 2999 trials.")
  words <- aspic_record(reader, "the shape, the conditioning and the objective", 3L)
  if (words[1L] == "FOX") {
    reader$fail("ASPIC 7's word for Fox's model is not known. Use GENFIT, with pos fixed at 36.79.")
  }
  if (words[3L] == "MAP") {
    reader$fail("how ASPIC 7 writes the priors of MAP is not known. Use MLE, and update() the fit.")
  }
  list(
    mode = mode, trials = trials %|% 0,
    shape = aspic_choice(reader, words[1L], "the shape", c("LOGISTIC", "GENFIT")),
    conditioning = aspic_choice(reader, words[2L], "the conditioning", c("YLD", "EFT")),
    objective = aspic_choice(reader, words[3L], "the objective", c("SSE", "LAV", "MLE"))
  )
}

# A record of a name, a guess and a flag, then the other `fields`.
aspic_7_parameter <- function(reader, name, fields = c("lower", "upper")) {
  fields <- c("guess", "flag", fields)
  words <- aspic_record(reader, paste0(name, " (", toString(fields), ")"), length(fields) + 1L)
  is_word <- fields == "penalty"
  if (words[1L] != toupper(name) || any(words[-1L][is_word] != "PENALTY")) {
    reader$fail(paste0("expected ", name, ", then ", toString(fields), "."))
  }
  values <- as.list(aspic_values(reader, words[-1L][!is_word], name, function(x) x >= 0))
  names(values) <- fields[!is_word]
  if (!values$flag %in% 0:1) reader$fail("the flag must be 1 to estimate, or 0 to fix.")
  if (values$flag == 0 && values$guess == 0) reader$fail("a fixed value must be above 0.")
  if (values$flag == 1 && values$lower >= values$upper) {
    reader$fail("the lower bound must be below the upper.")
  }
  values
}

aspic_7_parameters <- function(reader, count, shape) {
  curve <- list(
    initial = aspic_7_parameter(reader, "B1K", c("lower", "upper", "penalty", "weight")),
    msy = aspic_7_parameter(reader, "MSY"), fmsy = aspic_7_parameter(reader, "Fmsy")
  )
  q <- stack_tables(lapply(seq_len(count), function(i) {
    as_table(aspic_7_parameter(reader, "q", c("weight", "lower", "upper")))
  }))
  if (all(q$weight == 0)) reader$fail("every series has a weight of 0.")
  shape_control <- if (shape == "GENFIT") aspic_7_shape(reader) else rep(NA_real_, 4L)
  if (!identical(reader$words("the word DATA"), "DATA")) reader$fail("expected the word DATA.")
  is_estimated <- vapply(curve, function(own) own$flag == 1, logical(1))
  guess <- vapply(curve, `[[`, numeric(1), "guess")
  list(
    shape_control = shape_control, penalty = curve$initial$weight, guess = guess,
    fixed = as.list(guess[!is_estimated]),
    bounds = lapply(curve[is_estimated], function(own) c(own$lower, own$upper)),
    series = new_table(
      weight = q$weight, q = q$guess, estimates_q = q$flag == 1, q_lower = q$lower,
      q_upper = q$upper
    )
  )
}

# As ASPIC 5 has it: the lowest and highest 100 Bmsy/K, a start, and no bounds multiple.
aspic_7_shape <- function(reader) {
  pos <- aspic_7_parameter(reader, "pos", c("lower", "upper", "multiple"))
  range <- if (pos$flag == 1) c(pos$lower, pos$upper) else rep(pos$guess, 2L)
  if (any(range < 1 | range > 99)) reader$fail("pos is 100 Bmsy/K, and must be from 1 to 99.")
  c(range, pos$guess, 0)
}

describe_aspic_7_guesses <- function(input) {
  c(
    if (length(unique(input$series$weight)) > 1L) {
      "The third number after each q is taken as its series' weight."
    },
    if (input$objective == "MLE") {
      "MLE is taken as lognormal errors with the file's CVs, and no other error."
    }
  )
}
