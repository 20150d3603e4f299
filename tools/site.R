# Renders the manual from the installed package, into .build/site.
# The package is in no public repository yet, so there is nothing to look up.
options(pkgdown.internet = FALSE)
site <- ".build/site"
unlink(site, recursive = TRUE)
pkgdown::build_site(install = FALSE, new_process = FALSE, preview = FALSE)

# The README links to the contributors' pages, which pkgdown does not look for in docs/.
dir.create(file.path(site, "docs"))
for (page in list.files("docs", "[.]md$")) {
  target <- file.path(normalizePath(site), "docs", sub("md$", "html", page))
  rmarkdown::pandoc_convert(
    normalizePath(file.path("docs", page)), "html5", "gfm", target,
    options = c("--standalone", "--metadata=pagetitle:surplus", "--variable=maxwidth:60em")
  )
  writeLines(gsub("(href=\"[a-z]+)[.]md", "\\1.html", readLines(target)), target)
}

# pkgdown before 2.1 leaves formulae to MathJax, which Debian's build cannot load. Browsers draw
# MathML themselves.
as_mathml <- function(formula) {
  format <- c("--from=html+tex_math_single_backslash+tex_math_dollars", "--mathml")
  paste(system2(rmarkdown::pandoc_exec(), format, input = formula, stdout = TRUE), collapse = " ")
}
not_prose <- r"{<(pre|code|script|math)\b.*?</\1>|<[^>]*>}"
formula <- r"{\\\(.*?\\\)|\\\[.*?\\\]|\$\$.*?\$\$}"
for (page in list.files(site, "[.]html$", full.names = TRUE, recursive = TRUE)) {
  html <- paste(readLines(page, encoding = "UTF-8"), collapse = "\n")
  found <- gregexpr(sprintf("(?s)(?:%s)(*SKIP)(*F)|%s", not_prose, formula), html, perl = TRUE)
  regmatches(html, found) <- list(vapply(regmatches(html, found)[[1]], as_mathml, character(1)))
  writeLines(html, page, useBytes = TRUE)
}
