#!/usr/bin/env bash
# bazel-contrib's release workflow runs this with the tag, and takes its output as the notes.
set -euo pipefail

# That workflow unpacks each artifact into a folder of its name. But when there is only one, newer
# versions of actions/download-artifact put its files in the working folder.
if [[ ! -d bundle ]]; then
  mkdir bundle
  mv rules_dslx-toolchain-* bundle
fi

exec python3 scripts/release.py "$1" --dist=bundle --output=. \
  --base-url="$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases/download/$1"
