#!/usr/bin/env bash
# R CMD check --as-cran without the checks that need a network or LaTeX. A warning fails it.
set -euo pipefail

root=$PWD
rm -rf .build/check && mkdir -p .build/check && cd .build/check
export MAKEFLAGS=-j2 _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
# Debian compiles with debugging symbols, which would be nine tenths of the installed size.
echo "CXX17FLAGS = -O2" >Makevars
export R_MAKEVARS_USER=$PWD/Makevars
R CMD build "$root"
R CMD check --as-cran --no-manual surplus_*.tar.gz
if grep -E '^Status:.*(WARNING|ERROR)' surplus.Rcheck/00check.log; then exit 1; fi
