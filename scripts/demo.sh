#!/usr/bin/env bash
# Builds the toolchain, then tests, proves and generates the examples with Bazel.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"
source "$REPO/scripts/setup/bazel.sh"
source "$REPO/scripts/setup/rust.sh"
cd "$REPO"

# A script's background jobs ignore Ctrl-C unless they ask for it.
in_background() { (trap - INT && "$@") & }

prepare_bazel() {
  # Debian's Bazel has these programs in its own root.
  if have_own_bazel; then need_programs iverilog yosys; else setup_bazel_root; fi
}

# The examples are small, so optimising the compiler would take far longer than it saves.
build_bare_tools() {
  local packages=(--package dslx --package xlsynth-driver)
  # Most crates need neither LLVM nor Z3, so they compile while those are installed.
  in_background cargo build --locked "${packages[@]}"
  setup_rust
  wait $!
  cargo build --locked "${packages[@]}" --package dslx-native
  scripts/assemble.sh --bare "$TARGET/debug" "$REPO/dist"
}

need_cargo
# This comes first, so that `sudo` asks for its password before the output of several jobs is mixed.
have_own_bazel || ! is_debian_12 || need_programs bwrap=bubblewrap mmdebstrap
trap wait EXIT
in_background prepare_bazel
bazel_job=$!
# A whole bundle is brought up to date, rather than replaced by a lesser one.
if (($# > 0)) || compgen -G 'dist/*.tar.gz' >/dev/null; then
  ./dev dist "$@"
else
  build_bare_tools
fi
wait "$bazel_job" || die "Bazel could not be set up; the errors are further up, among the lines of the build"

cd examples
trap '"$REPO/dev" bazel shutdown' EXIT
"$REPO/dev" bazel test //...

printf '\nThe tested, proven and frozen Verilog:\n'
find bazel-bin/ -name '*.frozen.*v' -not -path '*.runfiles/*' -printf '  examples/%p\n' | sort
[[ -e ../dist/tools/libxls.so ]] ||
  printf '\n%s\n' 'dist/tools/dslx is ready to try. It is not optimised; "./dev dist" builds the release in its place.'
