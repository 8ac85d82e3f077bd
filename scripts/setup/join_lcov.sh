#!/bin/sh
# Joins the LCOV files that Bazel lists in --reports_file or leaves in --coverage_dir.
set -eu
for argument; do
  case $argument in
    --reports_file=*) files=$(cat "${argument#*=}") ;;
    --coverage_dir=*) files=$(find "${argument#*=}" -name '*.dat' | sort) ;;
    --output_file=*) output=${argument#*=} ;;
  esac
done
printf %s "$files" | xargs -r -d '\n' cat >"$output"
