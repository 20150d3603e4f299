# Assesses the Indian Ocean swordfish, and saves its plots and a report in demo-output/.
library(surplus)

fit <- fit_production(swordfish)
print(fit)

dir.create("demo-output", showWarnings = FALSE)
for (type in c("overview", "index", "residuals", "biomass", "fishing", "production", "kobe")) {
  size <- if (type == "overview") c(10, 9) else c(6.5, 4.5)
  path <- file.path("demo-output", paste0("swordfish-", type, ".png"))
  ggplot2::ggsave(path, autoplot(fit, type), width = size[1], height = size[2], dpi = 110)
}
write_report(
  fit_state_space(swordfish), "demo-output/swordfish-report.html",
  title = "Indian Ocean swordfish", overwrite = TRUE
)
cat("\nThe plots, and the report of a state-space fit, are in demo-output/.\n")
