#!/usr/bin/env bash
# Rewrites docs/rules.md from the docstrings; with --check, fails if that would change it.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"

need_python
reference=$(python3 -B "$REPO/scripts/rule_reference.py")
if [[ $* == --check ]]; then
  diff --unified "$REPO/docs/rules.md" - <<<"$reference" || die "docs/rules.md is stale; run ./dev generate"
else
  echo "$reference" >"$REPO/docs/rules.md"
fi
