#!/usr/bin/env bash
# Rewrites what is checked in but derived: the rule reference, and the examples' checksums.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"

need_python
reference=$(python3 -B "$REPO/scripts/rule_reference.py")
echo "$reference" >"$REPO/docs/rules.md"

"$REPO/dev" dist --profile dev
cd "$REPO/examples"
trap '"$REPO/dev" bazel shutdown' EXIT
targets=$("$REPO/dev" bazel query 'filter("\.update$", //...)')
for target in $targets; do
  "$REPO/dev" bazel run "$target"
done
