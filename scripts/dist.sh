#!/usr/bin/env bash
# Builds the toolchain and lays it out in dist/.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"
source "$REPO/scripts/setup/rust.sh"

usage() { die "usage: ./dev dist [--profile release|quick|dev] [--output FOLDER]"; }

profile=release
output=$REPO/dist
options=$(getopt --name dev --options '' --longoptions profile:,output: -- "$@") || usage
eval set -- "$options"
while [[ $1 != -- ]]; do
  case $1 in
    --profile) profile=$2 ;;
    --output) output=$(realpath --canonicalize-missing "$2") ;;
  esac
  shift 2
done
(($# == 1)) || usage

setup_rust
cd "$REPO"

if [[ $profile == release ]]; then
  # Bitcode lets `dslx` alone be optimised as a whole.
  rust_flags=(-Cembed-bitcode=yes)
  c_flags=()
  # The same sources must give the same bytes from any folder. Later mappings win.
  for mapping in "$REPO=." "$TARGET=target" "${CARGO_HOME:-$HOME/.cargo}=cargo" "$(rustc --print sysroot)=rust"; do
    rust_flags+=("--remap-path-prefix=$mapping")
    c_flags+=("'-ffile-prefix-map=$mapping'")
  done
  CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${rust_flags[*]}")
  export CARGO_ENCODED_RUSTFLAGS CC_SHELL_ESCAPED_FLAGS=1 CFLAGS="${c_flags[*]}" SOURCE_DATE_EPOCH=0
fi

if [[ $profile == release && $(cc -print-file-name=libc.a) == /* ]]; then
  # With nothing to load or relocate, `dslx` starts in half the time. A build starts it three times.
  # Code that lies in memory as it does in the file can be mapped in huge pages.
  need_python
  need_programs valgrind
  cargo build --locked --workspace --exclude dslx --release
  cargo rustc --locked --package dslx --bin dslx --release -- \
    -C target-feature=+crt-static -C relocation-model=static -C lto=fat -C codegen-units=1 \
    -C link-arg=-Wl,-z,separate-code -C linker=scripts/link_in_order.py -W linker-messages
else
  cargo build --locked --workspace --profile "$profile"
fi
exec "$REPO/scripts/assemble.sh" "$TARGET/${profile/#dev/debug}" "$output"
