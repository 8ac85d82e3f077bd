#!/usr/bin/env bash
# assemble.sh [--bare] BINARIES OUTPUT: lays out a finished Cargo build as a bundle, and packs it.
# A bare one has only what Bazel's actions run: no C library, bundler, licences or archive.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"
source "$REPO/scripts/setup/rust.sh"

is_bare=false
if [[ $1 == --bare ]]; then
  is_bare=true
  shift
fi
binaries=$1
output=$2
stage=$output.partial
tools=$stage/tools

# All that a program of the bundle may ask of its host: glibc, and GCC's unwinder.
HOST_LIBRARIES='ld-linux-x86-64|libc|libdl|libgcc_s|libm|libpthread|librt|libutil'

# Debian's libraries whose code is in the programs, each by the end of a path in its package.
# A release links libc.a into `dslx`, and every program has glibc's start-up code.
LINKED_IN=(llvm-19/lib/libLLVMCore.a libPolly.a libc.a libffi_pic.a libstdc++.a libz.a libzstd.a)

copy_debian_license() {
  local package
  package=$(dpkg --search "*/$1" 2>/dev/null | sed -n '1s/:.*//p') || true
  if [[ -n $package ]]; then
    install -m 644 "/usr/share/doc/$package/copyright" "$tools/licenses/$package.txt"
  else
    say "warning: found no licence for $1; add it before you pass this bundle on"
  fi
}

# Debian's copyright files only point to the common licences.
copy_common_licenses() {
  local name
  { grep -ohE 'common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$tools"/licenses/* || true; } |
    sort --unique | while read -r name; do
    [[ ! -e /usr/share/$name ]] || install -D -m 644 "/usr/share/$name" "$tools/licenses/$name"
  done
}

copy_licenses() {
  local library
  install -D -m 644 "$REPO/LICENSE" "$tools/licenses/rules_dslx.txt"
  install -m 644 "$REPO"/toolchain/licenses/* "$tools/licenses"
  for library in "${LINKED_IN[@]}"; do
    copy_debian_license "$library"
  done
  python3 "$REPO/scripts/crate_licenses.py" >"$tools/licenses/rust-crates.txt"
  copy_common_licenses
}

copy_z3() {
  install -D -t "$tools/lib" "$Z3"/lib/libz3.so.*
  install -D -t "$tools/lib/z3" "$SYSROOT/z3/libstdc++.so.6"
}

# Refuses a build that would not start on the oldest host, such as one made without `./dev`.
check_host_needs() {
  local file library newest
  for file in "$stage"/bin/* "$tools"/{dslx,dslx-native,libxls.so} "$tools"/lib/{*.so.*,z3/*}; do
    ! $is_bare || [[ -e $file ]] || continue
    for library in $(objdump --private-headers "$file" | awk '$1 == "NEEDED" { print $2 }'); do
      [[ $library =~ ^($HOST_LIBRARIES)\.so || -e $tools/lib/$library ]] ||
        [[ $file == */libz3.* && -e $tools/lib/z3/$library ]] ||
        die "${file##*/} needs $library, which neither the bundle nor every host has"
    done
    newest=$({
      echo "$OLDEST_GLIBC"
      objdump --private-headers "$file" | sed -n 's/.* GLIBC_//p'
    } | sort --version-sort | tail -n 1)
    [[ $newest == "$OLDEST_GLIBC" ]] || die "${file##*/} needs glibc $newest, not $OLDEST_GLIBC"
  done
}

copy_tools() {
  local name shell
  install -D -t "$stage/bin" "$binaries/xlsynth-driver"
  install -D -t "$tools" "$binaries/dslx-native"
  # Linux may cache a large write in huge pages, which saves most of the page faults of each start.
  dd if="$binaries/dslx" of="$tools/dslx" bs=64M status=none
  chmod 755 "$tools/dslx"
  for name in $("$tools/dslx" tool-names); do
    ln -s dslx "$tools/$name"
  done
  mkdir "$tools/completions"
  for shell in bash fish zsh; do
    "$tools/dslx" completions "$shell" >"$tools/completions/dslx.$shell"
  done
}

copy_extras() {
  install -t "$stage/bin" "$binaries/dslx-bundler"
  install -t "$tools" "$binaries/libxls.so"
  cp -r "$REPO/compiler/capi/include" "$tools"
  copy_licenses
}

copy_stdlib() {
  mkdir -p "$tools/xls/dslx/stdlib"
  (cd "$REPO/compiler/source/stdlib" && find . -name '*.x' -exec cp --parents -t "$tools/xls/dslx/stdlib" {} +)
}

[[ ! -e $output || -e $output/tools/dslx || -z $(ls -A "$output") ]] ||
  die "$output holds something other than a bundle, so it is not replaced"
setup_rust
rm -rf "$stage"
trap 'rm -rf "$stage"' EXIT
copy_z3
copy_tools
copy_stdlib
$is_bare || copy_extras
check_host_needs

version=$("$stage/bin/xlsynth-driver" --version)
version=${version##* }
cat >"$tools/bundle.json" <<JSON
{
  "version": "$version",
  "capabilities": ["sv_enum_case_naming_policy", "sv_struct_field_ordering"]
}
JSON

$is_bare || "$stage/bin/dslx-bundler" pack "$stage" --output="$stage/rules_dslx-toolchain-$version-x86_64-linux.tar.gz"
rm -rf "$output"
mv "$stage" "$output"
say "the bundle is in $output"
