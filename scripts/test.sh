#!/usr/bin/env bash
# Runs the lints and tests: all steps, or those that are named. One failure does not stop the rest.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"
source "$REPO/scripts/setup/bazel.sh"
source "$REPO/scripts/setup/linters.sh"
source "$REPO/scripts/setup/rust.sh"
cd "$REPO"

STEPS=(rustfmt buildifier shellcheck python docs clippy cargo editor bazel conformance)

# The kinds of XLS's public test files that pass in full.
CONFORMANCE_KINDS=(ir)
CONFORM=../shared/tools/conform

# The end-to-end steps run on the programs that the Cargo tests built, so nothing is built twice.
BUNDLE=$TARGET/test-bundle

# files PATTERN...: the project's files, committed or not, each ended by a NUL.
files() {
  local file
  git ls-files -z --cached --others --exclude-standard -- "$@" | while read -r -d '' file; do
    [[ ! -e $file ]] || printf '%s\0' "$file"
  done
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
  need_programs iverilog verilator yosys sta=opensta chromium make lli-19=llvm-19-runtime llvm-link-19=llvm-19
  [[ -e /usr/share/qflow/tech/osu018/osu018_stdcells.lib ]] ||
    apt_install "the OSU 0.18 µm standard cells" qflow-tech-osu018
  build
  cargo test --locked --workspace --no-fail-fast
}

step_editor() {
  setup_python_tools
  build
  DSLX=$TARGET/debug/dslx python3 -B -m unittest discover --start-directory tests/editor
}

step_bazel() {
  need_python
  need_programs bwrap=bubblewrap git iverilog verilator
  if is_debian_12; then setup_remote_execution; fi
  ./dev bazel --version
  setup_bazel_synthesis
  bundle
  DSLX_DIST=$BUNDLE python3 -B -m unittest discover --verbose --start-directory tests/bazel
}

step_conformance() {
  if [[ ! -x $CONFORM ]]; then
    say "skipped: there is no $CONFORM"
    return
  fi
  need_programs iverilog
  bundle
  DSLX_TOOLS=$BUNDLE/tools "$CONFORM" "${CONFORMANCE_KINDS[@]}"
}

if [[ $* == --list ]]; then
  printf '%s\n' "${STEPS[@]}"
  exit
fi
(($# > 0)) || set -- "${STEPS[@]}"
for step; do
  [[ " ${STEPS[*]} " == *" $step "* ]] || die "there is no step \`$step\`; the steps are: ${STEPS[*]}"
done

STARTED=$(mktemp)
trap 'rm -f "$STARTED"' EXIT
failed=()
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
  ((status == 0)) || failed+=("$step")
  say "==== $step: exit $status after $SECONDS s"
done
((${#failed[@]} == 0)) || say "failed: ${failed[*]}"
echo "steps: $(($# - ${#failed[@]})) passed, ${#failed[@]} failed"
((${#failed[@]} == 0))
