#!/usr/bin/env bash
# Runs the lints and tests: all steps, or those that are named. One failure does not stop the rest.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"
source "$REPO/scripts/setup/bazel.sh"
source "$REPO/scripts/setup/linters.sh"
source "$REPO/scripts/setup/rust.sh"
source "$REPO/scripts/setup/upstream.sh"
[[ -z ${XLS_CHECKOUT:-} ]] || XLS_CHECKOUT=$(realpath -e "$XLS_CHECKOUT/xls")/..
cd "$REPO"

STEPS=(rustfmt buildifier shellcheck python docs clippy cargo editor slang released bindings bazel conformance unit_programs upstream)
# Each of these has a long build of its own, so it runs only when named.
SLOW_STEPS=(install xlsynth_crate)

# A checkout of github.com/google/xls, or a copy of its test files in the same layout.
XLS_CHECKOUT=${XLS_CHECKOUT:-../shared/conformance}

# The exit status of a step that cannot run here, as in Automake's tests.
SKIPPED=77

# The end-to-end steps run on the programs that the Cargo tests built, so nothing is built twice.
BUNDLE=$TARGET/test-bundle

# files PATTERN...: the project's files, committed or not, each ended by a NUL.
files() {
  local file
  git ls-files -z --cached --others --exclude-standard -- "$@" | while read -r -d '' file; do
    [[ ! -e $file ]] || printf '%s\0' "$file"
  done
}

skip() {
  say "skipped: $*"
  exit "$SKIPPED"
}

need_bazel() {
  have_own_bazel || can_sandbox || skip "$NO_BAZEL_ROOT"
}

build() {
  setup_rust
  cargo build --locked --workspace --all-targets
}

bundle() {
  [[ $BUNDLE -nt $STARTED ]] && return
  build
  scripts/assemble.sh "$TARGET/debug" "$BUNDLE"
}

step_rustfmt() {
  setup_rust
  cargo fmt --all --check
}

step_buildifier() {
  setup_buildifier
  files '*.bzl' '*.bazel' | xargs -0 buildifier -mode=check -lint=warn
}

step_shellcheck() {
  need_programs shellcheck
  files dev .ci/run '*.sh' | xargs -0 shellcheck
}

step_python() {
  setup_python_tools
  files '*.py' | xargs -0 ruff format --no-cache --check
  files '*.py' | xargs -0 ruff check --no-cache
  files '*.py' | xargs -0 mypy --cache-dir="$TARGET/mypy"
}

step_docs() {
  need_python
  python3 -B scripts/rule_reference.py | diff --unified docs/rules.md - || die "run ./dev generate"
  python3 -B scripts/library_reference.py | diff --unified docs/library.md - || die "run ./dev generate"
}

step_clippy() {
  setup_rust
  cargo clippy --locked --workspace --all-targets -- -D warnings
}

step_cargo() {
  need_programs iverilog verilator chromium make lli-19=llvm-19-runtime llvm-link-19=llvm-19
  need_synthesis
  build
  cargo test --locked --workspace --no-fail-fast
}

step_editor() {
  setup_python_tools
  build
  DSLX=$TARGET/debug/dslx python3 -B -m unittest discover --start-directory tests/editor
}

step_slang() {
  setup_python_tools
  build
  python3 -B tests/verilog/check_with_slang.py "$TARGET/debug/dslx"
}

step_released() {
  need_python
  need_programs iverilog nm=binutils
  bundle
  DSLX_TOOLS=$BUNDLE/tools python3 -B -m unittest discover --start-directory tests/released
}

# Set XLSYNTH_CRATE to a checkout of github.com/xlsynth/xlsynth-crate to check its declarations too.
step_bindings() {
  need_programs cc=gcc nm=binutils
  setup_upstream
  bundle
  DSLX_TOOLS=$BUNDLE/tools "$UPSTREAM_PYTHON" -B -m unittest discover --start-directory tests/bindings
}

step_bazel() {
  need_python
  need_programs bwrap=bubblewrap git iverilog verilator yosys
  need_bazel
  if is_debian_12 && can_sandbox; then
    setup_remote_execution
    setup_old_host
  fi
  ./dev bazel --version
  setup_bazel_synthesis
  bundle
  DSLX_DIST=$BUNDLE python3 -B -m unittest discover --verbose --start-directory tests/bazel
}

# Installs the last commit as someone would who has neither LLVM, Z3 nor the bundle.
step_install() {
  local root=$TARGET/installed
  cargo install --git "file://$REPO" dslx --debug --locked --force --root "$root"
  "$root/bin/dslx" test examples/fir/lowpass.x --dslx_path=examples
  "$root/bin/dslx" build - --module_name=ones <<<'import std; fn main(x: u8) -> u8 { std::popcount(x) }' | grep '^module ones'
}

step_xlsynth_crate() {
  [[ -d ${XLSYNTH_CRATE:-} ]] || skip "set XLSYNTH_CRATE to a checkout of github.com/xlsynth/xlsynth-crate"
  need_python
  need_programs git
  need_bazel
  bundle
  DSLX_DIST=$BUNDLE python3 -B tests/upstream/xlsynth_crate.py "$XLSYNTH_CRATE" --work "$TARGET/xlsynth-crate"
}

step_conformance() {
  [[ -d $XLS_CHECKOUT/xls ]] || skip "set XLS_CHECKOUT to a checkout of github.com/google/xls"
  need_programs iverilog
  setup_upstream
  bundle
  DSLX_TOOLS=$BUNDLE/tools "$UPSTREAM_PYTHON" -B tests/benchmarks/conformance.py "$XLS_CHECKOUT"
}

step_unit_programs() {
  [[ -f $XLS_CHECKOUT/unit.tsv ]] || skip "XLS_CHECKOUT has no unit.tsv; see tests/benchmarks/unit_programs.py"
  bundle
  DSLX_TOOLS=$BUNDLE/tools python3 -B tests/benchmarks/unit_programs.py "$XLS_CHECKOUT"
}

step_upstream() {
  [[ -d $XLS_CHECKOUT/xls/examples ]] || skip "set XLS_CHECKOUT to a whole checkout of github.com/google/xls"
  need_python
  need_programs bwrap=bubblewrap git
  need_bazel
  bundle
  XLS_CHECKOUT=$XLS_CHECKOUT DSLX_DIST=$BUNDLE python3 -B -m unittest discover --start-directory tests/upstream
}

if [[ $* == --list ]]; then
  printf '%s\n' "${STEPS[@]}" "${SLOW_STEPS[@]}"
  exit
fi
(($# > 0)) || set -- "${STEPS[@]}"
for step; do
  [[ " ${STEPS[*]} ${SLOW_STEPS[*]} " == *" $step "* ]] ||
    die "there is no step \`$step\`; the steps are: ${STEPS[*]} ${SLOW_STEPS[*]}"
done

STARTED=$(mktemp)
trap 'rm -f "$STARTED"' EXIT
passed=() failed=() skipped=()
for step; do
  say "==== $step"
  SECONDS=0
  # Bash ignores -e in a command whose status is tested, so the status is read afterwards.
  set +e
  (
    set -e
    "step_$step"
  )
  status=$?
  set -e
  case $status in
    0) passed+=("$step") verdict=passed ;;
    "$SKIPPED") skipped+=("$step") verdict=skipped ;;
    *) failed+=("$step") verdict="failed with exit $status" ;;
  esac
  say "==== $step: $verdict after $SECONDS s"
done
((${#skipped[@]} == 0)) || say "skipped: ${skipped[*]}"
((${#failed[@]} == 0)) || say "failed: ${failed[*]}"
echo "steps: ${#passed[@]} passed, ${#failed[@]} failed, ${#skipped[@]} skipped"
((${#failed[@]} == 0))
