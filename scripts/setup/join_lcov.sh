#!/bin/sh
# Joins the LCOV files that Bazel lists in --reports_file or leaves in --coverage_dir. Like Bazel's
# own merger, it keeps only the source files in --source_file_manifest.
set -eu
manifest=
for argument; do
  case $argument in
    --reports_file=*) files=$(cat "${argument#*=}") ;;
    --coverage_dir=*) files=$(find "${argument#*=}" -name '*.dat' | sort) ;;
    --source_file_manifest=*) manifest=${argument#*=} ;;
    --output_file=*) output=${argument#*=} ;;
  esac
done
printf %s "$files" | xargs -r -d '\n' cat | awk -v manifest="$manifest" '
  BEGIN { while (manifest != "" && (getline name <manifest) > 0) wanted["SF:" name] }
  /^SF:/ { keep = manifest == "" || $0 in wanted }
  keep' >"$output"
