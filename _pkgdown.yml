destination: .build/site
template:
  bootstrap: 5
  includes:
    # So that the articles' printouts fit without scrolling.
    in_header: "<style>pre code { font-size: 0.78rem; }</style>"
news:
  cran_dates: false
home:
  sidebar:
    structure: [start, license]
    components:
      start:
        title: Start here
        text: |
          - [Getting started](articles/surplus.html)
          - [Which fitter to use](reference/fitters.html)
          - [How often is it right?](articles/calibration.html)
          - [Glossary](reference/glossary.html)

articles:
  - title: Assess a stock
    navbar: Assess a stock
    contents: [surplus, calibration, sizes, gears, changing-stocks]
  - title: Give advice
    navbar: Give advice
    contents: [ices, tuna, closed-loop, clusters]
  - title: Look it up
    navbar: Look it up
    contents: [other-tools, models]
  - title: The papers, repeated
    navbar: The papers, repeated
    contents: [swordfish, yellowfin, shrimp, dynamic-pool]

reference:
  - title: Start here
    desc: Most work needs only these.
    contents: [read_stock, assess, check_fit, catch_advice, strategy_matrix, write_report]
  - title: Guides
    contents: [surplus-package, fitters, glossary]
  - title: Read a result
    contents:
      - reference_points
      - plot.surplus_fit
      - plot_kobe
      - define_status
      - prior_sensitivity
      - surplus_fit
      - tidy.surplus_fit
      - surplus_draws
      - predict.surplus_production
  - title: Review an assessment
    contents:
      [bridge, retrospective, hindcast, residual_tests, process_errors, leave_one_out, accept_check]
  - title: Give advice
    contents: [advice_sheet, project, rules, ices_rules, loop_rules]
  - title: Run a grid, or many stocks
    contents: [fit_many, surplus_many, compare_scenarios, logLik.surplus_posterior]
  - title: Test harvest rules
    contents: [evaluate_rules, operating_model, tune_rule]
  - title: Run another program's assessment
    contents: [from_spict, from_jabba, read_aspic]
  - title: Fit a model of your own
    contents:
      - fit_state_space
      - fit_age_structured
      - fit_production
      - priors
      - index_options
      - annual_options
      - continuous_model
      - continuous_options
      - sample_posterior
      - bootstrap_fit
      - profile.surplus_fit
  - title: Work with effort, and Fox's methods
    contents:
      - standardise_effort
      - fit_equilibrium
      - fit_transition
      - fit_density_dependent
      - predict.surplus_equilibrium
      - average_effort
      - catchability
      - variability
      - span_sensitivity
      - compare_estimators
  - title: Work with growth, mortality and recruitment
    contents:
      - length_mortality
      - total_mortality
      - fit_catch_curve
      - fit_growth
      - fit_recruitment
      - predict.surplus_relation
      - yield_per_recruit
      - isopleths
      - total_yield
      - age_structured_equilibrium
      - productivity
      - plot.surplus_pool
  - title: Simulate stocks
    contents:
      - production_curve
      - equilibrium_yield
      - predict.surplus_curve
      - plot.surplus_curve
      - mixing_stocks
      - fit_mixing
      - lagged_stock
      - equilibria
      - surplus_course
      - changing_fishery
  - title: Data sets
    contents:
      [swordfish, swordfish_life_history, yellowfin, albacore, shrimp, hake_growth, skeena_sockeye]
