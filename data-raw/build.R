# Turns each table in data-raw/ into a data set. R/data-sets.R gives their sources.
for (path in list.files("data-raw", pattern = "[.]csv$", full.names = TRUE)) {
  name <- gsub("-", "_", tools::file_path_sans_ext(basename(path)))
  table <- utils::read.csv(path)
  is_measure <- vapply(table, is.numeric, logical(1)) & names(table) != "year"
  table[is_measure] <- lapply(table[is_measure], as.double)

  target <- file.path("data", paste0(name, ".rda"))
  store <- new.env()
  if (file.exists(target)) load(target, store)
  # The bytes of a saved file depend on the version of R, so an unchanged table is left alone.
  if (!identical(store[[name]], table)) {
    store[[name]] <- table
    save(list = name, envir = store, file = target, compress = "bzip2", version = 2)
  }
}
