#!/usr/bin/env bash
# Runs Cargo with LLVM and Z3 set up.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"
source "$REPO/scripts/setup/rust.sh"

setup_rust
exec cargo "$@"
