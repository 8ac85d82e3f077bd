#!/usr/bin/env bash
# Runs Bazel in the current folder.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"
source "$REPO/scripts/setup/bazel.sh"

have_own_bazel && exec bazel "$@"
setup_bazel_root
exec_in_bazel_root bazel "$@"
