#!/usr/bin/env bash
# The linters on the files that differ from SINCE, by default the last commit, and beside them the
# tests that are not marked as slow.
set -euo pipefail

changed() {
  git diff --name-only --diff-filter=d "${SINCE:-HEAD}" -- "$@" ':!*RcppExports*'
  git ls-files --others --exclude-standard -- "$@"
}

lint() {
  changed '*.h' '*.cpp' | xargs -r clang-format --dry-run --Werror &&
    changed '*.R' '*.Rmd' | xargs -r Rscript tools/lint.R &&
    Rscript tools/layers.R &&
    changed 'src/*.h' 'src/*.cpp' | xargs -r bash tools/lint-cpp.sh
}

lint >.build/quick.log 2>&1 &
linters=$!
status=0
SURPLUS_QUICK=true Rscript tools/test.R || status=1
wait "$linters" || status=1
cat .build/quick.log
exit "$status"
