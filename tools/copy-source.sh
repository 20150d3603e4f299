#!/usr/bin/env bash
# Copies the source, without what was built from it, to a new folder.
set -euo pipefail

rm -rf "$1" && mkdir -p "$1"
tar --create --exclude=./.build --exclude=./.git --exclude=./demo-output --exclude='*.[od]' \
  --exclude='*.so' --exclude=_snaps . | tar --extract --directory "$1"
