#!/usr/bin/env bash
# bazel-contrib's release workflow runs this with the tag, and takes its output as the notes.
set -euo pipefail

exec python3 scripts/release.py "$1" --dist=bundle --output=. \
  --base-url="$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases/download/$1"
