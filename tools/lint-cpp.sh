#!/usr/bin/env bash
# clang-tidy and clang's warnings on the C++ source, each as an error. build.mk has those of g++.
# Given files under src/, it reads only those and what they include.
set -euo pipefail

if grep -rnE '#include *[<"]R(cpp|internals|\.h|math)' src/core; then
  echo "The core must not include R's headers: it runs on threads." >&2
  exit 1
fi

if grep -rnE '#include "core/' src/core/{inference,numerics} | grep -vE '"core/(inference|numerics)/'; then
  echo "The engine must include no model." >&2
  exit 1
fi

flags=(-std=c++17 -DNDEBUG -Isrc)
while read -r folder; do flags+=(-isystem "$folder"); done < <(Rscript -e '
  writeLines(c(R.home("include"), file.path(find.package(c("Rcpp", "RcppEigen")), "include")))')
warnings=(-Wall -Wextra -Wpedantic -Wshadow -Werror)

# clang-tidy spends most of its time on the standard library's headers, so files are joined to read
# those once. Names in unnamed namespaces must therefore differ within a group. The analyser looks into
# included files only if the one that joins them has this name.
rm -rf .build/tidy && mkdir -p .build/tidy
join() {
  local name=$1
  shift
  find "$@" ! -name RcppExports.cpp | sort |
    sed 's|^src/\(.*\)|#include "\1"  // NOLINT(bugprone-suspicious-include)|' \
      >".build/tidy/UnifiedSource-$name.cpp"
}
if (($#)); then
  for file; do join "${file//\//-}" "$file"; done
else
  join bindings src -maxdepth 1 -name '*.cpp'
  join models src/core/models -name '*.cpp'
  join others src/core -not -path 'src/core/models/*' -name '*.cpp'
fi

# SURPLUS_ANALYSIS=deep follows longer paths, and takes about ten minutes more.
analysis=(-Xclang -analyzer-config -Xclang "mode=${SURPLUS_ANALYSIS:-shallow}")
printf '%s\n' .build/tidy/*.cpp |
  xargs -P3 -I{} clang-tidy --quiet {} -- "${flags[@]}" "${warnings[@]}" "${analysis[@]}"
