# `write` fills a draft that then takes the file's place, so a failure leaves the old file whole.
replace_file <- function(path, write) {
  draft <- tempfile(".draft", dirname(path))
  on.exit(unlink(draft))
  is_written <- tryCatch(
    {
      write(draft)
      file.rename(draft, path)
    },
    warning = function(warning) FALSE
  )
  if (!is_written) abort_input("Could not write {.file {path}}.", i = "Check its folder's rights.")
}
