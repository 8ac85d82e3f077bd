#!/usr/bin/env bash
# Publishing fills in .bcr/source.template.json, but copies the metadata to the registry as it is.
set -euo pipefail

metadata=.bcr/metadata.template.json
if ! grep -qF "\"github:$GITHUB_REPOSITORY\"" $metadata || grep -qE 'OWNER/REPO|"maintainers": \[\]' $metadata; then
  echo "error: in $metadata, write $GITHUB_REPOSITORY for OWNER/REPO, and list the maintainers" >&2
  exit 1
fi
