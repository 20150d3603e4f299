expect_fit_for_plenary <- function(page) {
  code <- all_matches(
    visible_text(page), "\\b(\\w+_\\w+|conf[.]\\w+|std[.]error|msy|[bf]msy)\\b|\\w+\\(\\)"
  )
  testthat::expect_equal(setdiff(code, c("x86_64", "Linux_gnu")), character())
  for (kind in list(c("Table", "<table>"), c("Figure", "<img "))) {
    numbers <- all_matches(page, paste0("(?<=class=\"label\">", kind[1], " )[0-9]+"))
    testthat::expect_equal(as.integer(numbers), seq_along(all_matches(page, kind[2])))
  }
  testthat::expect_true(all(nchar(all_matches(page, "(?<=<img alt=\")[^\"]*")) > 12))
}

page_one <- function(page) visible_text(sub("(?s)</section>.*", "", page, perl = TRUE))

own_headings <- suppressMessages(as_stock(stats::setNames(
  swordfish, c("Year", "Landings (t)", "Japan CPUE 1976-93", "=Japan CPUE 1994-2015")
)))

test_that("page one has the status, the advice and the units, in the user's words", {
  skip_if_quick()
  withr::local_seed(1)
  assessment <- quietly(assess(own_headings, chains = 2, draws = 200))
  page <- report_page(
    assessment,
    peels = 2, years = 3, interim = 31000, limit = 0.4, is_drawn = TRUE
  )
  expect_fit_for_plenary(page)
  first <- page_one(page)
  chances <- kobe_probabilities(assessment)
  expect_match(
    first, sprintf("below Bmsy is %.0f%%", 100 * sum(chances$probability[chances$overfished]))
  )
  advice <- as.data.frame(catch_advice(assessment, interim = 31000))
  expect_match(
    first, paste(
      "ICES rule gives a catch of", format_number(signif(advice$catch[1], 3)), "t for 2017"
    )
  )
  expect_match(first, "What the answer rests on.*Japan CPUE 1976-93")
  summary <- report_csv(page, 1)
  rownames(summary) <- summary$Quantity
  expect_equal(summary["Catch (t), 2015", "Estimate"], swordfish$catch[66])
  expect_equal(summary["Mean catch (t), 2011-2015", "Estimate"], mean(swordfish$catch[62:66]))
  expect_equal(summary["B/Bmsy, 2015", "Upper"], course(assessment, "b_bmsy", "upper")[66])
  expect_equal(report_csv(page, 2)[["Catch (t)"]], advice$catch)
  expect_match(page, "Probability of B/Bmsy &lt; 0.4")
  results <- all_matches(page, "(?<=<tr class=\")(fail|warn)|Checks that pass")
  expect_equal(results[length(results)], "Checks that pass")
})

test_that("a CSV file keeps numbers whole, and text as text", {
  table <- data.frame(
    `=a` = c("=1+1", " @x", "say \"hi\", twice", "-", NA), b = c(-pi, 1e-20, NA, 1, 2),
    check.names = FALSE
  )
  saved <- report_csv(paste(html_table(table, "Any"), collapse = ""), 1)
  expect_equal(names(saved), c("'=a", "b"))
  expect_equal(saved[[1]], c("'=1+1", "' @x", "say \"hi\", twice", "'-", ""))
  expect_equal(saved$b, table$b, tolerance = 1e-14)
})

test_that("a fit that fails gives no verdict, MSY or catch option on page one", {
  page <- report_page(
    quietly(fit_production(transform(albacore, cpue = rev(cpue)))), peels = 1, years = 1
  )
  expect_fit_for_plenary(page)
  expect_match(page, "class=\"alarm banner\">NOT RELIABLE")
  expect_match(page_one(page), "do not determine the status.*MSY unknown.*Bmsy unknown")
  expect_no_match(page_one(page), "likely|gives a catch|MSY\\) of|Catch options|percentages")

  rising <- data.frame(year = 1:15, catch = seq(100, 380, 20) * exp(sin(1:15) / 20), effort = 10:24)
  first <- page_one(report_page(quietly(fit_equilibrium(rising))))
  expect_match(first, "do not determine the maximum sustainable yield")
  expect_no_match(first, "estimated at|Effort at MSY")
})

test_that("page one has the findings that could change the answer, without their remedies", {
  checks <- data.frame(
    check = c("residual_runs", "rho_b_bmsy", "shape", "leave_one_out", "status_intervals", "rhat"),
    status = c("warn", "warn", "pass", "warn", "fail", "warn"),
    finding = c("Runs.", "Too high by 0.3.", "", "It changes.", "Too wide.", ""), remedy = "Look."
  )
  expect_equal(gravest_findings(checks), c("Too wide.", "It changes.", "Too high by 0.3."))
  checks$finding[5] <- paste0(strrep("Long ", 100), "finding.")
  expect_length(gravest_findings(checks), 1)
})

test_that("page one names each prior that counts, the status's too", {
  priors <- list(r = prior_lognormal(0.3, 0.4), depletion_1985 = prior_lognormal(0.4, 0.25))
  fit <- quietly(fit_state_space(albacore[c("year", "catch")], indices = "none", priors = priors))
  grounds <- paste(fit_grounds(fit), collapse = " ")
  expect_match(grounds, "priors on r, B/K in 1985")
  expect_no_match(grounds, "catchability")
  fixed_shape <- fit_spict(albacore_list(phases = list(logn = -1), dteuler = 1 / 2))
  expect_no_match(paste(fit_grounds(fixed_shape), collapse = " "), "priors on Shape")
})

test_that("projections begin with the advice, and include no catch and the last one", {
  fit <- fit_spict(albacore_list(
    phases = list(logn = -1), dteuler = 1 / 2, maninterval = c(1992, 1993)
  ))
  advice <- catch_advice(fit)
  expect_match(advice$description, "In 1990 and 1991, F stays", all = FALSE)
  matrix <- withr::with_seed(1, report_strategies(fit, advice, list(years = 1)))
  expect_equal(unique(matrix$year), 1992)
  expect_true(all(c(0, signif(advice$last_catch, 3)) %in% matrix$catch))
})

test_that("times within a year are months, and amounts keep their whole units", {
  expect_equal(
    in_field_words(NULL, format_time(c(2020.08, 2022.94, 2021))), c("Feb 2020", "Dec 2022", "2021")
  )
  expect_equal(time_label(2000 + 1:11 / 12), paste(month.abb[-1], 2000))
  amounts <- sapply(c(454.979, 32129.4, 0.01234), recorded_amount, NULL)
  expect_equal(amounts, c("455", "32,129", "0.0123"))
})

test_that("code names become words, but the user's names stay as typed", {
  found <- list(fit = verdict(0, warns = TRUE, advice = c(
    toString(c(said_quantities(c("b_bmsy", "q_cpue_x")), said_series(c("r_low", "cpue_x")))),
    "Look.", see_also("profile")
  )))
  table <- check_table_of(found, c(cpue_x = "Line \\1"))
  expect_equal(table$advice, "b_bmsy, q_cpue_x, r_low, cpue_x Look. See profile().")
  expect_equal(table$finding, "B/Bmsy, Catchability of Line \\1, r_low, Line \\1")
  expect_equal(table$remedy, "Look.")
  page <- report_page(fit_production(albacore), peels = 1, units = "t_ww")
  expect_match(visible_text(page), "was 25.3 t_ww, against")
})

test_that("likelihood is put in words at its thresholds", {
  words <- sapply(c(0.05, 0.2, 0.5, 0.7, 0.95), chance_in_words, "so")
  expect_equal(
    words, c(
      "very likely not so", "likely not so", "about as likely as not to be so", "likely so",
      "very likely so"
    )
  )
})

test_that("a posterior's quick diagnostics are those of a fit with its priors", {
  withr::local_seed(1)
  fit <- fit_state_space(albacore)
  posterior <- quietly(sample_posterior(fit, 2, 50))
  direct <- update(fit, priors = posterior$fit$settings$priors)
  expect_equal(
    retrospective(as_mode(posterior), 2)$rho, retrospective(direct, 2)$rho, tolerance = 1e-4
  )
})

test_that("a posterior's mode feels priors that are flat in q, or else is not used", {
  withr::local_seed(1)
  fit <- fit_state_space(with_indices(8), shared = "sigma_obs")
  posterior <- quietly(sample_posterior(fit, 2, 1000, priors = list(q = prior_uniform(0, 1000))))
  mode <- mode_to_refit(posterior, NULL)
  # K is skewed, and long runs put its mode at 0.894 of its median.
  expect_within(point(mode, "K"), 0.894 * point(posterior, "K"), 0.04)
  blind <- update(fit, priors = posterior$fit$settings$priors)
  expect_gt(point(blind, "K") / point(posterior, "K"), 1.2)

  # The loop assesses with the same priors.
  first_limit <- function(x) {
    found <- seeded_loop(fit, rule_hockey_stick(), x, 1, 1)
    found$table$catch * (1 + found$gaps$unscaled) / (1 + found$gaps$first)
  }
  expect_equal(
    first_limit(posterior), first_limit(update(fit, priors = mode$settings$priors)),
    tolerance = 1e-5
  )

  posterior$values <- posterior$values + 0.5
  expect_null(mode_to_refit(posterior, NULL))
  expect_s3_class(mode_to_refit(posterior, FALSE), "surplus_fit")
})

test_that("an ensemble has a report", {
  skip_if_quick()
  withr::local_seed(1)
  both <- ensemble(
    Schaefer = fit_state_space(own_headings), Fox = fit_state_space(own_headings, "fox"),
    weights = c(1, 3), draws = 500
  )
  page <- report_page(both, years = 2, catch = 3e4, is_drawn = TRUE)
  expect_fit_for_plenary(page)
  expect_match(page_one(page), "Schaefer \\(25%\\) and Fox \\(75%\\)")
  expect_equal(report_csv(page, 1)$Estimate[3], point(both, "msy"))
  expect_match(visible_text(page), "B/Bmsy, 2016 F/Fmsy, 2015.* Fox Fox production model")
  expect_refusal(write_report(both, tempfile(), peels = 2), "no use in this kind")
})

test_that("an equilibrium fit's report has its equation, and the economics", {
  skip_if_quick()
  fit <- quietly(fit_equilibrium(yellowfin))
  page <- report_page(
    fit,
    units = c(catch = "1000 lb", effort = "days"), price = 1, cost = 3, is_drawn = TRUE
  )
  expect_fit_for_plenary(page)
  expect_match(
    page_one(page), "198,000 \\(1000 lb\\), with an effort of 34,600 days.*Profit is greatest"
  )
  terms <- as.numeric(all_matches(visible_text(page), "(?<=Here a = | and b = )[0-9.e-]*[0-9]"))
  expect_within(terms[1]^2 / (4 * terms[2]), point(fit, "msy"), 1e-3)
  others <- quietly(list(
    fit_equilibrium(yellowfin[c("catch", "effort")], "fox", averaging = "none"),
    fit_equilibrium(yellowfin, 0),
    fit_density_dependent(yellowfin, beta = 0.4), withr::with_seed(1, bootstrap_fit(fit, 20))
  ))
  for (x in others) expect_fit_for_plenary(report_page(x))
})

test_that("an evaluation and a tuning have reports", {
  skip_on_cran()
  fit <- fit_state_space(own_headings)
  found <- seeded_loop(list(`<b>` = fit, other = fit), list(`=A1` = rule_ices(), 3e4), fit, 6, 10)
  page <- report_page(found, is_drawn = TRUE)
  expect_fit_for_plenary(page)
  expect_no_match(page, "<b>")
  saved <- report_csv(page, 1)
  expect_equal(saved[["Mean catch (t)"]], found$table$catch)
  expect_equal(saved$Rule[1], "'=A1")
  tuned <- withr::with_seed(
    1, tune_rule(fit, rule_constant, c(2e4, 6e4), years = 3, replicates = 10)
  )
  expect_match(
    visible_text(report_page(tuned)), "just gives a chance of Kobe green"
  )
  expect_match(autoplot(tuned)$labels$caption, "chance of Kobe green")
})
