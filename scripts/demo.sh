#!/usr/bin/env bash
# Builds the toolchain, then tests, proves and generates the examples with Bazel.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"

"$REPO/dev" dist "$@"
need_programs iverilog yosys

cd "$REPO/examples"
trap '"$REPO/dev" bazel shutdown' EXIT
"$REPO/dev" bazel test //...

printf '\nThe tested, proven and frozen Verilog:\n'
find bazel-bin/ -name '*.frozen.*v' -not -path '*.runfiles/*' -printf '  examples/%p\n' | sort
