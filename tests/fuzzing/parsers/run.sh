#!/usr/bin/env bash
# Usage: run.sh [SECONDS [TARGET...]]. Fuzzes each parser for that long, by default all for a minute each.
# It needs `cargo install cargo-fuzz`. Inputs that fail are left in artifacts/.
set -euo pipefail
cd "$(dirname "$0")"
repo=../../..
seconds=${1:-60}
shift || true
(($# > 0)) || set -- dslx ir value liberty netlist text_proto toolchain_toml

# seed TARGET PATTERN: starts the corpus from the project's own small files.
seed() {
  mkdir -p "corpus/$1"
  find "$repo/compiler" "$repo/tests/cases" -name "$2" -size -3k -exec cp --backup=numbered -t "corpus/$1" {} +
}
rm -rf corpus
mkdir corpus
cp -r seeds/. corpus
seed dslx '*.x'
# The manual's examples are short, and between them have every construct and every error.
awk '/^```/ { close(file); file = /dslx/ ? "corpus/dslx/manual_" NR : ""; next } file { print >file }' "$repo"/docs/*.md
seed ir '*.ir'
seed liberty '*.lib'

# The tools run on a stack of this size too.
ulimit -s $((1 << 20))
# No sanitiser, since those need a nightly compiler; overflow checks and debug assertions are on.
options=(--fuzz-dir . --dev --sanitizer none)
cargo fuzz build "${options[@]}"
status=0
for target; do
  cargo fuzz run "${options[@]}" "$target" -- \
    -max_total_time="$seconds" -timeout=20 -max_len=3000 -rss_limit_mb=2048 || status=1
done
exit "$status"
